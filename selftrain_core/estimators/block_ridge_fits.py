"""Ridge's forms for a panel whose LD between blocks is set to zero."""

from itertools import pairwise

import numpy as np

from ..arrays import Floats
from ..lazy import cached_property
from ..limits import MAX_PANEL_RANK, TooLargeError
from ..model.block_ld import packs
from ..model.ld import Covariance, LDMatrix
from ..model.panel import Eigen, Panel
from .ridge_fits import RidgeForms


class _Pack(Panel):
    """One LD block of a panel, or a run of small ones with no covariance between them.

    It works in double precision, because a block can be far worse conditioned than the whole panel.
    """

    def __init__(self, panel: Panel, edges: list[int]) -> None:
        self.variants = slice(edges[0], edges[-1])
        super().__init__(panel.factor[:, self.variants], np.subtract(edges, edges[0]))
        self.n_w = panel.n_w

    @property
    def factor(self) -> Floats:
        return self._genotypes.astype(float, copy=False)

    @cached_property
    def eigen(self) -> Eigen:
        if len(self.edges) == 2:
            return self._eigen()
        block, w = np.repeat(np.arange(len(self.edges) - 1), np.diff(self.edges)), self.factor
        values, vectors = np.linalg.eigh(w.T @ w * (block == block[:, None]))
        return Eigen(np.maximum(values, 0) / self.n_w, vectors, wide=False)


def _packs_of(panel: Panel) -> list[_Pack]:
    """Return the panel's packs, which it keeps with their decompositions."""
    if _Pack not in panel.derived:
        if (rank := min(np.diff(panel.edges).max(), panel.n_w)) > MAX_PANEL_RANK:
            raise TooLargeError(
                f"Block ridge takes the smaller of a block's size and n_w up to {MAX_PANEL_RANK:,}, "
                f"and it is {rank:,}. Use smaller blocks or fewer people."
            )
        made = [_Pack(panel, edges) for edges in packs(panel.edges)]
        ranks = [min(pack.p, pack.n_w) if len(pack.edges) == 2 else pack.p for pack in made]
        panel.keep(_Pack, made, 8 * 3 * sum(rank**2 for rank in ranks))  # eigenvectors, and forms of two Σ
    return panel.derived[_Pack]


class BlockRidgeForms:
    """`RidgeForms` for a block-diagonal G(θ). Each form is the sum of the blocks' own."""

    def __init__(self, vectors: Floats, panel: Panel, thetas: Floats) -> None:
        self._vectors, self._thetas, self._packs = vectors, thetas, _packs_of(panel)
        self._parts = [np.ascontiguousarray(vectors[..., pack.variants]) for pack in self._packs]
        self._forms = [RidgeForms(*pair, thetas) for pair in zip(self._parts, self._packs, strict=True)]

    def weights(self, columns: slice = slice(None)) -> Floats:
        """GV, (rows, thetas, vectors, p)."""
        rows, *shape = self._vectors.shape
        weights = np.empty((rows, len(self._thetas[columns]), *shape))
        for pack, forms in zip(self._packs, self._forms, strict=True):
            weights[..., pack.variants] = forms.weights(columns)
        return weights

    def inner(self, left: Floats) -> Floats:
        """UᵀGV for other vectors U, (rows, others, p) → (rows, thetas, others, vectors)."""
        lefts = self._parts if left is self._vectors else [left[..., pack.variants] for pack in self._packs]
        return sum((forms.inner(part) for forms, part in zip(self._forms, lefts, strict=True)), np.zeros(1))

    def norm(self, ld: Covariance) -> Floats:
        """VᵀGΣGV, (rows, thetas, vectors, vectors). A panel in the place of Σ ties the blocks together."""
        cuts = [0, *(pack.variants.stop for pack in self._packs)]
        if isinstance(ld, LDMatrix) and np.isin(cuts, ld.edges).all():
            parts = (ld.part(*blocks) for blocks in pairwise(np.searchsorted(ld.edges, cuts).tolist()))
            return sum(
                (forms.norm(part) for forms, part in zip(self._forms, parts, strict=True)), np.zeros(1)
            )
        whitened = (ld.root_transposed(self.weights(slice(i, i + 1))) for i in range(len(self._thetas)))
        return np.concatenate([one @ one.swapaxes(-1, -2) for one in whitened], axis=1)
