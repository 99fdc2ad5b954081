"""Self-training against real validation sets of several sizes, and how many people it is worth."""

from collections.abc import Callable, Iterator

import numpy as np

from selftrain_core import RidgePath, Scenario, Uncertainty, estimators
from selftrain_core.model import MAX_SIZE
from selftrain_core.simulation import (
    Design,
    Mean,
    Progress,
    ValidationWorth,
    check_fitted,
    mean_of,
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
    error_at_best,
    format_people,
    name_splits,
    predicted,
)
from ..common.words import format_r2
from .splits import ERROR_TITLE, MIN_REPLICATES, REGRET_TITLE, spread
from .worth_answer import (
    METHOD,
    predicted_answer,
    predicted_self_training,
    simulated_answer,
    simulated_caption,
    source_of,
)

_SLOW = [method.name for method in estimators.METHODS.values() if method.pieces]
_MOST_SLOW_REPLICATES = 30
_HOW_TO_READ = "A ± pair is two pseudo-splits with opposite noise. Lines are predicted, points simulated."
_MARGIN = 1.5  # how far beyond the largest size self-training's point is drawn
_REAL = INDIVIDUAL.named("Real people")


def _stream(
    s: Scenario, method: str, thetas: tuple[float, ...], design: Design
) -> Iterator[Progress[ValidationWorth]]:
    if method in _SLOW:
        check_fitted(s, design)
    return stream_validation_size(
        s, RidgePath(thetas) if method == "ridge" else estimators.simulated_estimators()[method], design
    )


def _lines(
    own: Uncertainty, thetas: tuple[float, ...], look: Look, quantity: Callable[[Uncertainty], float]
) -> list[Trace]:
    """Draw real people as a falling line, and self-training, which needs none, as a level one."""
    s, level = own.scenario, quantity(own)
    sizes = validation_sizes(s).tolist()
    if own.worth >= FEWEST_PEOPLE:
        sizes = sorted({*sizes, min(round(own.worth), MAX_SIZE)})
    real = [quantity(predicted(s, thetas, validation="correlation", n_v=size)) for size in sizes]
    return [label_series(line(sizes, real, _REAL), at=0.2), _level(sizes, level, look, "theory")]


def _level(sizes: list[int], height: float, look: Look, role: str) -> Trace:
    trace = line([sizes[0], _MARGIN * sizes[-1]], [height] * 2, look, role=role)
    return label_series(trace, f"{look.name}: {format_r2(height)}", at=0)


def _points(result: ValidationWorth, real: Mean, own: Mean, look: Look, *, has_lines: bool) -> list[Trace]:
    """Draw the simulated values. Self-training uses no real people, so its point stands in the margin."""
    sizes = result.sizes.tolist()
    people = whiskers(sizes, [real[i] for i in range(len(sizes))], _REAL, joined=not has_lines)
    margin = label_series(whiskers([_MARGIN * sizes[-1]], [own], look), "simulated", side="below")
    if has_lines:
        return [people, margin]
    return [label_series(people, at=0.2), margin, _level(sizes, float(own.value), look, "simulation")]


def _crossings(own: Uncertainty, errors: Trace, suffix: str) -> tuple[list[Trace], list[Trace]]:
    """Label how many people tune as well, and how many estimate R² as precisely, which is another number."""
    tuning, precision, error = [], [], error_at_best(own)
    if own.worth >= FEWEST_PEOPLE:
        tuning.append(label_point(own.worth, own.regret, f"tunes like {format_people(own.worth)}{suffix}"))
    if errors["y"][-1] <= error <= errors["y"][0]:
        size = float(np.exp(np.interp(-np.log(error), -np.log(errors["y"]), np.log(errors["x"]))))
        precision.append(label_point(size, error, f"as precise as {format_people(size)}{suffix}"))
    return tuning, precision


def size_cards(settings: Settings, run: Runner) -> list[Card]:
    """Draw regret and error against the number of real validation people."""
    method, source, asked = settings[METHOD], source_of(settings), settings.scenario
    most = _MOST_SLOW_REPLICATES if method in _SLOW else None
    design = settings.design(most=most, splits=settings[SPLITS], noise=source, norm=source)
    thetas = settings.thetas if method == "ridge" else ()
    result = run(_stream, asked, method, thetas, design, scale_model="past_limits")
    own = (
        predicted_self_training(settings, result.scenario if result else asked) if method == "ridge" else None
    )
    look = SUMMARY.named(name_splits(settings[SPLITS]).capitalize())
    regrets, errors = [], []
    if own:
        regrets = _lines(own, thetas, look, lambda one: one.regret)
        errors = _lines(own, thetas, look, error_at_best)
        tuning, precision = _crossings(own, errors[0], " in the scale model" * (own.scenario != asked))
        regrets, errors = regrets + tuning, errors + precision
    if result:
        tuned = result.run
        real, lost = mean_of(result.real_regret, tuned.panel), mean_of(summary_regret(tuned), tuned.panel)
        regrets += _points(result, real, lost, look, has_lines=bool(own))
        if not own and 0 < (size := result.break_even) < np.inf:
            regrets.append(label_point(size, float(lost.value), f"tunes like {format_people(size)}"))
        if len(tuned.panel) >= MIN_REPLICATES:
            best = best_on_grid(own.scenario, thetas) if own else tuned.true.mean(axis=0).argmax()
            real = spread(result.correlation[..., best] ** 2 - tuned.true[:, [best]], tuned)
            missed = spread((tuned.summary - tuned.summary_true)[:, best], tuned)
            errors += _points(result, real, missed, look, has_lines=bool(own))

    def chart(title: str, y: str, traces: list[Trace]) -> Chart:
        x = axis("Real validation people n_v", log=True)
        return Chart(title, x, axis(y, log=True), traces, {"showlegend": False})

    caption = _HOW_TO_READ if own else simulated_caption(result)
    answer = predicted_answer(settings) if own else simulated_answer(settings, result)
    return [
        Card("worth", chart("What tuning loses", REGRET_TITLE, regrets), caption, answer=answer),
        Card("error", chart("How far off its R² is", ERROR_TITLE, errors), DERIVED if own else ""),
    ]
