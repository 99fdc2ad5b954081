"""Ridge's bilinear forms on the basis of each replicate, stored so that later runs need no draw and no panel.

Every accuracy of ridge is a ratio of quadratic forms in the statistics, and the statistics are combinations
of a few basis vectors V. So the small matrices VᵀGV and VᵀGΣGV hold all that a run needs. They stay valid
when h², n, the training share, the noise scale or a genetic correlation changes.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..estimators.block_ridge_fits import BlockRidgeForms
from ..estimators.ridge_fits import RidgeForms
from ..model.ld import Covariance
from .basis import Overlaps
from .store import STORE
from .study import Study


class Path(NamedTuple):
    """One member: its penalties, whether it fits each block alone, and the study that it is fitted on."""

    thetas: Floats
    blockwise: bool
    study: Study


Paths = Sequence[Path]


@dataclass(frozen=True, eq=False)
class Forms:
    """The forms of several members in one batch of replicates. V₁ is the basis of the first one's study.

    overlaps: of each member's basis. inner: V₁ᵀGV for each member, (rows, thetas, vectors₁, vectors).
    norms: for each Σ, VᵀGΣGV of each member, (rows, thetas, vectors, vectors).
    cross: in place of `norms` when weights are to be tuned, the same between every two members i ≥ k,
    (rows, thetas_i, thetas_k, vectors_i, vectors_k).
    """

    overlaps: list[Overlaps]
    inner: list[Floats]
    norms: Mapping[Covariance, list[Floats]]
    cross: Mapping[Covariance, list[list[Floats]]]

    def bytes_in_use(self) -> int:
        """The arrays, plus an allowance for the Python objects of each member and for the overlaps."""
        arrays = [*self.inner, *(a for norms in self.norms.values() for a in norms)]
        arrays += [a for rows in self.cross.values() for row in rows for a in row]
        return sum(array.nbytes for array in arrays) + 4000 * len(self.inner) + 100 * len(self.inner[0])


def stored_forms(members: Paths, *, gram: bool) -> Forms:
    """The members' forms, which are built only if the store does not have them."""
    key = _key(members, gram)
    if (forms := STORE.forms(key)) is None:
        STORE.add_forms(key, forms := _build(members, gram))
    return forms


def has_forms(members: Paths, *, gram: bool) -> bool:
    """Whether the store has the members' forms."""
    return STORE.forms(_key(members, gram)) is not None


def _key(members: Paths, gram: bool) -> Hashable:
    design = members[0].study.design
    noise = (design.noise, design.noise_draws, design.entries, design.norm)
    return gram, noise, *((thetas.tobytes(), blockwise, study.key) for thetas, blockwise, study in members)


def _build(members: Paths, gram: bool) -> Forms:
    target = members[0].study
    studies = dict.fromkeys(path.study for path in members)
    bases = {study: np.hstack([study.basis.vectors, study.noise_vectors()]) for study in studies}
    ridges = [
        (BlockRidgeForms if blockwise else RidgeForms)(bases[study], study.panel, thetas)
        for thetas, blockwise, study in members
    ]
    norms, cross = {}, {}
    for covariance in {target.ld, target.norm_covariance}:
        ld = target.from_store(covariance)
        if gram:
            whitened = [ld.root_transposed(ridge.weights()) for ridge in ridges]
            cross[covariance] = [[_cross(a, b) for b in whitened[: i + 1]] for i, a in enumerate(whitened)]
        else:
            norms[covariance] = [ridge.norm(ld) for ridge in ridges]
    inner = [ridge.inner(bases[target]) for ridge in ridges]
    return Forms([path.study.basis.overlaps for path in members], inner, norms, cross)


def _cross(a: Floats, b: Floats) -> Floats:
    """(rows, c, v, p) and (rows, d, w, p) → (rows, c, d, v, w)."""
    rows, p = len(a), a.shape[-1]
    products = a.reshape(rows, -1, p) @ b.reshape(rows, -1, p).swapaxes(1, 2)
    return np.ascontiguousarray(products.reshape(rows, *a.shape[1:3], *b.shape[1:3]).swapaxes(2, 3))
