"""Traces of products of matrices that do not commute, for AR(1) blocks: in O(p) and with no dense matrix.

Σ has a tridiagonal inverse T, and so DΣ = (τI + θT)⁻¹ is the inverse of a tridiagonal matrix too. Such an
inverse is semiseparable: along a row, its entries change by factors that do not depend on the row. It is
called a chain here, because Σ is the covariance of a Markov chain.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import permutations

import numpy as np
from scipy.linalg.lapack import dpttrf, dtbtrs

from ..arrays import Floats, Ints
from ..model.ar1 import BlockAR1

_VARIANTS_PER_WINDOW = 100_000


@dataclass(frozen=True, eq=False)
class Chain:
    """The symmetric matrix with M[i, i] = diagonal[i] and M[i, j] = M[i, j − 1] · step[j] for j > i."""

    diagonal: Floats
    step: Floats


@dataclass(frozen=True, eq=False)
class ChainWindow:
    """A stretch of variants on which traces are summed.

    `counts` says how many variants of the genome each one represents. It is 0 in the margins, which are there
    only so that the other variants have their neighbours.
    """

    variants: Ints
    counts: Floats

    def sigma(self, ld: BlockAR1) -> Chain:
        """Return Σ on these variants."""
        links = ld.links(self.variants)
        links[0] = 0
        return Chain(np.ones(len(links)), links)

    def identity(self) -> Chain:
        """Return the identity matrix on these variants."""
        return Chain(np.ones(len(self.variants)), np.zeros(len(self.variants)))

    def smoother(self, ld: BlockAR1, tau: float, theta: float) -> Chain:
        """Return DΣ = (τI + θΣ⁻¹)⁻¹, from the pivots of Gaussian elimination run from each end."""
        links = self.sigma(ld).step
        precision = 1 / (1 - links**2)
        main = tau + theta * (precision + np.roll(links**2 * precision, -1))
        off = theta * links * precision
        if len(main) == 1:
            return Chain(1 / main, links)
        forward, backward = dpttrf(main, -off[1:])[0], dpttrf(main[::-1], -off[:0:-1])[0][::-1]
        return Chain(1 / (forward + backward - main), off / backward)

    def trace(
        self, a: Chain, b: Chain, c: Chain, *, before_b: Floats | None = None, after_b: Floats | None = None
    ) -> float:
        """Return tr(A · diag(before_b) · B · diag(after_b) · C).

        The trace sums over triangles of variants whose sides are A, B and C. Given the middle corner, the
        sums over the left and the right corner separate, and each is a first-order recursion.
        """
        sides, ones = (a, b, c), np.ones(len(self.variants))
        # corner_weight[k] is the diagonal weight at the corner opposite side k.
        corner_weight = (ones if after_b is None else after_b, ones, ones if before_b is None else before_b)
        left, right = zip(
            *(
                _left_and_right_sums(sides[(k + 1) % 3], sides[(k + 2) % 3], corner_weight[k])
                for k in range(3)
            ),
            strict=True,
        )
        total = a.diagonal * b.diagonal * c.diagonal * corner_weight[0] * corner_weight[2]
        for k in range(3):  # two corners coincide
            total += (
                sides[k].diagonal
                * corner_weight[(k + 1) % 3]
                * corner_weight[(k + 2) % 3]
                * (left[k] + right[k])
            )
        for i, j, longest in permutations(range(3)):
            total += corner_weight[longest] * left[i] * right[j] / sides[longest].diagonal
        return float(total @ self.counts)


def _left_and_right_sums(a: Chain, b: Chain, weight: Floats) -> tuple[Floats, Floats]:
    """Return, for each y, the sums of weight[x] A[x, y] B[x, y] over x < y and over x > y."""
    step, diagonal = a.step * b.step, a.diagonal * b.diagonal
    band = np.ones((len(step), 2))
    band[:-1, 1] = -step[1:]

    def solve(values: Floats, trans: str) -> Floats:
        return dtbtrs(band.T, values[:, None], uplo="L", trans=trans, diag="U")[0][:, 0]

    return solve(weight * diagonal, "N") - weight * diagonal, diagonal * (solve(weight, "T") - weight)


def chain_windows(lds: Sequence[BlockAR1], period: int | None) -> Iterator[ChainWindow]:
    """Yield `windows` that hold one of each kind of segment, with the count of its copies."""
    p, reach = lds[0].p, max(ld.reach for ld in lds)
    variants, counts = (np.arange(p), np.ones(p)) if period is None else _representatives(lds, period, reach)
    for start in range(0, len(variants), _VARIANTS_PER_WINDOW):
        low, high = max(start - 2 * reach, 0), min(start + _VARIANTS_PER_WINDOW + 2 * reach, len(variants))
        counted = np.zeros(high - low)
        counted[start - low : start - low + _VARIANTS_PER_WINDOW] = counts[
            start : start + _VARIANTS_PER_WINDOW
        ]
        yield ChainWindow(variants[low:high], counted)


def _representatives(lds: Sequence[BlockAR1], period: int, reach: int) -> tuple[Ints, Floats]:
    """Return as few variants as represent the genome, and how many variants each represents.

    Identical segments are kept once. Further than `reach` from a block boundary every period looks the same,
    so one period is kept there.
    """
    block_edges = {ld.n_blocks: ld.edges for ld in lds if not ld.is_identity}
    edges = np.unique(np.concatenate([[0, lds[0].p], *block_edges.values()]))
    starts, lengths, copies = edges[:-1], np.diff(edges), np.ones(len(edges) - 1)
    if block_edges:
        # The boundaries that every Σ shares cut the genome into independent segments. Larger blocks come
        # first, so a segment's length and its number of blocks in each Σ fix its whole pattern.
        cuts = reduce(np.intersect1d, block_edges.values())
        blocks = (np.diff(np.searchsorted(own, cuts)) for own in block_edges.values())
        kinds = np.zeros(len(cuts) - 1, int)
        for feature in (np.diff(cuts), cuts[:-1] % period, *blocks):
            kinds = np.unique(kinds * (feature.max() + 1) + feature, return_inverse=True)[1]
        _, first, repeats = np.unique(kinds, return_index=True, return_counts=True)
        copies *= np.bincount(first, repeats, len(kinds))[np.searchsorted(cuts, starts, side="right") - 1]
        starts, lengths, copies = starts[copies > 0], lengths[copies > 0], copies[copies > 0]
    skipped = np.maximum((lengths - 2 * reach) // period - 1, 0)
    kept = lengths - skipped * period
    stretch = np.repeat(np.arange(len(kept)), kept)
    offset = np.arange(kept.sum()) - (np.cumsum(kept) - kept)[stretch]
    after_gap = offset >= reach + period
    counts = copies[stretch] * (1 + skipped[stretch] * ((offset >= reach) & ~after_gap))
    return starts[stretch] + offset + after_gap * skipped[stretch] * period, counts
