"""Seeded random streams."""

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


def generators(
    seed: int, stream: RandomStream, rows: range, population: int = 0
) -> list[np.random.Generator]:
    """The generators of one stream, for each of these replicates or panels."""
    states = (
        _states(seed, stream, row // _ROWS_PER_SEQUENCE, population)[row % _ROWS_PER_SEQUENCE] for row in rows
    )
    return [np.random.Generator(np.random.SFC64(_GivenState(state))) for state in states]  # type: ignore[arg-type]


_ROWS_PER_SEQUENCE = 100  # a seed sequence costs more than a small replicate's draws, so many share one


@lru_cache(maxsize=256)
def _states(seed: int, stream: RandomStream, block: int, population: int) -> NDArray[np.uint32 | np.uint64]:
    sequence = np.random.SeedSequence(seed, spawn_key=(stream, block, population))
    return sequence.generate_state(3 * _ROWS_PER_SEQUENCE, np.uint64).reshape(-1, 3)


class _GivenState(ISeedSequence):
    """Hands a generator its three words of a seed sequence's output."""

    def __init__(self, words: NDArray[np.uint32 | np.uint64]) -> None:
        self._words = words

    def generate_state(self, n_words: int, dtype: object = None) -> NDArray[np.uint32 | np.uint64]:
        return self._words
