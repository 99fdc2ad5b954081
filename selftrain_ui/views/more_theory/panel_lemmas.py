"""Lemmas 1 and 2 beside simulated panels: what a finite panel does to the resolvent and to Σ²."""

import numpy as np

from selftrain_core import Scenario
from selftrain_core.arrays import Floats
from selftrain_core.model import ridge_resolvent
from selftrain_core.simulation import PanelTraces, mean_of
from selftrain_core.theory import resolvent_traces, second_moment

from ...cards import Card
from ...figures.accuracy import theta_axis
from ...figures.chart import Chart, axis, line, points
from ...figures.labels import label_point, label_series
from ...figures.style import THEORY, series
from ..common import ridge
from ..common.sizes import for_scale_model, scale_model_of
from ..common.words import format_number, format_percent, format_theta


def factors_card(s: Scenario, thetas: Floats, result: PanelTraces | None) -> Card:
    limit, tau = ridge_resolvent(s, thetas), series(0, "τ(θ)")
    traces = [
        label_series(line(thetas, limit.tau, tau), "Shrinkage τ", at=0.7),
        label_series(line(thetas, limit.inflation, series(1, "ρ_{n_w}(θ)")), "Inflation ρ_{n_w}", at=0.15),
    ]
    if result:
        traces += points(result.thetas, mean_of(result.tau, result.panel), tau, showlegend=False)
    lost = limit.lost_to_inflation
    text = (
        "The panel acts like Σ shrunk by τ, and multiplies the score's variance by 1 + ρ_{n_w}. That costs "
        f"{format_percent(lost[0])} of R² at θ = {format_theta(thetas[0])}, and {format_percent(lost[-1])} "
        f"at θ = {format_theta(thetas[-1])}."
    )
    y = axis("Factor", rangemode="tozero")
    return Card("factors", Chart("Lemma 1: shrinkage and inflation", theta_axis(), y, traces), text)


def traces_card(s: Scenario, thetas: Floats, result: PanelTraces | None) -> Card:
    looks, limits = (series(0, "tr(ΣG)/p"), series(1, "tr(ΣGΣG)/p")), resolvent_traces(s, thetas)
    traces = [label_series(line(thetas, y, look), at=0.8) for y, look in zip(limits, looks, strict=True)]
    text = "G = (WᵀW/n_w + θI)⁻¹ is the panel's resolvent. Lines are its deterministic equivalents."
    if result:
        gaps = []
        for values, limit, look in zip((result.first, result.second), limits, looks, strict=True):
            mean = mean_of(values, result.panel)
            traces += points(result.thetas, mean, look, showlegend=False)
            gaps.append(np.abs(mean.value / limit[:: ridge.LINE_STEPS] - 1).max())
        text += f" The largest relative gap to the simulated panels is {format_percent(max(gaps))}."
    return Card("traces", Chart("Lemma 1: traces", theta_axis(), axis("Trace", log=True), traces), text)


def moment_card(s: Scenario, result: PanelTraces | None) -> Card:
    """The moment depends on p/n, so a scale model's points have a line of their own."""
    people, lemma = np.geomspace(5, 1000, 40), THEORY.named("Lemma 2")
    traces = [line(people, second_moment(s, people), lemma)]
    if result:
        if model := scale_model_of(s, result.scenario):
            traces.append(for_scale_model(line(people, second_moment(model, people), lemma)))
        traces += points(result.people, mean_of(result.second_moment, result.panel), series(1, "Simulated"))
    with_100, with_sigma = second_moment(s, np.array([100, np.inf]))
    traces.append(label_point(100, with_100, f"100 people: {format_number(with_100)}"))
    text = (
        f"Squaring a sample covariance Σ̂ of {s.p:,} variants adds a term in 1/n. With Σ itself the "
        f"moment is {format_number(with_sigma)}."
    )
    x, y = axis("People n", log=True), axis("tr(ΣΣ̂²)/p", log=True)
    return Card("moment", Chart("Lemma 2: the second moment", x, y, traces), text)
