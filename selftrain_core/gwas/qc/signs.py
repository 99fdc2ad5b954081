"""Make one pass over the panel's LD, to cut blocks, compute LD scores and check each z and its sign."""

import numpy as np
import pandas as pd

from ...model.heritability import without_sampling_bias
from ...progress import Steps, finished, working
from ..errors import set_column
from ..io.reference import Reference
from .blocks import ld_blocks
from .ledger import Ledger
from .neighbours import CONTRADICTED, judge_block, report_contradictions

_STRONG_LD = 0.8
_CLEAR_Z = 2.0
_MOST_CONTRADICTED = 0.1  # of the variants tested: a file with more is refused
_CONTRADICTED_BY_CHANCE = 0.03
_FEWEST_TESTED = 10
_UNEXPLAINED = 9  # a squared residual, given all the neighbours


def with_ld(rows: pd.DataFrame, reference: Reference) -> Steps[pd.DataFrame]:
    """Add block, region and ld_score, the `Verdicts`, and how many neighbours `agree` and `disagree`.

    Two variants with |r| > 0.8 and both |z| > 2 nearly always have z of the signs that r implies. The
    opposite means a mislabelled allele or, rarely, opposing causal effects or LD that only the panel has.
    """
    z, sizes, n = rows["z"].to_numpy(), rows["n"].to_numpy(), len(reference.people)
    block, region, agree, disagree = np.zeros((4, len(rows)), int)
    scores, verdicts = np.zeros(len(rows)), []
    for number, ld in enumerate(ld_blocks(reference, rows)):
        block[ld.where], region[ld.where] = number, ld.region
        others = np.einsum("jk,jk->j", ld.correlation, ld.correlation) - 1
        scores[ld.where] = 1 + without_sampling_bias(others, len(others) - 1, n)
        clear = np.flatnonzero(np.abs(z[ld.where]) > _CLEAR_Z)
        sign = np.sign(z[ld.where][clear]).astype(np.float32)
        implied = ld.correlation[np.ix_(clear, clear)] * sign * sign[:, None]
        agree[ld.where.start + clear] = (implied > _STRONG_LD).sum(axis=1) - 1
        disagree[ld.where.start + clear] = (implied < -_STRONG_LD).sum(axis=1)
        verdicts.append(vars(judge_block(ld, z[ld.where], sizes[ld.where])))
        if number % 10 == 0:
            yield working(f"Cutting {reference.name} into LD blocks", ld.where.stop / len(rows))
    rows = rows.assign(**{name: np.concatenate([one[name] for one in verdicts]) for name in verdicts[0]})
    yield finished(rows.assign(block=block, region=region, ld_score=scores, agree=agree, disagree=disagree))


def without_contradictions(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Drop the variants whose sign or size their neighbours contradict. The rows come from `with_ld`."""
    report_contradictions(rows, ledger)
    rows = _with_consistent_signs(rows, ledger)
    return ledger.drop(rows, rows["contradicted"], CONTRADICTED)


def _with_consistent_signs(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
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
            "minor allele is taken for the effect allele, or the panel is of another ancestry, or an LD "
            "reference's map does not belong to its matrices. Check the panel, and "
            f"{set_column('effect_allele')}."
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
    else:  # so few can be real, where a third variant's effect explains both signs
        outvoted &= rows["contradicted"] | (rows["residual"] > _UNEXPLAINED)
    return ledger.drop(rows, outvoted, "sign contradicts its neighbours in LD")
