"""Covariances of the variants as operators. Vectors lie along the last axis of every array."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.linalg.lapack import dtbtrs

from ..arrays import Floats, Ints


class Covariance(ABC):
    """Σ = LLᵀ, where L has p rows and `width` columns."""

    @property
    @abstractmethod
    def width(self) -> int:
        """How many independent entries one draw from N(0, Σ) takes."""

    @abstractmethod
    def root(self, g: Floats) -> Floats:
        """Lg, (..., width) → (..., p): white entries come out with covariance Σ."""

    @abstractmethod
    def root_transposed(self, x: Floats) -> Floats:
        """Lᵀx, (..., p) → (..., width): its squared length is ‖x‖²_Σ."""

    def apply(self, x: Floats) -> Floats:
        """Σx."""
        return self.root(self.root_transposed(x))


@dataclass(frozen=True)
class BlockAR1(Covariance):
    """Σ_ij = ρ^|i−j| inside a block. The first p mod n_blocks blocks have one more variant.

    L is the recursion x_i = ρ x_{i−1} + √(1−ρ²) g_i, restarted at each block: a bidiagonal solve.
    """

    p: int
    rho: float
    n_blocks: int

    @property
    def width(self) -> int:
        return self.p

    @property
    def is_identity(self) -> bool:
        return self.rho == 0 or self.n_blocks == self.p

    @property
    def sizes(self) -> dict[int, int]:
        """How many blocks there are of each size."""
        size, larger = divmod(self.p, self.n_blocks)
        return {m: count for m, count in ((size + 1, larger), (size, self.n_blocks - larger)) if count}

    @property
    def reach(self) -> int:
        """The distance at which a squared correlation falls below rounding error."""
        return 1 if self.is_identity else int(np.ceil(-17 / np.log(self.rho)))

    @cached_property
    def edges(self) -> Ints:
        """Block b is the variants edges[b] to edges[b + 1] − 1."""
        size, larger = divmod(self.p, self.n_blocks)
        index = np.arange(self.n_blocks + 1)
        return index * size + np.minimum(index, larger)

    def links(self, variants: Ints) -> Floats:
        """The correlation of each given variant with the one before it: ρ, or 0 where a block starts."""
        size, larger = divmod(self.p, self.n_blocks)
        change = larger * (size + 1)
        offset = np.where(variants < change, variants % (size + 1), (variants - change) % size)
        return np.where(offset == 0, 0.0, self.rho)

    def block(self, size: int) -> Floats:
        """One block as a dense matrix."""
        index = np.arange(size)
        return self.rho ** np.abs(index[:, None] - index)

    def root(self, g: Floats) -> Floats:
        return g if self.is_identity else self.root_overwriting(np.array(g, dtype=float, order="C"))

    def root_overwriting(self, g: Floats) -> Floats:
        """Lg, for a g that is not needed again. Fresh memory costs more than the recursion does."""
        if self.is_identity:
            return g
        g *= self._recursion[1].astype(g.dtype, copy=False)
        if self._suits_rows_at_once(g):
            return self._rows_at_once(g, step=1)
        return self._solve(np.ascontiguousarray(g, dtype=float), "N")

    def apply(self, x: Floats) -> Floats:
        return self.root_overwriting(self.root_transposed(x))

    def root_transposed(self, x: Floats) -> Floats:
        if self.is_identity:
            return x
        if self._suits_rows_at_once(x):
            solved = self._rows_at_once(x.copy(order="F"), step=-1)
        else:
            solved = self._solve(np.array(x, dtype=float, order="C"), "T")
        solved *= self._recursion[1].astype(solved.dtype, copy=False)
        return solved

    def _suits_rows_at_once(self, x: Floats) -> bool:
        """Whether x is a matrix stored variant by variant, with enough rows to repay a loop over a block."""
        return x.ndim == 2 and x.flags.f_contiguous and x.dtype.kind == "f" and len(x) >= 100

    def _rows_at_once(self, x: Floats, step: int) -> Floats:
        """Add ρ times each variant to the next one, or to the one before, in place and in x's precision."""
        start = 0
        for size, count in self.sizes.items():
            blocks = x.T[start : start + size * count].reshape(count, size, len(x))[:, ::step]
            for i in range(1, size):
                blocks[:, i] += self.rho * blocks[:, i - 1]
            start += size * count
        return x

    @cached_property
    def _recursion(self) -> tuple[Floats, Floats]:
        links = self.links(np.arange(self.p))
        band = np.asfortranarray([np.ones(self.p), -np.roll(links, -1)])
        return band, np.sqrt(1 - links**2)

    def _solve(self, scratch: Floats, trans: str) -> Floats:
        size, larger = divmod(self.p, self.n_blocks)
        run = next((length for length in range(16, 3, -1) if size % length == 0), 0)
        if run and not larger and size <= 100 * run:
            runs = scratch.reshape(-1, size // run, run)
            return _solve_by_runs(runs, self.rho, backwards=trans == "T").reshape(scratch.shape)
        columns = scratch.reshape(-1, self.p).T
        solved, _ = dtbtrs(self._recursion[0], columns, uplo="L", trans=trans, diag="U", overwrite_b=True)
        return solved.T.reshape(scratch.shape)


def _solve_by_runs(runs: Floats, rho: float, *, backwards: bool) -> Floats:
    """The recursion in blocks that are cut into equal runs, (blocks, runs, variants), which it overwrites.

    Each run is first given what it inherits from the runs before it. All are then one matrix product, which
    is faster than a banded solve and lets other threads work meanwhile.
    """
    _, count, length = runs.shape
    within, across = _decay(rho, length, backwards), _decay(rho**length, count, backwards)
    variants = runs.reshape(-1, length)
    ends = (variants @ within[:, 0 if backwards else -1]).reshape(-1, count) @ across
    if backwards:
        runs[:, :-1, -1] += rho * ends[:, 1:]
    else:
        runs[:, 1:, 0] += rho * ends[:, :-1]
    return variants @ within


@lru_cache(maxsize=32)
def _decay(rho: float, size: int, backwards: bool) -> Floats:
    """ρ^(j − i) for j ≥ i and else 0, or its transpose."""
    index = np.arange(size)
    powers = np.triu(rho ** np.abs(index[:, None] - index))
    powers[powers < 1e-100] = 0  # subnormal numbers are slow
    return np.ascontiguousarray(powers.T if backwards else powers)
