"""Showing text as it is."""

import re
from html import escape

import pandas as pd
import streamlit as st

from ..export.tables import table_html


def paragraph(text: str) -> None:
    """Text in which nothing is read as Markdown, HTML or a link."""
    st.html(f'<p class="st-sentence">{escape(text)}</p>')


def prose(text: str) -> None:
    st.html(prose_html(text))


def prose_html(text: str) -> str:
    """A paragraph of the app's own sentences, in which symbols such as n_w get their subscripts."""
    marked = re.sub(r"\b([nsr])_(w|v|tr|g)(?![a-z0-9_])", r"\1<sub>\2</sub>", escape(text))
    marked = re.sub(r"_\{(.*?)\}", r"<sub>\1</sub>", marked)
    marked = re.sub(r" ([=≤]) ", r"&nbsp;\1&nbsp;", marked)
    return f'<p class="st-sentence">{marked}</p>'


def notice(text: str) -> None:
    st.html(notice_html(text))


def notice_html(text: str) -> str:
    """Text as it is, set off as a warning."""
    return f'<p class="st-notice" role="status">{escape(text)}</p>'


def table(frame: pd.DataFrame, label: str) -> None:
    """A small table that scrolls sideways on a phone."""
    cells = table_html(frame)
    st.html(f'<div class="st-table" tabindex="0" role="group" aria-label="{escape(label)}">{cells}</div>')
