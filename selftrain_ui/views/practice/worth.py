"""Self-training against real validation sets of several sizes, and how many people it is worth."""

from collections.abc import Iterator

import numpy as np

from selftrain_core import RidgePath, Scenario, estimators
from selftrain_core.model import MAX_SIZE
from selftrain_core.simulation import (
    Design,
    Mean,
    Progress,
    ValidationWorth,
    check_fitted,
    mean_of,
    spread_of,
    stream_validation_size,
    summary_regret,
    validation_sizes,
)

from ...cards import Card, Runner
from ...figures.chart import Chart, Trace, axis, line, whiskers
from ...figures.labels import label_point, label_series
from ...figures.style import INDIVIDUAL, SUMMARY, Look
from ...settings.values import Settings
from ..common.prediction import (
    DERIVED,
    FEWEST_PEOPLE,
    SPLITS,
    best_on_grid,
    format_people,
    name_splits,
    predicted,
)
from ..common.sizes import SCALE_MODEL, for_scale_model, scale_model_of
from ..common.words import format_r2
from .splits import ERROR_TITLE, MIN_REPLICATES, REGRET_TITLE
from .worth_answer import (
    ASSUMPTIONS,
    METHOD,
    SOURCE,
    predicted_answer,
    predicted_self_training,
    simulated_answer,
    simulated_caption,
    source_of,
)

_SLOW = [method.name for method in estimators.METHODS.values() if method.pieces]
_MOST_SLOW_REPLICATES = 30
_HOW_TO_READ = "A ± pair is two pseudo-splits with opposite noise. Lines are predicted, points simulated."
_TOO_WEAK = "With so weak a signal the lines are too low, because each fit's own best θ is far from theory's."
_MARGIN = 1.5  # how far beyond the largest size self-training's point is drawn
# Each charted attribute of a prediction, with the attribute and words for the real people who do as well.
_CROSSINGS = {"regret": ("worth", "tunes like"), "error_at_best": ("precision_worth", "as precise as")}
_REAL = INDIVIDUAL.named("Real people")


def _stream(
    s: Scenario, method: str, thetas: tuple[float, ...], design: Design
) -> Iterator[Progress[ValidationWorth]]:
    if method in _SLOW:
        check_fitted(s, design)
    return stream_validation_size(
        s, RidgePath(thetas) if method == "ridge" else estimators.simulated_estimators()[method], design
    )


def _predicted_traces(settings: Settings, look: Look, quantity: str) -> tuple[list[Trace], list[Trace]]:
    """Draw real people as a falling line, and self-training, which needs none, as a level that meets it.

    The first list has these for the kind of LD that is simulated. The second has the other kind's level.
    """
    s, chosen = settings.scenario, settings[SOURCE]
    theory = {sigma: predicted_self_training(settings, s, sigma) for sigma in ASSUMPTIONS}
    people_of, words = _CROSSINGS[quantity]
    people = {sigma: getattr(one, people_of) for sigma, one in theory.items()}
    crossings = {sigma: count for sigma, count in people.items() if FEWEST_PEOPLE <= count < np.inf}
    if quantity == "regret" and theory["known"].signal_is_too_weak:
        crossings = {}
    sizes = sorted({*validation_sizes(s).tolist(), *(min(round(n), MAX_SIZE) for n in crossings.values())})
    own, other = [label_series(_real_line(s, settings.thetas, sizes, quantity), at=0.2)], list[Trace]()
    for sigma, one in theory.items():
        height, assumed = getattr(one, quantity), ASSUMPTIONS[sigma]
        traces, style = (
            (own, look) if sigma == chosen else (other, look.named(f"{look.name}, {assumed}").dashed())
        )
        traces.append(label_series(_level(sizes, height, style), f"{assumed}: {format_r2(height)}", at=0))
        if sigma in crossings:
            traces.append(label_point(people[sigma], height, f"{words} {format_people(people[sigma])}"))
    return own, other


