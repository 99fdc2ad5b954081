"""A widget for each kind of control, kept in step with the stored settings."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from ..figures.typeset import as_markdown, as_option
from ..settings.kinds import Choice, Choices, Control, Flag, Number, Typed
from ..settings.links import shortened
from . import session, text

_MOST_SLIDER_STEPS = 1000  # A number with more steps than this is typed in instead.


def widget(control: Control[Any], *, tabs: bool = False) -> None:
    """Draw the control. `tabs` shows all the options of a choice side by side."""
    value, label = session.stored()[control], as_markdown(control.label)
    common = _key_and_help(control, value)
    if isinstance(control, Typed):
        typed_number(control, value)
    elif isinstance(control, Number):
        _number(control, label, value, common)
    elif isinstance(control, Flag):
        st.toggle(label, value, **common)
    elif isinstance(control, Choice | Choices):
        options = list(control.options)
        common["format_func"] = lambda key: (as_markdown if tabs else as_option)(control.options[key])
        if isinstance(control, Choices):
            st.multiselect(label, options, list(value), **common)
        elif tabs:
            st.segmented_control(
                label, options, default=value, required=True, label_visibility="collapsed", **common
            )
        else:
            st.selectbox(label, options, options.index(value), **common)


def typed_number(control: Typed, value: float, after: str = "") -> None:
    """Draw a box to type in, the words `after` it, and a notice if its text cannot be used."""
    entered = st.text_input(as_markdown(control.label), control.shown(value), **_key_and_help(control, value))
    parts = [f'<p class="st-sizes">{after}</p>'] if after else []
    try:
        control.parse(entered)
    except ValueError as rule:
        fault = f"“{shortened(entered)}” cannot be used. {control.symbol} must be {rule}."
        parts.append(text.notice_html(f"{fault} It stays at {control.shown(value)}."))
    if parts:
        st.html("".join(parts))


def _key_and_help(control: Control[Any], value: object) -> dict[str, Any]:
    return {"key": session.widget_key(control, value), "help": as_markdown(control.help) or None}


def row(*controls: Control[Any] | None) -> None:
    """Draw controls side by side. None leaves a column empty, so that the others keep their widgets."""
    columns = st.columns(len(controls), vertical_alignment="center", gap="medium")
    for column, control in zip(columns, controls, strict=True):
        if control:
            with column:
                widget(control)


def grid(controls: Sequence[Control[Any]]) -> None:
    """Draw many controls, three to a row."""
    for start in range(0, len(controls), 3):
        for column, control in zip(st.columns(3, gap="medium"), controls[start : start + 3], strict=False):
            with column:
                widget(control)


def _number(control: Number, label: str, value: float, common: dict[str, Any]) -> None:
    if control.stops:
        st.select_slider(label, sorted({*control.stops, value}), value, format_func=control.shown, **common)
        return
    kind: Any = int if control.whole else float
    bounds = {
        "min_value": kind(control.low),
        "max_value": kind(control.high),
        "step": kind(control.step),
        "value": value,
    }
    if (control.high - control.low) / control.step > _MOST_SLIDER_STEPS:
        st.number_input(label, **bounds, **common)
    else:
        st.slider(label, format="%g", **bounds, **common)
