"""The main experiment: every candidate's accuracy under both algorithms, on the same data."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Bools, Floats, Ints
from ...estimators.base import Estimator
from ...estimators.block_ridge import BlockRidge
from ...estimators.ridge import RidgePath
from ...limits import MAX_CANDIDATES, TooLargeError
from ...model.scenario import Scenario
from ...progress import finish
from ...score import choose
from ..algorithms import Outcome, train_individual, train_summary
from ..coordinates import forms_apply
from ..design import Design
from ..engine import Measured, Run, replicate
from ..study import Members
from ..summaries import described, long_frame, picked


@dataclass(frozen=True, eq=False)
class Simulation:
    """The accuracy of each candidate in each replicate. Arrays have the shape (replicates, candidates).

    Attributes
    ----------
    scenario : Scenario
        The study that was simulated.
    labels : tuple of str
        The candidates' names.
    panel : ndarray
        The number of each replicate's reference panel.
    individual, summary : ndarray
        R² on the individual-level hold-out (Algorithm S.1) and on the pseudo-validation set (Algorithm 1).
    individual_correlation, summary_correlation : ndarray
        Their signed square roots, which tuning maximises.
    true, summary_true : ndarray
        The true R², (βᵀΣβ̂)²/‖β̂‖²_Σ, of the fit on the real training set and on the pseudo-training set.
    individual_diverged, summary_diverged : ndarray
        Whether a fit diverged. Such a fit scores 0 and is never chosen.

    Examples
    --------
    >>> from selftrain_core import Scenario, simulate_ridge
    >>> run = simulate_ridge(Scenario().scaled(p=500), [0.1, 10], replicates=20)
    >>> run
    Simulation(20 replicates of 2 candidates, p=500, n=500, n_w=100)
    >>> bool(run.regret(run.summary_choice).mean() < 0.02)
    True
    """

    scenario: Scenario
    labels: tuple[str, ...]
    panel: Ints
    individual_correlation: Floats
    summary_correlation: Floats
    true: Floats
    summary_true: Floats
    individual_diverged: Bools
    summary_diverged: Bools

    def __repr__(self) -> str:
        return described(self, self.scenario, len(self.panel), len(self.labels))

    @property
    def individual(self) -> Floats:
        """R² on the individual-level hold-out (Algorithm S.1)."""
        return self.individual_correlation**2

    @property
    def summary(self) -> Floats:
        """R² on the pseudo-validation set (Algorithm 1)."""
        return self.summary_correlation**2

    @property
    def individual_choice(self) -> Ints:
        """The candidate that each replicate's individual-level hold-out chooses."""
        return choose(self.individual_correlation, self.individual_diverged)

    @property
    def summary_choice(self) -> Ints:
        """The candidate that each replicate's pseudo-validation set chooses."""
        return choose(self.summary_correlation, self.summary_diverged)

    def regret(self, choice: Ints) -> Floats:
        """The true R² that each replicate's chosen candidate loses against its best one in hindsight."""
        choice, (replicates, candidates) = np.asarray(choice), self.true.shape
        if (
            choice.shape != (replicates,)
            or choice.dtype.kind not in "iu"
            or not ((-candidates <= choice) & (choice < candidates)).all()
        ):
            raise ValueError(
                f"choice = {checks.shown(choice.tolist())} is not one candidate for each replicate. Pass "
                f"{replicates:,} integers from 0 to {candidates - 1:,}, such as `summary_choice`."
            )
        return self.true.max(axis=1) - picked(self.true, choice)

    def to_frame(self) -> pd.DataFrame:
        """One row for each replicate and candidate."""
        names = ("individual", "summary", "true", "summary_true", "individual_diverged", "summary_diverged")
        return long_frame("candidate", self.labels, **{name: getattr(self, name) for name in names})


def simulation_arrays(individual: Outcome, summary: Outcome) -> dict[str, np.ndarray]:
    """A batch's part of a `Simulation`."""
    return {
        "individual_correlation": individual.estimated.correlation,
        "summary_correlation": summary.estimated.correlation,
        "true": individual.true.r2,
        "summary_true": summary.true.r2,
        "individual_diverged": individual.estimated.diverged,
        "summary_diverged": summary.estimated.diverged,
    }


def stream_accuracy(scenario: Scenario, estimators: Sequence[Estimator], design: Design) -> Run[Simulation]:
    """`simulate`, batch by batch."""
    labels: tuple[str, ...] = ()
    for estimator in estimators:
        if len(labels := (*labels, *estimator.labels)) > MAX_CANDIDATES:
            raise TooLargeError(
                f"Simulation takes up to {MAX_CANDIDATES:,} thetas or other candidates, "
                f"and there are at least {len(labels):,}. Use a coarser grid."
            )

    def measure(members: Members) -> Measured:
        return simulation_arrays(train_individual(members), train_summary(members))

    held = len(estimators) if forms_apply(estimators, design) else sum(e.vectors_per_row for e in estimators)
    vectors = design.splits * (4 + held)
    result = partial(Simulation, scenario, labels)
    return replicate([scenario], estimators, design, measure, result, vectors=vectors)


