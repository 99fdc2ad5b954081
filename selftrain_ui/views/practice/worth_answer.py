"""The controls of How sure is it?, and the sentences that say what self-training is worth."""

import numpy as np

from selftrain_core import Scenario, Uncertainty
from selftrain_core.estimators import simulated_estimators
from selftrain_core.simulation import ValidationWorth, beyond_chance

from ...settings.kinds import Choice
from ...settings.values import Settings
from ..common.prediction import (
    FEWEST_PEOPLE,
    SPLITS,
    format_people,
    name_splits,
    predicted,
)
from ..common.words import format_count, format_r2, sentences

METHOD = Choice("method", "Method", "ridge", {name: name for name in simulated_estimators()})
SOURCE = Choice(
    "sigma",
    "LD in the simulation",
    "known",
    {"known": "Known", "panel": "From a separate panel"},
    help="Self-training needs the LD matrix Σ for its noise and for the score's variance. With real data it "
    "comes from n_w other people.",
)
ASSUMPTIONS = {"known": "LD known", "panel": "LD from a panel"}

_SOURCES = {"known": "population", "panel": "separate_panel"}


def source_of(settings: Settings) -> str:
    """Return the library's name for where the simulated self-training takes Σ from."""
    return _SOURCES[settings[SOURCE]]


def predicted_self_training(settings: Settings, s: Scenario, sigma: str) -> Uncertainty:
    """Return the prediction for a study whose LD is "known", or comes from a "panel"."""
    return predicted(s, settings.thetas, splits=settings[SPLITS], noise=_SOURCES[sigma], norm=_SOURCES[sigma])


def _splits_tune(settings: Settings) -> str:
    """Name the pseudo-splits with their verb, such as "one pseudo-split tunes"."""
    count = settings[SPLITS]
    return (
        f"{name_splits(count)}{'' if count % 2 else ' of pseudo-splits'} {'tunes' if count <= 2 else 'tune'}"
    )


def _format_worth(people: float) -> str:
    return format_people(people) if people >= FEWEST_PEOPLE else f"under {FEWEST_PEOPLE}"


def predicted_answer(settings: Settings) -> str:
    """Give the worth and the error with LD from a panel, as real data has it, and then with LD known."""
    s = settings.scenario
    panel, known = (predicted_self_training(settings, s, sigma) for sigma in ("panel", "known"))
    people = f"{_format_worth(panel.worth)} held-out people ({_format_worth(known.worth)} with LD known)"
    worth = f"as well as {people}"
    if np.isnan([panel.worth, known.worth]).any():
        worth = "at no loss, as every θ on this grid scores the same"
    if known.signal_is_too_weak:
        worth = "on too weak a signal to have a worth in people"
    error = f"Its R² is off by about {format_r2(panel.error_at_best)} ({format_r2(known.error_at_best)})."
    return f"With LD from a panel of {s.n_w:,}, {_splits_tune(settings)} {worth}. {error}"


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
    assumed = "known, which real data never has" if settings[SOURCE] == "known" else "from a panel"
    return (
        f"With LD {assumed}, {_splits_tune(settings)} {settings[METHOD]} {worth} held-out people, in {where}."
    )


def _unclear(result: ValidationWorth) -> list[int]:
    """Return the sizes at which the difference between real people and self-training is within chance."""
    return list(result.sizes[~beyond_chance(result.lead, result.run.panel)])


def simulated_caption(result: ValidationWorth | None) -> str:
    if result is None:
        return ""
    unclear = _unclear(result)
    between = " to ".join(dict.fromkeys(f"{n:,}" for n in (*unclear[:1], *unclear[-1:])))
    return sentences(
        f"This is from {format_count(len(result.run.panel), 'replicate')}: only ridge has a formula.",
        f"At {between} people the difference is within its error." if between else None,
    )
