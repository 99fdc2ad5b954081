"""Restrict a study to a list of variant IDs, or to the variants in a cohort's .bim or .pvar."""

import re
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from ...arrays import Bools
from ...progress import Steps, finished, part, working
from .. import limits
from ..errors import InputError
from ..io import values
from ..io.plink_text import read_variants
from ..io.text import read_chunks
from ..io.vcf import TEXT
from . import alleles
from .ledger import NOT_EXTRACTED, Ledger
from .sites import Sites

# A .pvar's header, or a row of a .bim: chromosome, ID, centimorgans, position and two alleles.
_BIM_CELLS = (
    rb"(chr)?(\d\d?|[xym]\w?)",
    rb"[^\s,;]+",
    rb"[-\d.e]+(,\d+)?",
    rb"[\d.,]+",
    rb"[^\s,;]+",
    rb"\w",
)
_PLINK_LINE = re.compile(rb'(?i)[ \t"]*(#CHROM\W|' + rb'[ \t,;"]+'.join(_BIM_CELLS) + rb")")


def is_plink_list(path: Path, name: str) -> bool:
    """Tell a .bim or .pvar from a list of IDs by its first lines. An unreadable file is refused."""
    with closing(read_chunks(path, name, 2**20)) as chunks:
        start = next(chunks, None)
    if start is None or not start.data.strip():
        raise InputError(f"{name} is empty. Give a list of variant IDs, or a .bim or .pvar file.")
    return any(_PLINK_LINE.match(line[:200]) for line in start.data.split(b"\n", 10_000))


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
    """Any word of the file is an ID, as in PLINK. It may be the panel's, the study's, or chr:pos."""
    own_ids, listed = (
        pd.Index(rows["id"].str.lower().to_numpy(object), dtype=object),
        np.zeros(len(rows), bool),
    )
    for chunk in read_chunks(path, name):
        words = re.sub(r"[,;|\"']", " ", chunk.data.decode().lower()).split()
        if words:
            ids = pd.Series(pa.array(words, pa.large_string()), dtype=TEXT)
            locus = ids.str.extract(values.LOCUS).fillna("")
            found = sites.locate(ids, locus["chromosome"], locus["position"])["site"]
            listed |= rows["site"].isin(found).to_numpy() | own_ids.isin(words)
        yield working(f"Reading {name}", chunk.share)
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
