"""The release number. The package's metadata and `selftrain --version` both read it here."""

__version__ = "0.3.0"
