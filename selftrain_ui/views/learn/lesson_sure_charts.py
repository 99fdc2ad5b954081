"""The numbers and charts of lesson 4, which compare self-training with real validation."""

from dataclasses import replace
from typing import Any

import numpy as np

from selftrain_core import Uncertainty, ridge_theory

from ...cards import Card, Runner
from ...figures.accuracy import r2_axis, theta_axis
from ...figures.chart import Chart, axis, line
from ...figures.style import GREY, INDIVIDUAL, SUMMARY, THEORY, Look
from ...settings.values import Settings
from ..common import ridge, single_studies
from ..common.prediction import format_people, predicted, predicted_choice
from ..common.words import format_percent, format_r2
from .lesson_steps import comparison_chart

SPLIT = SUMMARY.named("One split")
PEOPLE = INDIVIDUAL.named("Individual-level")
PAIR = SUMMARY.named("± pair, Σ known")
PANEL_PAIR = SUMMARY.named("± pair, Σ from a panel")
VALIDATIONS: dict[Look, dict[str, Any]] = {
    SPLIT: {},
    PEOPLE: {"validation": "correlation"},
    PAIR: {"splits": 2},
    PANEL_PAIR: {"splits": 2, "norm": "separate_panel", "noise": "separate_panel"},
}


def prediction_for(settings: Settings, kind: Look) -> Uncertainty:
    """Return the predicted uncertainty of one of the `VALIDATIONS`."""
    return predicted(settings.scenario, settings.thetas, **VALIDATIONS[kind])


def error_of(settings: Settings, kind: Look) -> float:
    """Return the standard deviation of one study's estimated R² at the best θ."""
    return prediction_for(settings, kind).error_at_best


def losses(settings: Settings) -> tuple[float, float]:
    """Return the shares of the best R² that are lost by tuning on one split, and by not tuning (θ = ∞)."""
    lost = predicted_choice(settings.scenario, settings.thetas).losses
    return lost["summary"], max(lost["untuned"], 0)


def means_card(settings: Settings, run: Runner) -> Card:
    """Chart the mean of many studies on its limit."""
    s = settings.scenario
    traces = ridge.curves(settings, s, ridge.simulated(settings, run, s), "Theory")
    return Card("studies", Chart("The mean of many studies", theta_axis(), r2_axis(*traces), traces))


def studies_card(settings: Settings, run: Runner) -> Card:
    """Chart single studies inside their predicted band."""
    s, thetas = settings.scenario, ridge.line_thetas(settings)
    studies = single_studies.study_traces(s, settings.thetas, ridge.simulated(settings, run, s))
    traces = [*studies, line(thetas, ridge_theory(s, thetas), THEORY)]
    return Card("studies", Chart("Single studies, each a thin line", theta_axis(), r2_axis(*traces), traces))


def loss_card(settings: Settings, run: Runner) -> Card:
    """Chart what tuning loses beside what not tuning loses."""
    looks = (SUMMARY.named("Tuned on one split"), Look("Not tuned (θ = ∞)", GREY))
    entries = [(look, loss, format_percent(loss)) for look, loss in zip(looks, losses(settings), strict=True)]
    y = axis("Share of the best R²", tickformat=".3~%")
    return Card("loss", comparison_chart("The true R² lost", y, entries))


def error_card(
    settings: Settings, run: Runner, *, kinds: tuple[Look, ...], asked: Look | None = None
) -> Card:
    """Chart each kind of validation's error. The one that is `asked` for is left as a question mark."""
    errors = {kind: error_of(settings, kind) for kind in kinds}
    entries = [(kind, None if kind is asked else sd, f"±{format_r2(sd)}") for kind, sd in errors.items()]
    return Card("error", comparison_chart("The error of one study's R²", axis("Standard deviation"), entries))


def worth_card(settings: Settings, run: Runner, *, asked: Look | None = None) -> Card:
    """Chart how many real people each kind of self-training is worth, leaving the `asked` one open."""
    worths = {kind: prediction_for(settings, kind).worth for kind in (SPLIT, PAIR, PANEL_PAIR)}
    too_weak = prediction_for(settings, PAIR).signal_is_too_weak
    entries = [
        (kind, None if kind is asked or too_weak or not np.isfinite(worth) else worth, format_people(worth))
        for kind, worth in worths.items()
    ]
    chart = comparison_chart("Real people who tune as well", axis("People"), entries)
    if chart.empty:  # A page would otherwise say that it needs a simulation.
        reason = (
            "The signal is too weak for a worth in people." if too_weak else "No θ competes with the best."
        )
        chart = replace(chart, traces=[line([], [], THEORY)], blank=reason)
    return Card("worth", chart)
