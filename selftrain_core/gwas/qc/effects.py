"""Compute each row's signed z from the most exact of the file's statistics, and check that they agree."""

import numpy as np
import pandas as pd
from scipy.special import ndtri_exp

from .. import limits
from ..errors import quoted, set_column, unset_column
from ..io.layout import Preview
from ..io.problems import can_give_z
from .ledger import Ledger
from .precision import most_exact_z, ratio_error, rounding_error, unsigned_z_error

_STATISTICS = ("beta", "odds_ratio", "se", "z", "p", "log10_p", "chi2", "direction")


def with_z(rows: pd.DataFrame, layout: Preview, ledger: Ledger) -> pd.DataFrame:
    """Add z: β/SE, or where that is absent or too coarse, the file's z or that of its P-value."""
    names = {role: quoted(name) for role, name in layout.columns.items()}
    rows = _without_empty_columns(rows, layout, ledger)
    effect = next((role for role in ("beta", "odds_ratio") if role in rows), None)
    if effect:
        _check_scale(rows[effect].dropna(), effect, layout.columns[effect], ledger)
        if effect == "odds_ratio":
            rows = rows.assign(beta=np.log(rows[effect].where(rows[effect] > 0)))
    has_ratio = effect is not None and "se" in rows
    if has_ratio:
        rows = ledger.drop(rows, rows["se"] <= 0, "SE is zero or negative")
        rows = rows.assign(ratio=rows["beta"] / rows["se"].where(np.isfinite(rows["se"])))
    source = f"{names[effect]} and {names['se']}" if effect and has_ratio else names.get("z", "")
    size_role = next((role for role in ("p", "log10_p", "chi2") if role in rows), None)
    size = _unsigned_z(rows, size_role, layout, source, ledger) if size_role else None
    sign_role = effect or "direction"
    from_size = f"{names.get(size_role or '')} and the sign of {names.get(sign_role)}"
    if effect and has_ratio:
        exact = {names["z"]: (rows["z"], rounding_error(rows["z"]))} if "z" in rows else {}
        if size is not None and size_role:
            exact[from_size] = (_sign(rows["beta"]) * size, unsigned_z_error(rows, size_role, size))
        rows, source = most_exact_z(rows, effect, exact, source, ledger)
    elif "z" in rows:
        _check_signed(rows["z"].dropna(), layout.columns["z"], ledger)
    else:
        assert size is not None
        size = _with_underflow_filled(size, rows, layout, ledger)
        rows = rows.assign(z=_sign(rows["beta" if effect else "direction"]) * size)
        rows, source = _without_underflow(rows, np.isinf(size), ledger), from_size
    ledger.notes.append(f"z was taken from {source}.")
    if guessed := [name for role, name in names.items() if role in layout.guessed and role in _STATISTICS]:
        is_confirmed = size is not None and (has_ratio or source != from_size)
        outcome = "z agrees with the P-value" if is_confirmed else "no second statistic could confirm it"
        ledger.notes.append(f"{', '.join(guessed)}: known only by the words in the name, and {outcome}.")
    rows = ledger.drop(rows, ~(rows["z"].abs() < 1e100), "missing statistics")
    return rows.drop(
        columns=[c for c in (*_STATISTICS, "log_p", "ratio") if c in rows and c not in ("z", "se")]
    )


def _without_empty_columns(rows: pd.DataFrame, layout: Preview, ledger: Ledger) -> pd.DataFrame:
    """GWAS-SSF has columns that must be there, and a study that lacks one fills it with #NA."""
    empty = [role for role in _STATISTICS if role in rows and rows[role].isna().all()]
    if not can_give_z(set(rows.columns) - set(empty)):
        raise ledger.error(
            f"column {quoted(layout.columns[empty[0]])} holds no value, and a z statistic is needed, "
            f"or an effect with its SE or P-value. If another has them, {set_column(empty[0])}."
        )
    return rows.drop(columns=empty)


