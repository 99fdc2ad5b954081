"""The Random matrices page: how a finite panel distorts Σ's spectrum, and the penalty that this calls for."""

from dataclasses import replace
from functools import lru_cache
from typing import cast

import numpy as np

from selftrain_core import Scenario
from selftrain_core.model import MAX_SIZE, BlockAR1
from selftrain_core.simulation import PanelTraces, mean_of, stream_panel_traces
from selftrain_core.theory import marchenko_pastur, population_eigenvalues

from ...cards import Card, Rows, Runner, View
from ...figures.chart import Chart, axis, heatmap, line, points
from ...figures.labels import label_point, label_series
from ...figures.style import GREY, THEORY, Look, series
from ...settings import shared
from ...settings.values import Settings
from ..common import ridge
from ..common.words import advice_for_ld, format_count, format_number, format_percent, format_r2, format_theta
from .panel_lemmas import factors_card, moment_card, traces_card

_MOST_PANELS = 5
_BINS = 40
_VARIANTS_SHOWN = 40

_panel_law = lru_cache(maxsize=32)(marchenko_pastur)


def _panel_only(s: Scenario) -> Scenario:
    """The same Σ and panel whatever the trait, so that moving h², κ or n repeats no work."""
    return Scenario(p=s.p, n_w=s.n_w, rho=s.rho, n_blocks=s.n_blocks)


def _panel_range(s: Scenario) -> tuple[float, float]:
    """The range that holds nearly all of the panel's non-zero eigenvalues."""
    eigenvalues, share_below = _panel_law(_panel_only(s))
    low, high = np.interp([0.002, 0.9999], share_below, eigenvalues)
    return float(low), float(high)


def _spectrum_card(s: Scenario, result: PanelTraces | None) -> Card:
    (low, high), (values, counts) = _panel_range(s), population_eigenvalues(s)
    edges = np.geomspace(min(low, values.min()) / 1.3, max(high, values.max()) * 1.3, _BINS + 1)
    middle = np.sqrt(edges[1:] * edges[:-1])
    true_shares = np.histogram(values, edges, weights=counts)[0] / s.p
    panel_shares = np.diff(np.interp(edges, *_panel_law(_panel_only(s))))
    true = line(middle, true_shares, Look("Σ", GREY), line={"color": GREY, "width": 2, "shape": "hvh"})
    panel = line(middle, panel_shares, THEORY.named("Marchenko–Pastur law"))
    traces = [
        label_series(
            true, f"True LD: up to {format_number(values.max())}", at=true_shares.argmax() / (_BINS - 1)
        ),
        label_series(panel, f"Panel: up to {format_number(high)}", at=panel_shares.argmax() / (_BINS - 1)),
    ]
    if result:
        rank = min(result.scenario.p, result.scenario.n_w)
        shares = np.array([np.histogram(row, edges)[0] for row in result.eigenvalues]) / rank
        traces += points(middle, mean_of(shares, result.panel), series(1, "Simulated panels"))
    text = "The panel's line is the Marchenko–Pastur law."
    if s.n_w < s.p:
        zeros = s.p - s.n_w
        text += (
            f" Its other {format_count(zeros, 'eigenvalue')}, {format_percent(zeros / s.p)} of all, equal 0."
        )
    y = axis("Share of non-zero eigenvalues", rangemode="tozero")
    return Card("spectrum", Chart("The panel's spectrum", axis("Eigenvalue", log=True), y, traces), text)


def _answer(s: Scenario, largest_panel: int) -> str:
    largest, inflated = population_eigenvalues(s)[0].max(), _panel_range(s)[1]
    if s.ld.is_identity:
        advice = advice_for_ld(s)
        return f"Without LD, a panel shows only noise, so θ* = ∞ at every size. {advice} to see a curve."
    stretch = (
        f"stretches the largest eigenvalue from {format_number(largest)} to {format_number(inflated)}"
        if inflated > 1.05 * largest
        else "gets the largest eigenvalue about right"
    )
    here, at_best = (format_theta(ridge.optimum(replace(s, n_w=n_w))[0]) for n_w in (s.n_w, largest_panel))
    comparison = f", against {at_best} with {largest_panel:,}" if here != at_best else ""
    return f"θ must damp the panel's errors. A panel of {s.n_w:,} {stretch}, and θ* = {here}{comparison}."


def _panel_size_card(s: Scenario) -> Card:
    grid = np.geomspace(10, max(10 * s.p, s.n_w), 16).clip(max=MAX_SIZE).round()
    sizes = np.unique(np.r_[grid, s.n_w].astype(int))
    thetas, r2 = np.array([ridge.optimum(replace(s, n_w=n_w)) for n_w in sizes.tolist()]).T
    best = ridge.optimum(s)[0]
    traces = [line(sizes, thetas, THEORY), label_point(s.n_w, best, f"Your panel: θ* = {format_theta(best)}")]
    blank = "Without LD there is no finite θ* to draw." if s.ld.is_identity else ""
    text = (
        f"The best R² is {format_r2(r2[0])} with a panel of {sizes[0]:,}, and {format_r2(r2[-1])} with "
        f"one of {sizes[-1]:,}."
    )
    x, y = axis("Panel size n_w", log=True), axis("Best penalty θ*", log=True)
    chart = Chart("The best penalty for each panel", x, y, traces, {"showlegend": False}, blank=blank)
    return Card("panel_size", chart, text, answer=_answer(s, int(sizes[-1])))


def _sigma_card(s: Scenario) -> Card:
    """A heat map of the variants around the first boundary between blocks."""
    last_start = max(s.p - _VARIANTS_SHOWN, 0)
    start = int(np.clip(s.ld.edges[1] - _VARIANTS_SHOWN // 2, 0, last_start)) if s.n_blocks > 1 else 0
    variants = np.arange(start, min(start + _VARIANTS_SHOWN, s.p))
    sigma = cast(BlockAR1, s.ld).among(variants)
    x = axis("Variant", constrain="domain", showgrid=False)
    y = axis("Variant", autorange="reversed", scaleanchor="x", showgrid=False)
    trace = heatmap(variants + 1, variants + 1, sigma.round(6), "Σ", zmin=0, zmax=1)
    text = f"Correlation is {s.rho:g} to the power of the distance inside a block, and 0 between blocks."
    return Card("sigma", Chart("A corner of Σ", x, y, [trace]), text)


def _noted(card: Card, s: Scenario, result: PanelTraces | None) -> Card:
    """Name a scale model by its panel alone, since this page simulates no study."""
    if not result or result.scenario.p == s.p or not card.chart or not card.chart.simulated:
        return card
    note = f"Points: scale model with p = {result.scenario.p:,}, n_w = {result.scenario.n_w:,}"
    return replace(card, chart=replace(card.chart, note=note))


def build(settings: Settings, run: Runner) -> Rows:
    s, thetas = settings.scenario, ridge.line_thetas(settings)
    result = run(stream_panel_traces, _panel_only(s), settings.thetas, settings.design(most=_MOST_PANELS))
    rows = [
        [_spectrum_card(s, result), _panel_size_card(s)],
        [factors_card(s, thetas, result), traces_card(s, thetas, result)],
        [_sigma_card(s), moment_card(s, result)],
    ]
    return [[_noted(card, s, result) for card in row] for row in rows]


VIEW = View(
    "random-matrices",
    "Why does a small panel need a large θ?",
    build,
    states_size=False,
    ignores=lambda _: (shared.KAPPA,),
    main_control=shared.N_W,
)
