"""Make one pass over the panel's LD, to cut blocks, compute LD scores and check the sign of each z."""

import numpy as np
import pandas as pd

from ...model.heritability import without_sampling_bias
from ...progress import Steps, finished, working
from ..errors import set_column
from ..io.reference import Reference
from .blocks import ld_blocks
from .ledger import Ledger

_STRONG_LD = 0.8
_CLEAR_Z = 2.0
_MOST_CONTRADICTED = 0.1  # of the variants tested: a file with more is refused
_CONTRADICTED_BY_CHANCE = 0.03
_FEWEST_TESTED = 10


def with_ld(rows: pd.DataFrame, reference: Reference) -> Steps[pd.DataFrame]:
    """Add block, region and ld_score, and how many neighbours `agree` and `disagree` with each z.

    Two variants with |r| > 0.8 and both |z| > 2 nearly always have z of the signs that r implies. The
    opposite means a mislabelled allele or, rarely, opposing causal effects or LD that only the panel has.
    """
    z, n = rows["z"].to_numpy(), len(reference.people)
    block, region, agree, disagree = np.zeros((4, len(rows)), int)
    scores = np.zeros(len(rows))
    for number, ld in enumerate(ld_blocks(reference, rows)):
        block[ld.where], region[ld.where] = number, ld.region
        others = np.einsum("jk,jk->j", ld.correlation, ld.correlation) - 1
        scores[ld.where] = 1 + without_sampling_bias(others, len(others) - 1, n)
        clear = np.flatnonzero(np.abs(z[ld.where]) > _CLEAR_Z)
        sign = np.sign(z[ld.where][clear]).astype(np.float32)
        implied = ld.correlation[np.ix_(clear, clear)] * sign * sign[:, None]
        agree[ld.where.start + clear] = (implied > _STRONG_LD).sum(axis=1) - 1
        disagree[ld.where.start + clear] = (implied < -_STRONG_LD).sum(axis=1)
        if number % 10 == 0:
            yield working(f"Cutting {reference.name} into LD blocks", ld.where.stop / len(rows))
    yield finished(rows.assign(block=block, region=region, ld_score=scores, agree=agree, disagree=disagree))


def with_consistent_signs(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Drop the variants whose sign most of their neighbours contradict, and refuse a file with many."""
    tested = rows["agree"] + rows["disagree"] > 0
    outvoted = tested & (rows["disagree"] >= rows["agree"])

    def widespread(among: pd.Series) -> bool:
        count = (tested & among).sum()
        return bool(count >= _FEWEST_TESTED and (outvoted & among).sum() > max(_MOST_CONTRADICTED * count, 3))

    ledger.notes.append(
        f"The signs of {tested.sum():,} variants were checked against neighbours in strong LD."
    )
    wrong_strand = widespread(rows["ambiguous"])
    # A wrong A/T variant can make one neighbour look wrong too, so allow for that many among the others.
    excused = (outvoted & rows["ambiguous"]).sum() if wrong_strand else 0
    plain = ~rows["ambiguous"]
    if widespread(plain) and (outvoted & plain).sum() - excused > _MOST_CONTRADICTED * (tested & plain).sum():
        raise ledger.error(
            f"{outvoted.sum():,} of {tested.sum():,} variants have an effect whose sign contradicts their "
            "neighbours in strong LD. Either the alleles are swapped in some rows, as when REF, ALT or the "
            "minor allele is taken for the effect allele, or the panel is of another ancestry. Check the "
            f"panel, and {set_column('effect_allele')}."
        )
    if wrong_strand:
        ledger.warn(
            "many A/T and C/G variants contradict their neighbours in LD, so their strand is in doubt and "
            "all were dropped. To keep them, put them on the panel's strand or add their allele "
            "frequencies."
        )
        outvoted = outvoted[plain]
        rows = ledger.drop(rows, ~plain, "A/T or C/G, on an unknown strand")
    if outvoted.sum() > max(_CONTRADICTED_BY_CHANCE * tested.sum(), 4):
        ledger.warn(
            f"{outvoted.sum():,} variants were dropped because their sign contradicts neighbours in strong "
            "LD. Their alleles may be swapped, and swaps among weaker variants cannot be seen: check the "
            "file's source."
        )
    return ledger.drop(rows, outvoted, "sign contradicts its neighbours in LD")
