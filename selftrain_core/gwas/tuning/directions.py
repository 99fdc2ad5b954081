"""The principal directions of a panel's LD, in windows spread over the genome.

Half of the panel's people give a window's directions v, and the other half say how much each one varies.
Along v, the noise of the z-scores has variance vᵀRv.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ..io.reference import Reference, standardised

_WINDOW = 100  # variants
_MOST_WINDOWS = 300
_ROUNDING = 1e-4  # files round their statistics, so that even identical variants differ a little


@dataclass(frozen=True, eq=False)
class Directions:
    """One window's directions, (variants, directions), and the genotypes of the people who did not give them.

    share: of all the windows, those before this one.
    """

    where: slice
    eigenvalues: Floats
    vectors: Floats
    held_out: Floats
    share: float

    def noise(self, n: Floats) -> Floats:
        """The variance of vᵀz without signal, for a study with these sample sizes in the window."""
        covered = coverage(n)
        shared = ((self.held_out * np.sqrt(covered) @ self.vectors) ** 2).mean(axis=0)
        return shared + (1 - covered) @ self.vectors**2 + _ROUNDING


def coverage(n: Floats) -> Floats:
    """Each variant's N as a share of a complete neighbour's. In a meta-analysis, some cohorts lack it."""
    return np.minimum(n / np.quantile(n, 0.95), 1)


def sampled_windows(reference: Reference, index: Ints, seed: int) -> Iterator[Directions]:
    """The directions in evenly spaced windows of these variants of the panel, which are in genome order."""
    windows, rng = len(index) // _WINDOW, np.random.default_rng([seed, 0])
    starts = _WINDOW * np.linspace(0, windows - 1, min(windows, _MOST_WINDOWS)).astype(int)
    for number, start in enumerate(starts):
        where = slice(start, start + _WINDOW)
        genotypes = standardised(reference.counts(index[where]))
        first, second = np.array_split(genotypes[rng.permutation(len(genotypes))], 2)
        yield Directions(where, *np.linalg.eigh(first.T @ first / len(first)), second, number / len(starts))
