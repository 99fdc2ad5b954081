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


def best_claim(scenario: Scenario, grid: Sequence[float], noise_scale: float | None) -> Claim:
    """Find the peak of the claimed R² between the grid's ends. Without a noise scale, find the true R²'s."""

    def claims(thetas: Floats) -> Floats:
        return (
            ridge_theory(scenario, thetas)
            if noise_scale is None
            else claimed_r2(scenario, thetas, noise_scale)
        )

    at = int(claims(np.array(grid)).argmax())
    nearby = np.geomspace(grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)], 101)
    best = (claimed := claims(nearby)).argmax()
    return Claim(float(nearby[best]), float(claimed[best]), float(ridge_theory(scenario, nearby)[best]))


def error_correlation(train_fraction: float, noise_scale: float) -> float:
    """Return the correlation between the sampling errors of a pseudo-split's two parts."""
    odds, c = train_fraction / (1 - train_fraction), noise_scale
    return float((1 - c**2) / np.sqrt((1 + c**2 * odds) * (1 + c**2 / odds)))
