"""A few simulated studies' own curves, inside the band that theory predicts for one study."""

from functools import lru_cache

import numpy as np

from selftrain_core import Scenario, uncertainty_theory
from selftrain_core.arrays import Floats
from selftrain_core.simulation import Simulation

from ...figures.chart import Trace, line
from ...figures.style import SUMMARY
from .sizes import for_scale_model, scale_model_of

LEVEL = 0.95
SHOWN = 5

_BAND = SUMMARY.named(f"Predicted {LEVEL:.0%} band")


@lru_cache(maxsize=64)
def predicted_band(s: Scenario, thetas: tuple[float, ...], blockwise: bool) -> tuple[Floats, Floats]:
    """Return the range that should hold `LEVEL` of one study's summary-only estimates, at each θ."""
    return uncertainty_theory(s, thetas, blockwise=blockwise).interval(LEVEL)


def shares_inside(thetas: tuple[float, ...], result: Simulation, blockwise: bool = False) -> Floats:
    """Return the share of each study's summary-only curve that lies inside the band for its size."""
    low, high = predicted_band(result.scenario, thetas, blockwise)
    return ((low <= result.summary) & (result.summary <= high)).mean(axis=1)


def study_traces(
    s: Scenario, thetas: tuple[float, ...], result: Simulation | None, blockwise: bool = False
) -> list[Trace]:
    """Draw the visitor's band, the outline of a scale model's, and the first studies wherever they fall."""

    def outline(study: Scenario) -> Trace:
        low, high = predicted_band(study, thetas, blockwise)
        return line(np.r_[thetas, thetas[::-1]], np.r_[low, high[::-1]], _BAND, hoverinfo="skip")

    traces = [outline(s) | {"mode": "none", "fill": "toself", "fillcolor": SUMMARY.colour, "opacity": 0.16}]
    if result is None:
        return traces
    if model := scale_model_of(s, result.scenario):
        traces.append(for_scale_model(outline(model)))
    for index, curve in enumerate(result.summary[:SHOWN]):
        traces.append(
            line(thetas, curve, SUMMARY.named(f"Study {index + 1}"), role="simulation", showlegend=False)
        )
    return traces
