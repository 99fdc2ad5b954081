"""The best R², θ or weight against any one control, in theory and in simulation."""

from dataclasses import replace
from typing import Any

import numpy as np

from selftrain_core.simulation import Mean, mean_of, peak_theta, stream_populations

from ...cards import Card, Runner
from ...figures.chart import Chart, Trace, axis, line, whiskers
from ...figures.labels import label_point
from ...figures.style import INDIVIDUAL, SUMMARY, THEORY, Look
from ...settings import shared
from ...settings.kinds import Choice, Number
from ...settings.populations import COUNT, R_G, SOURCES, THETAS, Populations
from ...settings.values import Settings
from ..common import ridge
from ..common.words import format_r2, format_theta, format_weight, sentences
from .populations import limit_of
from .regime_axes import CELLS, control_axis, setting_words, value_in_use, values_along, why_blank

SECOND_POPULATION = (R_G, *THETAS[:2], *SOURCES[0].controls)
_CONTROLS = {c.key: c for c in (*shared.MAIN, shared.P, shared.TRAIN, R_G, SOURCES[0].n)}

QUANTITY = Choice(
    "quantity",
    "Plot",
    "r2",
    {"r2": "Best R²", "theta": "Best θ", "omega": "Best weight ω₁"},
    help="ω₁ is the weight of the target's own score, beside that of the second population on Populations.",
)
AGAINST = Choice("against", "Against", "p_over_n", {key: control.label for key, control in _CONTROLS.items()})

_FORMATS = {"r2": format_r2, "theta": format_theta, "omega": format_weight}
_NAMES = {"r2": "the best R²", "theta": "the best θ", "omega": "the best weight ω₁"}
_POINTS = 6
_MOST_REPLICATES = 40
_THETAS = tuple(np.geomspace(1e-4, 1e7, 56).tolist())  # θ* moves by many decades along a sweep


def uses_two_populations(settings: Settings) -> bool:
    """Say whether the sweep is of two populations' weighted sum, and not of the target's own ridge."""
    quantity = settings[QUANTITY]
    return quantity == "omega" or (quantity == "r2" and _CONTROLS[settings[AGAINST]] in SECOND_POPULATION)


def _two(settings: Settings) -> Populations:
    return Populations.of(settings.updated({COUNT.key: 2}))


def _theory(settings: Settings) -> float:
    if uses_two_populations(settings):
        limit = limit_of(_two(settings))
        return float(limit.weights[0]) if settings[QUANTITY] == "omega" else limit.r2
    return ridge.optimum(settings.scenario)[settings[QUANTITY] == "r2"]


def _simulated(settings: Settings, run: Runner) -> dict[Look, Mean | None]:
    """Measure the quantity on the true accuracy of each algorithm's fits, which no validation set biases."""
    if uses_two_populations(settings):
        both = _two(settings)
        design = settings.design(*both.scenarios, most=_MOST_REPLICATES)
        if (mixed := run(stream_populations, both.scenarios, both.thetas, both.r_g, design)) is None:
            return {}
        best = {
            look: replace(one, weights=one.true.best_weights())
            for look, one in ((SUMMARY, mixed.summary), (INDIVIDUAL, mixed.individual))
        }
        omega = settings[QUANTITY] == "omega"
        return {
            look: mean_of(one.weights[:, 0] if omega else one.true_r2, mixed.panel)
            for look, one in best.items()
        }
    s = settings.scenario
    if (result := run(ridge.ridge_stream, s, _THETAS, settings.design(most=_MOST_REPLICATES))) is None:
        return {}
    curves = {SUMMARY: result.summary_true, INDIVIDUAL: result.true}
    if settings[QUANTITY] == "theta":
        return {look: peak_theta(true, result.panel, np.array(_THETAS)) for look, true in curves.items()}
    return {look: mean_of(true[:, true.mean(axis=0).argmax()], result.panel) for look, true in curves.items()}


def _along(settings: Settings, control: Number, values: tuple[float, ...]) -> dict[float, Settings]:
    """Return the settings at each value, leaving out values at which n would be out of range."""
    moved = {value: settings.updated({control.key: value}) for value in values}
    usable = {
        v: one for v, one in moved.items() if one.scenario.n == round(one.scenario.p / one[shared.RATIO])
    }
    return usable or moved


def _points(settings: Settings, control: Number, run: Runner) -> list[Trace]:
    values = values_along(control, settings, _POINTS)
    found = {value: _simulated(one, run) for value, one in _along(settings, control, values).items()}
    traces = []
    for look, size in ((SUMMARY, 7), (INDIVIDUAL, 13)):
        means = {value: mean for value, each in found.items() if (mean := each.get(look))}
        if means:
            trace = whiskers(list(means), means.values(), look)
            traces.append(trace | {"marker": trace["marker"] | {"size": size}})
    return traces


def sweep_card(settings: Settings, run: Runner) -> Card:
    control, quantity = _CONTROLS[settings[AGAINST]], settings[QUANTITY]
    # Two populations' traces take time in proportion to p, so a genome-sized line has fewer values.
    count = 2 * _POINTS if uses_two_populations(settings) and settings.scenario.p > 10**6 else CELLS
    now = value_in_use(settings, control)
    values = tuple(sorted({*values_along(control, settings, count), now}))
    theory = {value: _theory(one) for value, one in _along(settings, control, values).items()}
    own, shown = _theory(settings), _FORMATS[quantity]
    traces = [
        line(list(theory), list(theory.values()), THEORY),
        *_points(settings, control, run),
        label_point(now, own, f"Your setting: {shown(own)}"),
    ]
    title = QUANTITY.options[quantity]
    scale: dict[str, Any] = {
        "r2": {"rangemode": "tozero"},
        "theta": {"log": True},
        "omega": {"span": (-0.03, 1.03)},
    }
    y = axis(title, **scale[quantity])
    blank = why_blank(list(theory.values()), settings.scenario)
    text = sentences(
        "The line is a limit, which a small study can miss. Points use the true accuracy of simulated fits.",
        "They are left out where the peak is too flat to locate." if quantity == "theta" else None,
        "The score is a weighted sum of two populations' scores." if uses_two_populations(settings) else None,
        "The line stops where θ* = ∞." if np.isinf(list(theory.values())).any() else None,
    )
    chart = Chart(f"{title} along one control", control_axis(control), y, traces, blank=blank)
    return Card("sweep", chart, "" if blank else text, answer=_answer(control, quantity, theory))


def _answer(control: Number, quantity: str, theory: dict[float, float]) -> str:
    shown, name = _FORMATS[quantity], _NAMES[quantity]
    low, high = min(theory, key=theory.__getitem__), max(theory, key=theory.__getitem__)
    if shown(theory[low]) == shown(theory[high]):
        return f"In theory, {name} stays at {shown(theory[low])} along this whole axis."
    return (
        f"In theory, {name} ranges from {shown(theory[low])} at {setting_words(control, low)} to "
        f"{shown(theory[high])} at {setting_words(control, high)}."
    )
