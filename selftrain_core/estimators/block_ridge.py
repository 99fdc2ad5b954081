"""Ridge on each LD block of the panel alone."""

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..limits import MAX_PANEL_RANK, TooLargeError
from ..model.block_ld import shrinkage_of
from .base import Estimator, Fits, Training, Weights
from .method import Candidates, Grid, Hyperparameter, Method, WholeGenome
from .ridge import RidgePath
from .ridge_fits import RidgeFits


class BlockRidge(Estimator):
    """β̂_b = (R_b + θI)⁻¹ r_b in each block b: one candidate for each penalty θ.

    R_b is W_bᵀW_b/n_w, or (1 − s) times that plus sI for a `ShrunkPanel`.
    """

    def __init__(self, thetas: ArrayLike) -> None:
        self.thetas = checks.penalties(thetas)

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(f"block ridge θ={theta:.4g}" for theta in self.thetas)

    def fit(self, training: Training) -> Fits:
        r, panel = training.r, training.panel
        rank = min(np.diff(panel.edges).max(), panel.n_w)
        if rank > MAX_PANEL_RANK:
            raise TooLargeError(
                f"Block ridge takes the smaller of a block's size and n_w up to {MAX_PANEL_RANK:,}, "
                f"and it is {rank:,}. Use smaller blocks or fewer people."
            )
        beta = np.empty((len(r), len(self.thetas), r.shape[1]))
        s = shrinkage_of(panel)
        for block, where in zip(panel.by_block.blocks, panel.by_block.slices, strict=True):
            beta[:, :, where] = RidgeFits(r[:, where] / (1 - s), block, (self.thetas + s) / (1 - s)).beta
        return Weights(beta)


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
