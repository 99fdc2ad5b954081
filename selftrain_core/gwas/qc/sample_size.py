"""Give each row a sample size: the effective one for cases and controls, and its own in a meta-analysis."""

import numpy as np
import pandas as pd

from .. import limits
from ..errors import quoted
from ..io import formats
from ..io.layout import Preview
from .ledger import Ledger

_LOWEST_N, _HIGHEST_N = 0.5, 3.0  # times the 90th percentile
_LEAST_ERROR = 1.25  # an N within this factor of what its standard error implies is taken as it stands
_FEW_ROWS = 0.01  # up to this share of rows with a wrong N are dropped, and more are mended
_HALVED = 0.55  # an N_eff up to this share of what the counts give is taken to be half of the true one
_QUARTERED = (0.125, 0.26)  # and one in this range to be cases × controls/(cases + controls)
_COUNTS = ("half_n", "cases", "controls")


def with_n(rows: pd.DataFrame, layout: Preview, given: float | None, ledger: Ledger) -> pd.DataFrame:
    """Add n: the one given, or else the effective sample size if the file tells it, or else its N."""
    n, source = (float(given), "the value given") if given is not None else _stated_n(rows, layout, ledger)
    rows = rows.assign(n=n).drop(columns=[role for role in _COUNTS if role in rows])
    known = rows["n"][np.isfinite(rows["n"])]
    usual = known.quantile(0.9, interpolation="lower")
    if len(rows) and not limits.MIN_N <= usual <= limits.MAX_N:
        raise ledger.error(
            f"the sample size from {source} is {'missing' if known.empty else f'about {usual:g}'}, and a "
            f"GWAS has {limits.MIN_N} to {limits.MAX_N:,} people. Give the sample size yourself (--n N)."
        )
    rows = ledger.drop(rows, ~(rows["n"] > 0), "N is missing or not positive")
    ledger.notes.append(f"N is {source}: {_range(rows['n'])}.")
    return rows


