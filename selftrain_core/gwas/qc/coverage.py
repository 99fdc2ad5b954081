"""Check that a GWAS file and its panel cover the same variants, and that the rows were not selected by P."""

import numpy as np
import pandas as pd

from ...arrays import Ints
from .. import limits
from ..io import values
from .alleles import MISMATCH
from .ledger import EXACT_COPY, LOW_INFO, NOT_ADDITIVE, NOT_EXTRACTED, NOT_FOUND, RARE, Ledger
from .sites import Sites


def check_enough(rows: pd.DataFrame, ledger: Ledger) -> None:
    """Refuse to go on with too few variants, and name the main reasons for dropping the others."""
    if len(rows) < limits.MIN_VARIANTS:
        raise ledger.error(
            f"{len(rows):,} variants are left of {ledger.rows:,} rows, and a score needs at least "
            f"{limits.MIN_VARIANTS}. Most were dropped for these reasons, so mend them first: "
            f"{ledger.main_losses}."
        )


def check_overlap(rows: pd.DataFrame, located: int, sites: Sites, ledger: Ledger) -> None:
    """Refuse a file that hardly matches the panel, and warn if either lacks much of the other.

    `located` is the number of rows that were at the panel's sites before their alleles were compared.
    """
    found = rows["site"].nunique()
    if located < limits.MIN_VARIANTS <= ledger.rows - ledger.dropped[NOT_FOUND]:
        check_enough(rows, ledger)
    expected = min(ledger.rows - ledger.dropped[NOT_ADDITIVE], len(sites))
    # Some positions from another build match a dense panel by chance, mostly with the wrong alleles.
    by_chance = ledger.dropped[MISMATCH] > 0.4 * located and rows["by_id"].mean() < 0.5
    if found < limits.MIN_VARIANTS or found < 0.05 * expected or by_chance:
        raise ledger.error(sites.explain_poor_match(len(rows), ledger))
    _check_panel_places(sites, ledger)
    _check_panel_chromosomes(sites, ledger)
    if short := _chromosomes_cut_short(sites.variants, rows["variant"].to_numpy()):
        ledger.warn(
            f"it has nothing for the end, or for all, of the panel's chromosome {_listed(short)}. If the "
            "study covered more, the file is truncated: copy it again."
        )
    elif found < 0.5 * len(sites):
        ledger.warn(
            f"it covers only {found:,} of the panel's {len(sites):,} sites. If the study covered more, the "
            "file is truncated or names its variants in another way: check it."
        )


def check_not_selected(z: pd.Series, ledger: Ledger) -> None:
    """Warn if the z near 0 are missing, as in a file of significant or lead variants.

    However strong the signal, the density of |z| falls from 0. So at least an eighth of all rows lie under a
    quarter of the median.
    """
    near_zero = (z.abs() < z.abs().median() / 4).mean()
    if near_zero < 0.04:
        ledger.warn(
            f"only {near_zero:.1%} of its z are near 0, where a whole study has over 12%, so the rows seem "
            "to have been selected by P-value. Selected noise looks like signal: the pseudo-R² is inflated "
            "and cannot be trusted, and the score may predict nothing. Give the study's full results."
        )


def check_losses(used: int, ledger: Ledger) -> None:
    """Warn if quality control dropped over a fifth of the rows that are wanted, and common in the panel."""
    expected = (NOT_FOUND, NOT_ADDITIVE, NOT_EXTRACTED, EXACT_COPY, RARE)
    lost = {reason: count for reason, count in ledger.dropped.most_common() if reason not in expected}
    if sum(lost.values()) > used / 4:
        reason, count = next(iter(lost.items()))
        keep = " To keep them, choose no column for info (--column info=)." if reason == LOW_INFO else ""
        ledger.warn(
            f"only {used:,} of the {used + sum(lost.values()):,} rows of common variants could be used. "
            f"The main loss is {count:,} for this reason, so check it: {reason}.{keep}"
        )


def _check_panel_places(sites: Sites, ledger: Ledger) -> None:
    chromosome, position = sites.variants["chromosome"], sites.variants["position"]
    unplaced = ((chromosome > 0) & (position == 0)).sum()
    if min(unplaced, ledger.dropped[NOT_FOUND]) > 0.01 * len(sites):
        ledger.warn(
            f"{unplaced:,} variants of the panel, {sites.name}, have position 0. They were left out even if "
            "their IDs match, because LD blocks and the weights need each variant's place. Add their "
            "positions."
        )


def _check_panel_chromosomes(sites: Sites, ledger: Ledger) -> None:
    in_panel = set(np.unique(sites.variants["chromosome"]).tolist())
    lacking = [number for number in range(1, values.AUTOSOMES + 1) if number not in in_panel]
    remedy = (
        "The score covers only part of the genome. Give a panel of all chromosomes, or one for each, with @ "
        "for the number in its prefix."
    )
    stated = ledger.rows_by_chromosome
    if absent := [number for number in lacking if stated[number] > 0.002 * ledger.rows]:
        ledger.warn(
            f"the panel, {sites.name}, lacks chromosome {_listed(absent)}, where {stated[absent].sum():,} of "
            f"its {ledger.rows:,} rows are. {remedy}"
        )
    elif lacking and not stated[1:].any() and ledger.dropped[NOT_FOUND] > 0.02 * ledger.rows:
        ledger.warn(
            f"the panel, {sites.name}, lacks chromosome {_listed(lacking)}, and "
            f"{ledger.dropped[NOT_FOUND]:,} of its {ledger.rows:,} rows were not found and may be there. "
            f"{remedy}"
        )


def _chromosomes_cut_short(variants: pd.DataFrame, matched: Ints) -> list[int]:
    """Return the chromosomes where over a tenth of the panel's variants lie beyond the last one matched."""
    chromosome, position = variants["chromosome"].to_numpy(), variants["position"].to_numpy()
    last = np.zeros(values.AUTOSOMES + 1, int)
    np.maximum.at(last, chromosome[matched], position[matched])
    beyond = pd.Series(position > last[chromosome]).groupby(chromosome).mean()
    return [int(number) for number in beyond.index[beyond > 0.1] if number != values.SEX_OR_OTHER]


def _listed(numbers: list[int]) -> str:
    return ", ".join(map(str, numbers))
