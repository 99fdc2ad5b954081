"""Turn an LD reference into people, so that it can be split as a panel's genotypes are.

For a block with R = FᵀF from m people, take Z = √m QF, where Q is uniformly random among the matrices with m
rows and orthonormal columns that each sum to 0. Then ZᵀZ/m = R, and for Gaussian genotypes Z is distributed
as the people were (Dharamshi and others, "Thinning a Wishart random matrix"). Rows drawn independently from
N(0, R) would not do, because every group of them would share the sampling error of R.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from ...arrays import Floats, Ints
from ...progress import Steps, finished, working
from ..errors import InputError, printable
from ..io.ld_references import LDReference, Matrix
from ..io.scratch import Scratch
from .blocks import FLANK, LINKED, weakest_cut
from .factors import Factors
from .ledger import Ledger

_SHORTEST_PIECE = 700  # variants, when a matrix must be cut
_LONGEST_PIECES = (1400, 2800, 4200)  # a piece grows rather than end inside LD
_STEPS_PER_SD = 28  # a byte then spans ±4.5 standard deviations, and rounding adds a variance of 10⁻⁴


class _ThinnedPeople:
    """Each variant's values in all the people, as bytes in a temporary file, to be read like genotypes."""

    def __init__(self, n_variants: int, people: int) -> None:
        self.n_variants, self._people = n_variants, people
        self._scratch, self._slots = Scratch(), np.full(n_variants, -1)

    def add(self, rows: Ints, values: Floats) -> None:
        """Store the standardised values, (variants, people), of these rows of the map."""
        self._slots[rows] = self._scratch.size // self._people + np.arange(len(rows))
        self._scratch.append(np.rint(values * _STEPS_PER_SD + 128).clip(0, 255).astype(np.uint8))

    def read(self, people: Ints, variants: Ints) -> np.ndarray:
        slots, codes = self._slots[variants], np.empty((len(variants), self._people), np.uint8)
        assert (slots >= 0).all(), "only the variants that were thinned can be read"
        for start, stop in pairwise(np.flatnonzero(np.diff(slots, prepend=-2, append=-2) != 1).tolist()):
            self._scratch.read_into(codes[start:stop], int(slots[start]) * self._people)
        return codes[:, people].T


class _Rotations:
    """Draws √m Q for m people. A block of higher rank gets the first m rows of a taller Q.

    One Q serves all blocks, with its rows in a new order and its columns with new signs for each. That leaves
    it uniformly random, and gives two blocks only the chance correlations that real people have.
    """

    def __init__(self, people: int, seed: int) -> None:
        self.people, self._seed = people, seed
        self._by_width: dict[int, Floats] = {}

    def draw(self, rank: int, rng: np.random.Generator) -> Floats:
        width = self.people - 1 if rank < self.people else _LONGEST_PIECES[-1] + FLANK
        if width not in self._by_width:
            gaussian = np.random.default_rng([self._seed, 3]).standard_normal((width + 1, width))
            q = np.linalg.qr(gaussian - gaussian.mean(axis=0))[0]
            self._by_width[width] = (np.sqrt(width + 1) * q).astype(np.float32)
        signs = rng.choice(np.array([-1, 1], np.float32), rank)
        return self._by_width[width][rng.permutation(width + 1)[: self.people], :rank] * signs


def thinned(reference: LDReference, index: Ints, seed: int, ledger: Ledger) -> Steps[LDReference]:
    """Give the reference people, in the blocks that have any of these variants, one block at a time."""
    release, wanted = reference.release, np.zeros(len(reference.map) + 1, bool)
    wanted[index] = True
    chromosomes = np.unique(reference.map["chromosome"].to_numpy()[index]).tolist()
    if absent := [number for number in chromosomes if number not in release.matrix_files]:
        raise InputError(
            f"{reference.name} lacks chromosome {', '.join(map(str, absent))}, which its map lists: "
            f"{printable(release.pattern.replace('@', str(absent[0])))} does not exist. Unpack the whole "
            "download again."
        )
    store, done = _ThinnedPeople(len(reference.map), len(reference.people)), 0
    factors, rotations = Factors(reference), _Rotations(len(reference.people), seed)
    for number in chromosomes:
        path, variants = release.matrix_files[number], reference.map[reference.map["chromosome"] == number]
        text = f"Splitting {reference.name} into people: {printable(path.name)}"
        yield working(text, done / len(index))
        with closing(release.read_matrices(path, variants)) as matrices:
            for matrix in (one for one in matrices if wanted[one.rows].any()):
                for rows, correlation in _pieces(matrix, reference.n_people):
                    if wanted[rows].any():
                        rng = np.random.default_rng([seed, 3, rows.max()])
                        values = _people(correlation, partial(factors.of, name=matrix.name), rotations, rng)
                        store.add(rows[rows >= 0], values[rows >= 0])
                        done += int(wanted[rows].sum())
                        yield working(text, done / len(index))
    factors.report(ledger)
    yield finished(replace(reference, files=(store,)))


def _people(
    correlation: Floats,
    factor_of: Callable[[Floats], Floats],
    rotations: _Rotations,
    rng: np.random.Generator,
) -> Floats:
    """Zᵀ for one block. A variant without correlations, such as a constant one, must not add to its rank."""
    linked = np.count_nonzero(correlation, axis=1) > 1
    values = np.empty((len(linked), rotations.people), np.float32)
    if linked.any():
        factor = factor_of(correlation if linked.all() else correlation[np.ix_(linked, linked)])
        values[linked] = factor.T @ rotations.draw(len(factor), rng).T
    values[~linked] = rng.standard_normal(((~linked).sum(), rotations.people))
    return values


def _pieces(matrix: Matrix, people: int) -> Iterator[tuple[Ints, Floats]]:
    """Cut a matrix wherever no correlation crosses, and what is still too large where its LD is weakest."""
    start, size = 0, len(matrix.rows)
    while start < size:
        for longest in _LONGEST_PIECES:
            window = _checked(matrix.read(start, min(start + longest + FLANK, size)), matrix.name)
            reach = len(window) - (window[:, ::-1] != 0).argmax(axis=1)
            cuts = np.flatnonzero(np.maximum.accumulate(reach) == np.arange(1, len(window) + 1)) + 1
            if len(cuts := cuts if start + len(window) == size else cuts[cuts <= longest]):
                break
            cut, crossing = weakest_cut(window, people, _SHORTEST_PIECE, longest)
            cuts = np.array([cut])
            if crossing <= LINKED:
                break
        for first, last in pairwise([0, *cuts.tolist()]):
            yield matrix.rows[start + first : start + last], window[first:last, first:last]
        start += int(cuts[-1])


def _checked(window: Floats, name: str) -> Floats:
    """Refuse what is not a correlation matrix. A variant that is constant has NaN or 0, and gets no LD."""
    window[np.isnan(window)] = 0
    diagonal = np.diagonal(window)
    probe = np.random.default_rng(0).standard_normal(len(window), np.float32)
    problem = ""
    if (largest := max(window.max(), -window.min())) > 1.02:
        problem = f"it has an entry of size {largest:.3g}"
    elif (odd := (np.abs(diagonal - 1) > 0.02) & (diagonal != 0)).any():
        problem = f"its diagonal has {diagonal[odd.argmax()]:.3g}"
    elif np.abs(window @ probe - probe @ window).max() > 0.05:
        problem = "it is not symmetric"
    if problem:
        raise InputError(
            f"{name} is not a correlation matrix: {problem}. Use the reference as it was published."
        )
    np.fill_diagonal(window, 1)
    return window
