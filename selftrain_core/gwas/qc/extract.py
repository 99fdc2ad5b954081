"""Restrict a study to a list of variant IDs, or to the variants in a cohort's .bim or .pvar."""

from pathlib import Path

import numpy as np
import pandas as pd

from ...arrays import Bools
from ...progress import Steps, finished, part, working
from .. import limits
from ..io import values
from ..io.plink_text import read_variants
from ..io.variant_lists import is_plink_list, read_ids
from ..io.vcf import TEXT
from . import alleles
from .ledger import NOT_EXTRACTED, Ledger
from .sites import Sites


def extract_rows(
    rows: pd.DataFrame, path: Path, name: str, sites: Sites, ledger: Ledger
) -> Steps[pd.DataFrame]:
    """Keep the rows, already matched to the panel, whose variants the file lists."""
    find = _in_cohort if is_plink_list(path, name) else _in_list
    listed = yield from part(find(rows, path, name, sites, ledger))
    if listed.sum() < limits.MIN_VARIANTS:
        raise ledger.error(
            f"only {listed.sum():,} of the {len(rows):,} variants shared with the panel are in {name}, "
            f"and a score needs at least {limits.MIN_VARIANTS}. Check that it has the panel's IDs, or the "
            "positions of its genome build."
        )
    ledger.notes.append(
        f"{listed.sum():,} of the {len(rows):,} variants shared with the panel are in {name}."
    )
    yield finished(ledger.drop(rows, ~listed, NOT_EXTRACTED))


def _in_list(rows: pd.DataFrame, path: Path, name: str, sites: Sites, _: Ledger) -> Steps[Bools]:
    """An ID in the file may be the panel's, the study's, or chr:pos."""
    own_ids, listed = (
        pd.Index(rows["id"].str.lower().to_numpy(object), dtype=object),
        np.zeros(len(rows), bool),
    )
    for ids, share in read_ids(path, name):
        if len(ids):
            locus = ids.str.extract(values.LOCUS).fillna("")
            found = sites.locate(ids, locus["chromosome"], locus["position"])["site"]
            listed |= rows["site"].isin(found).to_numpy() | own_ids.isin(ids.str.lower().tolist())
        yield working(f"Reading {name}", share)
    yield finished(listed)


def _in_cohort(rows: pd.DataFrame, path: Path, name: str, sites: Sites, ledger: Ledger) -> Steps[Bools]:
    """Match a cohort's variants to the panel as a study's are: by ID or position, and then by alleles."""
    parts, own_ledger = [], Ledger(name)
    for variants, share in read_variants(path, name):
        text = variants[["chromosome", "position"]].astype(str).astype(TEXT)
        found = sites.locate(variants["id"], text["chromosome"], text["position"])
        # PLINK writes 0 for the first allele of a variant that is monomorphic in the cohort.
        found = found.assign(id=variants["id"], effect_allele=variants["a2"], other_allele=variants["a1"])
        parts.append(found[found["site"] >= 0])
        yield working(f"Reading {name}", share)
    cohort = sites.drop_if_other_build(pd.concat(parts, ignore_index=True), own_ledger)
    cohort = alleles.harmonise(cohort, sites, own_ledger)
    cohort = cohort[cohort["variant"].isin(rows["variant"])]
    ledger.warnings += own_ledger.warnings
    if differing := (~cohort["by_id"] | cohort["flipped"]).sum():
        ledger.warn(
            f"{differing:,} variants have another ID or strand in {name} than in the panel, whose IDs and "
            "alleles the weights carry. plink2 --score would skip them: give the cohort the panel's IDs and "
            "strand, or score by position, as pgsc_calc does."
        )
    yield finished(rows["variant"].isin(cohort["variant"]).to_numpy())
