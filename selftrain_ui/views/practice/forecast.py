"""The Forecast page: what a real GWAS can expect from a sparse method and from block-wise ridge."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

from selftrain_core import BlockRidge, Forecast, Scenario
from selftrain_core.arrays import Floats
from selftrain_core.model import MAX_SIZE
from selftrain_core.simulation import (
    Design,
    Progress,
    SizeSweep,
    informed_sampler,
    mean_of,
    stream_study_sizes,
    trained_sizes,
)
from selftrain_core.theory import HUMAN_BLOCKS, HUMAN_P, HUMAN_RHO

from ...cards import Card, Rows, Runner, View
from ...figures.accuracy import r2_axis
from ...figures.chart import Chart, Trace, axis, dots, line, mark, whiskers
from ...figures.forecast import CEILING, LOOKS, MEASURED, SIMULATED
from ...figures.labels import label_point, label_series
from ...figures.style import GREY, GUIDE, SPARSE, Look
from ...live.scale_models import scaled_by
from ...settings import forecast as controls
from ...settings import shared
from ...settings.forecast import LINE_SIZES, THETAS, TRAINED, people_per_multiple
from ...settings.values import Settings
from ..common.words import format_r2, sentences
from . import forecast_words as words

_SIMULATED_SIZES = (50_000, 150_000, 500_000, 1_500_000, 5_000_000)
_REPLICATES_PER_SPARSE_ONE = 25
_FEWEST_CAUSAL = 20

_TICKS: dict[str, Any] = {
    "tickvals": [10**k for k in range(3, 8)],
    "ticktext": ["1,000", "10,000", "100,000", "1M", "10M"],
}


@scaled_by("whole_blocks")
def ridge_stream(s: Scenario, multiples: tuple[float, ...], design: Design) -> Iterator[Progress[SizeSweep]]:
    return stream_study_sizes(s, trained_sizes(s, multiples), BlockRidge(THETAS), design)


@scaled_by("sparse")
def sparse_stream(s: Scenario, multiples: tuple[float, ...], design: Design) -> Iterator[Progress[SizeSweep]]:
    return stream_study_sizes(s, trained_sizes(s, multiples), informed_sampler(s), design)


def _sweeps(settings: Settings, study: Forecast, run: Runner) -> dict[str, SizeSweep]:
    """Request both methods on a human genome. Only ridge is quick enough to follow a held slider."""
    genome = Scenario(p=HUMAN_P, rho=HUMAN_RHO, n_blocks=HUMAN_BLOCKS, n=2 * TRAINED, train_fraction=0.5)
    s = replace(genome, h2=study.h2, kappa=study.kappa, n_w=study.n_w)
    multiples = tuple(float(f"{size / people_per_multiple(study):.6g}") for size in _SIMULATED_SIZES)
    design = settings.design(s)
    fewer = replace(design, replicates=max(design.replicates // _REPLICATES_PER_SPARSE_ONE, 1))
    sweeps = {
        "ridge": run(ridge_stream, s, multiples, design),
        "sparse": run(sparse_stream, s, multiples, fewer, scale_model="past_limits"),
    }
    return {method: sweep for method, sweep in sweeps.items() if sweep}


@lru_cache(maxsize=256)
def _curve(method: str, study: Forecast) -> Floats:
    return study.r2_at(LINE_SIZES, method)


def _curves(settings: Settings) -> dict[str, Floats]:
    """Return each method's line. What a line does not depend on is set aside, so that its moves reuse it."""
    unused = {"sparse": controls.PANEL, "ridge": controls.KAPPA}
    studies = {
        method: controls.forecast_of(settings.updated({c.key: c.default})) for method, c in unused.items()
    }
    return {method: _curve(method, study.with_people(MAX_SIZE)) for method, study in studies.items()}


