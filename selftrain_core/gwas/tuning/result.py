"""The result of `tune`: the tuned score, and an account of each file that was read."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ...estimators.method import Grid, Hyperparameter
from ...estimators.registry import METHODS
from ..qc.population import Population
from .grid import CANDIDATE


@dataclass(frozen=True, eq=False)
class Reading:
    """What became of one GWAS file. rows = used + the sum of dropped["rows"].

    by_position, swapped, flipped, ambiguous: how many of the variants used were found by position, had the
    panel's second allele as their effect allele, were on the other strand, and are A/T or C/G.
    n: the median sample size. h2: the heritability of the variants used, by LD score regression.
    ld_mismatch: about 1 or less if the z-scores follow the panel's LD, and NaN if that could not be measured.
    """

    sumstats: str
    panel: str
    format: str
    columns: dict[str, str]
    people: int
    panel_variants: int
    rows: int
    used: int
    by_position: int
    swapped: int
    flipped: int
    ambiguous: int
    blocks: int
    n: float
    h2: float
    dropped: pd.DataFrame
    notes: tuple[str, ...]
    ld_mismatch: float

    def __repr__(self) -> str:
        return f"Reading({self.sumstats!r}, format={self.format!r}, {self.used:,} of {self.rows:,} rows used)"


@dataclass(frozen=True, eq=False)
class TunedScore:
    """A polygenic score, as `tune` returns it.

    Attributes
    ----------
    weights : pandas.DataFrame
        The columns of a PGS Catalog scoring file. `effect_weight` is in standard deviations of the trait
        per copy of the effect allele: the trait's regression on the score has a slope of about 1.
    model : str
        The name of the chosen candidate or ensemble. `members` lists its parts.
    pseudo_r2 : float
        The chosen model's R² on the validation statistics, ⟨r_v, β̂⟩² / β̂ᵀΣβ̂. It estimates the true R² in
        the GWAS's population, unless a warning says that it cannot be trusted.
    pseudo_r2_se : float
        Its standard error, from the noise of the study, of the split and of the panel. It does not include
        the bias from a mismatched panel or from inflated statistics.
    test_r2, test_r2_se : float or None
        The weights' R² in the GWAS given as `test_sumstats`, negative if they run backwards, and its
        standard error.
    test_reading : Reading or None
        What was read, matched and dropped in that file.
    warnings : tuple of str
        What may have made the score worse, each with its remedy.
    readings : tuple of Reading
        What was read, matched and dropped in each GWAS file, the target's first.
    methods : tuple of str
        The methods that were tuned. A user's own estimator has the name of its class.
    seed : int
        The seed of all random draws.
    grid : Grid
        The settings that were tried.
    build, trait : str or None
        The genome build and the trait's name, for the scoring file's header.
    input_files : tuple of Path
        The files that were read. Saving the result never replaces one of them.

    Examples
    --------
    >>> from selftrain_core import tune
    >>> from selftrain_core.gwas.datasets import write_example
    >>> files = write_example("example", blocks=4, people=300).sources[0]
    >>> score = tune(files.sumstats, files.panel, methods=["ridge"])
    >>> score
    TunedScore(model='block ridge θ=...', pseudo_r2=0..., 400 weights, 0 warnings)
    >>> len(score.to_frame())  # one row for each candidate
    25
    """

    weights: pd.DataFrame
    model: str
    pseudo_r2: float
    warnings: tuple[str, ...]
    readings: tuple[Reading, ...]
    methods: tuple[str, ...]
    seed: int
    grid: Grid
    _candidates: pd.DataFrame
    build: str | None = None
    trait: str | None = None
    input_files: tuple[Path, ...] = ()
    pseudo_r2_se: float = float("nan")
    test_r2: float | None = None
    test_r2_se: float | None = None
    test_reading: Reading | None = None

    def to_frame(self) -> pd.DataFrame:
        """Every candidate with its settings, pseudo-R² (negative if it predicts backwards) and status."""
        return self._candidates.copy()

    @property
    def members(self) -> pd.DataFrame:
        """The candidates in the chosen model, with their weights ω and their shares of its variance."""
        columns = ["population", "method", "label", "pseudo_r2", "weight", "variance_share"]
        return self._candidates.loc[self._candidates["weight"] > 0, columns].reset_index(drop=True)

    def trained_on(self, population: int) -> str:
        """The GWAS file of a `population` in `members` or `to_frame`, where 0 is all of them, pooled."""
        return self.readings[population - 1].sumstats if population else "all studies, pooled"

    def __repr__(self) -> str:
        return (
            f"TunedScore(model={self.model!r}, pseudo_r2={self.pseudo_r2:.4g}, "
            f"{len(self.weights):,} weights, {len(self.warnings)} warnings)"
        )


def method_title(key: str) -> str:
    """What reports call one of a result's `methods`."""
    return METHODS[key].title if key in METHODS else key


def method_axes(key: str) -> tuple[Hyperparameter, ...]:
    """The settings along the tuning curve of one of a result's `methods`."""
    return METHODS[key].gwas_axes if key in METHODS else (CANDIDATE,)


def reading(population: Population, ld_mismatch: float) -> Reading:
    """Summarise what was read and checked for one population."""
    ledger, used, reference = population.ledger, population.variants, population.reference
    dropped = [
        (why, rows, ", ".join(ledger.examples.get(why, []))) for why, rows in ledger.dropped.most_common()
    ]
    return Reading(
        sumstats=ledger.name,
        panel=reference.name,
        format=population.layout.format,
        columns=population.layout.columns,
        people=reference.n_people,
        panel_variants=len(reference.variants),
        rows=ledger.rows,
        used=len(used),
        by_position=int((~used["by_id"]).sum()),
        swapped=int((used["sign"] < 0).sum()),
        flipped=int(used["flipped"].sum()),
        ambiguous=int(used["ambiguous"].sum()),
        blocks=used["block"].nunique(),
        n=float(used["n"].median()),
        h2=population.h2,
        dropped=pd.DataFrame(dropped, columns=["reason", "rows", "examples"]),
        notes=tuple(dict.fromkeys(ledger.notes)),
        ld_mismatch=ld_mismatch,
    )
