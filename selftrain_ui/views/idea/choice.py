"""Which θ each algorithm chooses, and what that choice costs."""

import numpy as np

from selftrain_core.arrays import Floats, Ints, signed_square
from selftrain_core.simulation import ChoiceComparison, Simulation, stream_choices
from selftrain_core.theory import AGREEMENT_FACTOR, agreement_of

from ...cards import Card, Rows, Runner, View
from ...figures.accuracy import r2_axis, theta_axis
from ...figures.chart import Chart, Trace, axis, dots, line
from ...figures.labels import label_point
from ...figures.style import GUIDE, INDIVIDUAL, SUMMARY, Look
from ...live.scale_models import scale_note
from ...settings import shared
from ...settings.values import Settings
from ..common import ridge
from ..common.scenarios import without_ld
from ..common.words import format_count, format_share, format_theta, sentences
from .choice_costs import agreement_card, regret_card, table_card


def curve_card(settings: Settings, run: Runner) -> Card:
    """Draw the mean accuracy of both algorithms on the limit, with the peak of each labelled."""
    s, thetas = settings.scenario, np.array(settings.thetas)
    result, (best, _) = ridge.simulated(settings, run, s), ridge.optimum(s)
    traces, parts = ridge.curves(settings, s, result, "Theory"), [ridge.peak_words(s)]
    y = r2_axis(*traces)
    traces.append(ridge.peak_label(s, thetas))
    if np.isfinite(best) and not thetas[0] <= best <= thetas[-1]:
        in_reach = shared.THETA_MIN.low <= best <= shared.THETA_MAX.high
        parts.append(
            f"That is outside the grid{': widen the θ range under More settings' if in_reach else ''}."
        )
    if result:
        for look, correlation in (
            (SUMMARY, result.summary_correlation),
            (INDIVIDUAL, result.individual_correlation),
        ):
            at = signed_square(correlation).mean(axis=0).argmax()
            theta, edge = format_theta(thetas[at]), ", the grid's edge" if at in (0, len(thetas) - 1) else ""
            traces.append(
                label_point(thetas[at], float(np.mean(correlation[:, at] ** 2)), theta, look, side="below")
            )
            parts.append(f"The {look.name.lower()} mean peaks at θ = {theta}{edge}.")
    chart = Chart("θ* on the mean curves", theta_axis(), y, traces, note=_note(settings, result))
    return Card("curves", chart, sentences(*parts))


def _note(settings: Settings, result: Simulation | ChoiceComparison | None) -> str:
    return scale_note(settings.scenario, result.scenario if result else None)


def _choice_dots(thetas: Floats, first: Ints, second: Ints, look: Look) -> Trace:
    """Draw each pair of choices once, larger the more replicates made it."""
    pairs, counts = np.unique([first, second], axis=1, return_counts=True)
    within = format_share(agreement_of(thetas[second], thetas[first])[:, 1].mean())
    return dots(
        thetas[pairs[0]],
        thetas[pairs[1]],
        look.named(f"{look.name}: {within} within {AGREEMENT_FACTOR}×"),
        size=np.minimum((5 if look.symbol == "circle" else 7) * np.sqrt(counts), 36),
        text=[format_count(count, "replicate") for count in counts],
        hovertemplate=f"Individual-level: θ = %{{x:.3~g}}<br>{look.name}: θ = %{{y:.3~g}}<br>"
        "%{text}<extra></extra>",
        meta={"role": "simulation", "z": counts.tolist()},
    )


def _scatter_card(settings: Settings, result: ChoiceComparison | None) -> Card:
    thetas = np.array(settings.thetas)
    ends = thetas[[0, -1]]
    traces = [
        line(ends, ends * factor, GUIDE, role="guide", hoverinfo="skip")
        for factor in (AGREEMENT_FACTOR, 1 / AGREEMENT_FACTOR)
    ]
    text = (
        "Each simulated study chooses θ on an individual-level hold-out, and then again: on summary data, "
        f"and on a second hold-out. Between the dotted lines the two are within {AGREEMENT_FACTOR}×. A "
        "larger marker stands for more studies."
    )
    if result:
        real = result.run.individual_choice
        traces += [
            _choice_dots(thetas, real, result.run.summary_choice, SUMMARY),
            _choice_dots(thetas, real, result.second_choice, INDIVIDUAL.named("Second hold-out")),
        ]
        chosen = thetas[[real, result.run.summary_choice, result.second_choice]]
        ends = np.array([chosen.min(), chosen.max()])
    span = ends * [0.6, 1 / 0.6]
    x, y = (
        axis("θ chosen by an individual-level hold-out", log=True, span=span),
        axis("θ chosen again", log=True, span=span),
    )
    return Card("choices", Chart("Choosing θ twice", x, y, traces, note=_note(settings, result)), text)


def build(settings: Settings, run: Runner) -> Rows:
    s = without_ld(settings.scenario) if settings.scenario.ld.is_identity else settings.scenario
    arguments = s, settings.thetas, settings.design(s)
    # A preview's regret is many times the visitor's, and would rescale that chart at every move.
    preview, result = (
        run(stream_choices, *arguments),
        run(stream_choices, *arguments, scale_model="past_limits"),
    )
    return [
        [agreement_card(settings, preview), regret_card(settings, result)],
        [curve_card(settings, run), _scatter_card(settings, preview)],
        [table_card(settings, result)],
    ]


VIEW = View("choice", "Is the same θ chosen?", build, ignores=lambda _: (shared.KAPPA,))
