"""The One replicate page: the six steps of self-training in one tiny study, then the mean of many."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from selftrain_core import RidgePath, Scenario, expected_r2, ridge_theory
from selftrain_core.arrays import Floats
from selftrain_core.simulation import Design, Walkthrough, walk_through

from ...cards import Card, Rows, Runner, View
from ...figures.accuracy import r2_axis
from ...figures.chart import Chart, axis, bars, dots, line
from ...figures.labels import label_series
from ...figures.style import COMPENSATORY, GREY, INK, SUMMARY, THEORY, TRUE, Look
from ...settings import shared
from ...settings.kinds import Number
from ...settings.values import Settings
from ..common import ridge
from ..common.expected import expected_lines
from ..common.ridge import THETA
from ..common.scenarios import scaled
from ..common.words import format_count, format_number, format_r2, sentences

VARIANTS = 100

RUNS = Number("runs", "Replicates so far", 1, 1, 1000)

_BARS = {"barmode": "overlay", "bargap": 0.15, "showlegend": False}
_walk_through = lru_cache(maxsize=64)(walk_through)


def tiny_study(s: Scenario) -> Scenario:
    """Shrink the study to 100 variants. It gets five times the people for each, so that enough validate."""
    s = scaled(s, VARIANTS, people=5)
    return replace(s, n_w=min(max(s.n_w, 2), 500))


def _design(settings: Settings, replicates: int) -> Design:
    return Design(replicates=replicates, seed=settings[shared.SEED], replicates_per_panel=1)


def latest_replicate(settings: Settings) -> Walkthrough:
    """Return every vector of the last replicate that the visitor has asked for."""
    return _walk_through(tiny_study(settings.scenario), settings[THETA], _design(settings, settings[RUNS]))


def step_cards(settings: Settings) -> list[Card]:
    """Chart the six steps. The first four share one scale, so that their sizes can be compared."""
    s, one = tiny_study(settings.scenario), latest_replicate(settings)
    variant, causal = np.arange(1, s.p + 1), one.beta != 0
    largest = 1.05 * np.abs([one.s, one.s_tr, one.s_v, one.noise]).max()

    def statistics_card(name: str, title: str, values: Floats, look: Look) -> Card:
        y = axis(look.name, span=(-largest, largest))
        return Card(name, Chart(title, axis("Variant"), y, [bars(variant, values, look)], _BARS), short=True)

    # Ridge shrinks β̂ far below β, so β is drawn at β̂'s height, and its label says by what factor.
    factor = float(f"{np.abs(one.beta_hat).max() / np.abs(one.beta).max():.2g}")
    rescaled = factor * one.beta
    effects = dots(variant[causal], rescaled[causal], TRUE.named("True β, rescaled"), size=6)
    strongest = np.abs(rescaled[causal]).argmax() / max(causal.sum() - 1, 1)
    weights = [
        bars(variant, one.beta_hat, SUMMARY.named("β̂")),
        label_series(effects, f"True β × {factor:.2g}", at=strongest, side="right"),
    ]
    agreement = [dots(one.beta_hat, one.s_v, SUMMARY.named("Variants"), size=5)]
    score_title = f"6. R² = {format_r2(one.summary_r2)} (true: {format_r2(one.true_r2)})"
    return [
        statistics_card("s", "1. Public sums s", one.s, Look("s", INK)),
        statistics_card("noise", "2. Noise z", one.noise, COMPENSATORY.named("z")),
        statistics_card(
            "training", f"3. Training: {s.n_tr / s.n:.2g}·s + z", one.s_tr, SUMMARY.named("s_tr")
        ),
        statistics_card(
            "validation", f"4. Validation: {s.n_v / s.n:.2g}·s − z", one.s_v, SUMMARY.named("s_v")
        ),
        Card(
            "weights", Chart("5. Fit ridge to s_tr", axis("Variant"), axis("β̂"), weights, _BARS), short=True
        ),
        Card("score", Chart(score_title, axis("β̂"), axis("s_v"), agreement, _BARS), short=True),
    ]


def _scores_so_far(settings: Settings, run: Runner, s: Scenario) -> Floats:
    """Return each replicate's R². All that the buttons can reach next are simulated ahead of time."""
    runs = settings[RUNS]
    design = _design(settings, 100 if runs <= 100 else int(RUNS.high))
    result = run(ridge.ridge_stream, s, (settings[THETA],), design, scale_model="never")
    return result.summary[:runs, 0] if result else np.empty(0)


def _mean_card(settings: Settings, s: Scenario, scores: Floats) -> Card:
    runs, ends = settings[RUNS], [0.5, max(settings[RUNS], 10) + 0.5]
    theory, path = ridge_theory(s, [settings[THETA]] * 2), RidgePath([settings[THETA]] * 2)
    expected = expected_lines(ends, {"summary": theory}, lambda study, _: expected_r2(study, path), s, None)
    traces = [line(ends, theory, THEORY), *expected]
    text = sentences(
        f"Theory gives {format_r2(theory[0])}.",
        f"That is a limit, so with {s.p} variants a gap can remain." if runs >= 100 else None,
    )
    if len(scores):
        count, few = np.arange(1, len(scores) + 1), runs <= 30
        style = {"mode": "lines+markers" if few else "lines", "line": {"color": SUMMARY.colour, "width": 3}}
        traces = [
            dots(count, scores, Look("Each score", GREY), size=8 if few else 4),
            *traces,
            line(count, scores.cumsum() / count, SUMMARY.named("Running mean"), role="simulation", **style),
        ]
        text = sentences(
            f"After {format_count(len(scores), 'replicate')} the mean is {format_r2(scores.mean())}.",
            text,
            "A single score is a noisy estimate, and can pass 1." if scores.max() > 1 else None,
        )
    chart = Chart("The running mean", axis("Replicate"), r2_axis(*traces), traces)
    return Card("mean", chart, text, short=True)


def _explanation(settings: Settings, s: Scenario) -> str:
    factor = format_number(s.n / s.p * settings.scenario.p / settings.scenario.n)
    return (
        f"s = Xᵀy sums over all {s.n:,} people, and z varies as much as picking {s.n_tr:,} of them would. So "
        f"s_tr stands for those people, and s_v for the other {s.n_v:,}. Ridge with penalty θ turns s_tr "
        f"into β̂, an estimate of the effects β. To fit the screen, this study has {s.p} variants, {factor} "
        f"times the sidebar's people for each, and a panel of {s.n_w:,}."
    )


def build(settings: Settings, run: Runner) -> Rows:
    s, one = tiny_study(settings.scenario), latest_replicate(settings)
    steps, scores = step_cards(settings), _scores_so_far(settings, run, s)
    answer = sentences(
        f"Noise splits the sums: one part trains, one validates. Replicate {settings[RUNS]:,} reports "
        f"R² = {format_r2(one.summary_r2)}; the truth is {format_r2(one.true_r2)}.",
        f"The mean of {len(scores):,} is {format_r2(scores.mean())}."
        if len(scores) > 1
        else "One tiny study misses by chance, so run more.",
    )
    explanation = Card("size", text=_explanation(settings, s), answer=answer)
    return [steps[:3], steps[3:], [explanation], [_mean_card(settings, s, scores)]]


VIEW = View(
    "replicate",
    "What happens in one replicate?",
    build,
    (THETA, RUNS),
    main_rows=2,
    own_size=True,
    done="Simulated with seed {seed}.",
    ignores=lambda _: (shared.REPLICATES, shared.THETA_MIN, shared.THETA_MAX),
)
