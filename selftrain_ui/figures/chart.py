"""A chart as plain Plotly JSON, and the traces that charts are made of.

Building a validated `plotly.graph_objects.Figure` costs more than computing the theory, so pages send the
plain form and `Chart.figure()` makes the Figure on request.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from textwrap import wrap
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from selftrain_core.arrays import Floats
from selftrain_core.simulation import Mean

from .finishing import annotations, finished_traces
from .style import GREY, GUIDE, INK, Look
from .ticks import log_ticks
from .typeset import with_subscripts

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Trace = dict[str, Any]

BAND = 2  # half-width of every error band, in standard errors
# What a CSV calls the numbers of each role. A trace's meta may name a "kind" of its own.
_KINDS = {"theory": "predicted", "mark": "predicted", "simulation": "simulated", "published": "published"}
_GRID = "rgba(128,128,128,0.2)"


@dataclass(frozen=True, eq=False)
class Chart:
    """A title, two axes from `axis`, traces, and any further Plotly layout.

    Plotly reads a few HTML tags in its text, so escape users' text with `html.escape` before it gets here.
    `note` is a short plain sentence that goes wherever the chart goes, such as the size that was simulated.
    `blank` says why there is nothing to draw, and stands in place of the axes. `legend_off_page` gives a
    legend to a chart that has none on its page, for wherever it is seen without its neighbours.
    """

    title: str
    x: dict[str, Any]
    y: dict[str, Any]
    traces: list[Trace]
    layout: dict[str, Any] = field(default_factory=dict)
    note: str = ""
    blank: str = ""
    legend_off_page: bool = False

    @property
    def simulated(self) -> bool:
        return any(trace["meta"]["role"] == "simulation" for trace in self.traces)

    @property
    def empty(self) -> bool:
        """Whether the chart has nothing but guides to draw."""
        return all(trace["meta"]["role"] == "guide" for trace in self.traces)

    def spec(self, *, titled: bool = False) -> dict[str, Any]:
        """Return the data and layout for Plotly. `titled` adds the title and note, for use off a page."""
        # Room is kept for a legend that the simulated points may yet bring.
        no_legend = self.simulated and not any(trace.get("showlegend") for trace in self.traces)
        top = 10 if no_legend or self.layout.get("showlegend") is False else 36
        layout: dict[str, Any] = {
            "xaxis": self._with_log_ticks(self.x, "x"),
            "yaxis": self._with_log_ticks(self.y, "y"),
            "font": {"color": INK, "size": 14},
            "margin": {"l": 58, "r": 22, "t": top, "b": 52},
            "showlegend": True,
            "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "tracegroupgap": 0},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "hovermode": "closest",
            "bargap": 0.35,
        } | self.layout
        if any(trace.get("yaxis") == "y2" for trace in self.traces):
            layout["yaxis2"] = {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}
        if labels := annotations(self.traces, self.x, self.y):
            layout["annotations"] = [*layout.get("annotations", ()), *labels]
        if self.legend_off_page:  # menu.js reads this when it saves an image
            layout |= {"meta": {"legendOffPage": True}, "showlegend": titled}
        if self.empty or self.blank:
            layout |= {"xaxis": {"visible": False}, "yaxis": {"visible": False}, "showlegend": False}
            words = "<br>".join(wrap(self.blank or "No simulation yet", 40))
            layout["annotations"] = [{"text": words, "showarrow": False, "xref": "paper", "yref": "paper"}]
        if titled:
            layout["title"] = {"text": with_subscripts(self.title), "x": 0.01, "y": 0.96, "yanchor": "top"}
            if self.note:
                layout["title"]["subtitle"] = {"text": with_subscripts(escape(self.note, quote=False))}
            layout["margin"] = layout["margin"] | {"t": 110}
        traces = finished_traces(self.traces, self.x["title"]["text"], self.y["title"]["text"])
        return {"data": traces, "layout": layout}

    def _with_log_ticks(self, spec: dict[str, Any], key: str) -> dict[str, Any]:
        if spec.get("type") != "log" or "tickvals" in spec:
            return spec
        drawn = [trace for trace in self.traces if key == "x" or trace["meta"]["role"] != "mark"]
        return spec | log_ticks([value for trace in drawn for value in trace[key]])

    def figure(self) -> "Figure":
        """The chart as a Plotly figure."""
        from plotly.graph_objects import Figure

        return Figure(self.spec(titled=True)).update_layout(template="none", paper_bgcolor="white")

    def rows(self) -> Iterator[tuple[object, ...]]:
        """The numbers drawn, as (series, x, y, standard error of y, z, kind)."""
        for trace in self.traces:
            name, meta = trace.get("name", ""), trace["meta"]
            if meta["role"] == "guide":
                continue
            kind = meta.get("kind", _KINDS[meta["role"]])
            if trace["type"] == "heatmap":
                for y, row in zip(trace["y"], meta.get("z", trace["z"]), strict=True):
                    yield from ((name, x, y, None, z, kind) for x, z in zip(trace["x"], row, strict=True))
            elif meta["role"] == "mark":
                yield name, trace["x"][0], None, None, None, kind
            else:
                more = (meta.get(key, [None] * len(trace["x"])) for key in ("errors", "z"))
                yield from ((name, *point, kind) for point in zip(trace["x"], trace["y"], *more, strict=True))


def axis(
    title: str, *, log: bool = False, span: Sequence[float] | None = None, **more: Any
) -> dict[str, Any]:
    """An axis. `span` is in data units, also on a log axis."""
    spec: dict[str, Any] = {"title": {"text": with_subscripts(title), "standoff": 6}}
    spec |= {"gridcolor": _GRID, "automargin": True, "ticklabelstandoff": 3}
    spec |= {"zerolinecolor": "rgba(128,128,128,0.6)", "exponentformat": "power", "minexponent": 4}
    if log:
        spec |= {"type": "log"}
    if span is not None:
        spec["range"] = listed(np.log10(span) if log else span)
    return spec | more


def listed(values: ArrayLike) -> list[Any]:
    """Convert values to a list for JSON. Numbers that are not finite become None, which draws a gap."""
    array = np.asarray(values)
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        array = np.where(np.isfinite(array), array.astype(object), np.array(None))
    return list(array.tolist())


def _trace(kind: str, role: str, look: Look, x: ArrayLike, y: ArrayLike, **more: Any) -> Trace:
    return {
        "type": kind,
        "name": look.name,
        "legendgroup": look.name,
        "showlegend": bool(look.name),
        "x": listed(x),
        "y": listed(y),
        "meta": {"role": role},
    } | more


def line(x: ArrayLike, y: ArrayLike, look: Look, *, role: str = "theory", **more: Any) -> Trace:
    """A line, which is how theory is drawn. Other roles are "simulation", "guide" and "mark"."""
    style = {"color": look.colour, "width": 2.5 if role == "theory" else 1.5, "dash": look.dash}
    if look.broad:
        style, more = style | {"width": 9}, {"opacity": 0.35} | more
    return _trace("scatter", role, look, x, y, **{"mode": "lines", "line": style} | more)


def dots(x: ArrayLike, y: ArrayLike, look: Look, *, size: ArrayLike = 7, **more: Any) -> Trace:
    """Points without a band."""
    marker = {"color": look.colour, "symbol": look.symbol, "size": np.asarray(size).tolist()}
    if look.symbol.endswith("open"):  # It is drawn larger, so that a filled marker shows inside it.
        marker |= {"size": (np.asarray(size) + 2.5).tolist(), "line": {"width": 1.3}}
    return _trace("scatter", "simulation", look, x, y, **{"mode": "markers", "marker": marker} | more)


def points(x: ArrayLike, mean: Mean, look: Look, **more: Any) -> list[Trace]:
    """Simulated means, as two traces: a band of two standard errors, and the points."""
    low, high, xs = mean.value - BAND * mean.error, mean.value + BAND * mean.error, np.asarray(x)
    outline = np.concatenate([xs, xs[::-1]]), np.concatenate([low, high[::-1]])
    band = _trace("scatter", "guide", look, *outline, showlegend=False, meta={"role": "guide", "band": True})
    band |= {"mode": "none", "fill": "toself", "fillcolor": look.colour, "opacity": 0.16, "hoverinfo": "skip"}
    meta = {"role": "simulation", "errors": listed(mean.error)}
    return [band, dots(x, mean.value, look, meta=meta, **more)]


def bars(x: ArrayLike, y: ArrayLike, look: Look, *, errors: ArrayLike | None = None, **more: Any) -> Trace:
    """Bars, with whiskers of two standard errors when `errors` is given."""
    trace = _trace("bar", "simulation", look, x, y, marker={"color": look.colour}) | more
    return trace if errors is None else _with_whiskers(trace, errors, GREY if look.colour == INK else INK)


def whiskers(x: ArrayLike, means: Iterable[Mean], look: Look, *, joined: bool = False, **more: Any) -> Trace:
    """Simulated points that stand apart, or are `joined` by a thin line, each with two standard errors."""
    values, errors = np.array([(mean.value, mean.error) for mean in means]).T
    if joined:
        more |= {"mode": "lines+markers", "line": {"color": look.colour, "width": 1, "dash": look.dash}}
    return _with_whiskers(dots(x, values, look, size=9, **more), errors, look.colour)


def _with_whiskers(trace: Trace, errors: ArrayLike, colour: str) -> Trace:
    bar = {"array": listed(BAND * np.asarray(errors)), "color": colour, "thickness": 1.2, "width": 4}
    return trace | {"meta": trace["meta"] | {"errors": listed(errors)}, "error_y": bar}


def heatmap(x: ArrayLike, y: ArrayLike, z: Floats, name: str, **more: Any) -> Trace:
    """Theory over a grid, with z[row, column] at (x[column], y[row])."""
    colours = {
        "colorscale": "Viridis",
        "colorbar": {"title": {"text": with_subscripts(name)}, "thickness": 14, "outlinewidth": 0},
    }
    return _trace("heatmap", "theory", Look(name, INK), x, y, z=listed(z), showlegend=False) | colours | more


def mark(x: float, look: Look, **more: Any) -> Trace:
    """A vertical line at x."""
    return line([x, x], [0, 1], look, role="mark", yaxis="y2", **more)


def diagonal(values: Iterable[ArrayLike]) -> Trace:
    """The line y = x across all the values given."""
    flat = np.concatenate([np.ravel(v) for v in values])
    ends = [flat.min(), flat.max()]
    return line(ends, ends, GUIDE, role="guide", hoverinfo="skip")
