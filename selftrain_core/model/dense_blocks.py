"""A Σ that is given as a list of correlation matrices."""

from collections.abc import Sequence
from hashlib import blake2b

import numpy as np

from ..arrays import Floats, Ints
from ..lazy import cached_property
from .ld import LDMatrix
from .panel import times
from .spectrum import ZERO_EIGENVALUE, Spectrum, compressed


class DenseBlocks(LDMatrix):
    """Blocks of any sizes, which may be singular. The caller checks that each is a correlation matrix."""

    def __init__(self, blocks: Sequence[Floats]) -> None:
        self._blocks = [np.array(block, dtype=float, order="C") for block in blocks]
        self._contents = tuple(blake2b(block.data, digest_size=16).digest() for block in self._blocks)
        self._edges = np.cumsum([0, *map(len, self._blocks)])
        self.p = int(self._edges[-1])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DenseBlocks) and self._contents == other._contents

    def __hash__(self) -> int:
        return hash(self._contents)

    def __str__(self) -> str:
        return f"The list of {len(self._blocks):,} correlation matrices"

    @property
    def edges(self) -> Ints:
        return self._edges

    def block(self, index: int) -> Floats:
        return self._blocks[index]

    @cached_property
    def is_identity(self) -> bool:
        return all(np.count_nonzero(block) == len(block) for block in self._blocks)

    @cached_property
    def eigenvalues(self) -> tuple[Floats, Floats]:
        values = np.concatenate([np.linalg.eigvalsh(block) for block in self._blocks])
        values = values[values > ZERO_EIGENVALUE]
        return values, np.ones(len(values))

    @cached_property
    def spectrum(self) -> Spectrum:
        rule, zeros = compressed(*self.eigenvalues), self.p - len(self.eigenvalues[0])
        return Spectrum(np.append(rule.values, 0), np.append(rule.weights, zeros))

    @property
    def condition_number(self) -> float:
        values, _ = self.eigenvalues
        return float(values.max() / values.min()) if len(values) == self.p else np.inf

    def root(self, g: Floats) -> Floats:
        return self._times(g, [root.T for root in self._roots])

    def root_transposed(self, x: Floats) -> Floats:
        return self._times(x, self._roots)

    @cached_property
    def _roots(self) -> list[Floats]:
        return [_root(block) for block in self._blocks]

    def _times(self, x: Floats, blocks: list[Floats]) -> Floats:
        """x times the block-diagonal matrix that has these blocks."""
        parts = np.split(x, self._edges[1:-1], axis=-1)
        return np.concatenate([times(*pair) for pair in zip(parts, blocks, strict=True)], axis=-1)


def _root(block: Floats) -> Floats:
    """An L with LLᵀ = block. It is Cholesky's where that exists, as in `BlockAR1`, so the two draw alike."""
    try:
        return np.linalg.cholesky(block)
    except np.linalg.LinAlgError:
        values, vectors = np.linalg.eigh(block)
        return vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
