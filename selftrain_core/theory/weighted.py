"""The limit of a weighted sum of scores, for ensembles and for populations alike."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Floats, ratio
from ..score import best_weights
from .master import accuracy


@dataclass(frozen=True, eq=False)
class WeightedLimit:
    """R²(ω) = (ωᵀN)²/(ωᵀQω), with N = `signal` and Q = `gram`."""

    labels: tuple[str, ...]
    signal: Floats
    gram: Floats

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
        """R² at other weights, which lie along the last axis."""
        omega = np.asarray(weights, dtype=float)
        if omega.shape[-1:] != self.signal.shape or not np.isfinite(omega).all():
            raise ValueError(
                f"weights has shape {omega.shape}. Pass {len(self.signal)} finite numbers along the last "
                "axis."
            )
        return accuracy(omega @ self.signal, (omega @ self.gram * omega).sum(axis=-1))

    def to_frame(self) -> pd.DataFrame:
        """One row for each score."""
        columns = {"weight": self.weights, "variance_share": self.variance_shares, "r2_alone": self.member_r2}
        return pd.DataFrame({"score": self.labels} | columns)
