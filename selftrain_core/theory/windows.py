"""Traces of products of matrices that do not commute, summed over stretches of the genome."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any, Protocol

import numpy as np
from scipy.linalg import block_diag

from ..arrays import Floats, Ints
from ..limits import TooLargeError
from ..model.ar1 import BlockAR1
from ..model.ld import LDMatrix
from .chains import chain_windows

MAX_DENSE_BLOCK = 2500


class Window(Protocol):
    """A stretch of variants. It holds matrices in a form of its own, which only its `trace` reads."""

    @property
    def variants(self) -> Ints: ...

    def identity(self) -> Any:
        """Return the identity matrix on these variants."""

    def sigma(self, ld: Any) -> Any:
        """Return Σ on these variants, for one of the `lds` that were given to `windows`."""

    def smoother(self, ld: Any, tau: float, theta: float) -> Any:
        """Return DΣ = (τΣ + θI)⁻¹Σ on these variants."""

    def trace(
        self, a: Any, b: Any, c: Any, *, before_b: Floats | None = None, after_b: Floats | None = None
    ) -> float:
        """Return the window's part of tr(A · diag(before_b) · B · diag(after_b) · C)."""


def windows(lds: Sequence[LDMatrix], period: int | None = 1) -> Iterator[Window]:
    """Yield windows whose traces add up to those of the whole genome.

    `period` is the period of the diagonal weights, or None if they do not repeat.
    """
    chains = [ld for ld in lds if isinstance(ld, BlockAR1)]
    if len(chains) == len(lds):
        return chain_windows(chains, period)
    cuts = reduce(np.intersect1d, [ld.edges for ld in lds])
    if (longest := np.diff(cuts).max()) > MAX_DENSE_BLOCK:
        raise TooLargeError(
            f"Given LD takes up to {MAX_DENSE_BLOCK:,} variants between the block boundaries that all "
            f"populations share, and it has {longest:,}. Use smaller blocks with the same boundaries."
        )
    return (_DenseWindow(np.arange(start, stop)) for start, stop in pairwise(cuts))


@dataclass(frozen=True, eq=False)
class _DenseWindow:
    """A `Window` for any Σ. It is made of whole blocks, and holds plain matrices."""

    variants: Ints

    def identity(self) -> Floats:
        return np.eye(len(self.variants))

    def sigma(self, ld: LDMatrix) -> Floats:
        first, stop = np.searchsorted(ld.edges, [self.variants[0], self.variants[-1] + 1])
        return block_diag(*map(ld.block, range(first, stop)))

    def smoother(self, ld: LDMatrix, tau: float, theta: float) -> Floats:
        sigma = self.sigma(ld)
        return np.linalg.solve(tau * sigma + theta * self.identity(), sigma)

    def trace(
        self,
        a: Floats,
        b: Floats,
        c: Floats,
        *,
        before_b: Floats | None = None,
        after_b: Floats | None = None,
    ) -> float:
        left = a if before_b is None else a * before_b
        middle = b if after_b is None else b * after_b
        return float(np.sum(left @ middle * c.T))
