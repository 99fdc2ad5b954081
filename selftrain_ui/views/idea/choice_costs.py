"""How close the two algorithms' θ come and what each way of choosing costs, predicted and simulated."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from selftrain_core import ChoiceComparison, ChoiceTheory
from selftrain_core.arrays import Floats
from selftrain_core.simulation import Mean, Simulation, beyond_chance, mean_of
from selftrain_core.theory import AGREEMENT_FACTOR

from ...cards import Card
from ...figures.chart import BAND, Chart, Trace, axis, bars, whiskers
from ...figures.labels import label_series
from ...figures.style import GREY, INDIVIDUAL, SUMMARY, THEORY, Look
from ...live.scale_models import scale_note
from ...settings.values import Settings
from ..common.prediction import DERIVED, best_on_grid, predicted_choice
from ..common.sizes import SCALE_MODEL, for_scale_model, scale_model_of
from ..common.words import VISIBLE_SHARE, format_percent, format_share, format_theta, sentences

_CHOOSERS = {"summary": SUMMARY, "individual": INDIVIDUAL, "untuned": Look("No tuning", GREY)}
_DISTANCES = (
    Look(f"Over {AGREEMENT_FACTOR}× smaller", GREY),
    SUMMARY.named(f"Within {AGREEMENT_FACTOR}×"),
    Look(f"Over {AGREEMENT_FACTOR}× larger", GREY),
)
_FIXED_THETA = "Theory's θ"


def _format_loss(share: float) -> str:
    """Write a share of the best R² that is lost. Not tuning gains instead where θ* is past the grid."""
    return format_percent(share) if share >= 0 else f"gains {format_percent(-share)}"


def _answer(theory: ChoiceTheory) -> str:
    within, (summary, individual, untuned) = theory.agreement[1], theory.losses.values()
    if untuned <= 0:
        ending = "Here not tuning at all beats both."
    elif untuned < min(summary, individual) and format_percent(untuned) != format_percent(summary):
        ending = f"Here not tuning wins: it loses {format_percent(untuned)}."
    else:
        ending = f"Not tuning loses {format_percent(untuned)}."
    verdict = "Nearly" if within >= 0.8 else "Roughly" if within >= 0.5 else "Often not"
    return (
        f"{verdict}: the two θ are within {AGREEMENT_FACTOR}× in {format_share(within)} of studies. "
        f"Summary-only loses {format_percent(summary)} of the best R², and individual-level "
        f"{format_percent(individual)}. {ending}"
    )


def _predicted_and_simulated(
    settings: Settings,
    result: ChoiceComparison | None,
    looks: Sequence[Look],
    predict: Callable[[ChoiceTheory], Sequence[float]],
    means: Sequence[Mean],
) -> list[Trace]:
    """Draw the visitor's bars. The points stand on those, or on the bars of their own scale model."""

    def predicted_bars(theory: ChoiceTheory, group: str) -> list[Trace]:
        style: dict[str, Any] = {"meta": {"role": "theory"}, "showlegend": False, "offsetgroup": group}
        return [bars([look.name], [y], look, **style) for look, y in zip(looks, predict(theory), strict=True)]

    group, label = "own", "Simulated"
    traces = predicted_bars(predicted_choice(settings.scenario, settings.thetas), group)
    if result is None:
        return traces
    if model := scale_model_of(settings.scenario, result.scenario):
        group, label = SCALE_MODEL, "Scale model,<br>simulated"
        traces += map(for_scale_model, predicted_bars(predicted_choice(model, settings.thetas), group))
    points = whiskers([look.name for look in looks], means, THEORY.named("Simulated"), offsetgroup=group)
    return [*traces, label_series(points, label, at=1)]


def _bar_chart(title: str, x: dict[str, Any], y: dict[str, Any], traces: list[Trace], note: str) -> Chart:
    return Chart(title, x, y, traces, {"barmode": "group", "scattermode": "group", "showlegend": False}, note)


def _labelled_axis(title: str, looks: Sequence[Look], values: Sequence[str]) -> dict[str, Any]:
    """Make an axis that gives the visitor's predicted value under each bar's name."""
    texts = [f"{look.name}<br><b>{value}</b>" for look, value in zip(looks, values, strict=True)]
    return axis(title, tickvals=[look.name for look in looks], ticktext=texts)


