"""Measure how far a GWAS's z-scores are from the LD of its reference panel, and what tuning must allow for.

Half of the panel's people give the principal directions v of a window of variants, and the other half give
each direction's variance vᵀRv. If the study has the panel's LD, (vᵀz)²/vᵀRv is no larger in the directions
that hardly vary than in ordinary ones, however strong the signal is. If the study has haplotypes that the
panel lacks, or its variants were tested in different people, it is larger in those that hardly vary.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...progress import Steps, finished, working
from ..qc.population import Population
from .directions import sampled_windows
from .noise import Projection, check_inflation

_LOW_EIGENVALUES = 0.03
_ORDINARY_EIGENVALUES = (0.1, 1.0)
_FEWEST_DIRECTIONS = 100
_WARNED_RATIO = 1.4  # in simulation, matched panels give up to about 1.1
_WARNED_DRIFT = 0.005
_ASSUMED_FST = 0.003  # for a GWAS without allele frequencies


@dataclass(frozen=True)
class Mismatch:
    """The mismatch between a GWAS and its panel.

    people: the size of the panel.
    ratio: the z-scores' variance where the panel has almost none, over what is expected. NaN if unknown.
    excess: that extra variance, on the scale of a correlation matrix's eigenvalues.
    fst: the F_ST between their allele frequencies.
    """

    people: int
    ratio: float = np.nan
    excess: float = 0.0
    fst: float = 0.0

    @property
    def white_share(self) -> float:
        """The share of each z-score's noise that the panel's LD does not describe.

        `excess` understates it, because it is measured only along the panel's smallest eigenvalues. The
        constants were fitted to msprime simulations of a study and a panel that differ by F_ST = 0.004.
        """
        return min(0.6 * float(np.sqrt(self.excess)), 0.5)

    @property
    def shrinkage(self) -> float:
        """How far the fits shrink the panel's correlations.

        The first term is for the panel's sampling error. It is 0.15 for 500 people, and in msprime
        simulations the accuracy changes little from a third of that to twice as much.
        """
        return min(0.15 * float(np.sqrt(500 / self.people)), 0.25) + self.white_share

    @property
    def drift(self) -> float:
        """γ, where the study's LD differs from the panel's as if by the sampling error of 1/γ people.

        The factors were fitted to the same simulations as `white_share`. There, genetic drift gives a γ of 2
        to 3 times F_ST, and too large a γ costs less than too small a one. Both the frequencies and the
        z-scores must show it, since imputation also causes an excess, and frequencies can differ where LD
        does not.
        """
        return min(3 * self.fst, 4 * self.excess)


def measure_mismatch(population: Population, seed: int, *, is_tuned: bool = True) -> Steps[Mismatch]:
    """Measure it in windows spread over the genome, and report it in the population's ledger."""
    index, r, n = (population.variants[column].to_numpy() for column in ("variant", "r", "n"))
    people, measured, sums = len(population.reference.people), 0, np.zeros((2, 3))
    projections = []
    for number, window in enumerate(sampled_windows(population.reference, index, seed)):
        z = r[window.where] * np.sqrt(n[window.where])
        noise = window.noise(n[window.where])
        projections.append(Projection(z[None] @ window.vectors, noise[None], window.eigenvalues))
        found = _window_sums(projections[-1])
        # Divide by the window's mean z², so that one strong locus cannot dominate the sums.
        sums += found / max(np.mean(z**2), 1)
        measured += found[0, 0]
        if number % 50 == 0:
            yield working(f"Comparing {population.ledger.name} with the panel's LD", window.share)

    (directions, observed, expected), (_, ordinary_observed, ordinary_expected) = sums
    if measured < _FEWEST_DIRECTIONS or not ordinary_expected:
        population.ledger.notes.append("There is too little strong LD to measure a mismatch with the panel.")
        check_inflation(projections, population.ledger)
        yield finished(Mismatch(people))
        return
    observed /= max(ordinary_observed / ordinary_expected, 1)  # the signal inflates all directions alike
    mismatch = Mismatch(
        people=people,
        ratio=float(observed / expected),
        excess=float(max(observed - expected, 0) / directions),
        fst=_ASSUMED_FST if population.fst is None else max(population.fst, 0),
    )
    population.ledger.notes.append(
        f"The LD mismatch with the panel is {mismatch.ratio:.2f}, where a matched one gives up to about 1."
    )
    if mismatch.ratio > _WARNED_RATIO or mismatch.drift > _WARNED_DRIFT:
        population.ledger.warn(
            f"the {'pseudo-R²' if is_tuned else 'test R²'} cannot be trusted, because the z-scores do not "
            f"follow the panel's LD (mismatch {mismatch.ratio:.1f}, where a matched panel gives about 1). "
            "The panel's ancestry may differ from the study's, or the variants were imputed or tested in "
            "different people. That was allowed for, but a panel closer to the study, with each variant's "
            "own N, would do better. The dashboard's page Overfit shows what a panel with other LD does "
            "(/overfit?rho_w=0.95)."
        )
    else:  # a mismatch looks like inflation too
        check_inflation(projections, population.ledger)
    yield finished(mismatch)


def _window_sums(projection: Projection) -> Floats:
    """The number of directions, Σ(vᵀz)² and its expectation without signal, (2, 3): low, then ordinary."""
    eigenvalues, observed, expected = projection.eigenvalues, projection.z[0] ** 2, projection.noise[0]
    low = eigenvalues < _LOW_EIGENVALUES
    ordinary = (eigenvalues > _ORDINARY_EIGENVALUES[0]) & (eigenvalues < _ORDINARY_EIGENVALUES[1])
    return np.array([[kind.sum(), observed[kind].sum(), expected[kind].sum()] for kind in (low, ordinary)])
