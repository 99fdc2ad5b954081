"""A panel's correlation matrices, one for each LD block, computed once and shared by the methods."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .. import checks
from ..arrays import Floats, Ints
from ..limits import TooLargeError
from .panel import Panel

MAX_ENTRIES = 250_000_000
LANES = 16  # single-precision numbers in a cache line, and in the widest vector register
_PACKED = 64  # consecutive small blocks share one matrix of up to this many variants


@dataclass(frozen=True, eq=False)
class Block:
    """The correlations of m consecutive variants, (m, `padded(m)`), in single precision.

    Small LD blocks are packed into one block-diagonal matrix. A monomorphic variant is correlated with
    itself alone. `partners` counts, for each variant, the others whose correlation with it was measured.
    """

    variants: slice
    matrix: Floats
    partners: Ints


class ShrunkPanel(Panel):
    """A panel whose `correlations` are (1 − s)R + sI, for s = `shrinkage`.

    Shrinkage keeps a fit from trusting linear dependencies that the panel has and the study does not.
    """

    def __init__(self, genotypes: Floats, edges: Ints, shrinkage: float) -> None:
        super().__init__(genotypes, edges)
        self.shrinkage = shrinkage


def shrinkage_of(panel: Panel) -> float:
    """The s of a `ShrunkPanel`, and 0 for any other panel."""
    return panel.shrinkage if isinstance(panel, ShrunkPanel) else 0.0


def padded(count: int) -> int:
    """`count` rounded up to a multiple of LANES, so that loops over a row vectorise without a remainder."""
    return -(-count // LANES) * LANES


def aligned_zeros(rows: int, columns: int) -> Floats:
    """Single-precision zeros, (rows, `padded(columns)`), with each row at the start of a cache line."""
    size = rows * padded(columns)
    buffer = np.zeros(size + LANES, np.float32)
    start = -buffer.ctypes.data // buffer.itemsize % LANES
    return buffer[start : start + size].reshape(rows, -1)


def checked_max_block(value: object) -> int | None:
    """The `max_block` option of an estimator."""
    return None if value is None else checks.whole("max_block", value, 1, 10**9)


def cut(edges: Ints, max_block: int | None) -> Ints:
    """The edges after each block above `max_block` variants is cut into the fewest near-equal parts."""
    sizes = np.diff(edges)
    if max_block is None:
        return edges
    added = [
        np.linspace(edges[b], edges[b + 1], -(-sizes[b] // max_block) + 1).astype(int)
        for b in np.flatnonzero(sizes > max_block)
    ]
    return np.unique(np.concatenate([edges, *added]))


def correlations(panel: Panel, max_block: int | None = None) -> tuple[Block, ...]:
    """The panel's Pearson correlations within its LD blocks, cut to at most `max_block` variants."""
    edges = cut(panel.edges, max_block)
    if (known := panel.derived.get(key := edges.tobytes())) is not None:
        return known
    sizes = np.diff(edges).astype(np.int64)
    if sizes @ sizes > MAX_ENTRIES:
        raise TooLargeError(
            f"The LD blocks may hold {MAX_ENTRIES:,} correlations in all, and these hold {sizes @ sizes:,}; "
            f"the largest has {sizes.max():,} variants. Use smaller blocks, or pass max_block to cut them."
        )
    blocks = tuple(_block(panel, pack) for pack in packs(edges))
    panel.keep(key, blocks, sum(block.matrix.nbytes for block in blocks))
    return blocks


def packs(edges: Ints) -> list[list[int]]:
    """The edges of each matrix: one LD block, or a run of small ones."""
    found: list[list[int]] = []
    for start, stop in pairwise(edges.tolist()):
        if found and stop - found[-1][0] <= _PACKED:
            found[-1].append(stop)
        elif stop > start:
            found.append([start, stop])
    return found


def _block(panel: Panel, edges: list[int]) -> Block:
    variants, shrinkage = slice(edges[0], edges[-1]), shrinkage_of(panel)
    unit = panel.centred(variants)
    varies = np.asarray(unit.any(axis=0))
    unit *= varies / np.where(varies, np.sqrt(np.einsum("np,np->p", unit, unit)), 1)
    m = len(varies)
    matrix, partners = aligned_zeros(m, m), np.zeros(m, int)
    for start, stop in pairwise(edges):
        part = slice(start - edges[0], stop - edges[0])
        matrix[part, part] = (1 - shrinkage) * (unit[:, part].T @ unit[:, part])
        partners[part] = varies[part] * (varies[part].sum() - 1)
    matrix[np.arange(m), np.arange(m)] = 1
    return Block(variants, matrix, partners)
