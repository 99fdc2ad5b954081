"""The paper's Σ: blocks in which the correlation falls geometrically with distance."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import toeplitz
from scipy.linalg.lapack import dtbtrs

from ..arrays import Floats, Ints
from .ar1_spectrum import block_eigenvalues, block_rule, reach
from .ld import LDMatrix
from .spectrum import Spectrum, compressed

_LONGEST_HISTOGRAM = 4000  # a longer block has nearly the same histogram of eigenvalues as one of this size


@dataclass(frozen=True)
class BlockAR1(LDMatrix):
    """Σ_ij = ρ^|i−j| inside a block. The first p mod n_blocks blocks have one more variant.

    L is the recursion x_i = ρ x_{i−1} + √(1−ρ²) g_i, restarted at each block: a bidiagonal solve.
    LAPACK's banded solver covers every case. Two hand-written routes stay beside it, because they are about
    ten times as fast on a large panel and twice as fast on a batch of replicates.
    """

    p: int
    rho: float
    n_blocks: int

    def __str__(self) -> str:
        return f"rho = {self.rho:g} with n_blocks = {self.n_blocks:,}"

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
        return 1 if self.is_identity else reach(self.rho)

    @cached_property
    def edges(self) -> Ints:
        size, larger = divmod(self.p, self.n_blocks)
        index = np.arange(self.n_blocks + 1)
        return index * size + np.minimum(index, larger)

    @property
    def spectrum(self) -> Spectrum:
        return ar1_spectrum(self.p, self.rho, self.n_blocks)

    @property
    def block_spectra(self) -> list[tuple[Spectrum, int]]:
        return [(ar1_spectrum(size * count, self.rho, count), count) for size, count in self.sizes.items()]

    @property
    def eigenvalues(self) -> tuple[Floats, Floats]:
        if self.is_identity:
            return self.spectrum.values, self.spectrum.weights
        values, counts = [], []
        for size, count in self.sizes.items():
            shown = min(size, _LONGEST_HISTOGRAM)
            values.append(block_eigenvalues(shown, self.rho))
            counts.append(np.full(shown, count * size / shown))
        return np.concatenate(values), np.concatenate(counts)

    @property
    def condition_number(self) -> float:
        return 1.0 if self.is_identity else ((1 + self.rho) / (1 - self.rho)) ** 2

    def links(self, variants: Ints) -> Floats:
        """The correlation of each given variant with the one before it: ρ, or 0 where a block starts."""
        size, larger = divmod(self.p, self.n_blocks)
        change = larger * (size + 1)
        offset = np.where(variants < change, variants % (size + 1), (variants - change) % size)
        return np.where(offset == 0, 0.0, self.rho)

    def block(self, index: int) -> Floats:
        return toeplitz(self.rho ** np.arange(self.edges[index + 1] - self.edges[index], dtype=float))

    def among(self, variants: Ints) -> Floats:
        """The correlations of a few variants, without forming their blocks, which may be huge."""
        block = np.searchsorted(self.edges, variants, side="right")
        return self.rho ** np.abs(variants - variants[:, None]) * (block == block[:, None])

    def part(self, first: int, stop: int) -> "BlockAR1":
        return BlockAR1(int(self.edges[stop] - self.edges[first]), self.rho, stop - first)

    def root(self, g: Floats) -> Floats:
        return g if self.is_identity else self.root_overwriting(np.array(g, dtype=float, order="C"))

    def root_overwriting(self, g: Floats) -> Floats:
        if self.is_identity:
            return g
        g *= _recursion(self).innovation_sd.astype(g.dtype, copy=False)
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
        solved *= _recursion(self).innovation_sd.astype(solved.dtype, copy=False)
        return solved

    def _suits_rows_at_once(self, x: Floats) -> bool:
        """Whether x is a matrix stored variant by variant, with enough rows to repay a loop over a block."""
        is_large = len(x) >= 100 and len(x) * self.n_blocks >= 500
        return x.ndim == 2 and x.flags.f_contiguous and x.dtype.kind == "f" and is_large

    def _rows_at_once(self, x: Floats, step: int) -> Floats:
        """Add ρ times each variant to the next one, or to the one before, in place and in x's precision."""
        start = 0
        for size, count in self.sizes.items():
            blocks = x.T[start : start + size * count].reshape(count, size, len(x))[:, ::step]
            for i in range(1, size):
                blocks[:, i] += self.rho * blocks[:, i - 1]
            start += size * count
        return x

    def _solve(self, scratch: Floats, trans: str) -> Floats:
        size, larger = divmod(self.p, self.n_blocks)
        run = next((length for length in range(16, 3, -1) if size % length == 0), 0)
        if run and not larger and size <= 100 * run:
            runs = scratch.reshape(-1, size // run, run)
            return _solve_by_runs(runs, self.rho, backwards=trans == "T").reshape(scratch.shape)
        columns = scratch.reshape(-1, self.p).T
        solved, _ = dtbtrs(_recursion(self).band, columns, uplo="L", trans=trans, diag="U", overwrite_b=True)
        return solved.T.reshape(scratch.shape)


class _Recursion(NamedTuple):
    """The recursion's bidiagonal matrix in LAPACK's banded storage, and its factor on each g_i."""

    band: Floats
    innovation_sd: Floats


@lru_cache(maxsize=8)
def _recursion(ld: BlockAR1) -> _Recursion:
    """It is cached here and not on the instance, which lives on in the keys of other caches."""
    links = ld.links(np.arange(ld.p))
    return _Recursion(np.asfortranarray([np.ones(ld.p), -np.roll(links, -1)]), np.sqrt(1 - links**2))


@lru_cache(maxsize=2048)
def ar1_spectrum(p: int, rho: float, n_blocks: int) -> Spectrum:
    """Return the rule for a block AR(1) Σ. At any p it is exact to rounding for the traces in the limits."""
    ld = BlockAR1(p, rho, n_blocks)
    if ld.is_identity:
        return Spectrum.of_identity(p)
    rules = [(block_rule(size, rho), count) for size, count in ld.sizes.items()]
    values = np.concatenate([rule.values for rule, _ in rules])
    return compressed(values, np.concatenate([count * rule.weights for rule, count in rules]))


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
