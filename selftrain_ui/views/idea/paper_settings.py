"""The right-hand panels of the paper's Figures 1 and 2: the two algorithms' accuracy in 24 settings."""

from dataclasses import replace
from typing import Any

import numpy as np

from selftrain_core import Scenario
from selftrain_core.simulation import Simulation, mean_of, picked

from ...cards import Card, Runner
from ...figures.chart import Chart, axis, diagonal, whiskers
from ...figures.labels import label_series
from ...figures.style import series
from ...settings import shared
from ...settings.values import Settings
from ..common import ridge
from ..common.scenarios import without_panel
from ..common.sizes import in_scale_model
from ..common.words import format_count, format_r2
from ..more_theory.thresholding import threshold_stream

_HERITABILITIES = {"2/5": 2 / 5, "1/2": 1 / 2, "2/3": 2 / 3, "4/5": 4 / 5}


def paper_scenarios(settings: Settings) -> list[Scenario]:
    """Return the paper's 24 combinations of h², p and κ, with the settings' own LD and panel.

    Scenarios that share a panel come one after another, so that it is drawn once.
    """
    return [
        replace(
            settings.scenario, h2=h2, kappa=kappa, p=p, n=5000, n_blocks=min(settings[shared.N_BLOCKS], p)
        )
        for p in (5000, 10_000)
        for h2 in _HERITABILITIES.values()
        for kappa in (0.05, 0.5, 0.9)
    ]


def ridge_card(settings: Settings, run: Runner) -> Card:
    results = {
        s: run(ridge.ridge_stream, s, settings.thetas, settings.design(s), scale_model="past_limits")
        for s in paper_scenarios(settings)
    }
    return _card("ridge_settings", "Ridge (Figure 1, right)", "ridge", results)


def threshold_card(settings: Settings, run: Runner) -> Card:
    scenarios = map(without_panel, paper_scenarios(settings))
    results = {
        s: run(threshold_stream, s, None, settings.design(s), scale_model="past_limits") for s in scenarios
    }
    return _card("threshold_settings", "Thresholding (Figure 2, right)", "thresholding", results)


def both_cards(settings: Settings, run: Runner) -> list[Card]:
    """Return both figures. Ridge's gives the page's answer."""
    return [ridge_card(settings, run), replace(threshold_card(settings, run), answer="")]


def _card(name: str, title: str, method: str, results: dict[Scenario, Simulation | None]) -> Card:
    traces, gaps = [], []
    for i, (label, h2) in enumerate(_HERITABILITIES.items()):
        done = {s: result for s, result in results.items() if result and s.h2 == h2}
        if not done:
            continue
        x = np.array([picked(r.true, r.individual_choice).mean() for r in done.values()])
        y = [mean_of(picked(r.summary_true, r.summary_choice), r.panel) for r in done.values()]
        names = [f"p = {s.p:,}; κ = {s.kappa:g}" for s in done]
        hover: dict[str, Any] = {
            "text": names,
            "hovertemplate": "%{text}<br>Individual-level: %{x:.3f}<br>Summary-only: %{y:.3f}",
            "meta": {"role": "simulation", "z": names},
        }
        traces.append(whiskers(x, y, series(i, f"h² = {label}"), **hover))
        gaps += [m.value - individual for m, individual in zip(y, x, strict=True)]
    text = "Four h², p = 5,000 and 10,000, κ = 0.05, 0.5 and 0.9, and n = 5,000."
    answer = f"This needs a simulation of {method} in each of the paper's 24 settings."
    if traces:
        equal = diagonal([trace[key] for trace in traces for key in "xy"])
        traces.insert(0, label_series(equal, "Equal", at=0))
        largest = format_r2(np.abs(gaps).max())
        text += f" The largest difference is {largest}."
        where = max(in_scale_model(s, result.scenario) for s, result in results.items() if result)
        answer = (
            f"Over {format_count(len(gaps), 'setting')} of the paper, {method} tuned on summary data comes "
            f"within {largest} of the true R² that individual-level data gives{where}."
        )
    x_axis, y_axis = axis("True R², tuned on individual-level data"), axis("True R², tuned on summary data")
    return Card(name, Chart(title, x_axis, y_axis, traces), text, answer=answer)
