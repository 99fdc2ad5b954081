"""Ridge on each LD block of the panel alone."""

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..model.block_ld import shrinkage_of
from .base import Estimator, Fits, Training, Weights
from .block_ridge_fits import BlockRidgeForms
from .method import Candidates, Grid, Hyperparameter, Method, WholeGenome, describe_values
from .ridge import RidgePath


class BlockRidge(Estimator):
    """Ridge as tools fit it: β̂_b = (W_bᵀW_b/n_w + θI)⁻¹ r_b in each LD block b.

    There is one candidate for each θ. The LD between blocks is known to be zero, so the panel's noise there
    is left out. With B equal blocks, that is worth a panel B times as large. Its limit is `ridge_theory(...,
    blockwise=True)`.

    Parameters
    ----------
    thetas : array_like
        The penalties, each from 1e-8 to 1e12. inf stands for the marginal estimator β̂ = r.

    Examples
    --------
    >>> from selftrain_core import BlockRidge, Ridge, Scenario, simulate
    >>> run = simulate(Scenario().scaled(p=1000), [BlockRidge(1), Ridge(1)], replicates=20)
    >>> bool(run.true[:, 0].mean() > run.true[:, 1].mean())
    True
    """

    def __init__(self, thetas: ArrayLike) -> None:
        self.thetas = checks.penalties(thetas, infinite=True)

    def __repr__(self) -> str:
        return f"BlockRidge({describe_values('θ', self.thetas)})"

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(f"block ridge θ={theta:.4g}" for theta in self.thetas)

    def fit(self, training: Training) -> Fits:
        s = shrinkage_of(training.panel)  # a `ShrunkPanel` stands for (1 − s)R + sI
        forms = BlockRidgeForms(training.r[:, None] / (1 - s), training.panel, (self.thetas + s) / (1 - s))
        return Weights(forms.weights()[:, :, 0])


def _for_gwas(genome: WholeGenome, grid: Grid) -> list[Candidates]:
    return [Candidates(BlockRidge(grid.thetas), {"theta": grid.thetas}, lambda i: BlockRidge(grid.thetas[i]))]


# Simulations use the whole panel's covariance, as the theorems do. Real files are fitted block by block.
_SIMULATED = RidgePath(np.geomspace(0.01, 1000, 21))

METHOD = Method(
    key="ridge",
    name="ridge",
    title="Ridge",
    candidates=Candidates(_SIMULATED, {"theta": _SIMULATED.thetas}),
    axes=(Hyperparameter("theta", "Penalty θ", "θ"),),
    for_gwas=_for_gwas,
    has_theory=True,
)
