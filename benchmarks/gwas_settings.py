"""The accuracy benchmark's settings: a trait with known effects, its GWAS files, and a score's true R²."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from bed_reader import to_bed
from scipy.special import ndtr, ndtri

from selftrain_core import TunedScore
from selftrain_core.arrays import Floats
from selftrain_core.gwas.io.source import Source
from selftrain_core.gwas.steps import complete
from selftrain_core.gwas.tuning import tune_steps

from .gwas_genomes import LONG_RANGE, LONG_RANGE_CHROMOSOME, Genome

_ROWS_AT_ONCE = 250
_COHORTS = (0.4, 0.15, 0.15, 0.15, 0.15)  # shares of a meta-analysis


@dataclass(frozen=True, kw_only=True)
class StudyDesign:
    """How a study is simulated.

    lacking: the share of variants that each of a meta-analysis's four small cohorts lacks.
    locus_h2: what one variant in long-range LD explains, on top of h².
    prevalence: the share of cases, whose liability has this h². 0 is a continuous trait.
    african_target: the target is a small African study, and the European one is the second population.
    r_g: the correlation of the target's effects with the second population's.
    """

    h2: float = 0.1
    panel: str = "panel"
    panel_size: int = 500
    lacking: float = 0
    locus_h2: float = 0
    prevalence: float = 0
    african_target: bool = False
    r_g: float = 1

    @property
    def chromosomes(self) -> list[int]:
        return [1, 2, 3, 4, LONG_RANGE_CHROMOSOME if self.locus_h2 else 5]


SETTINGS = {
    "matched, 500": StudyDesign(),
    "matched, 2,000": StudyDesign(panel_size=2000),
    "drifted, 500": StudyDesign(panel="drifted panel"),
    "drifted, 2,000": StudyDesign(panel="drifted panel", panel_size=2000),
    "uneven N": StudyDesign(lacking=0.25),
    "large locus": StudyDesign(h2=0.05, locus_h2=0.05),
    "strong signal": StudyDesign(h2=0.5),
    "cases and controls": StudyDesign(h2=0.2, prevalence=0.2),
    "two ancestries": StudyDesign(african_target=True),
    "unequal effects": StudyDesign(african_target=True, r_g=0.7),
}


@dataclass(frozen=True, eq=False)
class Study:
    """The files for `tune`, the target's first, and the people who test a score.

    test_counts: (typed variants, people). expected: each test person's mean trait given all the genotypes,
    in standard deviations. importance: their weights, which balance cases and controls.
    """

    sources: list[Source]
    names: pd.Index
    test_counts: np.ndarray
    expected: Floats
    importance: Floats

    def moments(self, weights: Floats) -> tuple[Floats, Floats]:
        """cov(score, trait) and var(score) for weights per counted allele, (scores, typed variants)."""
        scores = _weighted_sums(weights, self.test_counts)
        scores -= (scores @ self.importance)[:, None]
        return scores @ (self.expected * self.importance), scores**2 @ self.importance

    def true_r2(self, weights: Floats) -> Floats:
        """Each score's R² in the test people. It is negative if the score runs backwards."""
        covariance, variance = self.moments(weights)
        return covariance * np.abs(covariance) / np.maximum(variance, 1e-300)

    def aligned(self, names: pd.Series, alleles: pd.Series, weights: pd.Series) -> Floats:
        """A scoring file's weights per counted allele, (1, typed variants)."""
        signed = np.where(alleles == "A", weights, -weights)
        return np.bincount(self.names.get_indexer(pd.Index(names)), signed, len(self.names))[None] * 1.0


def tuned(sources: list[Source], seed: int, **options: Any) -> TunedScore:
    return complete(tune_steps(sources, seed=seed, **options))


def written(study: Study, result: TunedScore) -> Floats:
    return study.aligned(*(result.weights[column] for column in ("rsID", "effect_allele", "effect_weight")))