def with_plausible_n(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Mend or drop the rows whose N their standard errors contradict, and drop those with an outlying N."""
    implied = _n_where_contradicted(rows)
    if (wrong := implied.notna()).mean() > _FEW_ROWS:
        ledger.warn(
            f"in {wrong.sum():,} rows N is {_range(rows['n'][wrong])}, while their standard errors show "
            f"{_range(implied[wrong])} on the scale of the other rows. N was taken from the standard errors "
            "there. Check the column, or give the sample size yourself (--n N)."
        )
        rows, wrong = rows.assign(n=implied.fillna(rows["n"])), wrong & False
    middle, usual = rows["n"].quantile([0.5, 0.9], interpolation="lower")
    if "se" not in rows and usual > _HIGHEST_N * middle:
        ledger.warn(
            f"N is {middle:,.0f} in its median row and {usual:,.0f} or more in a tenth of them, and no "
            "standard error shows which is right. The median was taken as the usual N. Check the column, or "
            "give the sample size yourself (--n N)."
        )
        usual = middle
    rows = _without_outliers(rows, usual, ledger)
    return ledger.drop(rows, wrong[rows.index], "N contradicts the standard error")


def _n_where_contradicted(rows: pd.DataFrame) -> pd.Series:
    """Return the N that the SE implies where the stated one stands out and the SE does not, and else NaN.

    N_j SE_j² var(x_j) is the same in all rows, or N_j SE_j² is if the effects are standardised.
    """
    n = rows["n"]
    if "se" not in rows or not n.max() > _LEAST_ERROR * n.min():
        return n * np.nan
    usual, variance = n.quantile(0.5, interpolation="lower"), _variance(rows)[0].where(lambda v: v > 0)
    product = rows["se"] ** 2 * n * (1 + rows["z"] ** 2 / usual)
    logs = [(product * v).where(lambda x: (x > 0) & np.isfinite(x)).transform(np.log) for v in (variance, 1)]
    errors = min((x - x.median() for x in logs), key=lambda x: x.abs().quantile(0.25))
    # The scale and its spread come from the rows with about the median N, which wrong rows do not blur.
    ordinary = errors[(n / usual).between(1 / _LEAST_ERROR, _LEAST_ERROR)]
    errors -= ordinary.median()
    allowed = max(np.log(_LEAST_ERROR), 7 * (ordinary - ordinary.median()).abs().median())
    stands_out = np.log(n / usual) * np.sign(errors) > errors.abs() / 4
    implied = (n * np.exp(-errors)).where((errors.abs() > allowed) & stands_out)
    return implied.mask(np.abs(np.log(implied / usual)) < np.minimum(2 * allowed, errors.abs() / 2), usual)


def _variance(rows: pd.DataFrame) -> tuple[pd.Series, bool]:
    """Return each genotype's variance, and whether it comes from the study's own frequencies."""
    frequency = rows["frequency"].where(lambda f: (f > 0) & (f < 1)) if "frequency" in rows else None
    if frequency is not None and frequency.notna().mean() > 0.9:
        return 2 * frequency * (1 - frequency), True
    return rows["sd"] ** 2, False


def with_n_from_standard_errors(rows: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Where one N is stated for all rows but the standard errors show that it varies, estimate each row's.

    N_j is proportional to 1/(SE_j² var(x_j)), and the stated N is taken to be that of the complete rows.
    """
    if "se" not in rows or rows["n"].min() < 0.99 * rows["n"].max():
        return rows
    variance, has_own = _variance(rows)
    # A strong variant explains part of the variance, which lowers its SE without any more people.
    implied = 1 / (rows["se"] ** 2 * variance * (1 + rows["z"] ** 2 / rows["n"]))
    common = implied[(rows["panel_frequency"] - 0.5).abs() < 0.2].dropna()  # their variance is known best
    if len(common) < 50 or common.quantile(0.1) > (0.8 if has_own else 0.75) * common.quantile(0.9):
        return rows
    if not has_own:
        ledger.warn(
            "its standard errors show that N differs between variants, as in a meta-analysis, or that the "
            "panel is of another ancestry. One N for all then inflates the pseudo-R² and weakens the score. "
            "Add a column with each variant's N, or with its allele frequency."
        )
        return rows
    share = implied / common[common > 0.87 * common.quantile(0.9)].median()
    usual = rows["n"].max()
    rows = _without_outliers(rows.assign(n=rows["n"] * share.where(share < 0.9, 1)), usual, ledger)
    ledger.notes.append(
        f"The standard errors show that N differs between variants, so each one's was estimated from its SE "
        f"and its frequency: {_range(rows['n'])}."
    )
    return rows


def _stated_n(rows: pd.DataFrame, layout: Preview, ledger: Ledger) -> tuple[pd.Series | float, str]:
    """Return the sample size that the file states, and the words for where it comes from."""
    names = {role: quoted(name) for role, name in layout.columns.items()}
    counted, counts_source = _n_from_counts(rows, layout, names)
    if "n" in rows and formats.is_effective_n(layout.columns["n"]):
        has_cases = "cases" in rows or (layout.counts and layout.counts[0])
        share = (rows["n"] / counted).median() if counted is not None and has_cases else 1
        if not _QUARTERED[0] < share <= _HALVED:
            return rows["n"], names["n"]
        factor, fraction, times = 2, "half", "twice"
        if share <= _QUARTERED[1]:
            factor, fraction, times = 4, "a quarter", "four times"
        if abs(factor * share - 1) > 0.02:  # a meta-analysis of unbalanced cohorts can be this far below
            ledger.warn(
                f"{names['n']} is {share:.2f} times {counts_source}, so it was taken for {fraction} of the "
                f"effective sample size, as some consortia define it, and N is {times} that. If it is the "
                "whole, give it yourself (--n N)."
            )
        return factor * rows["n"], f"{times} {names['n']}, which is about {fraction} of {counts_source}"
    if "half_n" in rows:
        return 2 * rows["half_n"], f"twice {names['half_n']}"
    if counted is not None and ("n" not in rows or "cases" in rows):
        return counted, counts_source
    if counted is not None and (counts := _header_counts(rows, layout)):
        # An N that is neither near the total nor above the effective size may be an effective size already,
        # unless it is GWAS-VCF's NS.
        largest, is_head_count = rows["n"].max(), layout.packed.get(layout.columns["n"], ("",))[0] == "NS"
        if is_head_count or abs(largest / sum(counts) - 1) < 0.1 or largest > 1.1 * np.max(counted):
            return counted * rows["n"] / sum(counts), f"{counts_source}, in proportion to {names['n']}"
    if "odds_ratio" in names:
        ledger.notes.append(
            "N counts cases and controls together. To put the estimates on the scale of a balanced "
            "study, give 4/(1/cases + 1/controls) as N."
        )
    return rows["n"], names["n"]


def _n_from_counts(
    rows: pd.DataFrame, layout: Preview, names: dict[str, str]
) -> tuple[pd.Series | float | None, str]:
    """Return 4/(1/cases + 1/controls) and the words for it, or None if the file has no such counts."""
    formula = "4/(1/cases + 1/controls) of"
    has_total = "n" in rows and not formats.is_effective_n(layout.columns["n"])
    if "cases" in rows and ("controls" in rows or has_total):
        partner = "controls" if "controls" in rows else "n"
        cases, controls = rows["cases"], rows["controls"] if "controls" in rows else rows["n"] - rows["cases"]
        n = 4 / (1 / cases.where(cases > 0) + 1 / controls.where(controls > 0))
        if n.notna().any() or not has_total:
            return n, f"{formula} {names['cases']} and {names[partner]}"
    if counts := _header_counts(rows, layout):
        stated_cases, stated_controls = counts
        if "cases" in rows and 0 < (most := rows["cases"].max()) < sum(counts):
            # A row that lacks some cases is taken to lack the same share of the controls.
            n = 4 * rows["cases"] * (1 - most / sum(counts))
            return n, f"{formula} {names['cases']} and the header's total"
        if not stated_cases:
            return float(stated_controls), "the number in the header"
        n_eff = 4 / (1 / stated_cases + 1 / stated_controls)
        return n_eff, f"{formula} the {stated_cases:,} and {stated_controls:,} in the header"
    return None, ""


def _header_counts(rows: pd.DataFrame, layout: Preview) -> tuple[int, int] | None:
    """Return the header's cases and controls. With cases alone, the rest of the largest N are controls."""
    if not layout.counts or layout.counts[1]:
        return layout.counts
    cases, has_total = layout.counts[0], "n" in rows and not formats.is_effective_n(layout.columns["n"])
    total = rows["n"].max() if has_total else 0
    return (cases, round(total) - cases) if cases + 1 <= total < np.inf else None


def _without_outliers(rows: pd.DataFrame, usual: float, ledger: Ledger) -> pd.DataFrame:
    rows = ledger.drop(rows, rows["n"] < _LOWEST_N * usual, "N is under half the usual")
    return ledger.drop(rows, rows["n"] > _HIGHEST_N * usual, "N is over three times the usual")


def _range(n: pd.Series) -> str:
    return " to ".join(dict.fromkeys(f"{size:,.0f}" for size in (n.min(), n.max())))
