"""The Noise page: which noise makes a pseudo-split behave like a real one."""

from dataclasses import replace
from typing import Any

import numpy as np

from selftrain_core import Scenario, ridge_theory
from selftrain_core.simulation import Fairness, Mean, Simulation, judge_noise, mean_of
from selftrain_core.theory import expected_with_noise

from ...cards import Card, Rows, Runner, View
from ...figures.accuracy import both_algorithms, r2_axis, theta_axis
from ...figures.chart import Chart, Trace, axis, bars, line, points
from ...figures.labels import label_gap, label_series
from ...figures.style import INDIVIDUAL, SUMMARY, THEORY, series
from ...settings import shared
from ...settings.kinds import Choice
from ...settings.values import Settings
from ..common import ridge
from ..common.sizes import for_scale_model, in_scale_model, scale_model_of
from ..common.words import VISIBLE_SHARE, format_r2, sentences
from .noise_verdicts import answer, explanation, marked, why_past_one
from .splits import split_cards

ENTRIES = Choice(
    "entries",
    "Entries of the noise",
    "gaussian",
    {"gaussian": "Gaussian", "rademacher": "Rademacher (±1)", "uniform": "Uniform"},
    help="The distribution of the independent numbers that the noise is made from.",
)
NORM = Choice(
    "norm",
    "Whose LD measures the score's variance",
    "population",
    {
        "population": "The population's",
        "separate_panel": "A separate panel's",
        "training_panel": "The training panel's",
    },
    help="R² divides by the score's variance, which needs Σ too. Real data has only panels.",
)

NOISES = {
    "population": "Population LD",
    "separate_panel": "A separate panel",
    "training_panel": "The training panel",
    "diagonal": "Ignoring LD",
    "rank_one": "Rank one, as printed",
    "none": "No noise",
}


def _reported_lines(settings: Settings, noise: str, result: Simulation | None) -> list[Trace]:
    """Draw what this noise should report at the visitor's size, and in a scale model if that differs."""
    s, thetas = settings.scenario, ridge.line_thetas(settings)
    if (own := expected_with_noise(s, thetas, noise, settings[NORM])) is None:
        return []
    traces, model = (
        [line(thetas, own, SUMMARY.wide())],
        scale_model_of(s, result.scenario if result else None),
    )
    smaller = expected_with_noise(model, thetas, noise, settings[NORM]) if model else None
    if smaller is not None and np.abs(smaller - own).max() > VISIBLE_SHARE * np.abs(smaller).max():
        traces.append(for_scale_model(line(thetas, smaller, SUMMARY)))
    return traces


def _noise_card(settings: Settings, noise: str, result: Simulation | None, fairness: Fairness | None) -> Card:
    """One small chart. On the page the first names the series for all six, so none needs a legend."""
    s, thetas = settings.scenario, ridge.line_thetas(settings)
    reported, is_first = _reported_lines(settings, noise, result), noise == next(iter(NOISES))
    traces = [*reported[:1], line(thetas, ridge_theory(s, thetas), THEORY), *reported[1:]]
    traces += ridge.expected_traces(thetas, s, result, signed=True, only="individual")
    if result:
        summary_band, summary, individual_band, individual = both_algorithms(
            settings.thetas, result, keep_sign=True
        )
        if is_first:
            summary, individual = (
                label_series(summary, at=0.2),
                label_series(individual, at=0.7, side="below"),
            )
        traces += [summary_band, summary, individual_band, individual]
        if fairness and fairness.verdict == "biased":
            words = f"{format_r2(abs(fairness.gap))} too {'high' if fairness.gap > 0 else 'low'}"
            ends = individual["y"][fairness.at], summary["y"][fairness.at]
            traces.append(label_gap(settings.thetas[fairness.at], *ends, words))
    reports = (trace for trace in traces if trace["name"] == SUMMARY.name and "band" not in trace["meta"])
    is_past_one = any(np.abs(trace["y"]).max() > 1 for trace in reports)
    is_past_one &= is_first or settings[NORM] != "training_panel"  # that reason is the same for all six
    text = sentences(
        explanation(fairness) if fairness else None,
        why_past_one(noise, settings[NORM]) if is_past_one else None,
    )
    title, layout = marked(NOISES[noise], fairness), {"showlegend": False}
    chart = Chart(title, theta_axis(), r2_axis(*traces), traces, layout, legend_off_page=True)
    return Card(noise, chart, text, short=True)


