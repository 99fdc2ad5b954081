"""Weighted sums of scores under both algorithms: ensembles (2 and S.2) and populations (3 and S.3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...arrays import Floats, Ints, ratio
from ...estimators.base import Estimator
from ...estimators.ensemble import single_candidates
from ...estimators.ridge import RidgePath
from ...model.populations import check_populations, correlation_matrix
from ...model.scenario import Scenario
from ...score import Scores, best_per_group
from ...theory.populations import candidate_penalties
from ..algorithms import Outcome, train_individual, train_summary
from ..coordinates import is_ridge
from ..design import Design
from ..engine import Measured, Run, replicate
from ..size import check_entries
from ..study import Members
from ..summaries import described, long_frame


@dataclass(frozen=True, eq=False)
class Weighting:
    """The weights that one algorithm chose in each replicate, and how well they do.

    Attributes
    ----------
    weights : ndarray
        Non-negative weights on the candidates, (replicates, candidates). Each row sums to 1.
    true_r2 : ndarray
        The true R² of each replicate's weighted sum.
    member_r2 : ndarray
        The true R² of each candidate alone, (replicates, candidates).
    gain : ndarray
        `true_r2`, less that of the candidate that is best on average.
    variance_shares : ndarray
        Each candidate's share of the variance of each replicate's sum, (replicates, candidates).

    Examples
    --------
    >>> from selftrain_core import Ridge, Scenario, simulate_ensemble
    >>> run = simulate_ensemble(Scenario().scaled(p=500), [Ridge(0.1), Ridge(100)], replicates=20)
    >>> run.summary.r2_at([[1, 0], [0.5, 0.5], [0, 1]]).shape
    (20, 3)
    """

    estimated: Scores
    true: Scores
    weights: Floats

    def __repr__(self) -> str:
        return f"Weighting({len(self.weights)} replicates, mean true R²={self.true_r2.mean():.4g})"

    @property
    def member_r2(self) -> Floats:
        return self.true.r2

    @property
    def true_r2(self) -> Floats:
        """The true R² of each replicate's chosen sum."""
        return self.true.combined(self.weights[:, None]).r2[:, 0]

    @property
    def gain(self) -> Floats:
        return self.true_r2 - self.member_r2[:, self.member_r2.mean(axis=0).argmax()]

    @property
    def variance_shares(self) -> Floats:
        parts = self.weights * (self.true.products @ self.weights[:, :, None])[:, :, 0]
        return ratio(parts, parts.sum(axis=1, keepdims=True))

    def r2_at(self, weights: ArrayLike) -> Floats:
        """The validation R² of given sums, (sums, candidates) → (replicates, sums)."""
        sums, candidates = np.atleast_2d(np.asarray(weights, dtype=float)), self.weights.shape[1]
        if sums.ndim != 2 or sums.shape[1] != candidates:
            raise ValueError(
                f"weights has shape {sums.shape}. Pass rows of {candidates} weights, one for each candidate."
            )
        return self.estimated.combined(sums).r2


@dataclass(frozen=True, eq=False)
class Combination:
    """A weighted sum of scores, tuned on an individual-level hold-out and on a pseudo-split.

    Attributes
    ----------
    scenario : Scenario
        The study that was simulated. With several populations it is the target's.
    labels : tuple of str
        The candidates' names.
    group : ndarray
        The member or population to which each candidate belongs.
    panel : ndarray
        The number of each replicate's reference panel.
    individual, summary : Weighting
        What the individual-level hold-out chose, and what the pseudo-split chose.

    Examples
    --------
    >>> from selftrain_core import Ridge, Scenario, simulate_ensemble
    >>> simulate_ensemble(Scenario().scaled(p=500), [Ridge(0.1), Ridge(100)], replicates=20)
    Combination(20 replicates of 2 candidates, p=500, n=500, n_w=100)
    """

    scenario: Scenario
    labels: tuple[str, ...]
    group: Ints
    panel: Ints
    individual: Weighting
    summary: Weighting

    def __repr__(self) -> str:
        return described(self, self.scenario, len(self.panel), len(self.labels))

    def by_group(self, weights: Floats) -> Floats:
        """Weights on candidates as weights on members, (replicates, members)."""
        return weights @ np.eye(self.group.max() + 1)[self.group]

    def to_frame(self) -> pd.DataFrame:
        """One row for each replicate and candidate."""
        weights = {"individual_weight": self.individual.weights, "summary_weight": self.summary.weights}
        return long_frame("candidate", self.labels, **weights, true=self.individual.true.r2)


def stream_ensemble(scenario: Scenario, members: Sequence[Estimator], design: Design) -> Run[Combination]:
    """Algorithms 2 and S.2."""
    return _stream([scenario], single_candidates("members", members), None, design)


def stream_populations(
    populations: Sequence[Scenario],
    thetas: ArrayLike,
    r_g: ArrayLike,
    design: Design,
    theta_grid: ArrayLike | None = None,
) -> Run[Combination]:
    """Algorithms 3 and S.3, with the arguments of `population_theory`."""
    scenarios = check_populations(populations)
    grids = candidate_penalties(thetas, len(scenarios), theta_grid)
    paths = [RidgePath(grid) for grid in grids]
    return _stream(scenarios, paths, correlation_matrix(r_g, len(scenarios)), design)


def _stream(
    scenarios: Sequence[Scenario], estimators: Sequence[Estimator], correlation: Floats | None, design: Design
) -> Run[Combination]:
    labels = tuple(label for estimator in estimators for label in estimator.labels)
    group = np.repeat(np.arange(len(estimators)), [len(estimator.labels) for estimator in estimators])
    # Each of the two algorithms keeps an estimated and a true matrix for every replicate.
    products = 4 * max(design.replicates, design.splits) * len(labels) ** 2
    check_entries(products, "products between candidates", "Use fewer candidates, replicates or splits")

    def weighting(outcome: Outcome) -> Weighting:
        scores = outcome.estimated
        pairs, chosen = zip(scores.inner, scores.products, strict=True), None
        if len(labels) > len(estimators):
            chosen = np.array([best_per_group(inner, gram, group) for inner, gram in pairs])
        return Weighting(scores, outcome.true, scores.best_weights(chosen))

    def measure(members: Members) -> Measured:
        return {
            "individual": weighting(train_individual(members, gram=True)),
            "summary": weighting(train_summary(members, gram=True)),
        }

    vectors = design.splits * (len(labels) + 4 * len(scenarios))
    if all(map(is_ridge, estimators)):  # building the forms holds each candidate's image of each basis vector
        vectors = max(vectors, len(labels) * (len(scenarios) + 3))
    result = partial(Combination, scenarios[0], labels, group)
    return replicate(
        scenarios, estimators, design, measure, result, correlation=correlation, gram=True, vectors=vectors
    )
