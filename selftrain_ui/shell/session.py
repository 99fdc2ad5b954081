"""One visitor's state in Streamlit's session, and the widgets that change it."""

import secrets
import threading
from collections.abc import Mapping
from typing import Any

import streamlit as st

from ..cards import View
from ..live.runners import Visitor, shared_pool
from ..settings import shared
from ..settings.kinds import Control
from ..settings.links import PIN
from ..settings.moves import moved
from ..settings.values import Settings
from .state import State

_MOST_NOTICES = 5

# A script's thread serves one visitor, and remembers their state because st.session_state is slow to read.
_this_thread = threading.local()


def has_state() -> bool:
    return "state" in st.session_state


def state() -> State:
    if not hasattr(_this_thread, "state"):
        _this_thread.state = st.session_state["state"]
    return _this_thread.state


def store(new: State) -> None:
    st.session_state["state"] = _this_thread.state = new


def stored() -> Settings:
    """Return the settings as the widgets and the link hold them."""
    return state().settings


def current() -> Settings:
    """The settings to draw: the stored ones, and the value under a slider that is being dragged."""
    return moved(stored(), dragged())


def dragged() -> dict[str, Any]:
    """Return the key and value of the slider that is being held, or nothing if none is."""
    return st.session_state.get("dragged", {})


def change(changes: Mapping[str, Any]) -> None:
    store(state().changed(changes))


def reset_to(values: Mapping[str, Any]) -> None:
    store(state().reset_to(values))


def toggle_pin() -> None:
    change({PIN: None if stored().values.get(PIN) else stored()})


def new_seed() -> None:
    change({shared.SEED.key: 1 + secrets.randbelow(99_999)})


def link_notices() -> list[str]:
    """Return a notice for each unusable value in the link. The notices stay until a control moves."""
    notices = [" ".join(notice) for notice in state().notices]
    more = len(notices) - _MOST_NOTICES
    if more <= 0:
        return notices
    return [*notices[:_MOST_NOTICES], f"{more} more of the link's values could not be used."]


def widget_key(control: Control[Any], value: object) -> str:
    """Return the control's widget key. It is replaced when a preset, a click or a lesson changes the value.

    A new key makes a new widget. Setting the old one through the session state would reach the browser only
    in that one run, and if the next run overtook it, the widget would write its old value back.
    """
    widgets = st.session_state["widgets"]
    if control not in widgets or widgets[control][1] != value:
        widgets[control] = f"control_{control.key}--{secrets.token_hex(4)}", value
    return widgets[control][0]


def _read_widgets() -> None:
    """Store each widget's value if it has changed. A callback would be lost when a new run interrupts it."""
    widgets = st.session_state.setdefault("widgets", {})
    for control, (key, known) in widgets.items():
        shown = st.session_state.get(key)
        if shown is None or shown == known:
            continue
        try:
            value = control.parse(shown if isinstance(shown, str) else control.text(shown))
        except ValueError:  # The box that it was typed in says why, and the last good value stays.
            continue
        if value != known:
            change({control.key: value})
            widgets[control] = key, value


def begin(view: View) -> None:
    """Bring the state up to date with the widgets and with the page that is about to be drawn."""
    _read_widgets()
    store(state().on_page(view))


@st.cache_resource(scope="session", show_spinner=False, on_release=Visitor.leave)
def visitor() -> Visitor:
    """Return this visitor's handle in the simulation pool. Their jobs stop when the connection closes."""
    return Visitor(shared_pool())
