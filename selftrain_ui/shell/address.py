"""Keep the settings in step with the browser's address bar, and with what its tab remembers.

A link holds the controls of one page. The tab keeps all the others, such as the settings that a lesson has
put aside, and hands them back when a reload or a lost connection has ended the session.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from ..cards import View
from ..settings import shared
from ..settings.links import PIN, read_link, write_pin
from ..settings.values import Settings
from ..views.catalogue import ALL_CONTROLS, VIEWS
from ..views.learn.lesson_answers import ANSWERS
from . import session
from .internals import is_history_navigation
from .state import IN_EVERY_LINK, State

_NOT_PINNED = (*shared.DISPLAY, *(control for view in VIEWS.values() for control in view.place))
_PINNED = tuple(control for control in ALL_CONTROLS.values() if control not in _NOT_PINNED)
_REMEMBERED = (*ALL_CONTROLS.values(), ANSWERS)


def read(view: View) -> None:
    """Take the settings from the link, in a visitor's first run and after Back or Forward."""
    earlier = session.state() if session.has_state() else None
    if earlier and not is_history_navigation():
        return
    opened = State.opened(view, *read_link(st.query_params.to_dict(), ALL_CONTROLS.values()))
    if earlier:
        opened = replace(opened.filled_in(earlier.own), fresh_starts=earlier.fresh_starts + 1)
    session.store(opened)


def write(view: View) -> None:
    """Write the page's settings to the address bar, with the pinned values of every page."""
    query = view.link(session.stored(), *IN_EVERY_LINK)
    if pinned := session.stored().values.get(PIN):
        query[PIN] = write_pin(pinned, _PINNED)
    # After Back, a late message of the previous run may have changed the address.
    if query != st.query_params.to_dict() or is_history_navigation():
        st.query_params.from_dict(query)


def memory() -> dict[str, Any]:
    """Return the values for the tab to keep, and whether it has handed back those that it had."""
    values = session.state().own.changed(_REMEMBERED, Settings())
    return {"values": values, "recalled": st.session_state.get("recalled", False)}


def recall(texts: object) -> None:
    """Take what the tab kept from an earlier session. It is checked as a link is, and used only once."""
    if isinstance(texts, Mapping) and not st.session_state.get("recalled"):
        values, _ = read_link({key: str(text) for key, text in texts.items()}, _REMEMBERED)
        session.store(session.state().filled_in(Settings(values)))
    st.session_state["recalled"] = True
