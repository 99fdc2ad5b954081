"""Which smaller study stands in for a simulation, and the words that say so."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from math import ceil, log, sqrt
from typing import Literal, TypeVar

from selftrain_core import Scenario
from selftrain_core.estimators import SIMULATED_MAX_BLOCK
from selftrain_core.simulation import Design, rows_held

Arguments = tuple[Hashable, ...]
F = TypeVar("F", bound=Hashable)

# A block-wise scale model drops whole blocks. Its rule says what else it does:
#   "ridge"         a block that is too long alone is scaled as the paper's ridge is
#   "cut_blocks"    blocks that are too long are cut, as lassosum2 and LDpred2 cut them
#   "whole_blocks"  nothing else
#   "sparse"        it keeps more blocks where that gives it some tens of causal variants
Rule = Literal["ridge", "cut_blocks", "whole_blocks", "sparse"]
FEW_CAUSAL = 30
_RULES: dict[Hashable, Rule] = {}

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
    blockwise_variants: int
    blockwise_entries: int
    longest_block: int


_PREVIEW = _Aim(
    factor_entries=50_000,
    variants=1000,
    panel_rank=200,
    fewest_validating=5,
    blockwise_variants=500,
    blockwise_entries=2_000_000,
    longest_block=700,
)
_RESULT = _Aim(
    factor_entries=5_000_000,
    variants=20_000,
    panel_rank=1000,
    fewest_validating=2,
    blockwise_variants=5000,
    blockwise_entries=6_500_000,
    longest_block=5000,
)


def scenarios_in(arguments: Iterable[object]) -> list[Scenario]:
    """The scenarios among a stream's arguments, and inside tuples of them."""
    found = []
    for argument in arguments:
        if isinstance(argument, Scenario):
            found.append(argument)
        elif isinstance(argument, tuple) and argument and not isinstance(argument[0], float):
            found += scenarios_in(argument)
    return found


def scaled_by(rule: Rule) -> Callable[[F], F]:
    """Mark a stream whose methods fit each block alone, so that its scale models drop whole blocks."""

    def mark(stream: F) -> F:
        _RULES[stream] = rule
        return stream

    return mark


def preview_of(stream: Hashable, arguments: Arguments) -> Arguments | None:
    """A scale model that is quick enough to follow a slider, or None if the study is that small itself."""
    model = next(_models(stream, arguments, _PREVIEW), arguments)
    if scenarios_in(model) == scenarios_in(arguments):
        return None
    return tuple(
        replace(
            one,
            replicates=min(one.replicates, _PREVIEW_REPLICATES),
            replicates_per_panel=100,
            batch=100,
            preview=True,
        )
        if isinstance(one, Design)
        else one
        for one in model
    )


def stand_ins(stream: Hashable, arguments: Arguments) -> Iterator[Arguments]:
    """Ever smaller scale models for a study past the limits. The first costs about as much as the default."""
    return (model for model in _models(stream, arguments, _RESULT) if model != arguments)


def _models(stream: Hashable, arguments: Arguments, aim: _Aim) -> Iterator[Arguments]:
    """The model that comes nearest to the aim, then ever smaller ones. The first may be the study itself."""
    if stream not in _RULES:
        return (_scaled(arguments, divisor) for divisor in _divisors(scenarios_in(arguments), aim))
    (asked,) = scenarios_in(arguments)
    models = _with_fewer_blocks(asked, _RULES[stream], aim)
    return (tuple(model if one is asked else one for one in arguments) for model in models)


def _with_fewer_blocks(s: Scenario, rule: Rule, aim: _Aim) -> Iterator[Scenario]:
    """Models that keep the panel and the block size, because block-wise methods depend on both."""
    if rule == "cut_blocks" and s.p > s.n_blocks * aim.longest_block:
        s = replace(s, n_blocks=-(-s.p // SIMULATED_MAX_BLOCK))  # this is what those methods see anyway
    size = s.p / s.n_blocks
    # Keep 20 variants, 10 people in the study, 2 in training and the aim's number in validation.
    fewest = min(
        ceil(s.n_blocks * max(20 / s.p, 10 / s.n, 2 / s.n_tr, aim.fewest_validating / s.n_v)), s.n_blocks
    )
    wanted = max(aim.blockwise_variants, min(FEW_CAUSAL / s.kappa, aim.variants) if rule == "sparse" else 0)
    blocks = min(max(round(wanted / size), fewest), s.n_blocks)

    def is_affordable(count: int) -> bool:
        p = round(count * size)
        return p * rows_held(p, s.n_w, factor_only=True) <= aim.blockwise_entries

    while size <= aim.longest_block and blocks >= fewest:
        if is_affordable(blocks) or (blocks == fewest and aim is _RESULT):
            yield s.scaled(round(blocks * size), blockwise=True)
        blocks = max(blocks * 3 // 4, fewest) if blocks > fewest else 0
    if rule == "ridge" and size > _PREVIEW.longest_block and fewest == 1:
        one_block = s.scaled(1, blockwise=True)  # fitting it alone is the paper's ridge, which scales further
        yield from (one_block.scaled(round(one_block.p / divisor)) for divisor in _divisors([one_block], aim))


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
        if not isinstance(argument, Scenario) or divisor == 1:
            return argument
        p = round(argument.p / divisor)
        if argument.n_w == 1:
            return replace(replace(argument, n_w=argument.p).scaled(p), n_w=1)
        return argument.scaled(p)

    return tuple(map(scaled, arguments))


def scale_model_of(asked: Scenario, simulated: Scenario | None) -> Scenario | None:
    """Return the simulated study if it is a scale model of the one that was asked for."""
    return simulated if simulated is not None and simulated.p != asked.p else None


def size_in_words(s: Scenario) -> str:
    panel = f", n_w = {s.n_w:,}" if s.n_w > 1 else ""
    return f"p = {s.p:,}, n = {s.n:,}{panel}"


def scale_note(asked: Scenario, simulated: Scenario | None) -> str:
    """What a chart says of its points when they come from a scale model, and otherwise nothing."""
    model = scale_model_of(asked, simulated)
    return f"Points: scale model with {size_in_words(model)}" if model else ""
