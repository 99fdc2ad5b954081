"""The Ensembles page: weighted sums of estimators, by Theorem 4 and Algorithms 2 and S.2."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from selftrain_core import Ridge, Scenario, Threshold, ensemble_theory
from selftrain_core.estimators import Estimator, LinearEstimator
from selftrain_core.simulation import Combination, Design, Progress, beyond_chance, mean_of, stream_ensemble
from selftrain_core.theory import WeightedLimit

from ...cards import Card, Rows, Runner, View
from ...figures.chart import BAND, Chart, axis, bars
from ...figures.labels import label_peak, label_point
from ...figures.style import THEORY
from ...settings import shared
from ...settings.kinds import Choices, Control
from ...settings.values import Settings
from ..common.sizes import in_scale_model, scale_model_of, validation_people
from ..common.weighting import algorithms, score_table, weight_bars, weight_curve
from ..common.words import finite_size_caveats, format_r2, sentences
from .subsets import every

# Each member's key in links, its name, and how to make it for p variants.
_OFFERED: dict[str, tuple[str, Callable[[int], Estimator]]] = {
    "ridge_0.1": ("Ridge θ = 0.1", lambda _: Ridge(0.1)),
    "ridge_1": ("Ridge θ = 1", lambda _: Ridge(1)),
    "ridge_10": ("Ridge θ = 10", lambda _: Ridge(10)),
    "ridge_100": ("Ridge θ = 100", lambda _: Ridge(100)),
    "all": ("All variants", lambda p: every(1, p)),
    "every_5": ("Every 5th", lambda p: every(5, p)),
    "every_10": ("Every 10th", lambda p: every(10, p)),
    "every_20": ("Every 20th", lambda p: every(20, p)),
    "p_0.05": ("P ≤ 0.05", lambda _: Threshold([0.05])),
    "p_0.001": ("P ≤ 0.001", lambda _: Threshold([0.001])),
    "p_1e-6": ("P ≤ 10⁻⁶", lambda _: Threshold([1e-6])),
    "clumped": ("P ≤ 0.05, clumped", lambda _: Threshold([0.05], clump_r2=0.2)),
}

MEMBERS = Choices(
    "members",
    "Members",
    ("ridge_1", "every_10"),
    {key: name for key, (name, _) in _OFFERED.items()},
    help="Ridges, fixed subsets and P-value thresholds. The chart varies the weight of the first one picked.",
)


def _members(keys: tuple[str, ...], p: int) -> list[Estimator]:
    return [_OFFERED[key][1](p) for key in keys]


def _stream(s: Scenario, keys: tuple[str, ...], design: Design) -> Iterator[Progress[Combination]]:
    return stream_ensemble(s, _members(keys, s.p), design)


@lru_cache(maxsize=64)
def _limit(s: Scenario, keys: tuple[str, ...]) -> WeightedLimit | None:
    members = _members(keys, s.p)
    return ensemble_theory(s, members) if all(isinstance(m, LinearEstimator) for m in members) else None


def _answer(s: Scenario, names: list[str], limit: WeightedLimit | None, result: Combination | None) -> str:
    if limit:
        return _predicted_answer(s, names, limit, result)
    if result is None:
        return "With a P-value threshold among the members, it takes a simulation to tell."
    gain, best = result.summary.gain, names[result.summary.member_r2.mean(axis=0).argmax()]
    verdict = (
        ("Yes" if gain.mean() > 0 else "Not here") if beyond_chance(gain, result.panel) else "Not clearly"
    )
    where = in_scale_model(s, result.scenario)
    return (
        f"{verdict}. Weights tuned on summary data {'gain' if gain.mean() >= 0 else 'lose'} "
        f"{format_r2(abs(gain.mean()))} in true R² against “{best}” alone{where}."
    )


def _predicted_answer(s: Scenario, names: list[str], limit: WeightedLimit, result: Combination | None) -> str:
    """Answer from Theorem 4, which assumes the best weights, and say so where tuned ones lose."""
    best, alone = names[limit.member_r2.argmax()], limit.member_r2.max()
    if limit.r2 <= (1 + 1e-4) * alone:
        return f"Not with these members. No sum beats “{best}” alone, with R² = {format_r2(alone)}."
    sums = f"the best sum has R² = {format_r2(limit.r2)}, against {format_r2(alone)} for “{best}” alone."
    if result and (worst := min(one.gain.mean() for one in algorithms(result).values())) < 0:
        people = validation_people(s, result.scenario)
        opening = "In theory" if scale_model_of(s, result.scenario) else "Only in theory:"
        return f"{opening} {sums} Weights tuned on {people} lose up to {format_r2(-worst)}."
    verdict = "Yes" if limit.r2 > 1.01 * alone else "Barely"
    return f"{verdict}, by {format_r2(limit.r2 - alone)}: in theory {sums}"


def _labelled(chart: Chart, names: list[str]) -> Chart:
    """Label the best sum and the first member alone, on the chart's first line."""
    if not chart.traces:
        return chart
    curve = chart.traces[0]
    labels = [
        label_peak(curve, f"Best sum: {format_r2(max(curve['y']))}"),
        label_point(1, curve["y"][-1], f"{names[0]} alone: {format_r2(curve['y'][-1])}", side="below"),
    ]
    if len(names) == 2:
        labels.append(
            label_point(0, curve["y"][0], f"{names[1]} alone: {format_r2(curve['y'][0])}", side="below")
        )
    return replace(chart, traces=[*chart.traces, *labels])


