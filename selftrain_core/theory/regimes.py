"""Ridge's best accuracy and penalty, and the cost of self-training, across a grid of scenarios."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..model.scenario import Scenario
from .optimum import ridge_optimum
from .ridge import marginal_r2
from .uncertainty import uncertainty_theory

_LOG_DISTANCES = 0.005 * 1.45 ** np.arange(25)

ScenarioGrid = Sequence[Sequence[Scenario | None]]


@dataclass(frozen=True, eq=False)
class RegimeMap:
    """θ*, its R², and the R² of the untuned marginal estimator, on a grid. An empty cell holds NaN."""

    theta: Floats
    r2: Floats
    untuned: Floats

    @property
    def gain(self) -> Floats:
        """The R² that tuning adds."""
        return np.maximum(self.r2 - self.untuned, 0)

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each cell."""
        row, column = np.indices(self.r2.shape)
        cells = {"row": row, "column": column, "theta": self.theta, "r2": self.r2, "gain": self.gain}
        return pd.DataFrame({name: np.asarray(values).ravel() for name, values in cells.items()})


def regime_map(grid: ScenarioGrid) -> RegimeMap:
    """Evaluate Theorem 1 at its optimum, for each scenario of a grid."""
    cells = [
        [(np.nan,) * 3 if s is None else (*ridge_optimum(s), marginal_r2(s)) for s in row] for row in grid
    ]
    return RegimeMap(*np.moveaxis(np.array(cells), -1, 0))


def refined_grid(scenario: Scenario, thetas: ArrayLike) -> Floats:
    """Return penalties over the same range that lie ever closer together towards θ*.

    On a coarse grid, the limit's regret depends on where θ* happens to fall between two penalties. A fit's
    own best θ varies enough to average that out, so simulated regret follows that of this finer grid.
    """
    grid, (best, _) = np.asarray(thetas, dtype=float), ridge_optimum(scenario)
    if not grid.min() < best < grid.max():
        return grid
    refined = best * np.exp(np.r_[-_LOG_DISTANCES, 0, _LOG_DISTANCES])
    return np.unique(np.clip(refined, grid.min(), grid.max()))


def self_training_map(grid: ScenarioGrid, thetas: ArrayLike, splits: int, *, worth: bool) -> Floats:
    """Return the regret of self-training as a share of the best R², or its `worth`, for each scenario."""

    def cell(s: Scenario) -> float:
        theory = uncertainty_theory(s, refined_grid(s, thetas), splits=splits)
        return theory.worth if worth else theory.regret / theory.r2.max()

    return np.array([[np.nan if s is None else cell(s) for s in row] for row in grid])
