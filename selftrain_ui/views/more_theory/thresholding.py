"""The Thresholding page: scores that keep the variants below a P-value, as in the paper's Figure 2."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from selftrain_core import Scenario, Threshold, threshold_theory
from selftrain_core.arrays import signed_square
from selftrain_core.simulation import Design, Progress, Simulation, beyond_chance, picked, stream_accuracy

from ...cards import Card, Rows, Runner, View
from ...figures.accuracy import both_algorithms, r2_axis
from ...figures.chart import Chart, Trace, axis, line
from ...figures.labels import label_peak, label_series
from ...figures.style import THEORY, series
from ...live.scale_models import scale_note
from ...settings import shared
from ...settings.kinds import Control, Flag, Number
from ...settings.values import Settings
from ..common import ridge
from ..common.expected import expected_where_fitted, true_lines
from ..common.scenarios import without_ld, without_panel
from ..common.sizes import in_scale_model
from ..common.words import VISIBLE_SHARE, finite_size_caveats, format_r2, sentences
from .subsets import subset_card

CLUMP = Flag(
    "clump", "Clump", False, help="Drop a variant when a stronger one is correlated with it in the panel."
)
CLUMP_R2 = Number(
    "clump_r2",
    "r² · clumping cut-off",
    0.2,
    0.05,
    0.95,
    step=0.05,
    help="A variant is dropped when its squared correlation with a stronger one is above this.",
)

P_VALUES = np.geomspace(1e-12, 1, 25)

_LINE_P_VALUES = np.unique(np.r_[np.geomspace(1e-12, 1, 97), 0.4, 0.5, 0.65, 0.9])
_KAPPAS = (0.001, 0.01, 0.1, 1.0)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def threshold_stream(s: Scenario, clump_r2: float | None, design: Design) -> Iterator[Progress[Simulation]]:
    return stream_accuracy(s, [Threshold(P_VALUES, clump_r2=clump_r2)], design)


def format_threshold(p_value: float) -> str:
    """Write a threshold to one digit, as in "P ≤ 3×10⁻⁵". The grid's strictest may not be strict enough."""
    digit, power = f"{p_value:.0e}".split("e")
    scientific = f"{digit}×".removeprefix("1×") + "10" + str(int(power)).translate(_SUPERSCRIPTS)
    text = f"P ≤ {scientific if int(power) < -3 else f'{p_value:.1g}'}"
    return f"{text} or stricter" if p_value <= P_VALUES[0] else text


def _peak_label(curve: Trace) -> Trace:
    best = int(np.argmax(curve["y"]))
    return label_peak(curve, f"{format_threshold(curve['x'][best])}, R² = {format_r2(curve['y'][best])}")


def _misses_the_limit(result: Simulation) -> bool:
    """Whether the simulated true R² is visibly off the limit, as it is with few causal variants."""
    limit = threshold_theory(result.scenario, P_VALUES)
    return bool(beyond_chance(result.true - limit, result.panel, tolerance=VISIBLE_SHARE * limit.max()).any())


def _threshold_card(name: str, title: str, s: Scenario, result: Simulation | None, *, theory: bool) -> Card:
    """Chart R² against the threshold. Where theory gives no line or misses, the true R² is drawn as one."""
    traces = [line(_LINE_P_VALUES, threshold_theory(s, _LINE_P_VALUES), THEORY)] if theory else []
    text = "" if theory else "No theorem covers this case."
    if result:
        simulated, true = result.scenario, result.true.mean(axis=0)
        fitted = np.vstack([result.summary_correlation, result.individual_correlation]) != 0
        if theory and not _misses_the_limit(result):
            limit = threshold_theory(simulated, P_VALUES)
            traces += expected_where_fitted(P_VALUES, limit, s, simulated, fitted)
        else:
            traces += true_lines(P_VALUES, true, s, simulated, fitted)
        traces += both_algorithms(P_VALUES, result)
        summary, individual = (
            format_threshold(P_VALUES[signed_square(correlation).mean(axis=0).argmax()])
            for correlation in (result.summary_correlation, result.individual_correlation)
        )
        text = sentences(
            text,
            f"Both kinds of training peak at {summary}."
            if summary == individual
            else f"Summary-only peaks at {summary}, and individual-level at {individual}.",
            finite_size_caveats(s, simulated, true.max(), selects_variants=True) if theory else None,
        )
    traces += [_peak_label(traces[0])] if traces else []
    note = scale_note(s, result.scenario if result else None)
    return Card(name, Chart(title, _p_axis(), r2_axis(*traces), traces, note=note), text)


