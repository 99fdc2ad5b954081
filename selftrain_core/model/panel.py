"""A reference panel: the people whose genotypes stand in for Σ."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..lazy import cached_property
from .ld import Covariance


def times(x: Floats, matrix: Floats) -> Floats:
    """x @ matrix as one matrix product, whatever leading axes x has."""
    return (x.reshape(-1, x.shape[-1]) @ matrix).reshape(*x.shape[:-1], matrix.shape[1])


def _decompose(matrix: Floats) -> tuple[Floats, Floats]:
    """The eigenvalues and eigenvectors of a symmetric matrix, in its own precision where NumPy can.

    This calls the private routine behind `np.linalg.eigh`, if it is still there, because neither public one
    will do: NumPy's converts to double precision and takes 40% longer, and SciPy's stops every other thread.
    """
    routine = getattr(getattr(np.linalg, "_umath_linalg", None), "eigh_lo", None)
    if routine is not None and matrix.dtype == np.float32 and "f->ff" in routine.types:
        return routine(matrix, signature="f->ff")
    return np.linalg.eigh(matrix)


class Panel(Covariance):
    """The sample covariance WᵀW/n_w of standardised genotypes W, (n_w, p).

    `edges` cuts the variants into LD blocks: block b is edges[b] to edges[b + 1] − 1. The linear algebra
    below needs only a `factor` F with FᵀF = WᵀW. That is W itself, unless a subclass has a smaller one.
    The decomposition, and products with F and with the eigenvectors, are taken in `precision`.
    """

    precision: type[np.floating] = np.float64

    def __init__(self, genotypes: Floats, edges: Ints) -> None:
        self._genotypes = genotypes
        self.edges = edges
        self.n_w, self.p = genotypes.shape
        self.derived: dict[Hashable, Any] = {}

    @property
    def genotypes(self) -> Floats:
        return self._genotypes

    @property
    def factor(self) -> Floats:
        return self.genotypes

    @property
    def width(self) -> int:
        return len(self.factor)

    def centred(self, variants: slice) -> Floats:
        """A factor of these variants' sums of products about their means. A constant one gets zeros."""
        raw = self.genotypes[:, variants]
        if not (finite := np.isfinite(raw).all(axis=0)).all():
            raise ValueError(
                f"Variant {variants.start + np.argmin(finite):,} has a genotype in the panel that is not "
                "finite. Impute missing genotypes, or drop the variant."
            )
        deviations = raw - raw.mean(axis=0, dtype=float)
        deviations[:, (raw == raw[0]).all(axis=0)] = 0
        return deviations

    def root(self, g: Floats) -> Floats:
        return self._times(g / np.sqrt(self.n_w), self.factor)

    def root_transposed(self, x: Floats) -> Floats:
        return self._times(x, self.factor.T) / np.sqrt(self.n_w)

    @cached_property
    def eigen(self) -> "Eigen":
        """The smaller of WᵀW/n_w and WWᵀ/n_w, decomposed once."""
        return self._eigen()

    def _eigen(self) -> "Eigen":
        w, wide = self.factor, self.p > self.n_w
        values, vectors = _decompose((w @ w.T if wide else w.T @ w).astype(self.precision, copy=False))
        return Eigen(np.maximum(values, 0, dtype=float) / self.n_w, vectors, wide)

    def keep(self, key: Hashable, value: object, size: int) -> None:
        """Keep something that was computed from the genotypes, and takes `size` bytes, in `derived`."""
        self.derived[key] = value

    def project(self, x: Floats) -> Floats:
        """x in the panel's eigenbasis: Vᵀx, or UᵀWx/√n_w for a wide panel."""
        return self._times(self.root_transposed(x) if self.eigen.wide else x, self.eigen.vectors)

    def expand(self, a: Floats) -> Floats:
        """The transpose of `project`."""
        x = self._times(a, self.eigen.vectors.T)
        return self.root(x) if self.eigen.wide else x

    def _times(self, x: Floats, matrix: Floats) -> Floats:
        return times(x.astype(self.precision, copy=False), matrix).astype(float, copy=False)


@dataclass(frozen=True, eq=False)
class Eigen:
    """Ascending eigenvalues and their vectors: U of WWᵀ/n_w if `wide`, else V of WᵀW/n_w."""

    values: Floats
    vectors: Floats
    wide: bool


class BlockPanel(Covariance):
    """The diagonal blocks of WᵀW/n_w. Its noise is drawn anew for each block."""

    def __init__(self, genotypes: Floats, edges: Ints) -> None:
        self.slices = [slice(a, b) for a, b in pairwise(edges.tolist())]
        self.blocks = [Panel(genotypes[:, s], np.array([0, s.stop - s.start])) for s in self.slices]
        self.n_w = len(genotypes)

    @property
    def width(self) -> int:
        return self.n_w * len(self.blocks)

    def root(self, g: Floats) -> Floats:
        parts = np.split(g, len(self.blocks), axis=-1)
        return np.concatenate([b.root(part) for b, part in zip(self.blocks, parts, strict=True)], axis=-1)

    def root_transposed(self, x: Floats) -> Floats:
        parts = [block.root_transposed(x[..., s]) for block, s in zip(self.blocks, self.slices, strict=True)]
        return np.concatenate(parts, axis=-1)
