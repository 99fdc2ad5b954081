"""The Theory page: Corollary 1 and Theorem 1 beside their simulations."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from selftrain_core import Scenario, no_ld_theory, ridge_theory, sparse_theory, threshold_theory
from selftrain_core.simulation import Simulation
from selftrain_core.theory import printed_corollary_1

from ...cards import Card, Rows, Runner, View
from ...figures.accuracy import both_algorithms, r2_axis, theta_axis
from ...figures.chart import Chart, Trace, line
from ...figures.labels import Side, label_point, label_series
from ...figures.style import BLOCK_RIDGE, GREY, PRINTED, SPARSE, THEORY, Look
from ...live.scale_models import scale_note
from ...settings.kinds import Flag
from ...settings.values import Settings
from ..common import ridge, single_studies
from ..common.scenarios import without_ld
from ..common.words import describe_bands, finite_size_caveats, format_count, format_r2, sentences
from .theory_answer import Panel, answer_for_means, answer_for_single_studies

BLOCKWISE = Flag(
    "blockwise",
    "Block-wise ridge",
    False,
    help="The paper's ridge inverts the panel's LD across all variants at once. Tools fit each LD block "
    "alone, which is worth a panel as many times larger as there are blocks.",
)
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

_MOST_ABOVE_RIDGE = 2.5  # an axis that reached further for the sparse limit would flatten ridge's curve
_P_VALUES = np.geomspace(1e-15, 1, 301)
_WHY_NOT_AS_PRINTED = (
    "The printed form grows without bound in θ and passes R² = 1, so it cannot be Theorem 1 at Σ = I. "
    "Putting Σ = I into Theorem 1 gives h²·n_tr where it has (θ + τ)·n_w, and the simulation follows that."
)


@lru_cache(maxsize=256)
def best_threshold_r2(s: Scenario) -> float:
    """Return the limit of R² at the best P-value threshold without LD. Unlike ridge's, it depends on κ."""
    return float(threshold_theory(s, _P_VALUES).max())


def _ridge_traces(
    settings: Settings, s: Scenario, result: Simulation | None, paper: Trace
) -> tuple[Trace, list[Trace]]:
    """Return the limit that the points approach, and all of ridge's traces. The paper's line comes first."""
    thetas, blockwise = ridge.line_thetas(settings), settings[BLOCKWISE]
    limit = line(thetas, ridge_theory(s, thetas, blockwise=True), BLOCK_RIDGE) if blockwise else paper
    paper = paper | {"opacity": 0.6, "line": paper["line"] | {"color": GREY}} if blockwise else paper
    traces = [
        label_series(
            paper, "The paper's ridge" if blockwise else f"Ridge ({paper['name']})", at=0.12, side="below"
        )
    ]
    if settings[SHOW_SINGLE]:
        traces += single_studies.study_traces(s, settings.thetas, result, blockwise)
    else:
        expected = ridge.expected_traces(thetas, s, result, blockwise=blockwise)
        traces += [
            *(label_series(trace, at=0.25) for trace in expected),
            *both_algorithms(settings.thetas, result),
        ]
    if settings[SHOW_TRUE]:
        traces += ridge.true_points(settings.thetas, result)
    side: Side = "below" if s.ld.is_identity or blockwise else "above"
    return limit, [*traces, ridge.peak_label(s, thetas, side=side, blockwise=blockwise)]


def _level(settings: Settings, r2: float, look: Look) -> Trace:
    """Draw the R² of a method that has no θ."""
    return line(settings.thetas, np.full(len(settings.thetas), r2), look)


def _sparse_traces(settings: Settings, r2: float, top: float) -> list[Trace]:
    """Draw the sparse limit. If it lies above the axis's `top`, an arrow there gives its value."""
    level, text = _level(settings, r2, SPARSE), f"{SPARSE.name} {format_r2(r2)}"
    if r2 <= top:
        return [label_series(level, text, at=0.15)]
    middle = settings.thetas[len(settings.thetas) // 2]
    return [level | {"showlegend": False}, label_point(middle, 0.95 * top, f"↑ {text}", SPARSE, side="below")]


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
    with_ld, thetas, blockwise = settings.scenario, ridge.line_thetas(settings), settings[BLOCKWISE]
    no_ld = replace(with_ld, rho=0) if blockwise else without_ld(with_ld)
    no_ld_run, ld_run = (ridge.simulated(settings, run, s, blockwise=blockwise) for s in (no_ld, with_ld))
    corollary = line(thetas, no_ld_theory(no_ld, thetas), THEORY.named("Corollary 1"))
    theorem = line(thetas, ridge_theory(with_ld, thetas), THEORY.named("Theorem 1"))
    left_limit, left = _ridge_traces(settings, no_ld, no_ld_run, corollary)
    right_limit, right = _ridge_traces(settings, with_ld, ld_run, theorem)
    sparse = [sparse_theory(s) for s in (no_ld, with_ld)]
    ridges = [*left, *right, left_limit, right_limit]
    ceiling = _MOST_ABOVE_RIDGE * r2_axis(*ridges)["range"][1]
    y = r2_axis(*ridges, *(_level(settings, r2, SPARSE) for r2 in sparse if r2 <= ceiling))
    left.append(_level(settings, best_threshold_r2(no_ld), THRESHOLD) | {"visible": "legendonly"})
    if settings[SHOW_PRINTED]:
        left.append(line(thetas, printed_corollary_1(no_ld, thetas), PRINTED))
    for traces, limit, r2 in zip((left, right), (left_limit, right_limit), sparse, strict=True):
        traces += _sparse_traces(settings, r2, y["range"][1])
        traces += [label_series(limit, at=0.12)] if blockwise else []
    both = (no_ld_run, left_limit, left), (ld_run, right_limit, right)
    panels = [Panel(result, limit, traces) for result, limit, traces in both if result]
    answer = answer_for_single_studies if settings[SHOW_SINGLE] else answer_for_means
    left_text = sentences(
        _WHY_NOT_AS_PRINTED if settings[SHOW_PRINTED] else None,
        "Ridge shrinks all variants alike, so it ignores κ.",
        finite_size_caveats(no_ld, no_ld_run.scenario, ridge.optimum(no_ld, blockwise)[1])
        if no_ld_run
        else None,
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
            Card("ld", ld_chart, _caption(settings, ld_run), answer=answer(settings, panels, blockwise)),
        ]
    ]


VIEW = View(
    "theory", "Do simulations land on the theory?", build, (BLOCKWISE, SHOW_SINGLE, SHOW_TRUE, SHOW_PRINTED)
)
