"""A page as one HTML file that works offline, with a slider and a play button over one control."""

import json
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from ..cards import Card, Rows, View, answer_of
from ..figures.typeset import as_html
from ..settings import shared
from ..settings.kinds import Choice, Control, Flag, Number
from ..settings.moves import moved
from ..settings.populations import of_absent_populations
from ..settings.values import Settings
from .library import DRAWING_SCRIPTS, asset, chart_library
from .report import CITATION
from .stops import nearest_first
from .tables import table_html

MAX_BYTES = 8_000_000
_DIGITS = 6  # significant digits of each number drawn
_ALWAYS_NAMED = (*shared.MAIN, shared.P, shared.REPLICATES, shared.SEED)
_OWN_NAMED = 2  # a page's first sliders are named even at their defaults


def interactive_html(
    view: View,
    settings: Settings,
    control: Control[Any],
    stops: Mapping[Any, Rows],
    remark: str = "",
    *,
    every_stop: bool = False,
) -> str:
    """Return the file. `stops` maps each value of `control`, in order, to the page's finished cards there.

    The file opens at the value in `settings`, or at the first stop if that is not among them. If it would
    pass MAX_BYTES, it leaves out the farthest stops and says so. With `every_stop` it is refused instead.
    """
    if not any(card.chart for rows in stops.values() for row in rows for card in row):
        raise ValueError(f"The page {view.path} has no chart at these settings. Choose another link.")
    drawn = {v: _stop(moved(settings, {control.key: v}), control, rows) for v, rows in stops.items()}
    opening = settings[control] if settings[control] in stops else next(iter(stops))
    kept = nearest_first(list(stops), opening)
    limit, left_out = f"{MAX_BYTES / 1e6:.0f} MB", ""
    while True:
        shown = {value: stop for value, stop in drawn.items() if value in kept}
        document = _document(view, settings, control, shown, opening, f"{remark} {left_out}".strip())
        if (size := len(document.encode())) <= MAX_BYTES:
            return document
        if every_stop or len(kept) <= 2:
            remedy = (
                "Give fewer with --values" if len(kept) > 2 else "Remove any pin, or use fewer replicates"
            )
            raise ValueError(
                f"With {len(kept)} stops the file would take {size / 1e6:.1f} MB, and the limit is {limit}. "
                f"{remedy}."
            )
        kept.pop()
        left_out = (
            f"To stay within {limit}, this file has only the nearest {len(kept)} of {len(stops)} stops."
        )


def _document(
    view: View,
    settings: Settings,
    control: Control[Any],
    stops: Mapping[Any, dict[str, Any]],
    opening: Any,
    remark: str,
) -> str:
    data = {"opening": list(stops).index(opening)} | _with_shared_traces(stops.values())
    always_named = (*_ALWAYS_NAMED, *(c for c in view.own[:_OWN_NAMED] if isinstance(c, Number)))
    named = [c for c in view.controls if c in always_named or settings[c] != c.default]
    at_stops = [moved(settings, {control.key: value}) for value in stops]
    unused = {control, *view.ignores(settings), *of_absent_populations(settings)}
    fixed = [c for c in named if c not in unused and all(one[c] == settings[c] for one in at_stops)]
    footnote = (
        f"{remark} Fixed: {settings.described(fixed)}. Bands are ±2 standard errors. Method: {CITATION}."
    )
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>{escape(view.question)} · selftrain</title>
<style>{asset("interactive.css")}</style></head>
<body><main><h1>{as_html(view.question)}</h1>
<noscript>This file needs JavaScript. Save it, and open it in a web browser.</noscript>
<div id="controls"><button type="button" id="play">Play</button>
<label for="stop">{as_html(control.label)}</label>
<input type="range" id="stop" min="0" max="{len(stops) - 1}"><output for="stop"></output></div>
<div id="answers"></div><div id="cards"></div><p><small>{as_html(footnote.strip())}</small></p></main>
<script type="application/json" id="data">{_script_json(data)}</script>
<script>{chart_library((*DRAWING_SCRIPTS, "interactive"))}</script></body></html>
"""


def _with_shared_traces(stops: Iterable[dict[str, Any]]) -> dict[str, Any]:
    """List each distinct trace once, and give charts their numbers. Pinned curves repeat at every stop."""
    numbers: dict[str, int] = {}

    def numbered(card: dict[str, Any]) -> dict[str, Any]:
        if card["spec"] is None:
            return card
        traces = [numbers.setdefault(json.dumps(trace), len(numbers)) for trace in card["spec"]["data"]]
        return card | {"spec": card["spec"] | {"data": traces}}

    listed = [stop | {"cards": [numbered(card) for card in stop["cards"]]} for stop in stops]
    return {"stops": listed, "traces": [json.loads(trace) for trace in numbers]}


def _stop(settings: Settings, control: Control[Any], rows: Rows) -> dict[str, Any]:
    return {
        "label": _label(control, settings[control]),
        "answer": as_html(answer_of(rows)),
        "notice": as_html(" ".join(settings.adjustments)),
        "cards": [_card(card, alone=len(row) == 1) for row in rows for card in row],
    }


def _label(control: Control[Any], value: Any) -> str:
    if isinstance(control, Flag):
        return "on" if value else "off"
    if isinstance(control, Choice):
        return as_html(control.options[value])
    return control.shown(value) if isinstance(control, Number) else escape(control.text(value))


def _card(card: Card, *, alone: bool) -> dict[str, Any]:
    paragraphs = (card.chart.note if card.chart else "", card.problem, card.text)
    table = "" if card.table is None else table_html(card.table, verbatim=False)
    return {
        "name": card.name,
        "wide": alone,
        "title": as_html(card.chart.title) if card.chart else "",
        "spec": card.chart.spec() if card.chart else None,
        "text": "".join(f"<p>{as_html(text)}</p>" for text in paragraphs if text) + table,
    }


def _script_json(data: object) -> str:
    """Return compact JSON, with its numbers rounded, that cannot close the script element around it."""
    rounded = json.loads(json.dumps(data), parse_float=lambda text: float(f"{float(text):.{_DIGITS}g}"))
    text = json.dumps(rounded, allow_nan=False, ensure_ascii=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")