def _cost_card(s: Scenario, results: dict[str, Simulation], norm: str) -> Card:
    traces, text = [], ""
    if results:
        costs = {NOISES[noise]: mean_of(r.regret(r.summary_choice), r.panel) for noise, r in results.items()}
        first = next(iter(results.values()))
        real = mean_of(first.regret(first.individual_choice), first.panel)
        traces = [
            bars(["Individual-level"], [real.value], INDIVIDUAL, errors=[real.error]),
            bars(
                list(costs),
                [c.value for c in costs.values()],
                SUMMARY,
                errors=[c.error for c in costs.values()],
            ),
        ]
        worst = max(float(cost.value) for cost in costs.values())
        text = sentences(
            f"True R² lost against the best θ in hindsight{in_scale_model(s, first.scenario)}: "
            f"{format_r2(real.value)} for the individual-level hold-out, and up to {format_r2(worst)} for a "
            "pseudo-split.",
            "Here the training panel measures the score's variance, which distorts R² for every noise."
            if norm == "training_panel"
            else "A curve can mislead about R² and still pick a fair θ.",
        )
    y = axis("True R² lost", rangemode="tozero")
    return Card("cost", Chart("What each choice costs", axis(""), y, traces, {"barmode": "overlay"}), text)


def _entries_card(settings: Settings, run: Runner) -> Card:
    s = settings.scenario
    thetas = ridge.line_thetas(settings)
    traces = [line(thetas, ridge_theory(s, thetas), THEORY)]
    means: list[Mean] = []
    for i, (entries, name) in enumerate(ENTRIES.options.items(), start=1):
        if result := ridge.simulated(settings, run, s, entries=entries):
            if not means:
                traces += ridge.expected_traces(thetas, s, result, only="summary")
            means.append(mean_of(result.summary, result.panel))
            traces += points(settings.thetas, means[-1], series(i, name), size=6)
    text = sentences(
        "With the population's LD, only the noise's mean and covariance enter the limit.",
        f"The three curves differ by at most {format_r2(np.ptp([m.value for m in means], axis=0).max())}."
        if len(means) == 3
        else None,
    )
    return Card(
        "entries", Chart("Three distributions of entries", theta_axis(), r2_axis(*traces), traces), text
    )


def build(settings: Settings, run: Runner) -> Rows:
    options: dict[str, Any] = {"entries": settings[ENTRIES], "norm": settings[NORM]}
    results = {
        noise: ridge.simulated(settings, run, settings.scenario, noise=noise, **options) for noise in NOISES
    }
    control = results["population"]
    verdicts = {
        noise: judge_noise(result, control, settings.thetas, noise, settings[NORM])
        for noise, result in results.items()
        if result and control
    }
    cards = [_noise_card(settings, noise, results[noise], verdicts.get(noise)) for noise in NOISES]
    arrived = {noise: result for noise, result in results.items() if result}
    where = max(
        (in_scale_model(settings.scenario, result.scenario) for result in arrived.values()), default=""
    )
    cards[0] = replace(cards[0], answer=answer(verdicts, settings[NORM], where))
    cost = _cost_card(settings.scenario, arrived, settings[NORM])
    return [cards[:3], cards[3:], [cost, _entries_card(settings, run)], split_cards(settings, run)]


VIEW = View(
    "noise",
    "Which noise makes a fair split?",
    build,
    (ENTRIES, NORM),
    main_rows=2,
    ignores=lambda _: (shared.KAPPA,),
)
