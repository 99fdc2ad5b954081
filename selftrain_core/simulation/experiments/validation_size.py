"""Self-training against tuning by the sample correlation in real validation sets of several sizes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints, ratio
from ...estimators.base import Estimator
from ...model.scenario import Scenario
from ...score import choose
from ..algorithms import train_individual, train_summary
from ..coordinates import in_coordinates
from ..design import Design
from ..engine import Measured, Run, replicate
from ..seeds import RandomStream
from ..study import Members
from ..summaries import long_frame, picked
from .accuracy import Simulation, simulation_arrays


def validation_sizes(scenario: Scenario) -> Ints:
    """Return round sizes from about 1% of the study to all of it. They cover at least 1,000 people."""
    sizes = np.outer(10 ** np.arange(1, 8), [1, 2, 5]).ravel()
    return sizes[(sizes >= max(scenario.n / 100, 20)) & (sizes <= max(scenario.n, 1000))]


def summary_regret(run: Simulation) -> Floats:
    """Return the true R² that each summary-only choice loses, judged on the fits that it chose among."""
    return run.summary_true.max(axis=1) - picked(run.summary_true, run.summary_choice)


def break_even(sizes: Ints, lead: Floats) -> float:
    """Return the size from which `lead` stays at 0 or above, interpolated in log size.

    It is 0 if that holds at every size, and inf if it fails at the largest.
    """
    behind = np.flatnonzero(lead < 0)
    if not behind.size:
        return 0.0
    if behind[-1] == len(sizes) - 1:
        return np.inf
    around = slice(behind[-1], behind[-1] + 2)
    return float(np.exp(np.interp(0, lead[around], np.log(sizes[around]))))


@dataclass(frozen=True, eq=False)
class ValidationWorth:
    """Self-training in `run`, and real people's sample correlations, (replicates, sizes, candidates).

    The real people judge the fits on the real training set, whose true R² is `run.true`.
    """

    run: Simulation
    sizes: Ints
    correlation: Floats

    @property
    def scenario(self) -> Scenario:
        return self.run.scenario

    @property
    def real_regret(self) -> Floats:
        """The true R² lost by the choice of each validation set, (replicates, sizes)."""
        chosen = choose(self.correlation, self.run.individual_diverged[:, None])
        return self.run.true.max(axis=1, keepdims=True) - picked(self.run.true, chosen)

    @property
    def lead(self) -> Floats:
        """How much less each validation set loses than self-training, (replicates, sizes)."""
        return summary_regret(self.run)[:, None] - self.real_regret

    @property
    def break_even(self) -> float:
        """The number of real people from which they tune at least as well as self-training."""
        return break_even(self.sizes, self.lead.mean(axis=0))

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each replicate and size."""
        return long_frame("n_v", self.sizes, real_regret=self.real_regret, lead=self.lead)


def sample_correlations(rng: np.random.Generator, inner: Floats, gram: Floats, sizes: Ints) -> Floats:
    """Draw each candidate's sample correlation with y in a group of each size, (sizes, candidates).

    The scores and y are jointly Gaussian with covariance [[gram, inner], [innerᵀ, 1]]. So their centred sums
    of products follow a Wishart distribution, and are drawn at a cost that does not grow with the size.
    """
    scale = np.append(ratio(1.0, np.sqrt(np.diag(gram))), 1)
    joint = np.block([[gram, inner[:, None]], [inner, np.ones(1)]]) * scale * scale[:, None]
    values, vectors = np.linalg.eigh(joint)
    # The symmetric root, unlike the eigenvectors' signs, does not depend on rounding.
    root = (vectors * np.sqrt(np.where(values > 1e-13, values, 0)) @ vectors.T) * (scale > 0)
    correlations = []
    for size in sizes:
        rank = min(size - 1, len(scale))
        bartlett = np.triu(rng.standard_normal((rank, len(scale))), 1)
        np.fill_diagonal(bartlett, np.sqrt(rng.chisquare(size - 1 - np.arange(rank))))
        factor = bartlett @ root
        length = np.linalg.norm(factor, axis=0)
        correlations.append(ratio(factor[:, -1] @ factor[:, :-1], length[:-1] * length[-1]))
    return np.array(correlations)


def stream_validation_size(scenario: Scenario, estimator: Estimator, design: Design) -> Run[ValidationWorth]:
    """Tune fits to n_tr people on pseudo-splits, and on real validation people who are not among the n."""
    sizes = validation_sizes(scenario)

    def measure(members: Members) -> Measured:
        study = members[0][1]
        individual = train_individual(in_coordinates(members, gram=True), gram=True)
        true = zip(
            study.generators(RandomStream.VALIDATION),
            individual.true.inner,
            individual.true.products,
            strict=True,
        )
        sampled = np.array([sample_correlations(rng, inner, gram, sizes) for rng, inner, gram in true])
        return simulation_arrays(individual, train_summary(in_coordinates(members))) | {"sampled": sampled}

    def result(panel: Ints, sampled: Floats, **arrays: np.ndarray) -> ValidationWorth:
        return ValidationWorth(Simulation(scenario, estimator.labels, panel, **arrays), sizes, sampled)

    vectors = len(estimator.labels) + 2 * design.splits * estimator.vectors_per_row
    return replicate([scenario], [estimator], design, measure, result, own_draws=True, vectors=vectors)
