"""The Theory page's answer, judged from the simulations that have arrived."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from selftrain_core import expected_r2, ridge_theory
from selftrain_core.simulation import Simulation, beyond_chance

from ...figures.chart import Trace
from ...settings.values import Settings
from ..common import ridge, single_studies
from ..common.expected import ALGORITHMS, landing_line
from ..common.sizes import in_scale_model, scale_model_of
from ..common.words import VISIBLE_SHARE, format_count, format_r2, format_share

_CLOSE = 0.05  # as a share of the line's height
_FEWEST_STUDIES = 5
# The band leaves out that the fit varies, so it may hold this much less than its level.
_BAND_TOLERANCE = 0.02


class Panel(NamedTuple):
    """One chart's simulation, the limit that its points approach, and all of its traces."""

    result: Simulation
    limit: Trace
    traces: Sequence[Trace]


def _largest_gap(panel: Panel) -> float:
    """Return the largest distance of a mean from the line that the chart draws for it."""
    result, limit, traces = panel.result, np.array(panel.limit["y"]), panel.traces
    lines = {
        validation: landing_line(traces, validation, limit)[:: ridge.LINE_STEPS] for validation in ALGORITHMS
    }
    return max(np.abs(getattr(result, name).mean(axis=0) - curve).max() for name, curve in lines.items())


def _misses(thetas: tuple[float, ...], result: Simulation, blockwise: bool) -> bool:
    """Say whether any mean is visibly off its expected value, beyond chance."""
    path = ridge.path_of(thetas, blockwise)
    expected = np.array([expected_r2(result.scenario, path, validation=name) for name in ALGORITHMS])
    gaps = np.stack([getattr(result, name) for name in ALGORITHMS], axis=1) - expected
    return bool(beyond_chance(gaps, result.panel, tolerance=VISIBLE_SHARE * expected.max()).any())


def _bias_clause(settings: Settings, panels: Sequence[Panel]) -> str:
    """Name the validation sets whose upward bias the charts allow for. It is empty if they draw none."""
    asked = settings.scenario
    expected = [trace["meta"] for panel in panels for trace in panel.traces if "validations" in trace["meta"]]
    model = next(filter(None, (scale_model_of(asked, panel.result.scenario) for panel in panels)), None)
    if any("scale_model" not in meta for meta in expected):
        smaller = f" ({model.n_v:,} in the scale model)" if model else ""
        return f"the upward bias of validating on {asked.n_v:,} people{smaller}"
    return "the scale model's upward bias" if expected else ""


def answer_for_means(settings: Settings, panels: Sequence[Panel], blockwise: bool) -> str:
    """Say whether the simulated means land on their lines, and give the largest gap."""
    if not panels:
        peak = ridge.peak_words(settings.scenario, blockwise)
        return f"They should land on one line, summary-only and individual-level alike. {peak}"
    largest = max(map(_largest_gap, panels))
    studies, gap = min(len(one.result.panel) for one in panels), format_r2(largest)
    if studies < _FEWEST_STUDIES:
        return f"It takes more than {format_count(studies, 'replicate')} to tell: the largest gap is {gap}."
    if missing := [one.result for one in panels if _misses(settings.thetas, one.result, blockwise)]:
        where = in_scale_model(settings.scenario, missing[0].scenario) or " at this size"
        return (
            f"Only roughly{where}: the means lie up to {gap} from their line. The theory is a limit for many "
            f"variants{' in each block' if blockwise else ''} and many people."
        )
    close = largest <= _CLOSE * ridge_theory(settings.scenario, settings.thetas, blockwise=blockwise).max()
    ending = f"The largest gap in R² is {gap}{'' if close else ', within simulation error'}."
    if bias := _bias_clause(settings, panels):
        return f"Yes, allowing for {bias}. {ending}"
    return f"Yes, summary-only and individual-level alike. {ending}"


def answer_for_single_studies(settings: Settings, panels: Sequence[Panel], blockwise: bool) -> str:
    """Say how many of the single studies' estimates the band for their size holds."""
    level, results = f"{single_studies.LEVEL:.0%}", [panel.result for panel in panels]
    if not results:
        return f"On average they should. One study's curve strays, and the band should hold {level} of them."
    inside = [single_studies.shares_inside(settings.thetas, result, blockwise) for result in results]
    is_model = any(scale_model_of(settings.scenario, result.scenario) for result in results)
    band = "the scale model's" if is_model else "the predicted"
    held = f"{format_share(np.concatenate(inside).mean())} of single estimates lie inside {band} {level} band"
    too_few = (
        shares.mean() < single_studies.LEVEL
        and beyond_chance(shares - single_studies.LEVEL, result.panel, tolerance=_BAND_TOLERANCE)
        for shares, result in zip(inside, results, strict=True)
    )
    if any(too_few):
        return f"Only on average. Just {held}, which leaves out that the fitted score itself varies."
    return f"Only on average. One study's curve strays from the theory, and {held}."