def _answer(s: Scenario, result: Simulation | None, chart: Chart) -> str:
    """Name the threshold at which the chart's first line peaks, and what choosing one from data reaches."""
    if result is None:
        limit = threshold_theory(without_ld(s), _LINE_P_VALUES)
        best = format_threshold(_LINE_P_VALUES[limit.argmax()])
        return (
            f"Without LD, {best}, which gives R² = {format_r2(limit.max())}. With LD it takes a simulation."
        )
    p_value = chart.traces[0]["x"][int(np.argmax(chart.traces[0]["y"]))]
    summary = picked(result.summary_true, result.summary_choice).mean()
    individual = picked(result.true, result.individual_choice).mean()
    best = "None: keep every P-value" if p_value == 1 else f"About {format_threshold(p_value)}"
    where = in_scale_model(s, result.scenario) or " here"
    return (
        f"{best}{where}. Chosen from summary data, the threshold gives a true R² of {format_r2(summary)}, "
        f"against {format_r2(individual)} with individual-level data."
    )


def _kappa_card(s: Scenario) -> Card:
    kappas = sorted({max(kappa, 1 / s.p) for kappa in _KAPPAS})
    traces = []
    for i, kappa in enumerate(kappas):
        limit = threshold_theory(replace(s, kappa=kappa), _LINE_P_VALUES)
        curve = line(_LINE_P_VALUES, limit, series(i, f"κ = {kappa:.3g}"))
        text = f"{curve['name']}: {format_r2(limit.max())}"
        traces.append(label_series(curve, text, at=limit.argmax() / (len(limit) - 1)))
    text = (
        "Labels give each curve's best R². The fewer the causal variants, the larger each effect, and the "
        f"better a threshold finds them. Ridge gets {format_r2(ridge.optimum(s)[1])} at every κ."
    )
    return Card("kappa", Chart("Sparse traits, without LD", _p_axis(), r2_axis(*traces), traces), text)


def _p_axis() -> dict[str, Any]:
    return axis("P-value threshold", log=True)


def ld_card(settings: Settings, run: Runner) -> Card:
    """The left panel of the paper's Figure 2, and the page's answer."""
    clump = settings[CLUMP_R2] if settings[CLUMP] else None
    s = settings.scenario if clump else without_panel(settings.scenario)
    title = f"Block LD, ρ = {s.rho:g}" + (", clumped" if clump else "")
    result = run(threshold_stream, s, clump, settings.design(s))
    card = _threshold_card("ld", title, s, result, theory=s.ld.is_identity and not clump)
    assert card.chart
    return replace(card, answer=_answer(s, result, card.chart))


def build(settings: Settings, run: Runner) -> Rows:
    no_ld, with_ld_card = without_ld(without_panel(settings.scenario)), ld_card(settings, run)
    no_ld_run = run(threshold_stream, no_ld, None, settings.design(no_ld))
    return [
        [with_ld_card, _threshold_card("no_ld", "No LD", no_ld, no_ld_run, theory=True)],
        [_kappa_card(no_ld), subset_card(settings, run)],
    ]


def _ignored(settings: Settings) -> tuple[Control[Any], ...]:
    """Only clumping uses the reference panel."""
    return (shared.THETA_MIN, shared.THETA_MAX, *(() if settings[CLUMP] else (shared.N_W,)))


VIEW = View(
    "thresholding",
    "Which P-value threshold should a score use?",
    build,
    (CLUMP, CLUMP_R2),
    ignores=_ignored,
    main_control=shared.KAPPA,
)
