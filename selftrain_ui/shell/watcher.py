"""The invisible component that looks after a held slider, a clicker, the focus and the tab's memory."""

from contextlib import suppress

import streamlit as st

from ..cards import View
from ..settings import shared
from ..settings.kinds import Number
from ..views.learn import lessons
from . import address, session
from .components import mount
from .navigation import MAIN_PATH

_SCRIPTS = ("drag", "focus", "history", "memory", "clicker", "phone", "watcher")


def watch(view: View) -> None:
    """Send the component the page's state, and note the value under a slider that is still held."""
    state, settings = st.session_state, session.stored()
    controls = {control.key: control for control in view.controls if isinstance(control, Number)}
    values = settings.texts(controls.values())
    state["runs"] = state.get("runs", 0) + 1
    payload = {
        "values": values,
        "run": state["runs"],  # This makes every run send an update, for which drag.js waits.
        "place": {"page": view.path, "step": settings.described((lessons.LESSON, lessons.STEP))},
        "turnsPages": settings[shared.PRESENT] and (view.path in MAIN_PATH or view is lessons.VIEW),
        "memory": address.memory(),
    }
    held = mount(
        _SCRIPTS,
        "watcher",
        payload,
        on_held_change=lambda: None,
        on_reconnected_change=lambda: None,
        on_memory_change=lambda: address.recall(state["watcher"].get("memory")),
    ).get("held")
    if state.pop("has_news", False):  # A simulation started this run, so the slider is still held.
        held = held or state.get("held")
    state["held"], state["dragged"] = held, {}
    with suppress(KeyError, TypeError, ValueError):
        # A report can arrive together with the slider's release. Then the stored value has moved on.
        if held["from"] == values[held["key"]]:
            state["dragged"] = {held["key"]: controls[held["key"]].parse(held["value"])}
