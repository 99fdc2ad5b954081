"""Pool the populations as if they were one study, in which each allele has the same effect in all.

With shares w_k of the total N, the pooled statistics are Σ w_k r_k and the pooled LD is Σ w_k R_k, once all
are on one scale. Each population keeps its own LD, so a fit can tell which of two linked variants carries an
effect in all of them. A sum of separate fits cannot, and it counts twice what both have found.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...estimators.method import WholeGenome
from ..qc.population import Population
from .mismatch import Mismatch
from .stretches import Statistics, Stretch, shares_of_people

POOLED = -1  # the pooled fits come after those of the populations, and are population 0 in tuning.csv


@dataclass(frozen=True, eq=False)
class Pooling:
    """How the populations' variants make up the pooled ones. Each method takes an array for each population.

    places, scale: as in `Statistics`. shares: each population's share of the total N.
    columns, factors: for each population, where its variants are among the pooled ones, and their signed
    standard deviations as a share of the pooled ones. A variant is constant where a population lacks it.
    """

    places: Ints
    scale: Floats
    shares: Sequence[float]
    columns: Sequence[Ints]
    factors: Sequence[Floats]

    @classmethod
    def of(cls, places: Sequence[Ints], scales: Sequence[Floats], shares: Sequence[float]) -> "Pooling":
        """Pool the target's variants, and those of the others that are rare in the target."""
        width = len(places[0])
        rare = [place[scale == 0] for place, scale in zip(places, scales, strict=True)]
        joined = np.concatenate([places[0], *rare])
        order = np.argsort(joined, kind="stable")
        position, taken = np.argsort(order), width
        columns, sds, variance = [], [], np.zeros(len(joined))
        for place, scale, share in zip(places, scales, shares, strict=True):
            is_rare = scale == 0
            columns.append(position[np.where(is_rare, taken + np.cumsum(is_rare) - 1, place)])
            taken += is_rare.sum()
            sds.append(1 / np.where(is_rare, 1, scale))
            variance[columns[-1]] += share * sds[-1] ** 2
        sd = np.sqrt(variance)
        factors = [own / sd[column] for own, column in zip(sds, columns, strict=True)]
        return cls(joined[order], (order < width) / sd, shares, columns, factors)

    def r(self, parts: Sequence[Floats]) -> Floats:
        """The pooled standardised statistics, (..., variants)."""
        return np.sum([self.shares[k] * self._spread(k, part) for k, part in enumerate(parts)], axis=0)

    def n(self, parts: Sequence[Floats]) -> Floats:
        """Each variant's N in the studies that have it, so that a fit shrinks it more if some lack it."""
        return np.bincount(np.concatenate(self.columns), np.concatenate(parts), len(self.places)).astype(
            float
        )

    def genotypes(self, parts: Sequence[Floats]) -> Floats:
        """All the panels' people, each weighted so that the covariance is the pooled LD."""
        people = sum(map(len, parts))
        weights = [
            np.sqrt(share * people / len(part)) for share, part in zip(self.shares, parts, strict=True)
        ]
        return np.vstack([weights[k] * self._spread(k, part) for k, part in enumerate(parts)])

    def _spread(self, k: int, x: Floats) -> Floats:
        spread = np.zeros((*x.shape[:-1], len(self.places)))
        spread[..., self.columns[k]] = x * self.factors[k]
        return spread


def pooled_stretch(stretches: Sequence[Stretch]) -> tuple[Statistics, Pooling]:
    """The pooled statistics in one stretch, in the target's LD blocks."""
    shares = [stretch.share for stretch in stretches]
    pooling = Pooling.of([one.places for one in stretches], [one.scale for one in stretches], shares)
    people, excess, fst = np.dot(
        shares, [(m.people, m.excess, m.fst) for m in (s.mismatch for s in stretches)]
    )
    statistics = Statistics(
        r=pooling.r([stretch.r for stretch in stretches]),
        n=pooling.n([stretch.n for stretch in stretches]),
        edges=np.searchsorted(pooling.places, stretches[0].edges),
        places=pooling.places,
        scale=pooling.scale,
        width=stretches[0].width,
        mismatch=Mismatch(round(people), excess=excess, fst=fst),
    )
    return statistics, pooling


def pooled_genome(populations: Sequence[Population]) -> WholeGenome:
    """The pooled statistics of the whole genome."""
    places, scales, r, n = (
        [population.variants[column].to_numpy() for population in populations]
        for column in ("place", "scale", "r", "n")
    )
    pooling = Pooling.of(places, scales, shares_of_people(populations))
    h2 = np.dot(pooling.shares, [population.h2 for population in populations])
    return WholeGenome(pooling.r(r), pooling.n(n), float(h2))
