"""Borrowing other populations' studies: Theorem 5 and Corollaries 2 and 3."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from selftrain_core import Scenario
from selftrain_core.arrays import Ints
from selftrain_core.simulation import Combination, Mean, Weighting, mean_of, median_of
from selftrain_core.theory import PopulationLimit, Sweep, candidate_penalties, own_people_worth

from ...cards import Card, Rows, Runner, View
from ...figures.chart import Chart, Trace, axis, line, whiskers
from ...figures.labels import label_gap, label_point
from ...figures.style import INDIVIDUAL, SUMMARY, THEORY
from ...settings import shared
from ...settings.populations import CONTROLS, JOINT, Populations
from ...settings.values import Settings
from ..common.prediction import format_people
from ..common.sizes import validation_people
from ..common.weighting import score_table, weight_bars, weight_curve
from ..common.words import format_number, format_percent, format_r2, format_theta, format_weight, sentences
from .population_sweeps import SimulatedSweeps, along_correlation, along_size, limit_of, sweeps_stream

THETA_GRID = (0.1, 1.0, 3.0, 10.0, 30.0, 100.0, 1000.0)

_SMALLEST_GAIN = 0.001  # a smaller relative gain is called none
_VISIBLE_MISS = 0.15  # of a weight
_MISLEADING_ODDS = 5  # A weight whose odds are this many times off its share of variance is explained.
_SIMPLIFIED = "θ is the same throughout. Real gains are smaller, as allele frequencies and tagging differ."


@dataclass(frozen=True, eq=False)
class _Mix:
    """The populations at the penalties in use, their limit, and their simulation."""

    populations: Populations
    limit: PopulationLimit
    simulated: SimulatedSweeps | None
    candidates: Ints
    target_thetas: tuple[float, ...]

    @property
    def result(self) -> Combination | None:
        return self.simulated.here if self.simulated else None

    def limit_for(self, target: Scenario) -> PopulationLimit:
        """Return the limit for the populations that were asked for, or for their scale model."""
        is_model = self.simulated and target != self.populations.scenarios[0]
        return limit_of(self.simulated.populations) if self.simulated and is_model else self.limit

    @cached_property
    def at_these_penalties(self) -> Combination | None:
        """Each algorithm's weights on the limit's candidates. Weights at another θ are on another scale."""
        if self.result is None or len(self.result.labels) == len(self.candidates):
            return self.result
        members = np.tile(self.candidates, (len(self.result.panel), 1))
        summary, individual = (
            replace(one, weights=one.estimated.best_weights(members))
            for one in (self.result.summary, self.result.individual)
        )
        return replace(self.result, summary=summary, individual=individual)


def _other_studies(populations: Populations) -> str:
    """Name the studies that lend their scores, with the settings on which the gain rests."""
    others = populations.scenarios[1:]

    def named(symbol: str, values: Sequence[float]) -> str:
        distinct = values if len(set(values)) > 1 else values[:1]
        return f"{symbol} = {', '.join(f'{value:,.12g}' for value in distinct)}".replace("-", "−")

    n, h2 = named("n", [s.n for s in others]), named("h²", [s.h2 for s in others])
    r_g = named("r_g", populations.r_g[0][1:])
    return f"the other study ({n}, {h2}, {r_g})" if len(others) == 1 else f"the others ({n}; {h2}; {r_g})"


def _worth(mix: _Mix) -> str:
    """Say what the gain is worth in people, to a target that has the same choice of θ as the sum."""
    people = own_people_worth(mix.populations.scenarios[0], mix.target_thetas, mix.limit.r2)
    if np.isinf(people):
        return "more than any number of its own people would at this θ"
    return f"as good as {format_people(max(people, 1))} more of the target's own people"


def _answer(mix: _Mix) -> str:
    limit, alone, others = mix.limit, mix.limit.member_r2[0], _other_studies(mix.populations)
    if limit.r2 > alone * (1 + _SMALLEST_GAIN):
        return (
            f"When its genetic effects are similar. Here {others} can lift the target's R² from "
            f"{format_r2(alone)} to {format_r2(limit.r2)}, {_worth(mix)}."
        )
    correlations = mix.populations.r_g[0][1:]
    reason = (
        f"unrelated effects leave no information in {others}"
        if not any(correlations)
        else f"a score borrowed from {others} predicts backwards"
        if max(correlations) <= 0
        else f"there is too little information in {others}"
    )
    return f"Not here: {reason}, so the target's R² stays at {format_r2(alone)}."


def _scale_caveat(limit: PopulationLimit) -> str:
    """Explain a weight that says little about how much its score matters. It is empty for any other."""
    weight, share = limit.weights[0], limit.variance_shares[0]
    low, high = sorted([weight * (1 - share), share * (1 - weight)])
    if not 0 < weight < 1 or high <= _MISLEADING_ODDS * low:
        return ""
    return (
        f"The scores differ in scale, so at ω₁ = {format_weight(weight)} the target's own makes up "
        f"{format_percent(share)} of the sum's variance."
    )


def _curve_card(mix: _Mix) -> Card:
    limit, result = mix.limit, mix.result
    two, weight, alone = len(limit.weights) == 2, limit.weights[0], limit.member_r2[0]
    chart = weight_curve(
        mix.populations.scenarios[0],
        mix.limit_for,
        result,
        "the target's own score",
        "Corollary 2" if two else "Best ω₁",
        mix.candidates,
    )
    labels = [label_point(weight, limit.r2, f"best: {format_r2(limit.r2)} at ω₁ = {format_weight(weight)}")]
    if weight < 1:
        labels.append(label_point(1, alone, f"target alone: {format_r2(alone)}", side="below"))
    text = sentences(
        _SIMPLIFIED,
        _scale_caveat(limit),
        "A score that predicts backwards has a positive R², but weights may not be negative."
        if min(mix.populations.r_g[0]) < 0
        else None,
        None if two else "The other scores share the rest of the weight as they do in the best sum.",
    )
    traces = [t | {"showlegend": False} if t["meta"]["role"] == "mark" else t for t in chart.traces]
    return Card("weight", replace(chart, traces=[*traces, *labels]), text, answer=_answer(mix))


def _weights_cards(mix: _Mix, *, joint: bool) -> list[Card]:
    names = ["1 (target)", *(str(j + 1) for j in range(1, len(mix.limit.weights)))]
    described = [
        f"{name}, θ = {format_theta(theta)}" for name, theta in zip(names, mix.limit.thetas, strict=True)
    ]
    text = sentences(
        f"Each θ was tuned with the weights, on {', '.join(map(format_theta, THETA_GRID))} and its own "
        "setting. All weights are shown at theory's θ. For the gain, each replicate tunes its own."
        if joint
        else None,
        "A weight depends on its score's scale, and so on θ. The share of variance does not.",
    )
    chart = weight_bars(names, mix.limit, mix.at_these_penalties, "Population")
    return [Card("weights", chart), Card("scores", None, text, score_table(described, mix.limit, mix.result))]


def _points(
    runs: Mapping[float, Combination], measure: Callable[[Combination, Weighting], Mean]
) -> list[Trace]:
    """Each algorithm's points along a sweep."""
    if not runs:
        return []
    return [
        whiskers(list(runs), [measure(run, getattr(run, name)) for run in runs.values()], look)
        for name, look in (("summary", SUMMARY), ("individual", INDIVIDUAL))
    ]


