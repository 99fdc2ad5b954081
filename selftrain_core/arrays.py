"""Array types, and the two operations that the accuracies need."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]


def ratio(top: Floats | float, bottom: Floats | float) -> Floats:
    """top/bottom, and 0 where bottom is not positive: an all-zero score has accuracy 0."""
    top, bottom = np.asarray(top, float), np.asarray(bottom, float)
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)


def signed_square(correlation: Floats) -> Floats:
    """Square a correlation but keep its sign, so that a score that predicts backwards has a negative R²."""
    return correlation * np.abs(correlation)
