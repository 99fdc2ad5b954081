"""The controls of How sure is it?, and the sentences that say what self-training is worth."""

import numpy as np

from selftrain_core import Scenario, Uncertainty
from selftrain_core.estimators import simulated_estimators
from selftrain_core.simulation import (
    ValidationWorth,
    mean_of,
)

from ...figures.chart import BAND
from ...settings.kinds import Choice
from ...settings.values import Settings
from ..common.prediction import (
    FEWEST_PEOPLE,
    SPLITS,
    error_at_best,
    format_people,
    name_splits,
    predicted,
)
from ..common.words import format_count, format_r2, sentences

METHOD = Choice("method", "Method", "ridge", {name: name for name in simulated_estimators()})
SOURCE = Choice(
    "sigma",
    "LD for self-training",
    "known",
    {"known": "Known", "panel": "From a separate panel"},
    help="Self-training needs the LD matrix Σ for its noise and for the score's variance. With real data it "
    "comes from n_w other people.",
)


def source_of(settings: Settings) -> str:
    """Return the library's name for where self-training takes Σ from."""
    return "population" if settings[SOURCE] == "known" else "separate_panel"


def predicted_self_training(settings: Settings, s: Scenario) -> Uncertainty:
    source = source_of(settings)
    return predicted(s, settings.thetas, splits=settings[SPLITS], noise=source, norm=source)


def _subject(settings: Settings) -> str:
    """Begin the answer with what it assumes, such as "With LD known, one pseudo-split tunes"."""
    source, count = "known" if settings[SOURCE] == "known" else "from a panel", settings[SPLITS]
    splits = name_splits(count) + " of pseudo-splits" * (count % 2 == 0)
    return f"With LD {source}, {splits} {'tunes' if count <= 2 else 'tune'}"


def predicted_answer(settings: Settings) -> str:
    own = predicted_self_training(settings, settings.scenario)
    if np.isnan(own.worth):
        worth = "at no loss, as every θ on this grid scores the same"
    elif own.worth < FEWEST_PEOPLE:
        worth = f"worse than {FEWEST_PEOPLE} held-out people"
    else:
        worth = f"as well as {format_people(own.worth)} held-out people"
    error = (
        f"The R² of {format_r2(own.r2.max())} is estimated with an error of {format_r2(error_at_best(own))}."
    )
    return f"{_subject(settings)} {worth}. {error}"


def simulated_answer(settings: Settings, result: ValidationWorth | None) -> str:
    """State the worth of a method that has no formula, and claim no more than the replicates show."""
    if result is None:
        return f"Only ridge has a formula for its error, so {settings[METHOD]} needs a simulation."
    size, sizes = result.break_even, result.sizes
    if size == 0:
        worth = f"no better than {sizes[0]:,}"
    elif np.isfinite(size):
        worth = f"about as well as {format_people(size)}"
    else:
        worth = f"{'about as well as' if sizes[-1] in _unclear(result) else 'better than'} {sizes[-1]:,}"
    where = "simulation" if result.scenario == settings.scenario else "a scale model"
    return f"{_subject(settings)} {settings[METHOD]} {worth} held-out people, in {where}."


def _unclear(result: ValidationWorth) -> list[int]:
    """Return the sizes at which the difference between real people and self-training is within its error."""
    lead = mean_of(result.lead, result.run.panel)
    return list(result.sizes[np.abs(lead.value) <= BAND * lead.error])


def simulated_caption(result: ValidationWorth | None) -> str:
    if result is None:
        return ""
    unclear = _unclear(result)
    between = " to ".join(dict.fromkeys(f"{n:,}" for n in (*unclear[:1], *unclear[-1:])))
    return sentences(
        f"This is from {format_count(len(result.run.panel), 'replicate')}: only ridge has a formula.",
        f"At {between} people the difference is within its error." if between else None,
    )
