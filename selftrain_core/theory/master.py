"""Theorem 3, the one formula of which every other limit of an accuracy is a special case.

In names such as `tr_SDS`, S stands for Σ.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, ratio
from ..model.scenario import Scenario


@dataclass(frozen=True)
class TrainingSet:
    """The three numbers that the formula takes from a `Scenario`, for a study that is known by them alone."""

    h2: float
    p: int
    n_tr: float


def score_moments(
    study: Scenario | TrainingSet, tr_SDS: Floats | float, tr_ES: Floats | float, tr_SES: Floats | float
) -> tuple[Floats, Floats]:
    """Return the limits of a score's covariance with the trait, N, and of its variance, Q.

    For β̂ = A r with A ≍ D and AᵀΣA ≍ E, they are N = (h²/p) tr(ΣDΣ) and Q = tr(EΣ)/n_tr + (h²/p) tr(ΣEΣ).
    """
    effect_variance = study.h2 / study.p
    return np.asarray(effect_variance * tr_SDS), np.asarray(tr_ES / study.n_tr + effect_variance * tr_SES)


def accuracy(covariance: Floats | float, variance: Floats | float) -> Floats:
    """Return R² = N²/Q, from a score's covariance with the trait and its variance."""
    return ratio(covariance * covariance, variance)
