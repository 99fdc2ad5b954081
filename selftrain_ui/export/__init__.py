"""Charts and pages as files: CSV, HTML and Python."""
