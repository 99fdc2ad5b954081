"""Every control, and the settings that a link carries. Nothing here imports Streamlit."""
