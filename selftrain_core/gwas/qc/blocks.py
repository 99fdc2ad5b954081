"""Cut the genome into LD blocks where LD is weakest. Only one block's correlations are held at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ..io.reference import Reference, standardised

MIN_BLOCK = 200
MAX_BLOCK = 700
MAX_LONG_RANGE_BLOCK = 2100  # a block may grow to this size rather than end inside strong LD

# A cut is judged by Σr² between the 100 variants on each side of it. At HapMap3's density, most
# recombination hotspots give less than 10, and a place inside long-range LD gives about 1,000.
FLANK = 100
LINKED = 25
_STRONGLY_LINKED = 100
_GENOTYPES_READ_AT_ONCE = 4_000_000


@dataclass(frozen=True, eq=False)
class LDBlock:
    """Consecutive variants, their standardised genotypes, (people, m), and their correlations, (m, m).

    `region` numbers the runs of blocks that are still in LD with each other across their cuts.
    """

    where: slice
    genotypes: Floats
    correlation: Floats
    region: int


def ld_blocks(reference: Reference, variants: pd.DataFrame) -> Iterator[LDBlock]:
    """Blocks of MIN_BLOCK to MAX_BLOCK variants, or more in long-range LD. None spans two chromosomes.

    variants: `variant`, the panel's row, and `chromosome`, in the order of the genome.
    """
    index, people, region = variants["variant"].to_numpy(), len(reference.people), 0
    for start, end in pairwise(edges_within(variants["chromosome"].to_numpy()).tolist()):
        held = np.empty((people, 0), np.float32)
        while start < end:
            for longest in range(MAX_BLOCK, MAX_LONG_RANGE_BLOCK + 1, MAX_BLOCK):
                width = min(longest + FLANK, end - start)
                if held.shape[1] < width:
                    stop = min(start + width + _GENOTYPES_READ_AT_ONCE // people, end)
                    more = standardised(reference.counts(index[start + held.shape[1] : stop]), np.float32)
                    held = np.concatenate([held, more], axis=1)
                correlation = held[:, :width].T @ held[:, :width] / np.float32(people)
                size, crossing = width, 0.0
                if end - start > longest:
                    size, crossing = weakest_cut(
                        correlation, people, MIN_BLOCK, min(longest, end - start - MIN_BLOCK)
                    )
                if crossing <= _STRONGLY_LINKED:
                    break
            yield LDBlock(slice(start, start + size), held[:, :size], correlation[:size, :size], region)
            start, held, region = start + size, held[:, size:], region + (crossing <= LINKED)


def weakest_cut(correlation: Floats, people: int, shortest: int, longest: int) -> tuple[int, float]:
    """The block size with the least Σr² across its end, and that sum. An r² within chance counts as 0."""
    m = len(correlation)
    change = np.zeros(m + 1)
    for lag in range(1, min(FLANK, m - 1) + 1):
        squares = np.diagonal(correlation, lag) ** 2
        squares *= squares > 10 / people
        change[1 : m - lag + 1] += squares  # the pair (j, j + lag) crosses the cuts j + 1 to j + lag
        change[lag + 1 :] -= squares
    crossing = np.round(np.cumsum(change)[shortest : longest + 1], 3)
    return shortest + int(np.argmin(crossing)), float(crossing.min())


def edges_within(labels: Ints) -> Ints:
    """Where each run of equal labels starts, such as block numbers, and where the last one ends."""
    return np.flatnonzero(np.diff(labels, prepend=-1, append=-1))
