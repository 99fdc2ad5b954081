"""Which smaller study stands in for a simulation, and the words that say so."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from math import log, sqrt

from selftrain_core import Scenario
from selftrain_core.simulation import Design

Arguments = tuple[Hashable, ...]

# Round divisors keep the ratios of round sizes exact.
_DIVISORS = sorted(step * 10**power for power in range(6) for step in (2, 5, 10))
_PREVIEW_REPLICATES = 100


@dataclass(frozen=True, kw_only=True)
class _Aim:
    """The size that a scale model aims at, and the fewest validation people that it may have."""

    factor_entries: int
    variants: int
    panel_rank: int
    fewest_validating: int


_PREVIEW = _Aim(factor_entries=50_000, variants=1000, panel_rank=200, fewest_validating=5)
_RESULT = _Aim(factor_entries=5_000_000, variants=20_000, panel_rank=1000, fewest_validating=2)


def scenarios_in(arguments: Iterable[object]) -> list[Scenario]:
    """The scenarios among a stream's arguments, and inside tuples of them."""
    found = []
    for argument in arguments:
        if isinstance(argument, Scenario):
            found.append(argument)
        elif isinstance(argument, tuple) and argument and not isinstance(argument[0], float):
            found += scenarios_in(argument)
    return found


def preview_of(arguments: Arguments) -> Arguments | None:
    """A scale model that is quick enough to follow a slider, or None if the study is that small itself."""
    divisor = next(_divisors(scenarios_in(arguments), _PREVIEW), 1)
    if divisor == 1:
        return None
    return tuple(
        replace(one, replicates=min(one.replicates, _PREVIEW_REPLICATES), replicates_per_panel=100, batch=100)
        if isinstance(one, Design)
        else one
        for one in _scaled(arguments, divisor)
    )


def stand_ins(arguments: Arguments) -> Iterator[Arguments]:
    """Ever smaller scale models for a study past the limits. The first costs about as much as the default."""
    return (
        _scaled(arguments, divisor) for divisor in _divisors(scenarios_in(arguments), _RESULT) if divisor > 1
    )


def _divisors(scenarios: list[Scenario], aim: _Aim) -> Iterator[int]:
    """The divisor that comes nearest to the aim, then every larger one that leaves enough people."""
    if not scenarios:
        return iter(())
    p, largest_rank = scenarios[0].p, max(min(s.p, s.n_w) for s in scenarios)
    ideal = max(sqrt(p * largest_rank / aim.factor_entries), p / aim.variants, largest_rank / aim.panel_rank)
    # n_w = 1 marks a study whose estimators use no panel, so it sets no bound.
    panel = min((s.n_w for s in scenarios if s.n_w > 1), default=p)
    # Keep 50 people in the panel and 20 in validation, unless that takes over 2.5 times the ideal size.
    comfortable = min(panel / 50, min(s.n_v for s in scenarios) / 20)
    wanted = max(min(ideal, comfortable), ideal / 2.5)
    # Never go below 20 variants, 5 people in the panel, 10 in the study or 2 in training.
    most = min(
        p / 20, panel / 5, *(min(s.n / 10, s.n_v / aim.fewest_validating, s.n_tr / 2) for s in scenarios)
    )
    allowed = [1, *(divisor for divisor in _DIVISORS if divisor <= most)]
    nearest = min(allowed, key=lambda divisor: abs(log(divisor / wanted)))
    return (divisor for divisor in allowed if divisor >= nearest)


def _scaled(arguments: Arguments, divisor: int) -> Arguments:
    def scaled(argument: Hashable) -> Hashable:
        if isinstance(argument, tuple):
            return _scaled(argument, divisor) if scenarios_in(argument) else argument
        if not isinstance(argument, Scenario):
            return argument
        p = round(argument.p / divisor)
        if argument.n_w == 1:
            return replace(replace(argument, n_w=argument.p).scaled(p), n_w=1)
        return argument.scaled(p)

    return tuple(map(scaled, arguments))


def size_in_words(s: Scenario) -> str:
    panel = f", n_w = {s.n_w:,}" if s.n_w > 1 else ""
    return f"p = {s.p:,}, n = {s.n:,}{panel}"


def scale_note(asked: Scenario, simulated: Scenario | None) -> str:
    """What a chart says of its points when they come from a scale model, and otherwise nothing."""
    if simulated is None or simulated.p == asked.p:
        return ""
    return f"Points: scale model with {size_in_words(simulated)}"
