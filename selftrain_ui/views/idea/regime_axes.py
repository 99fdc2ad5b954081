"""The values of a control along an axis of the regime map or of a sweep."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from selftrain_core import Scenario
from selftrain_core.arrays import Floats

from ...figures.chart import axis
from ...settings import shared
from ...settings.kinds import Number
from ...settings.values import Settings
from ..common.words import advice_for_ld

CELLS = 30

# Where a slider's own range would be mostly empty or out of reach of simulation, an axis covers this part,
# and as much more as it takes to hold the visitor's own value.
_RANGES = {"p_over_n": (0.01, 100), "n_w": (10, 100_000), "p": (200, 100_000), "n_2": (100, 1_000_000)}
_LARGEST_PANEL = 20  # times p. A panel helps only as its size nears p, so its axis must reach well past that.

# The low, middle and high third of each of the map's axes, in words.
_THIRDS = {
    "h2": ("low heritability", "moderate heritability", "high heritability"),
    "p_over_n": ("a large study (low p/n)", "a mid-sized study", "a small study (high p/n)"),
    "n_w": ("a small panel", "a mid-sized panel", "a large panel"),
    "rho": ("weak LD", "moderate LD", "strong LD"),
    "n_blocks": ("few LD blocks", "a moderate number of LD blocks", "many LD blocks"),
}


def value_in_use(settings: Settings, control: Number) -> float:
    """Return a control's value, or the one that the study has instead because the two could not agree."""
    s = settings.scenario
    if control is shared.RATIO and s.n != round(s.p / settings[control]):
        return s.p / s.n
    return s.n_blocks if control is shared.N_BLOCKS else settings[control]


def values_along(control: Number, settings: Settings, count: int = CELLS) -> tuple[float, ...]:
    """Return `count` round, ascending values. A block needs a variant, so a small p may leave fewer."""
    if not control.stops:
        return tuple(np.linspace(control.low, control.high, count).round(2).tolist())
    low, high = _RANGES.get(control.key, (control.low, control.high))
    p, own = settings.scenario.p, value_in_use(settings, control)
    if control is shared.N_BLOCKS:
        high = min(p, high)
    elif control is shared.N_W:
        high = min(max(high, _LARGEST_PANEL * p), control.high)
    low, high = min(low, own), max(high, own)
    values = np.array([low, *(float(f"{value:.2g}") for value in np.geomspace(low, high, count)[1:-1]), high])
    if not control.whole:
        return tuple(values.tolist())
    # Small whole numbers would repeat, so each is made at least 1 more than the last.
    steps = np.arange(count)
    rising = np.maximum.accumulate(np.minimum(values, high).round() - steps) + steps
    return tuple(rising[rising <= high].astype(int).tolist())


def control_axis(control: Number, **more: Any) -> dict[str, Any]:
    """Return an axis for a control, which is logarithmic if its slider is."""
    return axis(control.label, log=bool(control.stops), **more)


def setting_words(control: Number, value: float) -> str:
    """Write a control's value, such as "n_w = 1,000"."""
    name = {"n_2": "n₂", "train_fraction": "training share"}.get(control.key, control.symbol)
    return f"{name} = {control.shown(value)}"


def where_highest(control: Number, values: Floats) -> str:
    """Name the third of an axis in which these values peak, or return "" if they hardly vary along it."""
    known = values[~np.isnan(values)]
    if known.min() >= 0.9 * known.max():
        return ""
    return _THIRDS[control.key][3 * int(known.argmax()) // len(known)]


def why_blank(values: ArrayLike, s: Scenario) -> str:
    """Explain a chart on which θ* is infinite wherever it is known. It is empty for any other."""
    if np.isfinite(values).any() or not np.isinf(values).any():
        return ""
    return f"Without LD, θ* = ∞ everywhere. {advice_for_ld(s)} to see it fall."
