"""Labels on the chart itself: optima, gaps and the names of series.

Each function returns one trace, which carries its label in `meta`. `side` is the preferred place of the text.
On a page, the browser moves a label that would cover another label, cover a curve or leave the plot.
"""

from typing import Literal

from .chart import Trace, dots, line
from .style import INK, THEORY, Look

Side = Literal["above", "below", "left", "right"]


def label_point(x: float, y: float, text: str, look: Look = THEORY, *, side: Side = "above") -> Trace:
    """A ring at (x, y) with text beside it, in the colour of `look`."""
    ring = {"color": look.colour, "symbol": "circle-open", "size": 13, "line": {"width": 2.2}}
    trace = dots([x], [y], look.named(""), marker=ring, meta={"role": "guide"}, hoverinfo="skip")
    return _with_label(trace, x, y, text, side) | {"cliponaxis": False}


def label_peak(trace: Trace, text: str, *, side: Side = "above") -> Trace:
    """A ring on the highest point of a trace, with text beside it, in the trace's colour."""
    drawn = [(x, y) for x, y in zip(trace["x"], trace["y"], strict=True) if y is not None]
    x, y = max(drawn, key=lambda point: point[1], default=(float("nan"), float("nan")))
    return label_point(x, y, text, Look("", _colour_of(trace)), side=side)


def label_gap(
    x: float, y_from: float, y_to: float, text: str, look: Look = THEORY, *, side: Side = "right"
) -> Trace:
    """A vertical bracket between two heights at x, with text beside its middle."""
    caps = {"symbol": "line-ew", "size": 9, "line": {"width": 1.8, "color": look.colour}}
    plain = Look("", look.colour)
    trace = line([x, x], [y_from, y_to], plain, role="guide", mode="lines+markers", marker=caps)
    return _with_label(trace | {"hoverinfo": "skip"}, x, (y_from + y_to) / 2, text, side)


def label_series(trace: Trace, text: str | None = None, *, at: float = 0.85, side: Side = "above") -> Trace:
    """The same trace, named on the chart and left out of the legend.

    The text, by default the trace's name, stands at the share `at` of the way through its points.
    A vertical line from `mark` is labelled at the share `at` of the plot's height.
    """
    drawn = [(x, y) for x, y in zip(trace["x"], trace["y"], strict=True) if None not in (x, y)]
    if not drawn:
        return trace
    x, y = drawn[round(at * (len(drawn) - 1))]
    if trace["meta"]["role"] == "mark":
        y, side = at, "right" if side in ("above", "below") else side
    return _with_label(trace, x, y, text or trace["name"], side) | {"showlegend": False}


def _with_label(trace: Trace, x: float | str, y: float, text: str, side: Side) -> Trace:
    place = {"x": x if isinstance(x, str) else float(x), "y": float(y)}
    if not text or not all(isinstance(value, str) or abs(value) < float("inf") for value in place.values()):
        return trace  # There is nothing to say, or no such point, as when θ* = ∞.
    label = place | {"text": text, "side": side, "colour": _colour_of(trace)}
    return trace | {"meta": trace["meta"] | {"label": label}}


def _colour_of(trace: Trace) -> str:
    colour = trace.get("line", {}).get("color") or trace.get("marker", {}).get("color")
    return colour if isinstance(colour, str) else INK
