"""Find duplicates and close relatives in a panel. In two of its groups, they would reward overfitting."""

from dataclasses import replace

import numpy as np

from ...arrays import Bools, Floats
from .. import limits
from ..io.reference import Reference, standardised
from .ledger import Ledger

_VARIANTS_SAMPLED = 4000
_VARIANTS_COMPARED = 1000  # of the common ones among them
_SAME_PERSON = 0.85  # the correlation of two people's genotypes: 1 for a copy, and 0.5 for siblings
_RELATED = (0.18, 0.25, 0.35, 0.45)  # from second-degree relatives up; few variants can show only the closest
_LEAST_KINSHIP = 0.0884  # KING's bound for second-degree relatives
_FEW_RELATIVES = 0.05  # of the people
_PEOPLE_AT_ONCE = 500


def with_checked_people(reference: Reference, ledger: Ledger) -> Reference:
    """Keep the first copy of each person and warn of relatives, by an evenly spaced sample of variants."""
    autosomal = np.flatnonzero(reference.variants["chromosome"])
    counts = reference.counts(autosomal[:: len(autosomal) // _VARIANTS_SAMPLED + 1])
    called = counts >= 0
    frequency = (counts * called).sum(axis=0) / np.maximum(2 * called.sum(axis=0), 1)
    common = counts[:, np.abs(frequency - 0.5) < 0.45]
    common = common[:, :: common.shape[1] // _VARIANTS_COMPARED + 1]
    repeated = _repeats_an_earlier_person(common)
    if (relatives := _count_relatives(common[~repeated])) > _FEW_RELATIVES * len(common):
        ledger.warn(
            f"its panel, {reference.name}, has close relatives: at least {relatives:,} of {len(common):,} "
            "people are related to another. They make the LD noisier than it seems, which weakens the score "
            "and inflates the pseudo-R². Keep one of each family, with plink2 --king-cutoff 0.0884."
        )
    if not repeated.any():
        return reference
    left = reference.people[~repeated]
    finding = (
        f"its panel, {reference.name}, has duplicate people: {repeated.sum():,} of {len(repeated):,} have "
        "the genotypes of another"
    )
    if len(left) < limits.MIN_PEOPLE:
        raise ledger.error(
            f"{finding}. That leaves {len(left)}, and a panel needs at least {limits.MIN_PEOPLE}. Use a "
            f"larger panel: {limits.ADVISED_PEOPLE} or more is advised."
        )
    ledger.warn(
        f"{finding}, and were left out, so {len(left):,} remain. Check the panel with plink2 --king-cutoff."
    )
    return replace(reference, people=left)


def _repeats_an_earlier_person(counts: np.ndarray) -> Bools:
    """Mark the people who match an earlier one in both halves of the variants.

    In a short stretch of the genome, different people share genotypes by chance. Then more pairs match in one
    half than in both, and nobody is marked.
    """
    halves = [_unit_rows(half) for half in np.array_split(counts, 2, axis=1)]
    repeated, in_both, in_one = np.zeros(len(counts), bool), 0, 0
    for start in range(0, len(counts), _PEOPLE_AT_ONCE):
        stop = start + _PEOPLE_AT_ONCE
        first, second = (np.tril(x[start:stop] @ x[:stop].T > _SAME_PERSON, start - 1) for x in halves)
        repeated[start:stop] = (first & second).any(axis=1)
        in_both, in_one = in_both + (first & second).sum(), in_one + (first ^ second).sum()
    return repeated & (in_both > in_one)


def _count_relatives(counts: np.ndarray) -> int:
    """Count the people whose genotypes correlate with another's in both halves of the variants.

    Those of a minority ancestry do too, so KING's kinship, which ancestry does not raise, must confirm each
    pair. A threshold counts only if far more people pass it in both halves than chance gives.
    """
    halves, people = [_unit_rows(half) for half in np.array_split(counts, 2, axis=1)], len(counts)
    passing = np.zeros((2, len(_RELATED)))
    closest, closeness = np.zeros(people, int), np.zeros(people)
    for start in range(0, people, _PEOPLE_AT_ONCE):
        some = slice(start, start + _PEOPLE_AT_ONCE)
        first, second = (x[some] @ x.T for x in halves)
        for one in (first, second):
            np.fill_diagonal(one[:, some], 0)
        both = np.minimum(first, second)
        passing += [[np.count_nonzero(x > level) for level in _RELATED] for x in (first, second)]
        closest[some], closeness[some] = both.argmax(axis=1), both.max(axis=1)
    called = (counts >= 0) & (counts[closest] >= 0)
    distance = ((counts - counts[closest]) ** 2 * called).sum(axis=1)
    heterozygous = (((counts == 1) * 1 + (counts[closest] == 1)) * called).sum(axis=1)
    kinship = 0.5 - distance / np.maximum(2 * heterozygous, 1)
    related = (closeness[kinship > _LEAST_KINSHIP, None] > _RELATED).sum(axis=0)
    by_chance = passing[0] * passing[1] / people**2
    return int(max(related[related > 4 * by_chance + 4], default=0))


def _unit_rows(counts: np.ndarray) -> Floats:
    """Standardise the variants, and scale each person's genotypes to length 1."""
    genotypes = standardised(counts, np.float32)
    return genotypes / np.maximum(np.linalg.norm(genotypes, axis=1, keepdims=True), 1e-6)
