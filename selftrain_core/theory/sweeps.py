"""The best weighted sum of populations along the genetic correlation or a study's size."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..score import Scores
from .weighted import WeightedLimit


@dataclass(frozen=True, eq=False)
class Sweep:
    """The target's best weight and the best sum's R², at each x."""

    x: Floats
    weight: Floats
    r2: Floats


def sweep_between(first: WeightedLimit, last: WeightedLimit, x: Floats, affine: Floats) -> Sweep:
    """Return a sweep from the limits at its two ends. `affine` is r_g or 1/n_tr at each x.

    Theorem 5's N and Q are affine in either, so this is exact.
    """
    share = (affine - affine[0]) / ((affine[-1] - affine[0]) or 1)
    signal = first.signal + share[:, None] * (last.signal - first.signal)
    gram = first.gram + share[:, None, None] * (last.gram - first.gram)
    scores = Scores(signal, np.einsum("rcc->rc", gram), np.zeros(signal.shape, bool), gram)
    weights = scores.best_weights()
    return Sweep(x, weights[:, 0], scores.combined(weights[:, None]).r2[:, 0])


def possible_correlations(r_g: ArrayLike, values: Floats) -> Floats:
    """Return the values that the first two populations' correlation can take beside the others in `r_g`."""
    matrices = np.tile(np.asarray(r_g, dtype=float), (len(values), 1, 1))
    matrices[:, 0, 1] = matrices[:, 1, 0] = values
    return values[np.linalg.eigvalsh(matrices)[:, 0] > -1e-9]
