"""Charts of a weighted sum of scores, for ensembles and for populations alike."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from selftrain_core import Scenario
from selftrain_core.arrays import Floats, Ints
from selftrain_core.simulation import Combination, Mean, Weighting, mean_of
from selftrain_core.theory import WeightedLimit

from ...figures.accuracy import r2_axis
from ...figures.chart import Chart, axis, bars, line, mark, points
from ...figures.style import INDIVIDUAL, SUMMARY, THEORY, Look
from .expected import expected_lines, true_lines
from .words import format_percent, format_r2


def algorithms(result: Combination | None) -> dict[Look, Weighting]:
    """Pair each algorithm's look with the weights that it chose. It is empty until there is a result."""
    return {SUMMARY: result.summary, INDIVIDUAL: result.individual} if result else {}


def weight_curve(
    asked: Scenario,
    limit_for: Callable[[Scenario], WeightedLimit | None],
    result: Combination | None,
    first: str,
    optimum: str,
    candidates: Ints | None = None,
) -> Chart:
    """Chart R² against the first score's weight. The others share the rest as they do in the best sum.

    `limit_for` gives the limit for the study that was asked for, and for its scale model. `first` names the
    first score, and `optimum` the line that marks its best weight. `candidates` picks each score's candidate
    in the simulation, where it has several.
    """
    limit = limit_for(asked)
    best = (
        limit.weights
        if limit
        else result.by_group(result.summary.weights).mean(axis=0)
        if result
        else np.ones(2)
    )
    others = best[1:] / best[1:].sum() if best[1:].sum() > 0 else np.full(len(best) - 1, 1 / (len(best) - 1))

    def all_weights(omega: Floats) -> Floats:
        return np.column_stack([omega, np.outer(1 - omega, others)])

    traces, coarse = [], np.linspace(0, 1, 21)
    if limit:
        # Scores on very different scales squeeze the whole curve against one end.
        ends = np.geomspace(1e-6, 0.01, 25)
        fine = np.unique(np.r_[np.linspace(0, 1, 101), ends, 1 - ends, best[0]])
        r2 = limit.r2_at(all_weights(fine))
        traces += [line(fine, r2, THEORY), mark(best[0], THEORY.named(optimum).dashed())]

        def expected(study: Scenario, validation: str) -> Floats:
            return (limit_for(study) or limit).expected_r2_at(all_weights(fine), validation=validation)

        traces += expected_lines(fine, r2, expected, asked, result.scenario if result else None)
    if result:
        weights = all_weights(coarse)
        if candidates is not None:
            weights = weights @ np.eye(len(result.labels))[candidates]
        if not limit:
            true = result.summary.true.combined(weights)
            traces += true_lines(coarse, true.r2.mean(axis=0), asked, result.scenario, true.norm > 0)
        for look, weighting in algorithms(result).items():
            traces += points(coarse, mean_of(weighting.r2_at(weights), result.panel), look)
    x = axis(f"ω₁, the weight on {first}", span=(-0.02, 1.02))
    return Chart("R² against the weight", x, r2_axis(*traces), traces)


def chosen_weights(result: Combination, weighting: Weighting) -> Mean:
    """Return the mean weight that one algorithm gives to each score."""
    return mean_of(result.by_group(weighting.weights), result.panel)


def weight_bars(
    names: Sequence[str], limit: WeightedLimit | None, result: Combination | None, x: str
) -> Chart:
    """Chart each score's best weight in theory beside the weights that the two algorithms chose."""
    traces = [bars(names, limit.weights, THEORY, meta={"role": "theory"})] if limit else []
    if result:
        for look, weighting in algorithms(result).items():
            mean = chosen_weights(result, weighting)
            traces.append(bars(names, mean.value, look, errors=mean.error))
    return Chart("The weights chosen", axis(x, type="category"), axis("Weight ω", span=(0, 1.05)), traces)


def score_table(
    names: Sequence[str], limit: WeightedLimit | None, result: Combination | None
) -> pd.DataFrame | None:
    """Tabulate each score's own R² and its share of the best sum's variance, from theory if there is one."""
    if limit:
        source, alone, shares = "theory", limit.member_r2, limit.variance_shares
    elif result:
        source, chosen = "simulated", result.summary
        alone, shares = chosen.member_r2.mean(axis=0), chosen.variance_shares.mean(axis=0)
    else:
        return None
    columns = {
        f"R² alone ({source})": map(format_r2, alone),
        "Share of variance": (format_percent(share) if share else "0%" for share in shares),
    }
    return pd.DataFrame({"Score": names} | {name: list(cells) for name, cells in columns.items()})
