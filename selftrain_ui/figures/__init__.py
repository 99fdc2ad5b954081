"""Pure functions from results to charts. Nothing here imports Streamlit."""
