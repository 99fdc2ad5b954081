"""What more pseudo-splits and another training share do to the error of self-training."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from selftrain_core import Scenario, Uncertainty
from selftrain_core.simulation import (
    SPLIT_COUNTS,
    Design,
    Mean,
    Simulation,
    at_training_shares,
    mean_of,
    spread_of,
    stream_splits,
    stream_training_shares,
    summary_regret,
)

from ...cards import Card, Runner
from ...figures.chart import Chart, Trace, axis, line, whiskers
from ...figures.labels import label_series
from ...figures.style import INDIVIDUAL, SKY, SUMMARY, Look
from ...settings.values import Settings
from ..common.prediction import best_on_grid, predicted
from ..common.sizes import SCALE_MODEL, for_scale_model, scale_model_of
from ..common.words import format_r2

ERROR_TITLE = "Error of R² (SD)"
REGRET_TITLE = "True R² lost"
MIN_REPLICATES = 3  # a standard deviation and its own error need this many

# The study that was asked for, and the scale model that was simulated in its place, if one was.
Sizes = tuple[Scenario, Scenario | None]

_LOOKS = {False: Look("Single splits", SKY, "triangle-down"), True: SUMMARY.named("± pairs")}


def _series(
    x: Sequence[float],
    predict: Callable[[Scenario], Sequence[float]],
    look: Look,
    sizes: Sizes,
    means: Sequence[Mean],
) -> list[Trace]:
    """Draw the visitor's predicted line, that of a scale model if there is one, and the simulated points."""
    asked, model = sizes
    traces = [label_series(line(x, predict(asked), look), at=0.4)]
    if model:
        traces.append(label_series(for_scale_model(line(x, predict(model), look)), SCALE_MODEL, at=0.7))
    return [*traces, whiskers(x, means, look, showlegend=False)] if means else traces


def _y_axis(title: str, sizes: Sizes) -> dict[str, Any]:
    """A scale model's values are many times the visitor's, so only a log axis shows both."""
    return axis(title, log=True) if sizes[1] else axis(title, rangemode="tozero")


def _longer(settings: Settings, source: str) -> Design:
    """A standard deviation takes more replicates than a mean, so these runs have twice as many."""
    design = settings.design(noise=source, norm=source)
    return replace(design, replicates=2 * design.replicates)


def split_cards(settings: Settings, run: Runner, source: str = "population") -> list[Card]:
    """Draw error and regret against the number of splits. `source` is where the splits take Σ from."""
    s, thetas = settings.scenario, settings.thetas
    result = run(stream_splits, s, thetas, _longer(settings, source), scale_model="past_limits")
    sizes = s, scale_model_of(s, result.scenario if result else None)
    runs = result.runs if result and len(result.runs[False, 1].panel) >= MIN_REPLICATES else {}
    real, algorithm = (predicted(s, thetas, validation=name) for name in ("correlation", "individual"))

    def theory(study: Scenario, paired: bool, count: int) -> Uncertainty:
        return predicted(study, thetas, splits=count, paired=paired, noise=source, norm=source)

    def chart(title: str, y: str, quantity: str, measure: Callable[[Simulation], Mean]) -> Chart:
        def heights(paired: bool, study: Scenario) -> list[float]:
            return [getattr(theory(study, paired, count), quantity) for count in SPLIT_COUNTS[paired]]

        people = line(
            [1, 16], [getattr(real, quantity)] * 2, INDIVIDUAL.named(f"{s.n_v:,} real people").dashed()
        )
        traces = [label_series(people, at=1)]
        for paired, counts in SPLIT_COUNTS.items():
            means = [measure(runs[paired, count]) for count in counts if runs]
            traces += _series(counts, partial(heights, paired), _LOOKS[paired], sizes, means)
        x = axis("Pseudo-splits averaged", log=True, tickvals=(1, 2, 4, 8, 16))
        return Chart(title, x, _y_axis(y, sizes), traces, {"showlegend": False})

    def error(one: Simulation) -> Mean:
        return spread_of((one.summary - one.summary_true)[:, best_on_grid(one.scenario, thetas)], one.panel)

    def regret(one: Simulation) -> Mean:
        return mean_of(summary_regret(one), one.panel)

    single, pair = theory(s, False, 1), theory(s, True, 2)
    known = "With LD known" if source == "population" else "With LD from a panel"
    against_real, against_algorithm = (pair.error_at_best / one.error_at_best for one in (real, algorithm))
    error_text = (
        f"{known}, one pair has {against_real:.2f} times the error of the sample correlation in {s.n_v:,} "
        f"real people, and {against_algorithm:.2f} times that of Algorithm S.1 on them."
    )
    regret_text = (
        f"One split's θ loses {format_r2(single.regret)}, one pair's {format_r2(pair.regret)}, and that "
        f"sample correlation's {format_r2(real.regret)}."
    )
    return [
        Card(
            "split_error", chart("More splits, less error", ERROR_TITLE, "error_at_best", error), error_text
        ),
        Card("split_regret", chart("More splits, less regret", REGRET_TITLE, "regret", regret), regret_text),
    ]


def share_card(settings: Settings, run: Runner, source: str) -> Card:
    """Draw the error of one split and of one pair against the share of the study that trains."""
    thetas, design = settings.thetas, _longer(settings, source)
    # The chart covers every share, so one run serves wherever that slider stands.
    asked = replace(settings.scenario, train_fraction=0.8)
    result = run(stream_training_shares, asked, thetas, design, scale_model="past_limits")
    sizes = asked, scale_model_of(asked, result.scenario if result else None)
    simulated = at_training_shares(sizes[1] or asked)
    shares, traces, ranges = [s.train_fraction for s in simulated], [], []

    def errors(splits: int, study: Scenario) -> list[float]:
        options = {"splits": splits, "noise": source, "norm": source}
        return [predicted(s, thetas, **options).error_at_best for s in at_training_shares(study, shares)]

    for splits, look in ((1, _LOOKS[False].named("One split")), (2, _LOOKS[True].named("One ± pair"))):
        means = []
        if result and len(result.panel) >= MIN_REPLICATES:
            missed = result.single if splits == 1 else result.pair
            means = [
                spread_of(missed[:, i, best_on_grid(s, thetas)], result.panel)
                for i, s in enumerate(simulated)
            ]
        traces += _series(shares, partial(errors, splits), look, sizes, means)
        ranges.append(f"{format_r2(min(errors(splits, asked)))} to {format_r2(max(errors(splits, asked)))}")
    x, y = axis("Training share", tickformat=".0%"), _y_axis(ERROR_TITLE, sizes)
    text = f"Across these shares, one split's error ranges from {ranges[0]}, and one pair's from {ranges[1]}."
    return Card("share_error", Chart("The training share", x, y, traces, {"showlegend": False}), text)
