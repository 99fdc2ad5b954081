"""Seeded random streams, and the switch that forbids new draws."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.random.bit_generator import ISeedSequence
from numpy.typing import NDArray


class RandomStream(IntEnum):
    """Independent random streams. Each replicate and panel has its own, so batching changes no result."""

    EFFECTS = 0
    PEOPLE = 1
    NOISE = 2
    FIT = 3
    VALIDATION = 4
    TRAINING_PANEL = 5
    NOISE_PANEL = 6
    NORM_PANEL = 7
    GENOTYPES = 8


class NotStoredError(Exception):
    """Under `stored_only`, a simulation needed something that had not been stored."""


_stored_only: ContextVar[bool] = ContextVar("stored_only", default=False)


@contextmanager
def stored_only() -> Iterator[None]:
    """Inside this block a simulation is either nearly free, or raises `NotStoredError` at once."""
    token = _stored_only.set(True)
    try:
        yield
    finally:
        _stored_only.reset(token)


def require_new_draws() -> None:
    """Call this before any work on random draws."""
    if _stored_only.get():
        raise NotStoredError


def generators(
    seed: int, stream: RandomStream, rows: range, population: int = 0
) -> list[np.random.Generator]:
    """The generators of one stream, for each of these replicates or panels."""
    require_new_draws()
    states = (
        _states(seed, stream, row // _ROWS_A_SEQUENCE, population)[row % _ROWS_A_SEQUENCE] for row in rows
    )
    return [np.random.Generator(np.random.SFC64(_GivenState(state))) for state in states]  # type: ignore[arg-type]


_ROWS_A_SEQUENCE = 100  # A seed sequence costs more than a small replicate's draws, so replicates share one.


@lru_cache(maxsize=256)
def _states(seed: int, stream: RandomStream, block: int, population: int) -> NDArray[np.uint32 | np.uint64]:
    sequence = np.random.SeedSequence(seed, spawn_key=(stream, block, population))
    return sequence.generate_state(3 * _ROWS_A_SEQUENCE, np.uint64).reshape(-1, 3)


class _GivenState(ISeedSequence):
    """Hands a generator its three words of a seed sequence's output."""

    def __init__(self, words: NDArray[np.uint32 | np.uint64]) -> None:
        self._words = words

    def generate_state(self, n_words: int, dtype: object = None) -> NDArray[np.uint32 | np.uint64]:
        return self._words
