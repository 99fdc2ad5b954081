"""Refuse a simulation that is past the limits, before any work is done."""

from collections.abc import Sequence

from ..limits import (
    MAX_EXPLICIT_ENTRIES,
    MAX_P,
    MAX_PANEL_ENTRIES,
    MAX_PANEL_RANK,
    SCALE_ADVICE,
    TooLargeError,
)
from ..model.scenario import Scenario
from .store import memory_budget

BARTLETT_RATIO = 2  # from this many people for each variant, a panel is drawn as a p × p factor


def check_size(scenario: Scenario, *, explicit: bool = False, ridge_only: bool = False) -> None:
    """Refuse a scenario that is too large to simulate. Ridge alone needs no genotypes of a large panel."""
    s = scenario
    rules = [
        ("p", s.p, MAX_P, "Lower p"),
        ("the smaller of p and n_w", min(s.p, s.n_w), MAX_PANEL_RANK, "Lower p or n_w"),
        ("p × n_w", s.p * _rows_held(s.p, s.n_w, ridge_only), MAX_PANEL_ENTRIES, "Lower p or n_w"),
        ("n × p", s.n * s.p if explicit else 0, MAX_EXPLICIT_ENTRIES, "Lower n or p"),
    ]
    for name, value, limit, remedy in rules:
        if value > limit:
            raise TooLargeError(
                f"Simulation takes {name} up to {limit:,}, and it is {value:,}. {remedy}.{SCALE_ADVICE}"
            )


def panel_bytes(p: int, n_w: int, *, ridge_only: bool = False) -> int:
    """A panel in use: its genotypes, its eigenvectors and the matrices that ridge builds on them."""
    return 8 * (p * (_rows_held(p, n_w, ridge_only) + 5) + 3 * min(p, n_w) ** 2) + 10_000


def check_panels(scenarios: Sequence[Scenario], *, ridge_only: bool = False) -> int:
    """The bytes of a run's panels, one for each entry. Refuse the run if they do not fit in the budget."""
    needed = sum(panel_bytes(s.p, s.n_w, ridge_only=ridge_only) for s in scenarios)
    if needed > memory_budget():
        raise TooLargeError(
            f"Simulation holds up to {memory_budget() // 10**6:,} MB of reference panels, and these "
            f"{len(scenarios)} need {needed // 10**6:,} MB. Lower p or n_w.{SCALE_ADVICE}"
        )
    return needed


def _rows_held(p: int, n_w: int, ridge_only: bool) -> int:
    return p if ridge_only and n_w >= BARTLETT_RATIO * p else n_w
