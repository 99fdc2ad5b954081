"""A Σ that is given as a list of correlation matrices."""

from collections.abc import Sequence
from hashlib import blake2b

import numpy as np

from .. import checks
from ..arrays import Floats, Ints
from ..lazy import cached_property
from ..limits import TooLargeError
from .ld import LDMatrix
from .panel import times
from .spectrum import ZERO_EIGENVALUE, Spectrum, compressed

MAX_BLOCKS = 10_000
MAX_BLOCK_SIZE = 5000
MAX_ENTRIES = 50_000_000
_ROUNDING = 1e-6  # how far an entry may be off, which admits matrices that were computed in single precision


class DenseBlocks(LDMatrix):
    """Blocks of any sizes, which may be singular. A user's come through `checked_blocks`."""

    def __init__(self, blocks: Sequence[Floats]) -> None:
        self._blocks = [np.ascontiguousarray(block, dtype=float) for block in blocks]
        self._contents = tuple(blake2b(block.data, digest_size=16).digest() for block in self._blocks)
        self._edges = np.cumsum([0, *map(len, self._blocks)])
        self.p = int(self._edges[-1])

    def __repr__(self) -> str:
        return f"DenseBlocks({len(self._blocks):,} blocks, p={self.p:,})"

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

    def part(self, first: int, stop: int) -> "DenseBlocks":
        if (first, stop) not in self._parts:
            self._parts[first, stop] = DenseBlocks(self._blocks[first:stop])
        return self._parts[first, stop]

    @cached_property
    def _parts(self) -> dict[tuple[int, int], "DenseBlocks"]:
        return {}

    @cached_property
    def is_identity(self) -> bool:
        return all(np.count_nonzero(block) == len(block) for block in self._blocks)

    @cached_property
    def block_eigenvalues(self) -> list[Floats]:
        """All the eigenvalues of each block, in ascending order."""
        return [np.linalg.eigvalsh(block) for block in self._blocks]

    @cached_property
    def eigenvalues(self) -> tuple[Floats, Floats]:
        values = np.concatenate(self.block_eigenvalues)
        values = values[values > ZERO_EIGENVALUE]
        return values, np.ones(len(values))

    @cached_property
    def spectrum(self) -> Spectrum:
        return _rule(np.concatenate(self.block_eigenvalues))

    @cached_property
    def block_spectra(self) -> list[tuple[Spectrum, int]]:
        return [(_rule(values), 1) for values in self.block_eigenvalues]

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


def _rule(eigenvalues: Floats) -> Spectrum:
    positive = eigenvalues[eigenvalues > ZERO_EIGENVALUE]
    rule = compressed(positive, np.ones(len(positive)))
    return Spectrum(np.append(rule.values, 0), np.append(rule.weights, len(eigenvalues) - len(positive)))


def _root(block: Floats) -> Floats:
    """An L with LLᵀ = block. It is Cholesky's where that exists, as in `BlockAR1`, so the two draw alike."""
    try:
        return np.linalg.cholesky(block)
    except np.linalg.LinAlgError:
        values, vectors = np.linalg.eigh(block)
        return vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T


def checked_blocks(blocks: object) -> DenseBlocks:
    """Require a list of correlation matrices within the limits, and return a copy of them as a Σ."""
    rule = "Pass a list of correlation matrices, one for each LD block. One matrix goes in a list of one."
    if isinstance(blocks, np.ndarray) and blocks.ndim == 3:
        blocks = list(blocks)
    if not isinstance(blocks, list | tuple):
        raise TypeError(f"blocks = {checks.shown(blocks)} is not a list of matrices. {rule}")
    if not blocks:
        raise ValueError(f"blocks is empty. {rule}")
    _require_at_most(MAX_BLOCKS, len(blocks), "blocks")
    matrices = [_square(index, block) for index, block in enumerate(blocks)]
    _require_at_most(MAX_ENTRIES, sum(matrix.size for matrix in matrices), "correlations in all")
    ld = DenseBlocks([_correlations(index, matrix) for index, matrix in enumerate(matrices)])
    for index, values in enumerate(ld.block_eigenvalues):
        # Independent errors in the entries move an eigenvalue by about their size times √(block size).
        if values[0] < -_ROUNDING * np.sqrt(len(values)):
            enough = min(1.1 * values[0] / (values[0] - 1), 1)
            raise ValueError(
                f"blocks[{index}] is not positive semi-definite: its smallest eigenvalue is {values[0]:.3g}. "
                "Compute all of its entries from the same people, without rounding or a window, or shrink it "
                f"towards the identity: (1 − s)R + sI with s = {enough:.2g}."
            )
    return ld


def _require_at_most(limit: int, count: int, what: str) -> None:
    if count > limit:
        raise TooLargeError(
            f"Given LD takes up to {limit:,} {what}, and there are {count:,}. Pass fewer or smaller blocks. "
            "A share of the blocks with the same share of n is a scale model for block-wise methods."
        )


def _square(index: int, block: object) -> np.ndarray:
    rule = "Pass a square, dense matrix of numbers for each block."
    try:
        matrix = np.asarray(block)
    except ValueError:
        raise ValueError(f"blocks[{index}] has rows of unequal length. {rule}") from None
    if matrix.dtype.kind not in "iuf":
        raise TypeError(f"blocks[{index}] = {checks.shown(block)} does not hold real numbers only. {rule}")
    if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1]:
        raise ValueError(f"blocks[{index}] has shape {matrix.shape}, which is not square. {rule}")
    _require_at_most(MAX_BLOCK_SIZE, len(matrix), f"variants in blocks[{index}] or any other block")
    return matrix


def _correlations(index: int, given: np.ndarray) -> Floats:
    """Return a copy that is exactly symmetric with a unit diagonal, if the matrix is so to rounding."""
    matrix = given.astype(float)

    def refuse(wrong: np.ndarray, fault: str, remedy: str) -> None:
        if wrong.any():
            i, j = np.argwhere(wrong)[0]
            raise ValueError(f"blocks[{index}] {fault}: its entry [{i}, {j}] is {matrix[i, j]:.7g}. {remedy}")

    refuse(~np.isfinite(matrix), "is not finite", "Drop variants that do not vary or have missing entries.")
    diagonal = np.diag(np.abs(np.diag(matrix) - 1) > _ROUNDING)
    refuse(diagonal, "does not have a unit diagonal", "Pass correlations, not covariances.")
    refuse(np.abs(matrix) > 2, "is not positive semi-definite", "Pass correlations, from −1 to 1.")
    refuse(
        np.abs(matrix - matrix.T) > _ROUNDING, "is not symmetric", "Pass both triangles, with equal entries."
    )
    matrix = (
        matrix + matrix.T
    ) / 2 + 0.0  # adding 0 turns −0 into 0, so that equal matrices have equal bytes
    np.fill_diagonal(matrix, 1)
    matrix.flags.writeable = False
    return matrix
