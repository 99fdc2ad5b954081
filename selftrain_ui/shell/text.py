"""Paragraphs, notices and tables. Nothing here is read as Markdown or as a link."""

from html import escape

import pandas as pd
import streamlit as st

from ..export.tables import table_html
from ..figures.typeset import as_html
from ..views.learn.glossary import with_definitions


def paragraph(text: str) -> None:
    """Show text exactly as it is. Use this for anything that may hold a user's words."""
    st.html(f'<p class="st-sentence">{escape(text)}</p>')


def prose(text: str) -> None:
    """Show the app's own sentences, with their symbols typeset."""
    st.html(prose_html(text))


def prose_html(text: str, defined: set[str] | None = None) -> str:
    """A paragraph of the app's own sentences. See `with_definitions` for `defined`."""
    return f'<p class="st-sentence">{with_definitions(text, set() if defined is None else defined)}</p>'


def notice(text: str, *, verbatim: bool = True) -> None:
    """Show a warning. Its symbols are typeset only if it is not `verbatim`."""
    st.html(notice_html(text, verbatim=verbatim))


def notice_html(text: str, *, verbatim: bool = True) -> str:
    return f'<p class="st-notice" role="status">{escape(text) if verbatim else as_html(text)}</p>'


def table(frame: pd.DataFrame, label: str, *, verbatim: bool = True) -> None:
    """Show a small table, which scrolls sideways on a phone."""
    cells = table_html(frame, verbatim=verbatim)
    st.html(f'<div class="st-table" tabindex="0" role="group" aria-label="{escape(label)}">{cells}</div>')
