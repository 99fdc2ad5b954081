"""The axes and traces that accuracy charts share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from selftrain_core.arrays import signed_square
from selftrain_core.simulation import Simulation, mean_of

from .chart import Trace, axis, points
from .style import INDIVIDUAL, SUMMARY

_ROUND_TOPS = np.array([1, 1.1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10])
_ROOM_FOR_LABELS = 1.08


def theta_axis() -> dict[str, Any]:
    return axis("Ridge penalty θ", log=True)


def r2_axis(*traces: Trace, title: str = "R²") -> dict[str, Any]:
    """An axis from 0, or from the lowest negative value, to a round number above the traces."""
    highest = lowest = 0.0
    for trace in traces:
        heights = [y for y in trace["y"] if y is not None]
        if not heights or trace["meta"]["role"] == "mark":
            continue
        is_guide = trace["meta"]["role"] == "guide"
        highest = max(highest, max(heights) * (1 if is_guide else _ROOM_FOR_LABELS))
        lowest = lowest if is_guide else min(lowest, *heights)
    if highest <= 0:
        return axis(title, rangemode="tozero")
    tops = _ROUND_TOPS * 10 ** np.floor(np.log10(highest))
    top = tops[min(np.searchsorted(tops, highest), len(tops) - 1)]
    return axis(title, span=(1.1 * lowest, top), rangemode="tozero")


def both_algorithms(x: ArrayLike, run: Simulation | None, *, keep_sign: bool = False) -> list[Trace]:
    """The mean validation R² of summary-only and of individual-level training."""
    if run is None:
        return []
    square = signed_square if keep_sign else np.square
    return [
        *points(x, mean_of(square(run.summary_correlation), run.panel), SUMMARY, size=6),
        *points(x, mean_of(square(run.individual_correlation), run.panel), INDIVIDUAL, size=7),
    ]