def _median_weight(_: Combination, chosen: Weighting) -> Mean:
    """Weights are cut off at 0 and 1, which pulls their mean inwards and leaves their median in place."""
    return median_of(chosen.weights[:, 0])


def _mean_gain(run: Combination, chosen: Weighting) -> Mean:
    return mean_of(chosen.true_r2 - chosen.member_r2[:, 0], run.panel)


def _weight_traces(sweep: Sweep, runs: Mapping[float, Combination], now: float, weight: float) -> list[Trace]:
    return [
        line(sweep.x, sweep.weight, THEORY),
        *_points(runs, _median_weight),
        label_point(now, weight, f"now: {format_weight(weight)}"),
    ]


def _noisy_weights_caveat(asked: Scenario, sweep: Sweep, runs: Mapping[float, Combination]) -> str:
    """Explain points that lie far from the best weight. It is empty if none does."""
    for x, run in runs.items():
        medians = [_median_weight(run, chosen).value for chosen in (run.summary, run.individual)]
        if np.abs(np.array(medians) - np.interp(x, sweep.x, sweep.weight)).max() > _VISIBLE_MISS:
            return (
                f"Some miss the line, as {validation_people(asked, run.scenario)} cannot choose weights well."
            )
    return ""


def _correlation_cards(mix: _Mix) -> list[Card]:
    now, limit, sweep = mix.populations.r_g[0][1], mix.limit, along_correlation(mix.populations)
    runs = mix.simulated.by_correlation if mix.simulated else {}
    title = "Genetic correlation r_g" + (" of populations 1 and 2" if len(limit.weights) > 2 else "")
    x, gain = axis(title, span=(-1.04, 1.04)), limit.r2 - limit.member_r2[0]
    weights = _weight_traces(sweep, runs, now, limit.weights[0])
    if len(limit.weights) == 2 and now != 0:
        weights.append(label_point(0, sweep.weight[sweep.x == 0][0], "No help (Corollary 3)", side="below"))
    weight_text = sentences(
        "Points are medians.",
        _noisy_weights_caveat(mix.populations.scenarios[0], sweep, runs),
        "The line ends where the correlations become impossible." if np.ptp(sweep.x) < 2 else None,
    )
    gains = [
        line(sweep.x, sweep.r2 - limit.member_r2[0], THEORY),
        *_points(runs, _mean_gain),
        label_gap(now, 0, gain, f"now: +{format_r2(gain)}", side="left"),
    ]
    gain_text = (
        "The line is for the best weights. Points are for those that a study chooses, which gain less when "
        "few people validate them."
    )
    return [
        Card(
            "correlation",
            Chart("The best weight against correlation", x, _weight_axis(), weights),
            weight_text,
        ),
        Card(
            "gain",
            Chart("The gain over the target alone", x, axis("True R² gained", rangemode="tozero"), gains),
            gain_text,
        ),
    ]


