"""A small GWAS of allele counts with every person kept, for a first look at genetic data."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag
from scipy.special import stdtr

from ... import checks
from ...arrays import Floats
from ...model.scenario import Scenario, shared_ld
from ..draws import sparse_effects
from ..seeds import RandomStream, generators

_ALLELE_FREQUENCY = 0.3
_FAMILY_ERROR = 0.05  # the chance that any variant passes the threshold, if none is linked to the trait
_MOST_VARIANTS = 2000
_MOST_PEOPLE = 10_000


@dataclass(frozen=True, eq=False)
class People:
    """Allele counts, (people, p), each person's trait, and the risk score that the GWAS gives them."""

    counts: Floats
    trait: Floats
    score: Floats

    @property
    def r2(self) -> float:
        """The squared correlation of the score and the trait."""
        return float((_standardised(self.score) @ _standardised(self.trait) / len(self.trait)) ** 2)


@dataclass(frozen=True, eq=False)
class SmallGwas:
    """One study, its GWAS, and as many new people. The score weights each variant by its slope in the GWAS.

    Attributes
    ----------
    causal
        Whether each variant has an effect.
    variant_r2
        The share of the trait's variance in the study that each variant explains alone.
    evidence
        −log₁₀ of each variant's P-value.
    threshold
        Bonferroni's threshold for `evidence`, at 5%.
    """

    study: People
    new: People
    causal: np.ndarray
    variant_r2: Floats
    evidence: Floats
    threshold: float

    @property
    def significant(self) -> np.ndarray:
        """Whether each variant passes the threshold."""
        return self.evidence > self.threshold

    @property
    def strongest(self) -> int:
        """The index of the variant that explains the most."""
        return int(self.variant_r2.argmax())


@dataclass(frozen=True, eq=False)
class PanelEstimate:
    """Σ beside the correlations in a reference panel of allele counts."""

    true: Floats
    estimated: Floats

    @property
    def chance_correlation(self) -> float:
        """The root mean square of the estimates for pairs whose true correlation is 0."""
        return float(np.sqrt(np.mean(self.estimated[self.true == 0] ** 2)))


def small_gwas(scenario: Scenario, seed: int) -> SmallGwas:
    """Draw a study and new people, and regress the study's trait on each variant in turn."""
    sigma, n = _dense_ld(scenario), checks.whole("n", scenario.n, 3, _MOST_PEOPLE)
    # Among so few causal variants, Gaussian effects often give most of h² to one. So all get the same size.
    (beta,) = np.sign(sparse_effects(_generator(seed, RandomStream.EFFECTS), scenario.p, scenario.kappa, 1))
    beta *= np.sqrt(scenario.h2 / (beta @ sigma @ beta))

    def draw(stream: RandomStream) -> tuple[Floats, Floats]:
        rng = _generator(seed, stream)
        counts = _allele_counts(rng, sigma, n)
        return counts, _scaled(counts) @ beta + np.sqrt(1 - scenario.h2) * rng.standard_normal(n)

    groups = draw(RandomStream.PEOPLE), draw(RandomStream.VALIDATION)
    counts, trait = groups[0]
    slopes = _standardised(trait) @ _standardised(counts) / n
    r2 = np.minimum(slopes**2, 1)
    # With h² = 1 and one causal variant the fit is perfect, and its P-value is held at the smallest float.
    with np.errstate(divide="ignore"):
        p_values = 2 * stdtr(n - 2, -np.sqrt((n - 2) * r2 / (1 - r2)))
    study, new = (People(x, y, _scaled(x) @ slopes) for x, y in groups)
    evidence = -np.log10(np.maximum(p_values, np.finfo(float).tiny))
    return SmallGwas(study, new, beta != 0, r2, evidence, float(-np.log10(_FAMILY_ERROR / scenario.p)))


def panel_estimate(scenario: Scenario, seed: int) -> PanelEstimate:
    """Draw the scenario's reference panel, and estimate Σ from it."""
    sigma, people = _dense_ld(scenario), checks.whole("n_w", scenario.n_w, 2, _MOST_PEOPLE)
    panel = _standardised(_allele_counts(_generator(seed, RandomStream.TRAINING_PANEL), sigma, people))
    return PanelEstimate(sigma, panel.T @ panel / people)


def _generator(seed: int, stream: RandomStream) -> np.random.Generator:
    return generators(seed, stream, range(1))[0]


def _dense_ld(scenario: Scenario) -> Floats:
    checks.whole("p", scenario.p, 1, _MOST_VARIANTS)
    ld = shared_ld(scenario)
    return block_diag(*map(ld.block, range(len(ld.edges) - 1)))


def _allele_counts(rng: np.random.Generator, sigma: Floats, people: int) -> Floats:
    """Add two chromosomes for each person. Their correlations are exactly a Σ of AR(1) blocks.

    Each allele copies the one before it, with their correlation as the chance, or else is drawn afresh.
    """
    fresh, copying = np.moveaxis(rng.random((people, 2, len(sigma), 2)), -1, 0)
    is_copy = copying < np.append(0, np.diagonal(sigma, 1))
    source = np.maximum.accumulate(np.where(is_copy, 0, np.arange(len(sigma))), axis=-1)
    return np.take_along_axis(fresh < _ALLELE_FREQUENCY, source, axis=-1).sum(axis=1, dtype=float)


def _scaled(counts: Floats) -> Floats:
    """Standardise allele counts by the population's mean and variance."""
    return (counts - 2 * _ALLELE_FREQUENCY) / np.sqrt(2 * _ALLELE_FREQUENCY * (1 - _ALLELE_FREQUENCY))


def _standardised(values: Floats) -> Floats:
    """Standardise each column by its own mean and variance. A constant one becomes 0."""
    spread = values.std(axis=0)
    return (values - values.mean(axis=0)) / np.where(spread > 0, spread, 1)
