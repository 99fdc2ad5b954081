"""Four ways to look at many settings at once."""

from dataclasses import replace
from functools import cache
from typing import Any

from ...cards import Rows, Runner, View
from ...settings import shared
from ...settings.kinds import Choice, Control
from ...settings.values import Settings
from ..common.prediction import SPLITS
from . import paper_settings
from .convergence import convergence_card
from .regime_map import COLOUR, SELF_TRAINING, X, Y, map_card, map_question
from .sweep import AGAINST, QUANTITY, SECOND_POPULATION, sweep_card

SHOW = Choice(
    "show",
    "Show",
    "map",
    {"map": "Map", "sweep": "Sweep", "settings": "The paper's 24 settings", "convergence": "Convergence"},
)

_QUESTIONS = {
    "sweep": "What does one control change?",
    "settings": "Does summary data tune as well in the paper's settings?",
    "convergence": "How fast does simulation approach the theory?",
}
_THETA_RANGE = (shared.THETA_MIN, shared.THETA_MAX)


def build(settings: Settings, run: Runner) -> Rows:
    if settings[SHOW] == "settings":
        return [paper_settings.both_cards(settings, run)]
    if settings[SHOW] == "map":
        return [[map_card(settings)]]
    return [[(sweep_card if settings[SHOW] == "sweep" else convergence_card)(settings, run)]]


def question(settings: Settings) -> str:
    """Return the page's title, which asks about what is shown."""
    if settings[SHOW] == "map":
        return map_question(settings)
    return _QUESTIONS[settings[SHOW]]


def _ignored(settings: Settings) -> tuple[Control[Any], ...]:
    if settings[SHOW] == "settings":
        return shared.H2, shared.KAPPA, shared.RATIO, shared.P
    if settings[SHOW] == "map":
        unused_grid = () if settings[COLOUR] in SELF_TRAINING else _THETA_RANGE
        return shared.KAPPA, shared.REPLICATES, shared.SEED, *unused_grid
    if settings[SHOW] == "sweep":
        return _THETA_RANGE if settings[AGAINST] == shared.KAPPA.key else (shared.KAPPA, *_THETA_RANGE)
    return (shared.KAPPA,)


_PLACE = (SHOW, X, Y, COLOUR, QUANTITY, AGAINST)

VIEW = View(
    "regimes",
    question(Settings()),
    build,
    (*_PLACE, SPLITS, *SECOND_POPULATION),
    place=_PLACE,
    ignores=_ignored,
)


@cache
def titled(title: str) -> View:
    """Return the view under one of its titles. It is the same object each time, so caches can key on it."""
    return replace(VIEW, question=title)
