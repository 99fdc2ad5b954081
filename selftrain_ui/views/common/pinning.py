"""Pin: draw an earlier setting, pale, on the charts of the current one."""

from dataclasses import replace
from typing import Any

from ...cards import Card, Rows, Runner, View
from ...figures.chart import Chart, Trace
from ...settings.links import PIN
from ...settings.populations import of_absent_populations
from ...settings.values import Settings


def build_with_pin(view: View, settings: Settings, run: Runner) -> Rows:
    """Build the view's cards. If a different setting is pinned, its curves are added to each chart."""
    rows = view.build(settings, run)
    if not settings.values.get(PIN) or not pin_differences(view, settings):
        return rows
    old = {card.name: card.chart for row in view.build(_pinned(view, settings), run) for card in row}
    return [[_overlaid(card, old.get(card.name)) for card in row] for row in rows]


def pin_differences(view: View, settings: Settings) -> str:
    """The pinned values that differ from the current ones, in words."""
    pinned = _pinned(view, settings)
    absent = of_absent_populations(settings) & of_absent_populations(pinned)
    return pinned.described(c for c in view.controls if pinned[c] != settings[c] and c not in absent)


def _pinned(view: View, settings: Settings) -> Settings:
    return (settings.values.get(PIN) or settings).updated({c.key: settings[c] for c in view.place})


def _overlaid(card: Card, old: Chart | None) -> Card:
    """Add the pinned chart's theory to the card, or its simulation if no theory differs from the card's."""
    new = card.chart
    if not new or not old or (new.x["title"], new.y["title"]) != (old.x["title"], old.y["title"]):
        return card
    drawn = [
        trace for trace in old.traces if trace["type"] != "heatmap" and "scale_model" not in trace["meta"]
    ]
    moved = [trace for trace in drawn if trace not in new.traces]
    role = "theory" if any(trace["meta"]["role"] == "theory" for trace in moved) else "simulation"
    if not (kept := [trace for trace in moved if trace["meta"]["role"] == role]):
        return card
    # One entry in the legend stands for all the pinned lines. Each kind of pinned point needs its own.
    pale = [_pale_copy(trace, in_legend=not i or role == "simulation") for i, trace in enumerate(kept)]
    traces, layout = [*new.traces, *pale], new.layout
    if any(trace["type"] == "bar" for trace in kept):
        traces = [trace | {"offsetgroup": _bar_group(trace, layout)} for trace in traces]
        layout = layout | {"barmode": "group"}
    return replace(
        card,
        chart=replace(
            new, traces=traces, x=_axis_for_both(new.x, old.x), y=_axis_for_both(new.y, old.y), layout=layout
        ),
    )


def _bar_group(trace: Trace, layout: dict[str, Any]) -> str:
    """Name the place of a bar within its category, so that each pinned bar stands beside the current one."""
    group = trace.get("offsetgroup", "" if layout.get("barmode") == "overlay" else trace["name"])
    return f"{group} {'pinned' if trace['legendgroup'] == PIN else 'now'}"


def _pale_copy(trace: Trace, *, in_legend: bool) -> Trace:
    pale = {"name": f"Pinned: {trace['name']}", "legendgroup": PIN, "showlegend": in_legend, "opacity": 0.35}
    pale["meta"] = {key: value for key, value in trace["meta"].items() if key != "label"}
    return trace | pale | ({"textposition": "none"} if trace["type"] == "bar" else {})


def _axis_for_both(new: dict[str, Any], old: dict[str, Any]) -> dict[str, Any]:
    """Widen the current axis to cover the pinned chart's too."""
    if "range" in new and "range" in old:
        return new | {"range": [min(new["range"] + old["range"]), max(new["range"] + old["range"])]}
    return {key: value for key, value in new.items() if key != "range"}
