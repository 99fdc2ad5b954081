"""What `tune` and the dashboard need to know about a method: its names, its candidates and its axes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .base import Estimator, Fits, Training, Weights

PIS = tuple(np.geomspace(1e-5, 1, 21).tolist())
SIMULATED_MAX_BLOCK = 500  # the dashboard cuts longer LD blocks for the iterative methods


@dataclass(frozen=True, kw_only=True)
class Grid:
    """The settings that `tune` tries for the built-in methods, and its pseudo-splits, in ± pairs."""

    thetas: Sequence[float] = tuple(np.geomspace(1e-2, 1e4, 25).tolist())
    p_values: Sequence[float] = (5e-8, 1e-6, 1e-5, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1)
    clump_r2s: Sequence[float] = (0.1, 0.5)
    deltas: Sequence[float] = (0.001, 0.01, 0.1, 1)
    n_lambdas: int = 30
    pis: Sequence[float] = PIS
    h2_factors: Sequence[float] = (0.3, 0.7, 1, 1.4)
    splits: int = 2
    train_fraction: float = 0.8


@dataclass(frozen=True, eq=False)
class WholeGenome:
    """A GWAS's standardised effects r and sample sizes n, (variants,), and its heritability estimate.

    `tune` fits a few LD blocks at a time, so a method takes from here whatever must be the same in all.
    """

    r: Floats
    n: Floats
    h2: float


@dataclass(frozen=True)
class Hyperparameter:
    """A tuning parameter: its column in tables, its title on an axis and its symbol in running text."""

    column: str
    title: str
    symbol: str


@dataclass(frozen=True, eq=False)
class Candidates:
    """An estimator, and the value of each setting for each of its candidates.

    `single(i)` may give an estimator that fits candidate i alone, which makes the refit quicker.
    """

    estimator: Estimator
    settings: Mapping[str, ArrayLike]
    single: Callable[[int], Estimator] | None = None

    def alone(self, index: int) -> Estimator:
        """An estimator with this candidate only."""
        return self.single(index) if self.single else _OneCandidate(self.estimator, index)


@dataclass(frozen=True, eq=False, kw_only=True)
class Method:
    """A method as `tune` and the dashboard offer it.

    Attributes
    ----------
    key : str
        Its name in `tune(methods=...)` and in tuning.csv, in lower case.
    name : str
        Its name in the dashboard's simulations.
    candidates : Candidates
        What the dashboard simulates.
    axes : tuple of Hyperparameter
        The setting along its tuning curve and, optionally, a second one that tells several curves apart.
    title : str, optional
        Its name in reports, if that is not `name`.
    for_gwas : callable, optional
        The candidates for a real GWAS, if they are not `candidates`.
    gwas_axes : tuple of Hyperparameter, optional
        Their axes, if those are not `axes`.
    pieces : sequence of Estimator, optional
        For a slow method, estimators whose candidates side by side are its own. A simulation can be
        stopped after each.
    has_theory : bool
        Whether a theorem covers it. The Nonlinear page draws a tuning curve for every other method.
    """

    key: str
    name: str
    candidates: Candidates
    axes: tuple[Hyperparameter, ...]
    title: str = ""
    for_gwas: Callable[[WholeGenome, Grid], Sequence[Candidates]] | None = None
    gwas_axes: tuple[Hyperparameter, ...] = ()
    pieces: Sequence[Estimator] = ()
    has_theory: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", self.title or self.name)
        object.__setattr__(self, "gwas_axes", self.gwas_axes or self.axes)

    def gwas_candidates(self, genome: WholeGenome, grid: Grid) -> Sequence[Candidates]:
        """What `tune` fits."""
        return self.for_gwas(genome, grid) if self.for_gwas else [self.candidates]


def describe_values(symbol: str, values: Floats) -> str:
    """A grid of values in a few words, for an estimator's repr."""
    if len(values) == 1:
        return f"{symbol} = {values[0]:.3g}"
    return f"{len(values)} {symbol} from {values.min():.3g} to {values.max():.3g}"


@dataclass(frozen=True, eq=False)
class _OneCandidate(Estimator):
    estimator: Estimator
    index: int

    @property
    def labels(self) -> tuple[str, ...]:
        return (self.estimator.labels[self.index],)

    def fit(self, training: Training) -> Fits:
        fits = self.estimator.fit(training)
        return Weights(fits.beta[:, [self.index]], fits.diverged[:, [self.index]])
