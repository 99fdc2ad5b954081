"""Refuse a simulation that is past the limits, before any work is done."""

from collections.abc import Sequence

from ..limits import (
    MAX_EXPLICIT_ENTRIES,
    MAX_P,
    MAX_PANEL_ENTRIES,
    MAX_PANEL_RANK,
    MAX_RUN_BYTES,
    SCALE_ADVICE,
    TooLargeError,
)
from ..model.scenario import Scenario
from .panels import panel_bytes, rows_held
from .store import memory_budget


def check_size(
    scenario: Scenario, *, explicit: bool = False, factor_only: bool = False, blockwise: bool = False
) -> None:
    """Refuse a scenario that is too large to simulate.

    `factor_only` says that no genotypes are needed, and `blockwise` that no method decomposes the whole
    panel.
    """
    s = scenario
    name, size = ("a block's size", s.ld.largest_block) if blockwise else ("p", s.p)
    rules = [
        ("p", s.p, MAX_P, "Lower p"),
        (f"the smaller of {name} and n_w", min(size, s.n_w), MAX_PANEL_RANK, f"Lower {name} or n_w"),
        ("p × n_w", s.p * rows_held(s.p, s.n_w, factor_only), MAX_PANEL_ENTRIES, "Lower p or n_w"),
        ("n × p", s.n * s.p if explicit else 0, MAX_EXPLICIT_ENTRIES, "Lower n or p"),
    ]
    for name, value, limit, remedy in rules:
        if value > limit:
            raise TooLargeError(
                f"Simulation takes {name} up to {limit:,}, and it is {value:,}. {remedy}.{_advice(s)}"
            )


def check_panels(scenarios: Sequence[Scenario], *, factor_only: bool = False) -> None:
    """Refuse a run whose panels, one for each entry, do not fit in the budget."""
    needed = sum(panel_bytes(s.p, s.n_w, factor_only=factor_only) for s in scenarios)
    if needed > memory_budget():
        raise TooLargeError(
            f"Simulation holds up to {memory_budget() // 10**6:,} MB of reference panels, and these "
            f"{len(scenarios)} need {needed // 10**6:,} MB. Lower p or n_w.{_advice(scenarios[0])}"
        )


def check_entries(entries: int, what: str, remedy: str) -> None:
    """Refuse a run that would hold too many numbers for its candidates."""
    if 8 * entries > MAX_RUN_BYTES:
        raise TooLargeError(
            f"Simulation holds up to {MAX_RUN_BYTES // 10**6:,} MB of {what}, and this run needs "
            f"{8 * entries // 10**6:,} MB. {remedy}."
        )


def _advice(s: Scenario) -> str:
    return SCALE_ADVICE if s.given_ld is None else " To lower p, pass fewer blocks to Scenario.from_ld."