def _size_card(mix: _Mix) -> Card:
    n1, n2 = (s.n for s in mix.populations.scenarios[:2])
    sweep, runs = along_size(mix.populations), mix.simulated.by_size if mix.simulated else {}
    text = (
        f"The second study is {format_number(n2 / n1)} times the target's. From "
        f"{format_number(sweep.x[0])} to {format_number(sweep.x[-1])} times, the target's weight goes "
        f"from {format_weight(sweep.weight[0])} to {format_weight(sweep.weight[-1])}."
    )
    x, traces = (
        axis("Ratio of sample sizes, n₂/n₁", log=True),
        _weight_traces(sweep, runs, n2 / n1, mix.limit.weights[0]),
    )
    return Card("size", Chart("The best weight against study size", x, _weight_axis(), traces), text)


def _weight_axis() -> dict[str, object]:
    return axis("Best weight on the target, ω₁*", span=(-0.03, 1.05))


def build(settings: Settings, run: Runner) -> Rows:
    asked, grid = Populations.of(settings), THETA_GRID if settings[JOINT] else None
    try:
        limit = limit_of(asked, grid)
    except ValueError as error:
        return [[Card("problem", problem=str(error))]]
    design, best_thetas = settings.design(*asked.scenarios), tuple(limit.thetas.tolist())
    simulated = run(sweeps_stream, asked.scenarios, asked.thetas, asked.r_g, design, grid, best_thetas)
    offered = candidate_penalties(asked.thetas, len(asked.thetas), grid)
    places = [sum(map(len, offered[:j])) + offered[j].index(theta) for j, theta in enumerate(limit.thetas)]
    mix = _Mix(replace(asked, thetas=best_thetas), limit, simulated, np.array(places), offered[0])
    against_r_g, gain = _correlation_cards(mix)
    return [[_curve_card(mix), against_r_g], [gain, _size_card(mix)], _weights_cards(mix, joint=bool(grid))]


VIEW = View(
    "populations",
    "When does another population help?",
    build,
    CONTROLS,
    ignores=lambda _: (shared.KAPPA, shared.THETA_MIN, shared.THETA_MAX),
    opening="The target is the population being predicted.",
)
