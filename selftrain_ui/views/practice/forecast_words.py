"""The Forecast page's sentences. Each reads one `Forecast`."""

from math import ceil, floor, isinf, log10

from selftrain_core import Forecast
from selftrain_core.model import MAX_SIZE

from ...settings.forecast import PANEL, SOURCE
from ..common.words import format_r2, format_share, sentences

CAVEATS = (
    f"The traits' figures are from {SOURCE}. Their h² and κ were estimated from the same GWAS, by the method "
    "whose R² is forecast. Their test people are of the same cohort and ancestry, and their n is "
    "approximate. The sparse forecast is an approximation checked by simulation, on a genome like that of "
    "Europeans."
)


def _at_least(count: float) -> str:
    """Round a number of people up to two significant digits, so that it is still enough."""
    unit = 10 ** max(floor(log10(count)) - 1, 0)
    return f"{ceil(count / unit) * unit:,}"


def answer(study: Forecast) -> str:
    """Give both methods' R² and its share of h², and for a disease the AUC and the top tenth's risk."""
    sparse = f"R² = {format_r2(study.sparse)} ({format_share(study.sparse / study.h2)} of h²)"
    ridge = f"{format_r2(study.ridge)} ({format_share(study.ridge / study.h2)})"
    method = "A sparse method" if study.sparse_holds else "With a larger panel, a sparse method"
    if study.auc is None:
        return f"{method} such as LDpred2 reaches {sparse}, and block-wise ridge {ridge}."
    return (
        f"{method} reaches an AUC of {study.auc:.2f}, with {study.top_decile_relative_risk:.1f} "
        f"times the average risk in the top tenth, from a liability {sparse}; block-wise ridge has R² = "
        f"{ridge}."
    )


def panel_warning(study: Forecast) -> str:
    """Say that the sparse limit does not hold. It is empty where it does."""
    if study.sparse_holds:
        return ""
    return (
        f"The sparse forecast is likely to be over 5% too high, because a panel of {study.n_w:,} is too "
        f"small for this GWAS. It needs about {_at_least(study.panel_needed)}. To see the effect, raise n_w."
    )


def doubling(study: Forecast) -> str:
    """Say what twice as many people add."""
    if 2 * study.n > MAX_SIZE:
        return f"Doubling the GWAS would pass the forecast's limit of {MAX_SIZE:,} people."
    double = study.with_people(2 * study.n)
    return sentences(
        f"Doubling the GWAS to {double.n:,} people lifts the sparse R² from {format_r2(study.sparse)} to "
        f"{format_r2(double.sparse)}, and ridge's from {format_r2(study.ridge)} to "
        f"{format_r2(double.ridge)}.",
        None if double.auc is None else f"The AUC becomes {double.auc:.2f}.",
        _larger_panel(double),
    )


def panel(study: Forecast) -> str:
    """Say whether the panel is large enough for each method."""
    verdict = "is large enough" if study.sparse_holds else "is too small"
    needs = f", which needs about {_at_least(study.panel_needed)}" if study.panel_needed > PANEL.low else ""
    known = study.ridge_with_known_ld
    return sentences(
        f"The panel of {study.n_w:,} people {verdict} for the sparse forecast{needs}.",
        "A larger panel would not help ridge."
        if format_r2(known) == format_r2(study.ridge)
        else f"An infinite panel would lift ridge from {format_r2(study.ridge)} to {format_r2(known)}.",
    )


def people_for(study: Forecast, target: float) -> str:
    """Say how many people reach the target with each method, or why no number would."""
    goal = f"R² = {target:g}"
    if target >= study.h2:
        return f"No number of people reaches {goal}, because every score stays below h² = {study.h2:g}."
    sparse, ridge = (study.people_needed(target, method) for method in ("sparse", "ridge"))
    if isinf(sparse):
        most = format_r2(study.with_people(MAX_SIZE).sparse)
        return f"Even {MAX_SIZE:,} people, the forecast's limit, do not reach {goal}. They give {most}."
    share = "" if study.case_share is None else f", {format_share(study.case_share)} of them cases"
    most = format_r2(study.with_people(MAX_SIZE).ridge)
    return sentences(
        f"For {goal}, a sparse method needs {_at_least(sparse)} people{share}.",
        _larger_panel(study.with_people(int(sparse))),
        f"With this panel, ridge stays at {most} even for {MAX_SIZE:,} people."
        if isinf(ridge)
        else f"Ridge needs {_at_least(ridge)} people.",
    )


def _larger_panel(study: Forecast) -> str | None:
    return None if study.sparse_holds else f"That sparse R² needs a panel of {_at_least(study.panel_needed)}."
