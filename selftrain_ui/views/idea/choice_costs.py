"""What each way of choosing θ costs, predicted and simulated."""

import numpy as np
import pandas as pd

from selftrain_core import Scenario
from selftrain_core.arrays import Floats
from selftrain_core.simulation import ChoiceComparison, Simulation, mean_of, summary_regret
from selftrain_core.theory import marginal_r2

from ...cards import Card
from ...figures.chart import BAND, Chart, axis, bars, whiskers
from ...figures.style import GREY, INDIVIDUAL, SUMMARY, THEORY, Look
from ...live.scale_models import scale_note
from ...settings.values import Settings
from ..common.prediction import DERIVED, best_on_grid, predicted
from ..common.words import format_percent, format_theta, sentences

_UNTUNED = Look("No tuning", GREY)
_FIXED_THETA = THEORY.named("Theory's θ")
_SMALL_LOSS = 0.02


def predicted_losses(s: Scenario, thetas: tuple[float, ...]) -> dict[Look, float]:
    """Return the share of the best R² in the θ range that each way of choosing loses. Not tuning may gain."""
    summary, individual = predicted(s, thetas), predicted(s, thetas, validation="individual")
    best = summary.r2.max()
    lost = {SUMMARY: summary.regret, INDIVIDUAL: individual.regret, _UNTUNED: best - marginal_r2(s)}
    return {look: float(r2 / best) for look, r2 in lost.items()}


def _simulated_losses(result: ChoiceComparison) -> dict[Look, Floats]:
    """Return the true R² that each replicate loses against the best θ on the grid for the same fits."""
    run = result.run
    return {
        SUMMARY: summary_regret(run),
        INDIVIDUAL: run.regret(run.individual_choice),
        _UNTUNED: run.true.max(axis=1) - result.untuned,
    }


def _answer(settings: Settings) -> str:
    summary, individual, untuned = predicted_losses(settings.scenario, settings.thetas).values()
    if untuned <= 0:
        ending = "Here not tuning at all beats both."
    elif untuned < min(summary, individual):
        ending = f"Here not tuning wins: it loses {format_percent(untuned)}."
    else:
        ending = f"Not tuning loses {format_percent(untuned)}."
    verdict = "Close enough" if max(summary, individual) < _SMALL_LOSS else "Not reliably"
    return (
        f"{verdict}. Tuning on summary data loses {format_percent(summary)} of the best R². Tuning on real "
        f"people loses {format_percent(individual)}. {ending}"
    )


def regret_card(settings: Settings, result: ChoiceComparison | None) -> Card:
    s = result.scenario if result else settings.scenario
    theory, losses = predicted(s, settings.thetas), predicted_losses(s, settings.thetas)
    names = {look: f"{look.name}<br><b>{format_percent(max(loss, 0))}</b>" for look, loss in losses.items()}
    traces = [
        bars([look.name], [loss], look, meta={"role": "theory"}, showlegend=False)
        for look, loss in losses.items()
    ]
    text = "Bars are predicted and points simulated."
    if result:
        means = [
            mean_of(lost / theory.r2.max(), result.run.panel) for lost in _simulated_losses(result).values()
        ]
        traces.append(whiskers([look.name for look in losses], means, THEORY.named("Simulated")))
        if means[-1].value - BAND * means[-1].error - losses[_UNTUNED] > 0.03 * max(losses.values()):
            text += " The last point is above its bar, because each fit's own best θ varies around theory's."
    x = axis("", tickvals=[look.name for look in names], ticktext=list(names.values()))
    y = axis("Share of the best R² lost", rangemode="tozero", tickformat=".2~%")
    chart = Chart(
        "What each choice costs",
        x,
        y,
        traces,
        {"barmode": "overlay", "showlegend": False},
        scale_note(settings.scenario, s),
    )
    return Card("regret", chart, text, answer=_answer(settings))


def table_card(settings: Settings, result: ChoiceComparison | None) -> Card:
    """List the predicted and the simulated regret of each choice, and that of always taking theory's θ."""
    if result is None:
        return Card("costs")
    s, run, thetas = result.scenario, result.run, np.array(settings.thetas)
    best, best_r2 = best_on_grid(s, settings.thetas), predicted(s, settings.thetas).r2.max()
    expected = predicted_losses(s, settings.thetas) | {_FIXED_THETA: 0}
    simulated = _simulated_losses(result) | {_FIXED_THETA: run.regret(np.full(len(run.panel), best))}
    chosen = thetas[run.summary_choice], thetas[run.individual_choice], np.array(np.inf), thetas[[best]]
    rows = []
    for (look, lost), theta in zip(simulated.items(), chosen, strict=True):
        mean = mean_of(lost / best_r2, run.panel)
        measured = f"{_percent(mean.value)} ± {_percent(BAND * mean.error)}"
        rows.append((look.name, format_theta(np.median(theta)), _percent(expected[look]), measured))
    table = pd.DataFrame(rows, columns=["Who chooses", "Median θ", "Predicted loss", "Simulated loss"])
    return Card("costs", None, sentences(DERIVED, _edge_words(run)), table)


def _percent(share: float | Floats) -> str:
    return f"{round(100 * float(share), 2) + 0:.2f}%".replace("-", "−")


def _edge_words(run: Simulation) -> str:
    on_edge = np.isin([run.summary_choice, run.individual_choice], (0, len(run.labels) - 1))
    summary, individual = on_edge.mean(axis=1)
    shares = f"{summary:.0%} of summary-only and {individual:.0%} of individual-level choices"
    return f"{shares} are on the grid's edge." if on_edge.any() else ""
