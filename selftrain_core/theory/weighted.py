"""The limit of a weighted sum of scores, for ensembles and for populations alike."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Floats, ratio
from ..model.scenario import Scenario
from ..score import best_weights
from .estimates import ALGORITHMS, mean_estimate
from .master import accuracy


@dataclass(frozen=True, eq=False, repr=False)
class WeightedLimit:
    """The limit R²(ω) = (ωᵀN)²/(ωᵀQω) of a weighted sum of scores, as `ensemble_theory` returns it.

    Attributes
    ----------
    labels : tuple of str
        The name of each score.
    signal : ndarray
        N, each score's covariance with the trait.
    gram : ndarray
        Q, the covariance matrix of the scores.
    scenario : Scenario
        The study in which the sum is validated. With several populations it is the target's.
    sampling : ndarray
        The part of Q that is that study's own sampling noise.
    weights : ndarray
        The best non-negative weights, which sum to 1.
    r2 : float
        R² at those weights.
    member_r2 : ndarray
        R² of each score alone.
    variance_shares : ndarray
        Each score's share of the variance of the best sum.

    Examples
    --------
    >>> from selftrain_core import Ridge, Scenario, ensemble_theory
    >>> limit = ensemble_theory(Scenario(), [Ridge(1), Ridge(10)])
    >>> limit
    WeightedLimit(R² 0.499 at weights [0, 1])
    >>> limit.r2_at([[1, 0], [0.5, 0.5]]).round(3)
    array([0.413, 0.439])
    """

    labels: tuple[str, ...]
    signal: Floats
    gram: Floats
    scenario: Scenario | None = field(default=None, kw_only=True)
    sampling: Floats | None = field(default=None, kw_only=True)

    @cached_property
    def weights(self) -> Floats:
        """The best non-negative weights, summing to 1."""
        return best_weights(self.signal, self.gram)

    @property
    def r2(self) -> float:
        """R² at the best weights."""
        return float(self.r2_at(self.weights))

    @property
    def member_r2(self) -> Floats:
        """R² of each score alone."""
        return accuracy(self.signal, np.diag(self.gram))

    @property
    def variance_shares(self) -> Floats:
        """Each score's share of the best sum's variance. Unlike a weight, it ignores the score's scale."""
        parts = self.weights * (self.gram @ self.weights)
        return ratio(parts, parts.sum())

    def r2_at(self, weights: ArrayLike) -> Floats:
        """Return R² at other weights. The last axis of `weights` runs over the scores."""
        omega = np.asarray(weights, dtype=float)
        if omega.shape[-1:] != self.signal.shape or not np.isfinite(omega).all():
            raise ValueError(
                f"weights has shape {omega.shape}. Pass {len(self.signal)} finite numbers along the last "
                "axis."
            )
        return accuracy(omega @ self.signal, (omega @ self.gram * omega).sum(axis=-1))

    def expected_r2_at(
        self, weights: ArrayLike, *, validation: str = "summary", signed: bool = False
    ) -> Floats:
        """Return the mean of the estimated R² at these weights, with the options of `expected_r2`."""
        checks.one_of("validation", validation, ALGORITHMS)
        if self.scenario is None or self.sampling is None:
            raise ValueError("This limit names no study. Get one from ensemble_theory or population_theory.")
        r2, omega = self.r2_at(weights), np.asarray(weights, dtype=float)
        share = ratio(*((omega @ matrix * omega).sum(axis=-1) for matrix in (self.sampling, self.gram)))
        correlation = np.sign(omega @ self.signal) * np.sqrt(r2)
        return mean_estimate(
            self.scenario, correlation, share, validation, signed=checks.flag("signed", signed)
        )

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each score."""
        columns = {"weight": self.weights, "variance_share": self.variance_shares, "r2_alone": self.member_r2}
        return pd.DataFrame({"score": self.labels} | columns)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(R² {self.r2:.3g} at weights {checks.short_list(self.weights)})"