def _forecast_traces(settings: Settings, study: Forecast) -> list[Trace]:
    curves, yours = _curves(settings), Look("Your study", GREY, dash="dot")
    traces = [
        label_series(line(LINE_SIZES, curves["sparse"], LOOKS["sparse"]), at=0.37, side="left"),
        label_series(line(LINE_SIZES, curves["ridge"], LOOKS["ridge"]), at=0.87, side="below"),
        label_series(
            line(LINE_SIZES[[0, -1]], [study.h2] * 2, CEILING),
            f"Ceiling h² = {study.h2:g}",
            at=0,
            side="right",
        ),
        label_series(mark(study.n, yours, meta={"role": "mark", "kind": "setting"}), at=0.05),
        label_point(study.n, study.sparse, "", SPARSE),
        label_point(study.n, study.ridge, ""),
    ]
    if trait := controls.published_trait(settings):
        point = dots([trait.n], [trait.measured_r2], MEASURED, size=11, meta={"role": "published"})
        traces.append(
            label_series(point, f"Measured in UK Biobank: {format_r2(trait.measured_r2)}", side="right")
        )
    return traces


def _too_small_a_panel(study: Forecast) -> tuple[list[Trace], dict[str, object]]:
    """Return a label and a shade for the sizes at which the panel is too small for the sparse limit."""
    if study.most_people >= MAX_SIZE:
        return [], {}
    start = max(study.most_people, LINE_SIZES[0])
    edge = line([start, MAX_SIZE], [0, 0], GUIDE, role="guide", hoverinfo="skip", opacity=0)
    shade = {
        "type": "rect",
        "yref": "paper",
        "x0": start,
        "x1": 2 * MAX_SIZE,
        "y0": 0,
        "y1": 1,
        "layer": "below",
    }
    shade |= {"fillcolor": "rgba(128,128,128,0.13)", "line": {"width": 0}}
    return [label_series(edge, "Shaded: panel too small", at=1, side="above")], {"shapes": [shade]}


def _accuracy_card(settings: Settings, study: Forecast, sweeps: dict[str, SizeSweep]) -> Card:
    traces, (shade_label, layout) = _forecast_traces(settings, study), _too_small_a_panel(study)
    y = r2_axis(*traces, title="R² of liability" if study.prevalence else "R²")
    for method, sweep in sweeps.items():
        means = mean_of(sweep.best, sweep.panel)
        sizes = sweep.multiples * people_per_multiple(study)
        traces.append(whiskers(sizes, [means[i] for i in range(len(sizes))], SIMULATED[method]))
    x = axis("People in the GWAS", log=True, span=(0.9 * LINE_SIZES[0], 1.1 * MAX_SIZE), **_TICKS)
    blocks = max((sweep.scenario.n_blocks for sweep in sweeps.values()), default=0)
    note = f"Points: scale model with up to {blocks} of the {HUMAN_BLOCKS:,} LD blocks" if sweeps else ""
    causal = (
        max(round(study.kappa * sweeps["sparse"].scenario.p), 1) if "sparse" in sweeps else _FEWEST_CAUSAL
    )
    text = sentences(
        f"On {controls.TRAITS_COMPARED} UK Biobank traits, the sparse forecast's median error was "
        f"{controls.MEDIAN_ERROR:.1%} of the measured R².",
        f"LDpred2's points may stray, because the scale model has only about {causal} causal "
        f"variant{'' if causal == 1 else 's'}."
        if causal < _FEWEST_CAUSAL
        else None,
    )
    chart = Chart("Accuracy in the study's own ancestry", x, y, [*traces, *shade_label], layout, note=note)
    return Card("accuracy", chart, text, problem=words.panel_warning(study), answer=words.answer(study))


def build(settings: Settings, run: Runner) -> Rows:
    study = controls.forecast_of(settings)
    return [
        [_accuracy_card(settings, study, _sweeps(settings, study, run))],
        [Card("doubling", text=words.doubling(study)), Card("panel", text=words.panel(study))],
        [Card("source", text=words.CAVEATS)],
        [Card("target", text=words.people_for(study, settings[controls.TARGET]))],
    ]


VIEW = View(
    "forecast",
    "What will my study get?",
    build,
    controls.ALL,
    baseline=lambda settings: controls.values_of(settings[controls.TRAIT]),
    done="Simulated with seed {seed}. Whiskers are ±2 standard errors.",
    ignores=lambda _: (*shared.MAIN, shared.P, shared.TRAIN, shared.THETA_MIN, shared.THETA_MAX),
    main_control=controls.H2,
    in_sidebar=controls.SLIDERS,
)
