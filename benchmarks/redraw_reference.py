"""A plain Streamlit page whose charts hold a flat line at its slider's value."""

import streamlit as st

st.set_page_config(layout="wide")
level = st.sidebar.slider("Level", 0.01, 1.0, 0.8, 0.01)
for i, column in enumerate(st.columns(int(st.query_params["charts"]))):
    column.plotly_chart({"data": [{"type": "scatter", "y": [level] * 120}]}, key=str(i))
