"""Drawing the pinned setting behind the current one."""

from dataclasses import replace

from ..figures.chart import Chart, Trace
from ..settings.links import PIN
from ..settings.values import Settings
from .base import Card, Rows, Runner, View


def build_with_pin(view: View, settings: Settings, run: Runner) -> Rows:
    """The view's cards. Where the pinned setting differs, each chart also holds its pale counterpart."""
    rows, pinned = view.build(settings, run), settings.values.get(PIN)
    if not pinned or not pin_differences(view, settings):
        return rows
    old = _charts(view.build(pinned, lambda *_: None))
    shared = [(card.chart, old[card.name]) for row in rows for card in row if card.chart and card.name in old]
    if not all(_theory(before) for _, before in shared):
        old = _charts(view.build(pinned, run))  # a chart without theory is compared by its simulation
    return [[_overlaid(card, old.get(card.name)) for card in row] for row in rows]


def pin_differences(view: View, settings: Settings) -> dict[str, str]:
    """The pinned values that differ from the current ones."""
    return settings.values[PIN].changed(view.controls, settings)


def _charts(rows: Rows) -> dict[str, Chart]:
    return {card.name: card.chart for row in rows for card in row if card.chart}


def _theory(chart: Chart) -> list[Trace]:
    return [trace for trace in chart.traces if trace["meta"]["role"] == "theory"]


def _overlaid(card: Card, old: Chart | None) -> Card:
    new = card.chart
    if not new or not old or (new.x["title"], new.y["title"]) != (old.x["title"], old.y["title"]):
        return card
    kept = _theory(old) or [trace for trace in old.traces if trace["meta"]["role"] == "simulation"]
    ghosts = [
        _ghost(trace, first=not i) for i, trace in enumerate(kept) if trace["type"] in ("scatter", "bar")
    ]
    x, y = ({key: value for key, value in spec.items() if key != "range"} for spec in (new.x, new.y))
    return replace(card, chart=replace(new, traces=new.traces + ghosts, x=x, y=y)) if ghosts else card


def _ghost(trace: Trace, *, first: bool) -> Trace:
    ghost = trace | {"name": f"Pinned: {trace['name']}", "legendgroup": "pinned", "showlegend": first}
    return ghost | {"opacity": 0.35} | ({"offsetgroup": ghost["name"]} if trace["type"] == "bar" else {})
