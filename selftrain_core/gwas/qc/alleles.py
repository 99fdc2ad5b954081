"""Harmonise effect alleles with the reference panel, whatever their order or their strand."""

import numpy as np
import pandas as pd

from ...arrays import Bools
from ..io.values import complements
from .ledger import EXACT_COPY, Ledger
from .sites import Sites

MISMATCH = "alleles differ from the panel's"
CLEAR_MAF = 0.4  # above it, a frequency cannot tell the two alleles apart

_STRAY_SHARE = 0.001  # a file with no more than this on the other strand is on one strand


def harmonise(rows: pd.DataFrame, sites: Sites, ledger: Ledger) -> pd.DataFrame:
    """Keep the rows whose alleles fit exactly one variant of the panel, and add these columns.

    variant: its row in the panel. sign: −1 if the effect allele is a2. flipped: read from the other strand.
    ambiguous: A/T or C/G, whose sign is provisional until `orient_ambiguous_variants` has run.
    doubtful: matched only by complementing a lone effect allele, which may be a third allele instead.
    """
    rows = rows.reset_index(drop=True)
    owner, variant = sites.members(rows["site"].to_numpy())
    a1, a2 = (sites.variants[c].to_numpy(object)[variant] for c in ("a1", "a2"))
    effect, other = (rows[c].to_numpy(object)[owner] for c in ("effect_allele", "other_allele"))
    alone = other == ""

    def signs(one: np.ndarray, two: np.ndarray) -> np.ndarray:
        forward, backward = (one == a1) & (alone | (two == a2)), (one == a2) & (alone | (two == a1))
        return (forward.astype(np.int8) - backward) * (one != "")

    direct, across = signs(effect, other), signs(complements(effect), complements(other))
    ambiguous = complements(a1) == a2
    has_direct = np.bincount(owner, direct != 0, len(rows)) > 0
    flipped = (across != 0) & ~has_direct[owner]
    # Given one allele only, a C at an A/G site may be a strand flip or a third allele. The other rows decide.
    doubtful = flipped & alone
    if doubtful.sum() > 0.95 * (alone & ~ambiguous & ((direct != 0) | flipped)).sum():
        doubtful = np.zeros_like(doubtful)
    pairs = pd.DataFrame(
        {"variant": variant, "sign": np.where(flipped, across, direct), "flipped": flipped}
        | {"ambiguous": ambiguous, "doubtful": doubtful},
        index=owner,
    )
    pairs = pairs[pairs["sign"] != 0]
    found = np.bincount(pairs.index, minlength=len(rows))
    rows = ledger.drop(rows, found == 0, MISMATCH)
    rows = ledger.drop(rows, found[rows.index] > 1, "fits several variants of the panel")
    return rows.join(pairs[found[pairs.index] == 1])


def without_duplicates(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Leave one row for each variant, in a way that does not depend on the order of the rows.

    Copies count once. Of rows that disagree, those with quite another minor allele frequency than the panel's
    are other variants at the same site. If several remain, all are dropped.
    """
    shared = rows["variant"].duplicated(keep=False)
    if not shared.any():
        return rows
    facts = [c for c in ("variant", "sign", "flipped", "z", "n", "frequency") if c in rows]
    rows = ledger.drop(rows, rows.duplicated(facts), EXACT_COPY)
    if "frequency" in rows:
        theirs, ours = (0.5 - (rows[column] - 0.5).abs() for column in ("frequency", "panel_frequency"))
        is_rival = rows["variant"].duplicated(keep=False) & (theirs >= 0)
        rows = ledger.drop(rows, is_rival & (theirs < ours / 5), "a rarer variant at the site of the panel's")
    return ledger.drop(rows, rows["variant"].duplicated(keep=False), "duplicate rows that disagree")


def orient_ambiguous_variants(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Orient the A/T and C/G variants, whose alleles are the same on both strands.

    If all other variants lie on one strand and no frequency speaks against it, so do these. Otherwise only a
    frequency far from ½ can orient one.
    """
    ambiguous = rows["ambiguous"].to_numpy()
    share = rows["flipped"][~ambiguous].mean() if not ambiguous.all() else 0.5
    clear, opposite = _frequency_evidence(rows)
    clear &= ambiguous
    across = share > 0.5
    against = clear & (opposite != across)
    if min(share, 1 - share) <= _STRAY_SHARE and against.sum() <= 0.02 * clear.sum():
        turn, lost = ambiguous & across, against
        reason = "A/T or C/G, with a frequency that points to the other strand"
        how = "taken to be on the same strand as all other variants"
    else:
        turn, lost = clear & opposite, ambiguous & ~clear
        reason = "A/T or C/G, on an unknown strand"
        how = "oriented by their allele frequency, because the file mixes strands"
        if lost.any():
            ledger.warn(
                f"the file mixes strands, so {lost.sum():,} A/T and C/G variants without a telling frequency "
                "were dropped. To keep them, put all variants on the panel's strand."
            )
    if kept := (ambiguous & ~lost).sum():
        ledger.notes.append(f"{kept:,} A/T and C/G variants were {how}.")
    rows = rows.assign(sign=np.where(turn, -rows["sign"], rows["sign"]), flipped=rows["flipped"] | turn)
    rows = ledger.drop(rows, lost, reason)
    return ledger.drop(rows, rows["doubtful"], "effect allele not in the panel, and no other allele to check")


def a1_frequency(rows: pd.DataFrame) -> pd.Series:
    """Return the study's frequency of the panel's a1, with NaN where the file gives none."""
    if "frequency" not in rows:
        return pd.Series(np.nan, index=rows.index)
    return 0.5 + rows["sign"] * (rows["frequency"].where(rows["frequency"].between(0, 1)) - 0.5)


def _frequency_evidence(rows: pd.DataFrame) -> tuple[Bools, Bools]:
    """Mark the rows where both frequencies are far from ½, and those where they are on opposite sides."""
    theirs, ours = a1_frequency(rows).to_numpy() - 0.5, rows["panel_frequency"].to_numpy() - 0.5
    return np.minimum(np.abs(theirs), np.abs(ours)) >= 0.5 - CLEAR_MAF, theirs * ours < 0
