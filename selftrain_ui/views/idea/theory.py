"""The Theory page: Corollary 1 and Theorem 1 beside their simulations."""

from functools import lru_cache

import numpy as np

from selftrain_core import Scenario, no_ld_theory, ridge_theory, threshold_theory
from selftrain_core.simulation import Simulation
from selftrain_core.theory import printed_corollary_1

from ...cards import Card, Rows, Runner, View
from ...figures.accuracy import both_algorithms, r2_axis, theta_axis
from ...figures.chart import Chart, Trace, line
from ...figures.labels import label_point, label_series
from ...figures.style import PRINTED, THEORY
from ...live.scale_models import scale_note
from ...settings.kinds import Flag
from ...settings.values import Settings
from ..common import ridge, single_studies
from ..common.scenarios import without_ld
from ..common.words import describe_bands, finite_size_caveats, format_count, format_r2, sentences
from .theory_answer import answer_for_means, answer_for_single_studies

SHOW_SINGLE = Flag(
    "single",
    "Single studies",
    False,
    help="Shows five studies' own summary-only curves in place of the means, inside the band predicted for "
    "one study. The band is a first-order derivation checked by simulation, and not a theorem of the paper.",
)
SHOW_TRUE = Flag(
    "true",
    "Simulated true R²",
    False,
    help="The fitted score's mean R² in an infinite test set. Unlike an estimate, it is not biased upwards "
    "in a small study.",
)
SHOW_PRINTED = Flag(
    "printed", "Corollary 1 as printed", False, help="Overlays the formula as the paper prints it."
)

THRESHOLD = THEORY.named("Best P-value threshold").dashed("dot")

_P_VALUES = np.geomspace(1e-15, 1, 301)
_WHY_NOT_AS_PRINTED = (
    "The printed form grows without bound in θ and passes R² = 1, so it cannot be Theorem 1 at Σ = I. "
    "Putting Σ = I into Theorem 1 gives h²·n_tr where it has (θ + τ)·n_w, and the simulation follows that."
)


@lru_cache(maxsize=256)
def best_threshold_r2(s: Scenario) -> float:
    """Return the limit of R² at the best P-value threshold without LD. Unlike ridge's, it depends on κ."""
    return float(threshold_theory(s, _P_VALUES).max())


def _panel_traces(settings: Settings, s: Scenario, result: Simulation | None, limit: Trace) -> list[Trace]:
    thetas = ridge.line_thetas(settings)
    traces = [label_series(limit, f"Theory ({limit['name']})", at=0.12, side="below")]
    if settings[SHOW_SINGLE]:
        traces += single_studies.study_traces(s, settings.thetas, result)
    else:
        traces += [label_series(trace, at=0.25) for trace in ridge.expected_traces(thetas, s, result)]
        traces += both_algorithms(settings.thetas, result)
    if settings[SHOW_TRUE]:
        traces += ridge.true_points(settings.thetas, result)
    return [*traces, ridge.peak_label(s, thetas, side="below" if s.ld.is_identity else "above")]


def _threshold_traces(settings: Settings, s: Scenario, top: float) -> list[Trace]:
    """Draw the best threshold's level. One far above ridge's axis `top` would flatten ridge, and is named."""
    r2, thetas = best_threshold_r2(s), settings.thetas
    text = f"Not ridge: the best P-value threshold, R² = {format_r2(r2)}"
    if r2 > 2.5 * top:
        return [label_point(thetas[len(thetas) // 2], 0.95 * top, f"↑ {text}", THRESHOLD, side="below")]
    return [label_series(line(thetas, np.full(len(thetas), r2), THRESHOLD), text, at=0.35)]


def _caption(settings: Settings, result: Simulation | None) -> str:
    """Say what the points or curves are. Both panels share these words."""
    if result is None:
        return ""
    studies = len(result.panel)
    if settings[SHOW_SINGLE]:
        shown = format_count(min(studies, single_studies.SHOWN), "simulated replicate")
        return f"Thin lines are the summary-only curves of {shown}. Each is one study."
    return sentences(
        "Each point is one simulated study." if studies == 1 else "Points are means of studies.",
        describe_bands(result.panel),
    )


def build(settings: Settings, run: Runner) -> Rows:
    with_ld, thetas = settings.scenario, ridge.line_thetas(settings)
    no_ld = without_ld(with_ld)
    no_ld_run, ld_run = (ridge.simulated(settings, run, s) for s in (no_ld, with_ld))
    corollary = line(thetas, no_ld_theory(no_ld, thetas), THEORY.named("Corollary 1"))
    theorem = line(thetas, ridge_theory(with_ld, thetas), THEORY.named("Theorem 1"))
    left = _panel_traces(settings, no_ld, no_ld_run, corollary)
    right = _panel_traces(settings, with_ld, ld_run, theorem)
    left += _threshold_traces(settings, no_ld, r2_axis(*left, *right)["range"][1])
    y = r2_axis(*left, *right)
    if settings[SHOW_PRINTED]:
        left.append(line(thetas, printed_corollary_1(no_ld, thetas), PRINTED))
    panels = [(result, traces) for result, traces in ((no_ld_run, left), (ld_run, right)) if result]
    answer = answer_for_single_studies if settings[SHOW_SINGLE] else answer_for_means
    left_text = sentences(
        _WHY_NOT_AS_PRINTED if settings[SHOW_PRINTED] else None,
        "κ moves the threshold, not ridge.",
        finite_size_caveats(no_ld, no_ld_run.scenario, ridge.optimum(no_ld)[1]) if no_ld_run else None,
    )
    no_ld_note, ld_note = (scale_note(with_ld, one.scenario if one else None) for one in (no_ld_run, ld_run))
    ld_chart = Chart(f"Correlated variants (LD), ρ = {with_ld.rho:g}", theta_axis(), y, right, note=ld_note)
    return [
        [
            Card(
                "no_ld",
                Chart("Independent variants (no LD)", theta_axis(), y, left, note=no_ld_note),
                left_text,
            ),
            Card("ld", ld_chart, _caption(settings, ld_run), answer=answer(settings, panels)),
        ]
    ]


VIEW = View("theory", "Do simulations land on the theory?", build, (SHOW_SINGLE, SHOW_TRUE, SHOW_PRINTED))