def write_study(folder: Path, genome: Genome, setting: StudyDesign, causal: float, seed: int) -> Study:
    """Draw effects for this share of the variants, run the GWAS, and write it with its panel."""
    rng, typed = np.random.default_rng(seed), genome.typed
    effect = _effects(genome, setting, causal, rng)
    of_target = effect if setting.r_g == 1 else _correlated(effect, genome, setting, rng)
    variants = pd.DataFrame({"CHR": genome.chromosome, "POS": genome.position})[typed]
    variants = variants.assign(SNP=[f"rs{j + 1}" for j in np.flatnonzero(typed)], A1="A", A2="G")
    groups = [("african study", "african panel")] * setting.african_target + [("study", setting.panel)]
    sources = []
    for number, (study, panel) in enumerate(groups):
        genetic = _genetic_values(effect if number else of_target, genome.counts[study])
        y = genetic + np.sqrt(1 - genetic.var()) * rng.standard_normal(len(genetic))
        if setting.prevalence:
            y = (y > ndtri(1 - setting.prevalence)) * 1.0
        sources.append(Source(folder / f"gwas{number}.tsv", folder / f"panel{number}"))
        table = variants.assign(**_gwas(genome.counts[study][typed], y, setting, rng))
        table.to_csv(sources[-1].sumstats, sep="\t", index=False, float_format="%.6g")
        names = {"chromosome": "CHR", "sid": "SNP", "bp_position": "POS", "allele_1": "A1", "allele_2": "A2"}
        properties = {name: variants[column].to_numpy() for name, column in names.items()}
        panel_counts = np.ascontiguousarray(genome.counts[panel][typed, : setting.panel_size])
        to_bed(
            f"{sources[-1].panel}.bed",
            panel_counts.T,
            properties=properties | {"pheno": ["-9"] * panel_counts.shape[1]},
            num_threads=1,
        )
    test = genome.counts["african test" if setting.african_target else "test"]
    expected = _genetic_values(of_target, test)
    importance = np.ones(len(expected))
    if setting.prevalence:  # an effective N describes a study with as many cases as controls
        risk = ndtr((expected - ndtri(1 - setting.prevalence)) / np.sqrt(1 - setting.h2))
        as_case, as_control = risk / risk.mean(), (1 - risk) / (1 - risk.mean())
        importance = as_case + as_control
        expected = (as_case - as_control) / importance
    return Study(sources, pd.Index(variants["SNP"]), test[typed], expected, importance / importance.sum())


def _weighted_sums(weights: Floats, counts: np.ndarray) -> Floats:
    parts = (slice(j, j + _ROWS_AT_ONCE) for j in range(0, len(counts), _ROWS_AT_ONCE))
    total = np.zeros((len(weights), counts.shape[1]))
    for rows in parts:
        total += weights[:, rows].astype(np.float32) @ counts[rows].astype(np.float32)
    return total


def _genetic_values(effect: Floats, counts: np.ndarray) -> Floats:
    values = _weighted_sums(effect[None, effect != 0], counts[effect != 0])[0]
    return values - values.mean()


def _effects(genome: Genome, setting: StudyDesign, causal: float, rng: np.random.Generator) -> Floats:
    """Effects per allele. On the standardised scale they are Gaussian, and explain h² in Europeans."""
    counts = genome.counts["panel"]
    sd, p = counts.std(axis=1), len(counts)
    effect = rng.standard_normal(p) * (rng.permutation(p) < causal * p) / sd
    effect *= np.sqrt(setting.h2) / _genetic_values(effect, counts).std()
    if setting.locus_h2:
        inside = (genome.position > LONG_RANGE[0]) & (genome.position < LONG_RANGE[1]) & (sd > 0.5)
        locus = rng.choice(np.flatnonzero(inside & (genome.chromosome == LONG_RANGE_CHROMOSOME)))
        effect[locus] += np.sqrt(setting.locus_h2) / sd[locus]
    return effect


def _correlated(effect: Floats, genome: Genome, setting: StudyDesign, rng: np.random.Generator) -> Floats:
    """Other effects of the same causal variants, whose correlation with these is r_g in expectation."""
    counts = genome.counts["panel"]
    own = rng.standard_normal(len(effect)) * (effect != 0) / counts.std(axis=1)
    own *= np.sqrt(setting.h2) / _genetic_values(own, counts).std()
    return setting.r_g * effect + np.sqrt(1 - setting.r_g**2) * own


def _gwas(counts: np.ndarray, y: Floats, setting: StudyDesign, rng: np.random.Generator) -> dict[str, Floats]:
    """Regress y on each variant, in the cohorts that have it. For cases and controls it is the score test."""
    shares = _COHORTS if setting.lacking else (1,)
    cohort = np.eye(len(shares))[rng.choice(len(shares), size=len(y), p=shares)]
    has = rng.random((len(counts), len(shares))) >= setting.lacking * (np.arange(len(shares)) > 0)
    design = np.hstack([cohort, cohort * (y - y.mean())[:, None]]).astype(np.float32)
    totals = []
    for start in range(0, len(counts), _ROWS_AT_ONCE):
        x = counts[start : start + _ROWS_AT_ONCE].astype(np.float32)
        totals.append(np.hstack([x @ design, x**2 @ design[:, : len(shares)]]))
    sum_x, sum_xy, sum_xx = (
        (part * has).sum(axis=1) for part in np.split(np.vstack(totals) * 1.0, 3, axis=1)
    )
    n, sum_y = has @ cohort.sum(axis=0), has @ design[:, len(shares) :].sum(axis=0)
    squares = np.maximum(sum_xx - sum_x**2 / n, 1e-6)
    beta = (sum_xy - sum_x * sum_y / n) / squares
    se, frequency = np.sqrt(np.maximum(y.var() / squares - beta**2 / n, 1e-12)), sum_x / n / 2
    if setting.prevalence:
        beta, se, n = beta / y.var(), se / y.var(), 4 * n * y.var()
    return {"N": n.round(), "AF1": frequency, "BETA": beta, "SE": se, "P": 2 * ndtr(-np.abs(beta / se))}
