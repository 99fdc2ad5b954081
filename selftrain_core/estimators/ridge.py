"""Ridge on a reference panel: β̂ = (WᵀW/n_w + θI)⁻¹ r."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Floats
from ..model.panel import Panel
from ..model.resolvent import ridge_resolvent
from ..model.scenario import Scenario
from .base import Estimator, Fits, LinearEstimator, Training
from .ridge_fits import RidgeFits


class RidgePath(Estimator):
    """Ridge along a grid of penalties: one candidate β̂ = (WᵀW/n_w + θI)⁻¹ r for each θ.

    W is the reference panel and r = Xᵀy/n. One decomposition of the panel serves the whole grid.

    Parameters
    ----------
    thetas : array_like
        The penalties, each from 1e-8 to 1e12. inf stands for the marginal estimator β̂ = r.

    Examples
    --------
    >>> from selftrain_core import RidgePath
    >>> RidgePath([0.1, 1, 10])
    RidgePath(3 penalties from 0.1 to 10)
    """

    def __init__(self, thetas: ArrayLike) -> None:
        self.thetas = checks.penalties(thetas, infinite=True)

    def __repr__(self) -> str:
        if len(self.thetas) == 1:
            return f"RidgePath({self.thetas[0]:g})"
        return f"RidgePath({len(self.thetas)} penalties from {self.thetas.min():g} to {self.thetas.max():g})"

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(f"ridge θ={theta:.4g}" for theta in self.thetas.tolist())

    @property
    def vectors_per_row(self) -> int:
        return 1

    def fit(self, training: Training) -> Fits:
        return RidgeFits(training.r, training.panel, self.thetas)


@dataclass(frozen=True)
class Ridge(LinearEstimator):
    """Ridge with one penalty: β̂ = (WᵀW/n_w + θI)⁻¹ r, for the reference panel W and r = Xᵀy/n.

    Parameters
    ----------
    theta : float
        The penalty θ, from 1e-8 to 1e12. inf, which `optimal_theta` returns without LD, stands for the
        marginal estimator β̂ = r.

    Examples
    --------
    >>> from selftrain_core import Ridge, Scenario, limit_r2
    >>> round(limit_r2(Scenario(), Ridge(10)), 1)
    0.5
    """

    theta: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "theta", checks.penalty(self.theta))

    @property
    def labels(self) -> tuple[str, ...]:
        return RidgePath(self.theta).labels

    def fit(self, training: Training) -> Fits:
        return RidgePath(self.theta).fit(training)

    def apply(self, r: Floats, genotypes: Floats) -> Floats:
        panel = Panel(genotypes, np.array([0, r.shape[1]]))
        return RidgeFits(r, panel, np.array([self.theta])).beta[:, 0]

    def equivalents(self, scenario: Scenario, sigma: Floats, variants: slice) -> tuple[Floats, Floats]:
        """Lemma 1: D = (τΣ + θI)⁻¹ and E = (1 + ρ_{n_w}) DΣD."""
        if np.isinf(self.theta):
            return np.eye(len(sigma)), sigma
        limit = ridge_resolvent(scenario, np.array([self.theta]))
        d = np.linalg.inv(limit.tau[0] * sigma + self.theta * np.eye(len(sigma)))
        return d, (1 + limit.inflation[0]) * d @ sigma @ d
