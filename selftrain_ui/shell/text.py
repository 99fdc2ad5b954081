"""Showing text as it is."""

from html import escape

import pandas as pd
import streamlit as st


def paragraph(text: str) -> None:
    """Text in which nothing is read as Markdown, HTML or a link."""
    st.html(f'<p class="st-sentence">{escape(text)}</p>')


def notice(text: str) -> None:
    """The same, set off as a warning."""
    st.html(f'<p class="st-notice" role="status">{escape(text)}</p>')


def table(frame: pd.DataFrame, label: str) -> None:
    """A small table that scrolls sideways on a phone."""
    cells = frame.to_html(index=False, border=0, na_rep="", float_format="{:.4g}".format, justify="left")
    st.html(f'<div class="st-table" tabindex="0" role="group" aria-label="{escape(label)}">{cells}</div>')
