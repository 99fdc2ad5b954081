"""The browser components: a chart, and the answer under the page's title."""

import secrets
from collections.abc import Mapping
from contextlib import suppress
from html import escape
from textwrap import wrap
from typing import Any

import orjson
import streamlit as st

from ..cards import Card, View
from ..export.library import asset
from ..export.menu import EXPORTS, ShownChart
from ..figures.style import ON_DARK
from ..figures.typeset import as_html
from ..settings import shared
from ..settings.populations import of_absent_populations
from ..settings.values import Settings
from ..views.common.pinning import pin_differences
from . import session
from .server import LIBRARY_URL

__all__ = ["answer", "asset", "chart", "mount", "page_payload"]


def mount(scripts: tuple[str, ...], key: str, payload: Mapping[str, Any], **callbacks: Any) -> Any:
    """Draw the component that these scripts make, and send it the payload.

    Updates are numbered so that order.js can drop a late one. An unchanged payload keeps its number.
    """
    text = orjson.dumps(payload, option=orjson.OPT_SERIALIZE_NUMPY)
    if "components" not in st.session_state:
        st.session_state["components"] = secrets.token_hex(4), {}
    token, sent = st.session_state["components"]
    last_hash, number = sent.get(key, (None, 0))
    number += hash(text) != last_hash
    sent[key] = hash(text), number
    # Registered at each use, since the registry belongs to the running server and not to this module.
    code = "".join(asset(f"{name}.js") for name in ("order", *scripts))
    component = st.components.v2.component(f"selftrain_{scripts[-1]}", js=code, isolate_styles=False)
    # Streamlit passes bytes on without encoding them again.
    data = orjson.dumps({"session": token, "number": number, "state": orjson.Fragment(text)})
    return component(key=key, data=data, **callbacks)


def answer(html: str, length: int, view: View) -> None:
    """Show a sentence of `length` characters in the slot under the page's title."""
    mount(("answer",), "answer", {"page": view.path, "html": html, "length": length})


def page_payload(view: View, settings: Settings, *, pending: bool) -> dict[str, Any]:
    """Return what all the charts of one page are sent alike."""
    return {
        "caption": _settings_caption(view, settings),
        "revision": " ".join(settings.texts(view.controls).values()),
        "freshStarts": session.state().fresh_starts,
        "exports": {kind: export.label for kind, export in EXPORTS.items()},
        "pending": pending,
        "large": settings[shared.PRESENT],
        "onDark": ON_DARK,
        "library": LIBRARY_URL,
    }


def chart(shown: ShownChart, page: Mapping[str, Any]) -> None:
    """Draw a card's chart in place, with its menu. `st.plotly_chart` would rebuild it at each change."""
    card = shown.card
    if card.chart is None:
        return
    key, file = f"chart_{card.name}", f"selftrain-{shown.view.path}-{card.name}"
    payload = {
        **page,
        "title": as_html(card.chart.title),
        "note": as_html(card.chart.note),
        "file": file,
        "caption": _inputs_caption(card) if card.inputs else page["caption"],
        "spec": card.chart.spec(),
        "export": _requested_export(key, file, shown),
        "clickable": bool(card.sets),
        "short": card.short,
    }

    def clicked() -> None:
        point = zip(card.sets, st.session_state[key].get("point") or (), strict=False)
        with suppress(ValueError):
            session.change({control.key: control.parse(str(value)) for control, value in point})

    mount(("chart",), key, payload, on_point_change=clicked, on_export_change=lambda: None)


def _requested_export(key: str, file: str, shown: ShownChart) -> dict[str, str] | None:
    """The export that the chart's menu is waiting for, if there is one."""
    request = (st.session_state.get(key) or {}).get("export")
    if not isinstance(request, dict) or not (export := EXPORTS.get(str(request.get("kind")))):
        return None
    name = file + export.suffix if export.suffix else ""
    return {
        "id": str(request.get("id")),
        "name": name,
        "type": export.media_type,
        "text": export.build(shown),
    }


def _inputs_caption(card: Card) -> str:
    """The files and options that an exported image names. They hold a user's words, which stay as typed."""
    caption = ", ".join(f"{name} = {value}" for name, value in card.inputs.items())
    return "<br>".join(escape(line, quote=False) for line in wrap(caption, 135))


def _settings_caption(view: View, settings: Settings) -> str:
    """The settings that an exported image names: the main ones, and any other that is not at its default."""
    absent = of_absent_populations(settings)
    main = (*shared.MAIN, *view.in_sidebar)
    named = [c for c in view.controls if c in main or (settings[c] != c.default and c not in absent)]
    pinned = pin_differences(view, settings)
    caption = settings.described(named) + (f"; pinned: {pinned}" if pinned else "")
    return "<br>".join(map(as_html, wrap(caption, 135) if len(caption) > 135 else [caption]))
