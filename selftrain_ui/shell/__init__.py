"""The Streamlit side: session state, widgets, and the frame around every page."""
