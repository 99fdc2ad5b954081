"""Ridge at its optimum, and the cost of self-training, over any two of the main controls."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from selftrain_core import Scenario
from selftrain_core.arrays import Floats
from selftrain_core.theory import RegimeMap, regime_map, self_training_map

from ...cards import Card
from ...figures.chart import Chart, Trace, dots, heatmap, listed
from ...figures.labels import label_series
from ...figures.style import VERMILION, Look
from ...figures.typeset import as_html
from ...settings import shared
from ...settings.kinds import Choice, Number
from ...settings.values import Settings
from ..common.prediction import DERIVED, SPLITS, format_people, name_splits
from ..common.words import format_r2, format_theta, sentences
from .regime_axes import CELLS, control_axis, value_in_use, values_along, where_highest, why_blank

_LEAST_REGRET = 1e-5


@dataclass(frozen=True)
class _Quantity:
    """What colours the map, the page's title for it, and how the answer begins.

    With a `floor` the colour scale is logarithmic, and shows every value below the floor alike.
    """

    title: str
    symbol: str
    question: str
    claim: str
    format: Callable[[float], str]
    floor: float | None = None


def _format_regret(share: float) -> str:
    return f"{100 * share:.2g}%" if share >= _LEAST_REGRET else f"under {_LEAST_REGRET:.3%}"


_QUANTITIES = {
    "r2": _Quantity("Best R²", "R²", "Where is R² high?", "R² is highest", format_r2),
    "theta": _Quantity(
        "Best θ", "θ*", "Where is the best θ large?", "The best θ is largest", format_theta, 0
    ),
    "gain": _Quantity(
        "Gain of tuning", "Gain", "Where does tuning pay?", "The R² that tuning adds is largest", format_r2
    ),
    "regret": _Quantity(
        "Regret of self-training",
        "Regret",
        "Where does self-training choose badly?",
        "The share of R² that its θ loses is largest",
        _format_regret,
        _LEAST_REGRET,
    ),
    "worth": _Quantity(
        "Worth of self-training",
        "People",
        "Where is self-training worth most?",
        "Its worth in held-out people is highest",
        format_people,
        0,
    ),
}
SELF_TRAINING = ("regret", "worth")

_AXES = {c.key: c for c in (shared.H2, shared.RATIO, shared.N_W, shared.RHO, shared.N_BLOCKS)}
_LABELS = {key: control.label for key, control in _AXES.items()}
_FIXED = (*_AXES.values(), shared.P, shared.TRAIN)

X = Choice("x", "Across", "p_over_n", _LABELS)
Y = Choice("y", "Up", "n_w", _LABELS)
COLOUR = Choice(
    "colour",
    "Colour",
    "r2",
    {key: quantity.title for key, quantity in _QUANTITIES.items()},
    help="The gain is the best R² less that of not tuning. The regret is the share of the best R² that "
    "self-training's choice of θ loses. The worth is the number of real people who would choose as well.",
)

Values = tuple[float, ...]
Grid = tuple[tuple[Scenario | None, ...], ...]


@lru_cache(maxsize=16)
def _scenarios(
    fixed: tuple[tuple[str, float], ...], x: Number, y: Number, across: Values, up: Values
) -> Grid:
    base = Settings(dict(fixed))
    cells = [[base.updated({x.key: a, y.key: b}) for a in across] for b in up]
    return tuple(tuple(None if cell.adjustments else cell.scenario for cell in row) for row in cells)


_optima: Callable[[Grid], RegimeMap] = lru_cache(maxsize=32)(regime_map)
_self_training = lru_cache(maxsize=32)(self_training_map)


def _values(settings: Settings, grid: Grid) -> Floats:
    colour = settings[COLOUR]
    if colour in SELF_TRAINING:
        return _self_training(grid, settings.thetas, settings[SPLITS], worth=colour == "worth")
    return getattr(_optima(grid), colour)


def map_card(settings: Settings) -> Card:
    x, y, s = _AXES[settings[X]], _AXES[settings[Y]], settings.scenario
    if x is y:
        return Card(
            "map", problem=f"Both axes show {x.label}. A map needs two different controls: change one."
        )
    colour, quantity = settings[COLOUR], _QUANTITIES[settings[COLOUR]]
    count = CELLS // 2 if colour in SELF_TRAINING else CELLS  # each of these cells takes an integral
    usable = settings.updated({shared.N_BLOCKS.key: s.n_blocks})
    across, up = (values_along(control, settings, count) for control in (x, y))
    grid = _scenarios(tuple((c.key, usable[c]) for c in _FIXED if c not in (x, y)), x, y, across, up)
    values, own = _values(settings, grid), float(_values(settings, ((s,),))[0, 0])
    own_x, own_y = ([value_in_use(settings, control)] for control in (x, y))
    marker = dots(own_x, own_y, Look("Your setting", VERMILION, "x"), size=14, hoverinfo="skip")
    marker |= {"meta": {"role": "theory", "kind": "setting"}, "hovertemplate": None}
    label = "Your setting" if np.isnan(own) else f"Your setting: {quantity.format(own)}"
    title = f"{quantity.title}, " + (
        f"for {name_splits(settings[SPLITS])} with LD known" if colour in SELF_TRAINING else "in theory"
    )
    traces = [_cells(x, y, across, up, values, quantity), label_series(marker, label)]
    x_axis, y_axis = (control_axis(control, showgrid=False) for control in (x, y))
    chart = Chart(title, x_axis, y_axis, traces, {"showlegend": False}, blank=why_blank(values, s))
    text = sentences(
        "Click a cell, or use the arrow keys and Enter, to load its setting.",
        DERIVED if colour in SELF_TRAINING else None,
        "Blank cells have θ* = ∞: without LD, R² rises with θ for ever." if np.isinf(values).any() else None,
        "Cells whose n would be under 20 or over 10 million are blank."
        if any(None in r for r in grid)
        else None,
    )
    return Card("map", chart, text, sets=(x, y), answer=_answer(quantity, x, y, values, own))


def map_question(settings: Settings) -> str:
    return _QUANTITIES[settings[COLOUR]].question


def _answer(quantity: _Quantity, x: Number, y: Number, values: Floats, own: float) -> str:
    """Say in words where the map is highest, and compare that with the visitor's setting."""
    yours = "" if np.isnan(own) else f" Your setting gives {quantity.format(own)}."
    if np.isnan(values).all():
        return f"No cell of this map can be computed at these settings.{yours}"
    row, column = np.unravel_index(np.nanargmax(values), values.shape)
    places = filter(None, (where_highest(x, values[row]), where_highest(y, values[:, column])))
    where, top = " and ".join(places), quantity.format(float(values[row, column]))
    if not where:
        return f"This map reaches {top}, and neither control changes that much.{yours}"
    return f"{quantity.claim} with {where}, where it reaches {top}.{yours}"