def _scale_model_traces(settings: Settings, model: Scenario, look: Look, quantity: str) -> list[Trace]:
    """Draw the two lines on which a scale model's points should land."""
    sizes, own = validation_sizes(model).tolist(), predicted_self_training(settings, model, settings[SOURCE])
    real, level = (
        _real_line(model, settings.thetas, sizes, quantity),
        _level(sizes, getattr(own, quantity), look),
    )
    return [for_scale_model(real), label_series(for_scale_model(level), SCALE_MODEL, at=0)]


def _real_line(s: Scenario, thetas: tuple[float, ...], sizes: list[int], quantity: str) -> Trace:
    real = [predicted(s, thetas, validation="correlation", n_v=size) for size in sizes]
    return line(sizes, [getattr(one, quantity) for one in real], _REAL)


def _level(sizes: list[int], height: float, look: Look, role: str = "theory") -> Trace:
    return line([sizes[0], _MARGIN * sizes[-1]], [height] * 2, look, role=role)


def _points(result: ValidationWorth, real: Mean, own: Mean, look: Look, *, has_lines: bool) -> list[Trace]:
    """Draw the simulated values. Self-training uses no real people, so its point stands in the margin."""
    sizes = result.sizes.tolist()
    people = whiskers(sizes, [real[i] for i in range(len(sizes))], _REAL, joined=not has_lines)
    margin = label_series(whiskers([_MARGIN * sizes[-1]], [own], look), "simulated", side="below")
    if has_lines:
        return [people, margin]
    level = _level(sizes, float(own.value), look, "simulation")
    return [
        label_series(people, at=0.2),
        margin,
        label_series(level, f"{look.name}: {format_r2(own.value)}", at=0),
    ]


def size_cards(settings: Settings, run: Runner) -> list[Card]:
    """Draw regret and error against the number of real validation people."""
    method, source, asked = settings[METHOD], source_of(settings), settings.scenario
    most = _MOST_SLOW_REPLICATES if method in _SLOW else None
    design = settings.design(most=most, splits=settings[SPLITS], noise=source, norm=source)
    thetas = settings.thetas if method == "ridge" else ()
    result = run(_stream, asked, method, thetas, design, scale_model="past_limits")
    has_lines, look = method == "ridge", SUMMARY.named(name_splits(settings[SPLITS]).capitalize())
    regrets, errors, more_regrets, more_errors = (list[Trace]() for _ in range(4))
    if has_lines:
        regrets, more_regrets = _predicted_traces(settings, look, "regret")
        errors, more_errors = _predicted_traces(settings, look, "error_at_best")
        if model := scale_model_of(asked, result.scenario if result else None):
            more_regrets += _scale_model_traces(settings, model, look, "regret")
            more_errors += _scale_model_traces(settings, model, look, "error_at_best")
    if result:
        tuned = result.run
        real, lost = mean_of(result.real_regret, tuned.panel), mean_of(summary_regret(tuned), tuned.panel)
        regrets += _points(result, real, lost, look, has_lines=has_lines)
        if not has_lines and 0 < (size := result.break_even) < np.inf:
            regrets.append(label_point(size, float(lost.value), f"tunes like {format_people(size)}"))
        if len(tuned.panel) >= MIN_REPLICATES:
            best = best_on_grid(result.scenario, thetas) if has_lines else tuned.true.mean(axis=0).argmax()
            real = spread_of(result.correlation[..., best] ** 2 - tuned.true[:, [best]], tuned.panel)
            missed = spread_of((tuned.summary - tuned.summary_true)[:, best], tuned.panel)
            errors += _points(result, real, missed, look, has_lines=has_lines)

    def chart(title: str, y: str, traces: list[Trace]) -> Chart:
        x = axis("Real validation people n_v", log=True)
        return Chart(title, x, axis(y, log=True), traces, {"showlegend": False})

    caption = _HOW_TO_READ if has_lines else simulated_caption(result)
    if has_lines and predicted_self_training(settings, asked, "known").signal_is_too_weak:
        caption = _TOO_WEAK
    answer = predicted_answer(settings) if has_lines else simulated_answer(settings, result)
    return [
        Card(
            "worth", chart("What tuning loses", REGRET_TITLE, regrets + more_regrets), caption, answer=answer
        ),
        Card(
            "error",
            chart("How far off its R² is", ERROR_TITLE, errors + more_errors),
            DERIVED if has_lines else "",
        ),
    ]
