"""What each page shows, as a function of the settings. Nothing here imports Streamlit."""
