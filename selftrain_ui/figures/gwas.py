"""Charts of a run on real files."""

import numpy as np
import pandas as pd

from selftrain_core import TunedScore
from selftrain_core.estimators import METHODS
from selftrain_core.gwas.tuning import PanelTheory, method_axes, method_title

from .accuracy import r2_axis
from .chart import Chart, axis, bars, line
from .labels import label_point, label_series
from .style import GREY, SUMMARY, THEORY, Look, series

_PSEUDO = "Pseudo-R²"
_FROM_FILES = {"role": "simulation", "kind": "estimated"}
_LEADERS = ("chosen", "in the ensemble", "best of its method")


def _whose(population: int) -> str:
    return f"population {population}" if population else "the pooled studies"


def best_by_method(result: TunedScore) -> Chart:
    """Each method's best candidate, beside the ensemble."""
    table = result.to_frame()
    table = table[table["status"] != "diverged in the refit"]
    best = table.groupby(["population", "method"], sort=False)["pseudo_r2"].max().dropna().reset_index()
    several = len(result.readings) > 1
    names = [
        "Ensemble"
        if method == "ensemble"
        else method_title(method).replace(" and ", " and<br>")
        + (f"<br>{_whose(population)}" if several else "")
        for population, method in zip(best["population"], best["method"], strict=True)
    ]
    values = best["pseudo_r2"].to_numpy()
    texts = [f"{value:.3g}" for value in values]
    trace = bars(names, values, SUMMARY, text=texts, textposition="outside", meta=_FROM_FILES)
    y = r2_axis(trace, title=_PSEUDO)
    return Chart("The best of each method", axis("Method"), y, [trace], {"showlegend": False})


def tuning_curve(result: TunedScore, method: str, population: int = 1) -> Chart:
    """One method's pseudo-R² over its grid, with a gap for each diverged fit. Population 0 is the pool.

    The curves of one result share their vertical axis, so that their heights can be compared.
    """
    every = result.to_frame()
    table = every[(every["method"] == method) & (every["population"] == population)]
    along, *others = method_axes(method)
    groups: list[tuple[Look, pd.DataFrame]] = [(SUMMARY.named(method_title(method)), table)]
    for second in others:
        groups = [
            (series(i, f"{second.symbol} = {value:.3g}"), rows)
            for i, (value, rows) in enumerate(table.groupby(second.column))
        ]
    traces = [
        line(
            rows[along.column].to_numpy(),
            rows["pseudo_r2"].to_numpy(),
            look,
            role="simulation",
            meta=_FROM_FILES,
            mode="lines+markers",
            marker={"symbol": look.symbol, "size": 6},
        )
        for look, rows in groups
    ]
    digits = ".2g" if method in METHODS else ".0f"  # a user's own candidates are numbered
    for x, y in table.loc[table["status"].isin(_LEADERS), [along.column, "pseudo_r2"]].to_numpy():
        traces.append(label_point(x, y, f"Best: {y:.3g} at {along.symbol} = {x:{digits}}", SUMMARY))
    heights = every["pseudo_r2"].dropna().to_numpy()
    y_axis = r2_axis(line(np.arange(len(heights)), heights, SUMMARY), title=_PSEUDO)
    whose = f", trained in {_whose(population)}" if len(result.readings) > 1 else ""
    legend = {"showlegend": len(groups) > 1}
    return Chart(
        method_title(method) + whose, axis(along.title, log=method in METHODS), y_axis, traces, legend
    )


def best_first(result: TunedScore) -> list[tuple[str, int]]:
    """Each pair of a method and a population, from the highest pseudo-R² down."""
    table = result.to_frame()
    best = table.groupby(["method", "population"])["pseudo_r2"].max().fillna(-np.inf)
    pairs = [(method, k) for k in table["population"].unique().tolist() for method in result.methods]
    return sorted(pairs, key=lambda pair: -best[pair])


def tuning_curves(result: TunedScore) -> list[Chart]:
    """A curve for each method and population, the best first."""
    return [tuning_curve(result, method, population) for method, population in best_first(result)]


def panel_theory_chart(theory: PanelTheory) -> Chart:
    """Theorem 1 on a panel's spectrum. The gap to the half panel's curve shows the estimate's bias."""
    traces = [
        line(theory.thetas, theory.r2, THEORY.named("This panel's LD")),
        line(theory.thetas, theory.r2_half_panel, THEORY.named("Estimated from half its people").dashed()),
        label_series(line(theory.thetas, theory.r2_no_ld, Look("No LD", GREY, dash="dot"))),
    ]
    return Chart(
        "Theorem 1 on the panel's block spectrum", axis("Penalty θ", log=True), r2_axis(*traces), traces
    )