def simulate(
    scenario: Scenario,
    estimators: Estimator | Sequence[Estimator],
    *,
    replicates: int = 100,
    seed: int = 0,
    noise: str = "population",
    replicates_per_panel: int = 100,
    splits: int = 1,
    paired: bool = True,
    noise_scale: float = 1.0,
    entries: str = "gaussian",
    norm: str = "population",
    genotypes: str | None = None,
) -> Simulation:
    """Tune the candidates on an individual-level hold-out and on a pseudo-split of the same people.

    With f the training share and s = Xᵀy, the pseudo-split is

        s_tr = f·s + c·z,    s_v = s − s_tr,    cov(z) = (n_tr n_v / n) · var(y) · Σ.

    The size is never changed for you. Past the limits, pass `scenario.scaled(p)`, with `blockwise=True` for
    methods that fit each block alone.

    If the scenario has `rho_w`, every panel and the "population" noise and norm have that LD. The individual
    and the true accuracy use the study's own.

    Parameters
    ----------
    scenario : Scenario
        The study.
    estimators : Estimator or sequence of Estimator
        Their candidates are scored side by side.
    replicates : int
        How many studies to simulate.
    seed : int
        Fixes every draw. A longer run extends a shorter one.
    noise : str
        The covariance of the pseudo-split's noise: "population", "separate_panel", "training_panel",
        "diagonal", "rank_one" or "none".
    replicates_per_panel : int
        How many replicates share a reference panel.
    splits : int
        How many pseudo-splits to average.
    paired : bool
        Whether the splits come in (+z, −z) pairs.
    noise_scale : float
        The factor c on the noise.
    entries : str
        The distribution behind the noise: "gaussian", "rademacher" or "uniform".
    norm : str
        Whose LD evaluates ‖β̂‖²_Σ in the summary score: "population", "separate_panel" or "training_panel".
    genotypes : str, optional
        By default the statistics of a Gaussian X are drawn exactly, without forming X. With "gaussian",
        "genotype" or "heavy_tailed", X is formed from such entries.

    Returns
    -------
    Simulation

    Examples
    --------
    >>> from selftrain_core import Ridge, Scenario, Threshold, simulate
    >>> run = simulate(Scenario().scaled(p=500), [Ridge(10), Threshold([0.01, 1])], replicates=20)
    >>> run.summary.shape
    (20, 3)
    """
    listed = [estimators] if isinstance(estimators, Estimator) else estimators
    design = Design(
        replicates=replicates,
        seed=seed,
        noise=noise,
        replicates_per_panel=replicates_per_panel,
        splits=splits,
        paired=paired,
        noise_scale=noise_scale,
        entries=entries,
        norm=norm,
        genotypes=genotypes,
        batch=100,  # no result is shown before the end, and larger matrix products are faster
    )
    checked = checks.several("estimators", listed, Estimator, MAX_CANDIDATES)  # type: ignore[type-abstract]
    return finish(stream_accuracy(scenario, checked, design))


def simulate_ridge(
    scenario: Scenario,
    thetas: ArrayLike,
    *,
    replicates: int = 100,
    seed: int = 0,
    noise: str = "population",
    replicates_per_panel: int = 100,
    splits: int = 1,
    blockwise: bool = False,
) -> Simulation:
    """`simulate` for ridge, β̂ = (WᵀW/n_w + θI)⁻¹ r, with one candidate for each θ.

    A second call that changes only h², n or the training share reuses the first one's draws, and is nearly
    free.

    Parameters
    ----------
    scenario : Scenario
        The study.
    thetas : array_like
        The penalties.
    replicates : int
        How many studies to simulate.
    seed : int
        Fixes every draw. A longer run extends a shorter one.
    noise : str
        The covariance of the pseudo-split's noise: "population", "separate_panel", "training_panel",
        "diagonal", "rank_one" or "none".
    replicates_per_panel : int
        How many replicates share a reference panel.
    splits : int
        How many pseudo-splits to average.
    blockwise : bool
        Whether each LD block is fitted alone, as `BlockRidge` does.

    Returns
    -------
    Simulation

    Examples
    --------
    >>> from selftrain_core import Scenario, ridge_theory, simulate_ridge
    >>> s = Scenario().scaled(p=1000)
    >>> run = simulate_ridge(s, [1, 10, 100])
    >>> bool(abs(run.summary.mean(axis=0) - ridge_theory(s, [1, 10, 100])).max() < 0.03)
    True
    """
    return simulate(
        scenario,
        BlockRidge(thetas) if checks.flag("blockwise", blockwise) else RidgePath(thetas),
        replicates=replicates,
        seed=seed,
        noise=noise,
        replicates_per_panel=replicates_per_panel,
        splits=splits,
    )
