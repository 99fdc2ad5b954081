"""Find the variants that vary much more in the study than in its panel.

A weight per allele is a standardised weight divided by the genotype's standard deviation. If a variant is
rare in the panel only, the panel's would make its weight several times too large.
"""

import numpy as np
import pandas as pd

from .ledger import Ledger

_MOST_VARIANCE = 2  # times the panel's
_LEAST_AGREEMENT = 0.5  # a rank correlation. The SEs of standardised effects say nothing of a frequency.


def with_study_sd(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Give those variants the study's standard deviation, from their frequency or else their SE and N."""
    study = pd.Series(np.nan, index=rows.index)
    if "frequency" in rows and rows["frequency"].max() <= 1:
        study = (2 * rows["frequency"] * (1 - rows["frequency"])).where(lambda variance: variance > 0) ** 0.5
    if "se" in rows and study.isna().any():
        study = study.fillna(_from_standard_errors(rows))
    larger = study**2 > _MOST_VARIANCE * rows["sd"] ** 2
    if larger.any():
        ledger.notes.append(
            f"{larger.sum():,} variants are much rarer in the panel than in the study, so their weights were "
            "scaled by the study's standard deviation."
        )
    return rows.assign(sd=rows["sd"].mask(larger, study))


def _from_standard_errors(rows: pd.DataFrame) -> pd.Series:
    """1/(SE √(N + z²)) is proportional to the standard deviation, and the panel gives the factor."""
    implied = (1 / (rows["se"] * np.sqrt(rows["n"] + rows["z"] ** 2))).where(lambda sd: sd > 0)
    agreement = pd.DataFrame({"study": implied, "panel": rows["sd"]}).corr("spearman").to_numpy()[0, 1]
    return implied * ((rows["sd"] / implied).median() if agreement > _LEAST_AGREEMENT else np.nan)
