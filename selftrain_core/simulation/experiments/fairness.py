"""Judge a kind of noise by how its simulated pseudo-split compares with the individual-level hold-out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...arrays import Floats, signed_square
from ...theory.estimates import panel_norm_bias
from ...theory.noise import reported_correlation
from ...theory.ridge import ridge_theory
from ...theory.uncertainty import uncertainty_theory
from ..chance import beyond_chance
from .accuracy import Simulation

_FEWEST_REPLICATES = 10
_NEGLIGIBLE_GAP = 0.03  # as a share of the best R²
_NEGLIGIBLE_SCATTER = 1.5  # as a multiple of the control's


@dataclass(frozen=True)
class Fairness:
    """The verdict on one kind of noise, and the numbers behind it.

    `gap` is the largest mean of (summary-only − individual-level R²), and `at` its index in the grid of θ.
    `scatter` is how many times as widely the studies scatter as the control's.
    """

    verdict: Literal["fair", "biased", "scattered", "unfair in theory", "too few replicates"]
    at: int
    gap: float
    scatter: float = np.nan


def judge_noise(
    result: Simulation, control: Simulation, thetas: Sequence[float], noise: str, norm: str
) -> Fairness:
    """Judge a run's mean curve against the hold-out's, and its scatter against the `control` run's.

    The gap may be 3% of R² or twice the bias 1/n_v of an estimate, plus the bias of a panel's norm, which no
    noise can mend. A noise that passes is called fair only if theory agrees, since a small run can miss a
    fault.
    """
    s, real = result.scenario, signed_square(result.individual_correlation)
    gaps, count = signed_square(result.summary_correlation) - real, min(len(result.panel), len(control.panel))
    at = int(np.abs(gaps.mean(axis=0)).argmax())
    gap, limit = float(gaps[:, at].mean()), ridge_theory(s, thetas)
    if count < _FEWEST_REPLICATES:
        return Fairness("too few replicates", at, gap)
    tolerance = max(_NEGLIGIBLE_GAP * limit.max(), 2 / s.n_v)
    if norm == "separate_panel":
        tolerance += panel_norm_bias(s.n_w) * (limit.max() + 1 / s.n_v)
    panel_sd = _panel_sd(result, thetas, noise, norm)
    if beyond_chance(gaps, result.panel, tolerance=tolerance, panel_sd=panel_sd).any():
        return Fairness("biased", at, gap)
    if s == control.scenario:
        own, usual = (_distances(run.summary[:count]) for run in (result, control))
        excess = own - _NEGLIGIBLE_SCATTER * usual
        if excess.mean() > 0 and beyond_chance(excess, result.panel[:count]):
            return Fairness("scattered", at, gap, float(own.mean() / usual.mean()))
    # Rank-one noise has no limit. It cancels the leakage only on average, so all of it is at stake.
    reported = reported_correlation(s, thetas, "none" if noise == "rank_one" else noise, norm)
    assert reported is not None
    unfair = np.abs(signed_square(reported) - limit).max() > _NEGLIGIBLE_GAP * limit.max()
    return Fairness("unfair in theory" if unfair else "fair", at, gap)


def _distances(curves: Floats) -> Floats:
    """Return how far each study's curve lies from the mean one, on average over θ."""
    return np.abs(curves - curves.mean(axis=0)).mean(axis=1)


def _panel_sd(result: Simulation, thetas: Sequence[float], noise: str, norm: str) -> Floats | float:
    """Return the predicted error that separate panels put on all the replicates that share them."""
    panels = {name: use for name, use in (("noise", noise), ("norm", norm)) if use == "separate_panel"}
    if not panels:
        return 0.0
    known = uncertainty_theory(result.scenario, thetas)
    estimated = uncertainty_theory(result.scenario, thetas, **panels)  # type: ignore[arg-type]
    return np.sqrt(np.maximum(estimated.sd**2 - known.sd**2, 0))