def _cells(
    x: Number,
    y: Number,
    across: Values,
    up: Values,
    values: Floats,
    quantity: _Quantity,
) -> Trace:
    """Draw the heatmap. `meta` keeps the exact values for the CSV, and `text` holds what is read out."""
    z = values if quantity.floor is None else np.log10(np.maximum(values, quantity.floor))
    hover = f"{x.symbol} = %{{x:,.6~g}}<br>{y.symbol} = %{{y:,.6~g}}<br>{quantity.symbol}: %{{text}}"
    text = [
        ["none" if np.isnan(value) else quantity.format(value) for value in row] for row in values.tolist()
    ]
    trace = heatmap(across, up, z, quantity.symbol, hovertemplate=hover + "<extra></extra>", text=text)
    if quantity.floor is not None and np.isfinite(z).any():
        finite = z[np.isfinite(z)]
        steps = [1] if np.ptp(finite) > 3.5 else [1, 3] if np.ptp(finite) > 1.2 else [1, 1.5, 2, 3, 5, 7]
        ticks = np.outer(10.0 ** np.arange(np.floor(finite.min()), finite.max()), steps).ravel()
        trace["colorbar"] |= {
            "tickvals": listed(np.log10(ticks)),
            "ticktext": [quantity.format(t) for t in ticks],
        }
    names = x.symbol, y.symbol, quantity.symbol
    exact = [["inf" if np.isinf(v) else None if np.isnan(v) else v for v in row] for row in values.tolist()]
    return trace | {"meta": trace["meta"] | {"z": exact, "names": [as_html(name) for name in names]}}
