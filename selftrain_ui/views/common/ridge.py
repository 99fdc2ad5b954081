"""The traces of ridge's accuracy that several pages share: its limit, its expected value and simulation."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from selftrain_core import BlockRidge, RidgePath, Scenario, expected_r2, ridge_theory
from selftrain_core.arrays import Floats
from selftrain_core.simulation import Design, Progress, Simulation, mean_of, stream_accuracy
from selftrain_core.theory import claimed_r2, ridge_optimum

from ...cards import Runner
from ...figures.accuracy import both_algorithms
from ...figures.chart import Trace, line, points
from ...figures.labels import Side, label_point
from ...figures.style import THEORY, TRUE
from ...live.scale_models import scaled_by
from ...settings.kinds import stepped
from ...settings.shared import FINE
from ...settings.values import Settings
from .expected import expected_lines
from .scenarios import without_ld
from .words import format_r2, format_theta

THETA = stepped(
    "theta",
    "θ · ridge penalty",
    1.0,
    1e-4,
    1e6,
    FINE,
    help="How strongly ridge shrinks. A small θ trusts the reference panel, and a large θ ignores it.",
)

# A line has this many segments between neighbouring simulated points.
LINE_STEPS = 3

_optimum = lru_cache(maxsize=256)(ridge_optimum)
_geomspace = lru_cache(maxsize=16)(np.geomspace)


def optimum(s: Scenario, blockwise: bool = False) -> tuple[float, float]:
    """Return θ* and its R²."""
    return _optimum(s, blockwise)


def line_thetas(settings: Settings) -> Floats:
    """Return the fine grid of θ for lines. Every `LINE_STEPS`-th value is a simulated θ."""
    return _geomspace(settings.thetas[0], settings.thetas[-1], LINE_STEPS * (len(settings.thetas) - 1) + 1)


def ridge_stream(s: Scenario, thetas: tuple[float, ...], design: Design) -> Iterator[Progress[Simulation]]:
    """Simulate ridge at these penalties. Its arguments are hashable, so that a runner can cache it."""
    return stream_accuracy(s, [RidgePath(thetas)], design)


@scaled_by("ridge")
def block_ridge_stream(
    s: Scenario, thetas: tuple[float, ...], design: Design
) -> Iterator[Progress[Simulation]]:
    """The same for ridge that is fitted block by block."""
    return stream_accuracy(s, [BlockRidge(thetas)], design)


def path_of(thetas: ArrayLike, blockwise: bool) -> RidgePath | BlockRidge:
    return BlockRidge(thetas) if blockwise else RidgePath(thetas)


def simulated(
    settings: Settings, run: Runner, s: Scenario, *, blockwise: bool = False, **options: Any
) -> Simulation | None:
    """Request ridge on the settings' grid of θ. Without LD, the paper's ridge has one run for all blocks."""
    s = without_ld(s) if s.ld.is_identity and s.rho_w is None and not blockwise else s
    stream = block_ridge_stream if blockwise else ridge_stream
    return run(stream, s, settings.thetas, settings.design(s, **options))


def curves(settings: Settings, s: Scenario, run: Simulation | None, name: str) -> list[Trace]:
    """Draw the limit as a line called `name`, and both algorithms as points with their expected value."""
    thetas = line_thetas(settings)
    limit = line(thetas, ridge_theory(s, thetas), THEORY.named(name))
    return [limit, *expected_traces(thetas, s, run), *both_algorithms(settings.thetas, run)]


def true_points(x: ArrayLike, run: Simulation | None) -> list[Trace]:
    """Draw the mean true R² of the summary-only fit. No validation set biases it, so it meets the limit."""
    return points(x, mean_of(run.summary_true, run.panel), TRUE, size=5) if run else []


def expected_traces(
    thetas: Floats,
    s: Scenario,
    run: Simulation | None,
    *,
    noise_scale: float = 1.0,
    signed: bool = False,
    only: str | None = None,
    blockwise: bool = False,
) -> list[Trace]:
    """Draw the `expected_lines` of ridge, for both algorithms or `only` one."""
    path, limit = path_of(thetas, blockwise), ridge_theory(s, thetas, blockwise=blockwise)
    is_fair = noise_scale == 1 and s.rho_w is None
    limits = {"individual": limit, "summary": limit if is_fair else claimed_r2(s, thetas, noise_scale)}

    def expected(study: Scenario, validation: str) -> Floats:
        return expected_r2(study, path, validation=validation, noise_scale=noise_scale, signed=signed)

    drawn = {only: limits[only]} if only else limits
    return expected_lines(thetas, drawn, expected, s, run.scenario if run else None)


def peak_label(s: Scenario, thetas: Floats, *, side: Side = "above", blockwise: bool = False) -> Trace:
    """Label the limit's peak with θ* and its R². A peak beyond the grid is labelled at the nearer end."""
    theta, r2 = optimum(s, blockwise)
    shown = float(np.clip(theta, thetas[0], thetas[-1]))
    text = f"θ* = {format_theta(theta)}, R² {'→' if np.isinf(theta) else '='} {format_r2(r2)}"
    if shown != theta and np.isfinite(theta):
        text += " (off the grid)"
    return label_point(shown, ridge_theory(s, shown, blockwise=blockwise)[0], text, side=side)


def peak_words(s: Scenario, blockwise: bool = False) -> str:
    """Say where the limit peaks, or that it has no peak."""
    theta, r2 = optimum(s, blockwise)
    if np.isinf(theta):
        return f"Theory rises towards R² = {format_r2(r2)} with no finite optimum: θ* = ∞."
    return f"Theory peaks at θ* = {format_theta(theta)} with R² = {format_r2(r2)}."
