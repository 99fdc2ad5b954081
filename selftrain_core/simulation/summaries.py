"""Means over replicates, with standard errors that respect shared panels."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..model.scenario import Scenario

MIN_PANELS = 8


@dataclass(frozen=True, eq=False)
class Mean:
    """A mean and its standard error, which is 0 for one replicate."""

    value: Floats
    error: Floats

    def __getitem__(self, index: int) -> "Mean":
        return Mean(self.value[index], self.error[index])


def mean_of(values: Floats, panel: Ints) -> Mean:
    """The mean along the first axis. `panel` gives each replicate's panel, in ascending order.

    With at least 8 panels the error is clustered by panel. With fewer it covers the replicates on the panels
    that were drawn.
    """
    starts = np.flatnonzero(np.concatenate([[True], panel[1:] != panel[:-1]]))
    clustered = len(starts) >= MIN_PANELS
    mean = values.mean(axis=0)
    deviations = np.add.reduceat(values - mean, starts, axis=0) if clustered else values - mean
    groups = len(deviations)
    error = np.sqrt((deviations**2).sum(axis=0) * groups / max(groups - 1, 1)) / len(values)
    return Mean(mean, error)


def spread_of(values: Floats, panel: Ints) -> Mean:
    """The standard deviation over replicates, with its standard error by the delta method."""
    squares = (values - values.mean(axis=0)) ** 2 * len(values) / (len(values) - 1)
    variance = mean_of(squares, panel)
    sd = np.sqrt(variance.value)
    return Mean(sd, variance.error / np.maximum(2 * sd, 1e-300))


def median_of(values: Floats) -> Mean:
    """The median of one value for each replicate. Its standard error comes from the order statistics."""
    ordered, last = np.sort(values), len(values) - 1
    reach = np.sqrt(last)  # two standard errors of the median's rank
    low, middle, high = np.interp(last / 2 + np.array([-reach, 0, reach]), np.arange(last + 1), ordered)
    return Mean(middle, (high - low) / 4)


def picked(values: Floats, choice: Ints) -> Floats:
    """Each replicate's value at its own choice: (R, C) and (R,) → (R,), or (R, C) and (R, M) → (R, M)."""
    return np.take_along_axis(values, choice.reshape(len(choice), -1), axis=1).reshape(choice.shape)


def described(result: object, s: Scenario, replicates: int, candidates: int) -> str:
    """A simulation's repr."""
    return (
        f"{type(result).__name__}({replicates} replicates of {candidates} candidates, "
        f"p={s.p}, n={s.n}, n_w={s.n_w})"
    )


def long_frame(key: str, keys: ArrayLike, **columns: np.ndarray) -> pd.DataFrame:
    """(replicates, keys) arrays as one row for each replicate and key."""
    replicates, count = next(iter(columns.values())).shape
    index = {"replicate": np.repeat(np.arange(replicates), count), key: np.tile(keys, replicates)}
    return pd.DataFrame(index | {name: values.ravel() for name, values in columns.items()})