def agreement_card(settings: Settings, result: ChoiceComparison | None) -> Card:
    """Chart the share of studies in which the summary-only θ is close to the individual-level hold-out's."""
    theory = predicted_choice(settings.scenario, settings.thetas)
    means = [mean_of(column, result.run.panel) for column in result.agreement.T] if result else []
    traces = _predicted_and_simulated(settings, result, _DISTANCES, lambda one: list(one.agreement), means)
    shares = [format_share(share) for share in theory.agreement]
    x = _labelled_axis("Summary-only θ, beside an individual-level hold-out's", _DISTANCES, shares)
    y = axis("Share of studies", span=(0, 1.15), tickformat=".0%")
    note = scale_note(settings.scenario, result.scenario if result else None)
    chart = _bar_chart("How close the two θ are", x, y, traces, note)
    text = "Bars are predicted. Hatched ones are for the scale model." if note else "Bars are predicted."
    return Card("agreement", chart, text, answer=_answer(theory))


def _simulated_losses(result: ChoiceComparison, thetas: tuple[float, ...]) -> dict[str, Floats]:
    """Return each replicate's regret as a share of the best R² at the size that was simulated."""
    best = predicted_choice(result.scenario, thetas).best_r2
    return {chooser: regret / best for chooser, regret in result.regrets.items()}


def regret_card(settings: Settings, result: ChoiceComparison | None) -> Card:
    """Chart the share of the best R² that each way of choosing θ loses."""
    looks, means, text = list(_CHOOSERS.values()), [], ""
    if result:
        lost, panel = _simulated_losses(result, settings.thetas), result.run.panel
        means = [mean_of(shares, panel) for shares in lost.values()]
        expected = predicted_choice(result.scenario, settings.thetas).losses
        excess = lost["untuned"] - expected["untuned"]
        if excess.mean() > 0 and beyond_chance(
            excess, panel, tolerance=VISIBLE_SHARE * max(expected.values())
        ):
            text = "The last point is above its bar, because each fit's own best θ varies around theory's."
    traces = _predicted_and_simulated(settings, result, looks, lambda one: list(one.losses.values()), means)
    losses = predicted_choice(settings.scenario, settings.thetas).losses.values()
    x = _labelled_axis("", looks, [_format_loss(loss) for loss in losses])
    y = axis("Share of the best R² lost", rangemode="tozero", tickformat=".2~%")
    note = scale_note(settings.scenario, result.scenario if result else None)
    return Card("regret", _bar_chart("What each choice costs", x, y, traces, note), text)


def table_card(settings: Settings, result: ChoiceComparison | None) -> Card:
    """List the predicted and the simulated regret of each choice, and that of always taking theory's θ."""
    if result is None:
        return Card("costs")
    s, run, thetas = result.scenario, result.run, np.array(settings.thetas)
    best, theory = best_on_grid(s, settings.thetas), predicted_choice(s, settings.thetas)
    fixed = run.regret(np.full(len(run.panel), best)) / theory.best_r2
    means = [
        mean_of(lost, run.panel) for lost in (*_simulated_losses(result, settings.thetas).values(), fixed)
    ]
    chosen = thetas[run.summary_choice], thetas[run.individual_choice], np.array(np.inf), thetas[[best]]

    def predicted_column(one: ChoiceTheory) -> list[str]:
        return [*map(_format_loss, one.losses.values()), "0"]

    columns = {
        "Who chooses": [*(look.name for look in _CHOOSERS.values()), _FIXED_THETA],
        "Predicted loss": predicted_column(predicted_choice(settings.scenario, settings.thetas)),
    }
    simulated = {
        "Median θ": [format_theta(np.median(theta)) for theta in chosen],
        "Simulated loss": [f"{_percent(mean.value)} ± {_percent(BAND * mean.error)}" for mean in means],
    }
    if scale_model_of(settings.scenario, s):
        simulated = {"Predicted loss": predicted_column(theory)} | simulated
        simulated = {
            f"{SCALE_MODEL}: {name[0].lower()}{name[1:]}": cells for name, cells in simulated.items()
        }
    return Card("costs", None, sentences(DERIVED, _edge_words(run)), pd.DataFrame(columns | simulated))


def _percent(share: float | Floats) -> str:
    return f"{round(100 * float(share), 2) + 0:.2f}%".replace("-", "−")


def _edge_words(run: Simulation) -> str:
    on_edge = np.isin([run.summary_choice, run.individual_choice], (0, len(run.labels) - 1))
    summary, individual = map(format_share, on_edge.mean(axis=1))
    shares = f"{summary} of summary-only and {individual} of individual-level choices"
    return f"In the simulation, {shares} are on the grid's edge." if on_edge.any() else ""
