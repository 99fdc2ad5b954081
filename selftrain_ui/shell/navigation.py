"""The menu, and the links that lead through the main path."""

import streamlit as st

from ..cards import View
from ..paths import ROOT
from ..views.catalogue import MENU, VIEWS, script_of

MAIN_PATH = ("start", "theory", "overfit", "choice", "populations", "regimes", "forecast")
TITLES = {view.path: title for entries in MENU.values() for title, view in entries.items()}


def menu() -> tuple[st.Page, View]:
    """Draw the menu and name the browser's tab. Returns the page to run, and its view."""
    pages = st.session_state.get("menu_pages")
    if pages is None:  # Making a page reads the file system, so each visitor's are made once.
        pages = st.session_state["menu_pages"] = {
            path: st.Page(ROOT / script_of(view), title=TITLES[path], url_path=path, default=path == "start")
            for path, view in VIEWS.items()
        }
    groups = {group: [pages[view.path] for view in entries.values()] for group, entries in MENU.items()}
    page = st.navigation(groups, position="top")
    st.set_page_config(f"{page.title} · selftrain", "🧬", layout="wide", initial_sidebar_state="auto")
    return page, VIEWS[page.url_path or "start"]


def previous_and_next(view: View) -> None:
    """Links to the neighbouring pages of the main path. clicker.js finds them by their arrows."""
    if view.path not in MAIN_PATH:
        return
    place, pages = MAIN_PATH.index(view.path), st.session_state["menu_pages"]
    with st.container(horizontal=True, key="path"):
        for path in MAIN_PATH[max(place - 1, 0) : place]:
            st.page_link(pages[path], label=f"← {TITLES[path]}")
        for path in MAIN_PATH[place + 1 : place + 2]:
            st.page_link(pages[path], label=f"Next: {TITLES[path]} →")


def link(path: str, label: str) -> None:
    """A link to another page, which keeps the visitor's settings."""
    with st.container(key="onward"):
        st.page_link(st.session_state["menu_pages"][path], label=label)