def _unsigned_z(
    rows: pd.DataFrame, role: str, layout: Preview, source: str, ledger: Ledger
) -> pd.Series | None:
    """Return the |z| of a P-value or a χ², on the scale that agrees with the other statistics.

    A P-value may be stored as a logarithm of either base, whatever its name says. None means that a column
    which was only guessed to be the P-value turned out not to be.
    """
    column, stated = quoted(layout.columns[role]), rows[role]
    is_logarithm = role == "log10_p" or (role == "p" and (~stated.dropna().between(0, 1)).mean() > 0.1)
    if role == "chi2":
        readings = [stated.where(stated >= 0) ** 0.5]
    else:
        logs = [-np.log(10) * stated.abs(), -stated.abs()] if is_logarithm else [rows["log_p"]]
        readings = [-ndtri_exp(log_p.where(log_p <= 0) - np.log(2)) for log_p in logs]
    other = next((rows[c] for c in ("ratio", "z") if c in rows), None)
    if other is None:
        if role == "p" and is_logarithm:
            raise ledger.error(
                f"column {column} is not between 0 and 1, as a P-value is. If it is −log10 P, "
                f"{set_column('log10_p', layout.columns[role])}."
            )
        return readings[0]
    size = min(readings, key=lambda size: (other.abs() - size).abs().median())
    if (is_floor := size == size[np.isfinite(size)].max()).sum() > 2:  # such as R's 2.2e-16
        size = size.mask(is_floor, np.inf)
    is_comparable = (size < 30) & other.notna()
    slack = ratio_error(rows) if "ratio" in rows else 0
    apart = ((other.abs() - size).abs() > 0.3 + 0.3 * size + slack)[is_comparable]
    if apart.sum() <= max(0.1 * len(apart), 10):
        return size
    if layout.guessed & set(_STATISTICS) == {role}:
        ledger.notes.append(f"Column {column} does not agree with the z from {source}, and was not used.")
        return None
    raise ledger.error(
        f"the z from {source} contradicts the P-value, {column}, in {apart.mean():.0%} of the rows, so one "
        f"of these columns is not what its name says. If the P-value is the odd one, {unset_column(role)}. "
        f"Otherwise {unset_column('se' if 'ratio' in rows else 'z')}."
    )


def _sign(effect: pd.Series) -> pd.Series:
    """An effect that was rounded to zero keeps its sign only in a file that writes -0.000."""
    negative = np.signbit(effect)
    keeps_sign = (negative & (effect == 0)).any()
    return (1 - 2.0 * negative).where(effect.notna()) if keeps_sign else effect.transform(np.sign)


def _with_underflow_filled(size: pd.Series, rows: pd.DataFrame, layout: Preview, ledger: Ledger) -> pd.Series:
    """Where P has underflowed, take |z| from a −log₁₀ P or a χ² that agrees with P in the other rows."""
    for role in ("log10_p", "chi2"):
        if role in rows and np.isinf(size).any():
            other = _unsigned_z(rows, role, layout, "", ledger)
            if other is not None and (other - size).abs().median() < 0.05:
                size = size.mask(np.isinf(size) & other.notna(), other)
    return size


def _without_underflow(rows: pd.DataFrame, is_zero: pd.Series, ledger: Ledger) -> pd.DataFrame:
    if is_zero.any():
        ledger.warn(
            f"{is_zero.sum():,} P-values have underflowed to 0 and there is no SE, so these variants, the "
            "strongest, were dropped. Add a column of standard errors, z or −log10 P."
        )
    return ledger.drop(rows, is_zero, "P is 0 and there is no SE")


def _check_scale(effects: pd.Series, role: str, column: str, ledger: Ledger) -> None:
    if role == "odds_ratio" and (effects < 0).mean() > 0.1:
        raise ledger.error(
            f"column {quoted(column)} holds negative values, and an odds ratio is positive. "
            f"If they are logarithms, {set_column('beta', column)}."
        )
    if role == "beta" and len(effects) and (effects > 0).all() and abs(effects.median() - 1) < 0.05:
        raise ledger.error(
            f"column {quoted(column)} is always positive and centred on 1, like an odds ratio and unlike β. "
            f"If it is one, {set_column('odds_ratio', column)}."
        )


def _check_signed(z: pd.Series, column: str, ledger: Ledger) -> None:
    if len(z) >= limits.MIN_VARIANTS and (z >= 0).all():
        ledger.warn(
            f"column {quoted(column)} is never negative. Unless every effect allele is the one that raises "
            f"the trait, it has lost its signs: {set_column('z')}."
        )
