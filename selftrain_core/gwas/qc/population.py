"""Take one population from its files to standardised statistics that line up with its panel."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ...model.heritability import MIN_H2, ldsc_h2
from ...progress import Steps, finished, part, working
from .. import limits
from ..errors import column_options, quoted, set_column
from ..io import formats
from ..io.detect import list_columns
from ..io.layout import Preview, preview
from ..io.ld_references import LDReference, open_panel
from ..io.reference import MAX_MISSING, Reference, is_rare
from ..io.source import Source
from ..io.variant_lists import is_plink_list
from . import alleles, coverage, effects, frequencies, sample_size, signs
from .coverage import check_enough
from .extract import extract_rows
from .ledger import LOW_INFO, MIN_INFO, RARE, Ledger
from .people import with_checked_people
from .sites import Sites
from .study_sd import with_study_sd
from .sumstats import read_sumstats
from .thinning import thinned

_KEPT = ["variant", "id", "chromosome", "position", "a1", "a2", "sd", "r", "n", "block", "region"]
_KEPT += ["sign", "flipped", "ambiguous", "by_id"]


@dataclass(frozen=True, eq=False)
class Population:
    """A study after quality control.

    Attributes
    ----------
    variants
        The variants in use, in genome order, with the panel's ID and alleles. The statistic r is for a1.
    h2
        Their heritability, by LD score regression.
    fst
        The F_ST between the study and its panel, if the file has allele frequencies.
    """

    layout: Preview
    reference: Reference
    variants: pd.DataFrame
    h2: float
    ledger: Ledger
    fst: float | None = None


def checked_layout(source: Source) -> Preview:
    """Preview the GWAS file, and refuse it if it lacks something that a run needs."""
    ledger = Ledger(source.sumstats_name)
    layout = preview(source.sumstats, name=ledger.name, columns=source.columns)
    problems = list(layout.problems)
    # A GWAS-VCF's header gives each study's size, so which study is meant must be settled first.
    if source.n is None and not layout.has_n and not (layout.packed and layout.problems):
        problems.append(_missing_n(layout))
    if layout.problems:
        problems.append(f"Its columns are {list_columns(layout.header)}.")
    if problems:
        message = " ".join(problems)
        raise ledger.error(message[0].lower() + message[1:])
    if source.extract is not None:
        # This refuses a wrong path before the GWAS is read, which takes long.
        is_plink_list(Path(source.extract), source.extract_name)
    return layout


def prepare(source: Source, layout: Preview, seed: int) -> Steps[Population]:
    """Read, match and check one study. Whatever is dropped or assumed goes into its ledger."""
    ledger = Ledger(source.sumstats_name)
    reference = yield from part(
        open_panel(source.panel, source.panel_name, seed, source.panel_people), 0, 0.1
    )
    _report_assumptions(layout, reference, ledger)
    rows = yield from part(_matched_rows(source, layout, reference, ledger), 0.1, 0.55)
    if not isinstance(reference, LDReference):
        reference = with_checked_people(reference, ledger)
    summary = yield from part(reference.summarise(rows["variant"].to_numpy()), 0.55, 0.65)
    rows = alleles.without_duplicates(sample_size.with_plausible_n(rows.join(summary), ledger), ledger)
    rows = ledger.drop(rows, rows["missing"] > MAX_MISSING, f"over {MAX_MISSING:.0%} missing in the panel")
    rows = ledger.drop(rows, is_rare(rows), RARE)
    if "info" in rows:  # a negative INFO stands for a missing one
        rows = ledger.drop(rows, rows["info"].between(0, MIN_INFO, inclusive="left"), LOW_INFO)
    check_enough(rows, ledger)
    people = len(reference.people)
    rows = frequencies.without_minor_frequencies(rows, layout, ledger)
    fst = frequencies.check_frequencies(rows, layout, people, ledger)
    rows = frequencies.without_frequency_outliers(
        alleles.orient_ambiguous_variants(rows, ledger), people, ledger
    )
    rows = sample_size.with_n_from_standard_errors(rows, ledger)
    rows = rows.assign(z=rows["z"] * rows["sign"])
    check_enough(rows, ledger)
    coverage.check_not_selected(rows["z"], ledger)
    if isinstance(reference, LDReference):
        reference = yield from part(thinned(reference, rows["variant"].to_numpy(), seed, ledger), 0.65, 0.85)
    rows = yield from part(signs.with_ld(rows, reference), 0.85, 1)
    rows = signs.without_contradictions(rows, ledger)
    check_enough(rows, ledger)
    coverage.check_losses(len(rows), ledger)
    rows = with_study_sd(rows.assign(r=rows["z"] / np.sqrt(rows["n"] + rows["z"] ** 2)), ledger)
    h2 = ldsc_h2(*(rows[column].to_numpy() for column in ("r", "n", "ld_score")))
    yield finished(Population(layout, reference, rows[_KEPT].reset_index(drop=True), h2, ledger, fst))


def _matched_rows(
    source: Source, layout: Preview, reference: Reference, ledger: Ledger
) -> Steps[pd.DataFrame]:
    """Read the rows that are variants of the panel, with their z and n, in genome order."""
    sites = Sites(reference.variants, reference.name)
    rows = yield from part(read_sumstats(Path(source.sumstats), layout, sites, ledger), 0, 0.9)
    rows = effects.with_z(sites.drop_if_other_build(rows, ledger), layout, ledger)
    rows = sample_size.with_n(rows, layout, source.n, ledger)
    yield working(f"Matching the alleles of {ledger.name}", 0.9)
    located = len(rows)
    rows = alleles.harmonise(rows, sites, ledger)
    coverage.check_overlap(rows, located, sites, ledger)
    if source.extract is not None:
        extracting = extract_rows(rows, Path(source.extract), source.extract_name, sites, ledger)
        rows = yield from part(extracting, 0.95, 1)
    yield working(f"Matching the alleles of {ledger.name}", 1)
    yield finished(in_genome_order(rows, reference))


def in_genome_order(rows: pd.DataFrame, reference: Reference) -> pd.DataFrame:
    """Give the rows the panel's ID, position and alleles, and sort them regardless of either file's order."""
    own = reference.variants.iloc[rows["variant"].to_numpy()]
    rows = rows.reset_index(drop=True)
    rows[own.columns] = own.reset_index(drop=True)
    tied = rows["site"].duplicated().any()
    return rows.sort_values(["site", "a1", "a2"] if tied else "site", ignore_index=True)


def _missing_n(layout: Preview) -> str:
    if layout.format == formats.MTAG:
        return (
            "Its N is that of the single trait, and MTAG's statistics are worth more people. Give the "
            "GWAS-equivalent sample size from MTAG's log (--n N)."
        )
    options = column_options([{"n": name} for name in layout.n_candidates])
    choose = f" If a column has it, choose that {options}." if layout.n_candidates else ""
    return (
        "No column gives the sample size, and the split needs it. Give it yourself (--n N); for cases and "
        f"controls, give 4/(1/cases + 1/controls).{choose}"
    )


def _report_assumptions(layout: Preview, reference: Reference, ledger: Ledger) -> None:
    if "effect_allele" in layout.guessed:
        taken, other = layout.columns["effect_allele"], layout.columns.get("other_allele")
        ledger.warn(
            f"the format is not a known one, and {quoted(taken)} was taken as the effect allele. Tools "
            "differ: in MungeSumstats it is A2. If the study's notes name the other allele, the score runs "
            f"backwards: {set_column('effect_allele', *filter(None, [other]))}."
        )
    if layout.other_effects:
        ledger.notes.append(
            f"It has other effects, which were not used: {list_columns(layout.other_effects)}."
        )
    if isinstance(reference, LDReference):
        ledger.notes.append(
            f"{reference.name} is an LD reference of {reference.n_people:,} people ({reference.size_source})."
            " Any LD between its blocks is unknown, and makes the pseudo-R² too high."
        )
    if reference.n_people < limits.ADVISED_PEOPLE:
        ledger.warn(
            f"its panel has only {reference.n_people} people, so its LD is noisy and the choice is "
            f"rough. Use a panel of {limits.ADVISED_PEOPLE} or more."
        )
    if reference.n_people > len(reference.people) and not isinstance(reference, LDReference):
        ledger.notes.append(f"A random {len(reference.people):,} of the panel's people were used.")


def check_h2(population: Population) -> None:
    """Warn if the heritability, on which LDpred2's grid is centred, is implausible."""
    h2, ledger = population.h2, population.ledger
    if h2 < MIN_H2:
        ledger.warn(
            f"the heritability estimate is {h2:.2g}, which is negative or too small to use, so LDpred2 "
            f"assumes {MIN_H2}. The study may be too small, or its statistics deflated: check N and the "
            "standard errors."
        )
    elif h2 > 1:
        ledger.warn(
            f"the heritability estimate is {h2:.3g}, and a true one is at most 1. N may be too small, or the "
            "statistics inflated: check N, and give it yourself if need be (--n N)."
        )
