"""The sidebar: the controls that all pages share, the presets, and presentation mode."""

import streamlit as st

from ..cards import View
from ..settings import shared
from ..settings.links import PIN
from ..settings.presets import PRESETS
from . import session
from .widgets import typed_number, widget


def draw(view: View) -> None:
    settings = session.stored()
    study, presenting = settings.scenario, settings[shared.PRESENT]
    with st.sidebar:
        for control in view.in_sidebar or shared.MAIN:
            widget(control)
            if control is shared.RATIO:
                typed_number(shared.people_control(study.p), study.n, after=f"people, p = {study.p:,}")
        if not view.in_sidebar:
            _presets()
        _actions(pinned=bool(settings.values.get(PIN)))
        if presenting:
            widget(shared.FORMULA)
        else:
            folded = st.expander("More settings", key="more_settings", on_change="rerun")
            with folded:
                for control in shared.FOLDED if folded.open else ():
                    widget(control)
        widget(shared.PRESENT)


def _presets() -> None:
    st.selectbox(
        "Preset",
        list(PRESETS),
        index=None,
        placeholder="Load a preset",
        label_visibility="collapsed",
        key="preset",
        on_change=_load_preset,
    )


def _actions(*, pinned: bool) -> None:
    with st.container(horizontal=True, gap="xsmall", key="actions"):
        st.button("Unpin" if pinned else "Pin", key="pin", on_click=session.toggle_pin, width="stretch")
        st.button("New seed", key="new_seed", on_click=session.new_seed, width="stretch")
        st.button("Reset", on_click=session.reset_to, args=({PIN: None},), width="stretch")


def _load_preset() -> None:
    if name := st.session_state["preset"]:
        session.reset_to(PRESETS[name])
        st.session_state["preset"] = None
