"""What else changes when a visitor moves a control."""

from collections.abc import Mapping
from typing import Any

from .populations import SOURCES
from .shared import H2
from .values import Settings


def moved(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """Apply a visitor's changes. A new h² is also given to each population that had the same h².

    Reading a link is not a move, so there a population without a key keeps its default.
    """
    if H2.key not in changes:
        return settings.updated(changes)
    followers = {one.h2.key: changes[H2.key] for one in SOURCES if settings[one.h2] == settings[H2]}
    return settings.updated({**followers, **changes})
