"""Scores that keep every k-th variant: Theorem 2, which covers subsets that are fixed in advance."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from selftrain_core import Scenario, Subset, WeightedLimit, ensemble_theory
from selftrain_core.arrays import Floats
from selftrain_core.simulation import Design, Progress, Simulation, stream_accuracy

from ...cards import Card, Runner
from ...figures.accuracy import both_algorithms, r2_axis
from ...figures.chart import Chart, axis, line
from ...figures.labels import label_point
from ...figures.style import THEORY
from ...live.scale_models import scale_note
from ...settings.values import Settings
from ..common.expected import expected_lines
from ..common.scenarios import without_panel
from ..common.words import format_r2, sentences

SPACINGS = (1, 2, 3, 5, 10, 20)
FIFTH = SPACINGS.index(5)


def every(spacing: int, p: int) -> Subset:
    """The estimator that keeps one in every `spacing` of p variants."""
    mask = np.zeros(p, bool)
    mask[::spacing] = True
    return Subset(mask)


def subset_stream(s: Scenario, design: Design) -> Iterator[Progress[Simulation]]:
    return stream_accuracy(s, [every(k, s.p) for k in SPACINGS], design)


@lru_cache(maxsize=64)
def _limits(s: Scenario) -> tuple[WeightedLimit, ...]:
    return tuple(ensemble_theory(s, [every(k, s.p)]) for k in SPACINGS)


def subset_limits(s: Scenario) -> tuple[float, ...]:
    """Theorem 2's R² at each spacing."""
    return tuple(float(limit.member_r2[0]) for limit in _limits(s))


def _expected(s: Scenario, validation: str) -> Floats:
    return np.array([limit.expected_r2_at([1], validation=validation) for limit in _limits(s)])


def spacing_axis() -> dict[str, Any]:
    return axis("Keep every k-th variant", log=True, tickvals=SPACINGS)


def subset_card(settings: Settings, run: Runner) -> Card:
    s = without_panel(settings.scenario)
    limits, result = subset_limits(s), run(subset_stream, s, settings.design(s))
    traces = [line(SPACINGS, limits, THEORY.named("Theorem 2"))]
    traces += [
        *expected_lines(SPACINGS, np.array(limits), _expected, s, result.scenario if result else None),
        *both_algorithms(SPACINGS, result),
        label_point(1, limits[0], f"All: {format_r2(limits[0])}", side="below"),
        label_point(5, limits[FIFTH], f"Every fifth: {format_r2(limits[FIFTH])}", side="below"),
    ]
    text = sentences(
        "Theorem 2 covers subsets that are fixed in advance.",
        None if s.ld.is_identity else "With LD, a variant that is kept stands in for its neighbours.",
    )
    note = scale_note(s, result.scenario if result else None)
    return Card("subsets", Chart("Fixed subsets", spacing_axis(), r2_axis(*traces), traces, note=note), text)
