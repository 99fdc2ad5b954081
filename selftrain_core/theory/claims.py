"""What a pseudo-split with c times the right noise claims, and how far its two parts still share errors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, signed_square
from ..model.scenario import Scenario
from .cancellation import cancellation_theory
from .ridge import ridge_theory


@dataclass(frozen=True)
class Claim:
    """The θ that summary-only tuning picks in the limit, the R² that it claims there, and the true R²."""

    theta: float
    claimed: float
    true: float


def claimed_r2(scenario: Scenario, thetas: Floats, noise_scale: float) -> Floats:
    """Return the limit of the summary-only R². It is negative where the score seems to predict backwards."""
    return signed_square(cancellation_theory(scenario, thetas, noise_scale=noise_scale).summary_correlation)


def best_claim(scenario: Scenario, grid: Sequence[float], noise_scale: float) -> Claim:
    """Find the peak of the claimed R² between the grid's ends."""
    at = int(claimed_r2(scenario, np.array(grid), noise_scale).argmax())
    nearby = np.geomspace(grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)], 101)
    claimed = claimed_r2(scenario, nearby, noise_scale)
    theta = float(nearby[claimed.argmax()])
    return Claim(theta, float(claimed.max()), float(ridge_theory(scenario, theta)[0]))


def error_correlation(train_fraction: float, noise_scale: float) -> float:
    """Return the correlation between the sampling errors of a pseudo-split's two parts."""
    odds, c = train_fraction / (1 - train_fraction), noise_scale
    return float((1 - c**2) / np.sqrt((1 + c**2 * odds) * (1 + c**2 / odds)))
