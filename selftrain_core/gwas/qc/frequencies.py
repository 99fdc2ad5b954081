"""Compare allele frequencies with the panel's, to find swapped alleles and a panel of another ancestry."""

import numpy as np
import pandas as pd

from ..errors import quoted, set_column, unset_column
from ..io.layout import Preview
from .alleles import a1_frequency
from .ledger import Ledger

_WARNED_FST, _REFUSED_FST = 0.01, 0.05  # within Europe it is under 0.01, between continents above 0.1
_MAX_DIFFERENCE = 0.15


def without_minor_frequencies(rows: pd.DataFrame, layout: Preview, ledger: Ledger) -> pd.DataFrame:
    """Remove a column that was only guessed to be the effect allele's frequency, if it is the minor one's."""
    if "frequency" not in layout.guessed or not rows["frequency"].max() <= 0.5:
        return rows
    in_panel = 0.5 + rows["sign"] * (rows["panel_frequency"] - 0.5)
    is_major = (in_panel > 0.5)[(in_panel - 0.5).abs() > 0.2]
    if not 0.02 < is_major.mean() < 0.98:  # the effect allele is always the minor one, or always mislabelled
        return rows
    ledger.notes.append(f"Column {quoted(layout.columns['frequency'])} is the minor allele's frequency.")
    return rows.drop(columns="frequency")


def check_frequencies(rows: pd.DataFrame, layout: Preview, people: int, ledger: Ledger) -> float | None:
    """Refuse a file if its frequencies as a whole belong to the other allele, or to another population.

    Return the F_ST between the study and the panel, or None if the file has no usable frequencies.
    """
    plain = rows[~rows["ambiguous"]]
    theirs = a1_frequency(plain).dropna()
    if len(theirs) < max(0.1 * len(plain), 20):
        ledger.notes.append("There are no usable frequencies, so they could not confirm the effect allele.")
        _check_standard_errors(rows, ledger)
        return None
    ours, column = plain["panel_frequency"][theirs.index], quoted(layout.columns["frequency"])
    informative = (ours - 0.5).abs() > 0.2
    mirrored = ((theirs - (1 - ours)).abs() < 0.1)[informative]
    if mirrored.mean() > 0.1:
        other = [layout.columns["other_allele"]] if "other_allele" in layout.columns else []
        raise ledger.error(
            f"column {column} gives the frequency of the other allele in {mirrored.mean():.0%} of the rows "
            "that can tell, so the alleles may be swapped. If the effects belong to the other allele, "
            f"{set_column('effect_allele', *other)}. If it is the minor or the other allele's frequency, "
            f"{unset_column('frequency')}."
        )
    if mirrored.any():
        ledger.warn(
            f"{mirrored.sum():,} rows have the other allele's frequency and were dropped. Their alleles may "
            "be swapped, and a swap cannot be seen where the frequency is near ½: check the file's source."
        )
    # Hudson's estimator, from a median so that a few wrong rows do not move it. The median of χ²₁ is 0.455.
    either = theirs * (1 - ours) + ours * (1 - theirs)
    fst = ((theirs - ours) ** 2 / either).median() / 0.455 - 1 / (4 * people)
    ledger.notes.append(f"Frequencies differ from the panel's by an F_ST of about {max(fst, 0):.4f}.")
    cause = (
        f"its allele frequencies are far from the panel's (F_ST about {fst:.3f}), so the panel seems to be "
        "of another ancestry and its LD will mislead. Use a panel of the GWAS's ancestry"
    )
    if fst > _REFUSED_FST:
        raise ledger.error(f"{cause} or, to go on regardless, {unset_column('frequency')}.")
    if fst > _WARNED_FST:
        ledger.warn(f"{cause}.")
    return max(float(fst), 0.0)


def _check_standard_errors(rows: pd.DataFrame, ledger: Ledger) -> None:
    """1/(SE √N) is proportional to the genotype's standard deviation, so it can stand in for a frequency."""
    if "se" not in rows:
        return
    pair = pd.DataFrame({"theirs": 1 / (rows["se"] * np.sqrt(rows["n"])), "ours": rows["sd"]})
    pair = pair[np.isfinite(pair["theirs"])]
    if pair["ours"].std() > 0.08 and pair["theirs"].nunique() > 1:
        agreement = pair.corr("spearman").to_numpy()[0, 1]
        if agreement < 0.8:
            ledger.warn(
                "its standard errors do not follow the panel's allele frequencies (rank correlation "
                f"{agreement:.2f}). The panel may be of another ancestry, or N may vary more than stated. "
                "Check both."
            )


def without_frequency_outliers(rows: pd.DataFrame, people: int, ledger: Ledger) -> pd.DataFrame:
    """Drop the single rows that seem to be another variant, or to have their alleles swapped."""
    ours = rows["panel_frequency"]
    allowed = _MAX_DIFFERENCE + 3 * np.sqrt(ours * (1 - ours) / (2 * people))
    return ledger.drop(rows, (a1_frequency(rows) - ours).abs() > allowed, "frequency far from the panel's")
