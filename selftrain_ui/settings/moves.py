"""What else changes when a visitor moves a control."""

from collections.abc import Mapping
from typing import Any

from . import forecast
from .populations import SOURCES
from .shared import H2, PEOPLE_KEY, RATIO, RHO, RHO_W, P
from .values import Settings


def moved(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """Apply a visitor's changes, and all that follows from them.

    A new h² is also given to each population that had the same h². Reading a link is not a move, so there a
    population without a key keeps its default. A ρ_w that is put back on ρ follows it again.
    """
    changes = forecast.with_trait(settings, changes)
    if H2.key in changes:
        changes = {
            one.h2.key: changes[H2.key] for one in SOURCES if settings[one.h2] == settings[H2]
        } | changes
    if PEOPLE_KEY in changes:
        changes[RATIO.key] = _shortest_ratio(settings[P], changes.pop(PEOPLE_KEY))
    new = settings.updated(changes)
    if RHO_W.key in changes and new[RHO_W] == new[RHO]:
        return Settings({key: value for key, value in new.values.items() if key != RHO_W.key})
    return new


def _shortest_ratio(p: int, n: int) -> float:
    """Return p/n with the fewest digits that give n back."""
    ratios = (float(f"{p / n:.{digits}g}") for digits in range(1, 13))
    return next(ratio for ratio in ratios if round(p / ratio) == n)