def _gain_card(limit: WeightedLimit | None, result: Combination | None) -> Card:
    traces, parts = [], []
    if limit:
        expected = limit.r2 - limit.member_r2.max()
        traces.append(bars([THEORY.name], [expected], THEORY, meta={"role": "theory"}))
        parts.append(f"In theory the best sum adds {format_r2(expected)} to its best member.")
    if result:
        for look, one in algorithms(result).items():
            gain = mean_of(one.gain, result.panel)
            traces.append(bars([look.name], [gain.value], look, errors=[gain.error]))
            verb, size = "add" if gain.value >= 0 else "lose", format_r2(abs(gain.value))
            parts.append(f"{look.name} weights {verb} {size} ± {format_r2(BAND * gain.error)}.")
    parts.append(
        "These are true R²: weights that are fitted on validation data flatter the validation score."
    )
    y, layout = axis("True R² gained", rangemode="tozero"), {"showlegend": False, "barmode": "overlay"}
    return Card(
        "gain",
        Chart("The gain over the best member", axis("Who chooses the weights"), y, traces, layout),
        sentences(*parts),
    )


def build(settings: Settings, run: Runner) -> Rows:
    s, keys = settings.scenario, settings[MEMBERS]
    if len(keys) < 2:
        problem = f"An ensemble needs at least two members, and this has {len(keys)}. Pick more above."
        return [[Card("problem", problem=problem)]]
    names = [MEMBERS.options[key] for key in keys]
    limit, result = _limit(s, keys), run(_stream, s, keys, settings.design())
    text = sentences(
        None if limit else "Theorem 4 does not cover a threshold, which picks its variants from the data.",
        "The other members share the rest of the weight as in the best sum." if len(keys) > 2 else None,
        finite_size_caveats(s, result.scenario, limit.r2) if limit and result else None,
    )
    curve = _labelled(
        weight_curve(s, lambda study: _limit(study, keys), result, f"“{names[0]}”", "Best ω₁"), names
    )
    scale = "A weight depends on its score's scale. The share of variance does not."
    return [
        [
            Card("weight", curve, text, answer=_answer(s, names, limit, result)),
            Card("weights", weight_bars(names, limit, result, "Member")),
        ],
        [_gain_card(limit, result), Card("scores", None, scale, score_table(names, limit, result))],
    ]


def _ignored(settings: Settings) -> list[Control[Any]]:
    """Only thresholds depend on κ, and only ridge and clumping use the reference panel."""
    keys = settings[MEMBERS]
    uses = {
        shared.KAPPA: any(key.startswith(("p_", "clumped")) for key in keys),
        shared.N_W: any(key.startswith(("ridge_", "clumped")) for key in keys),
    }
    return [shared.THETA_MIN, shared.THETA_MAX, *(control for control, used in uses.items() if not used)]


VIEW = View("ensembles", "Does a weighted sum beat its best member?", build, (MEMBERS,), ignores=_ignored)
