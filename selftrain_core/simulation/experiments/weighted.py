"""The library's simulations of weighted sums: ensembles, and several populations."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from ...estimators.base import Estimator
from ...model.scenario import Scenario
from ...progress import finish
from ..design import Design
from .combination import Combination, stream_ensemble, stream_populations


def simulate_ensemble(
    scenario: Scenario,
    members: Sequence[Estimator],
    *,
    replicates: int = 100,
    seed: int = 0,
    noise: str = "population",
    replicates_per_panel: int = 100,
    splits: int = 1,
) -> Combination:
    """Tune the weights of β̂ = Σ ω_j β̂_j on a pseudo-split and on a hold-out (Algorithms 2 and S.2).

    Weights flatter the validation score that they were fitted on, so judge a sum by its `true_r2`.

    Parameters
    ----------
    scenario : Scenario
        The study.
    members : sequence of Estimator
        The scores to combine, each with one candidate.
    replicates, seed, noise, replicates_per_panel, splits
        As in `simulate`.

    Returns
    -------
    Combination

    Examples
    --------
    >>> from selftrain_core import Ridge, Scenario, ensemble_theory, simulate_ensemble
    >>> s, members = Scenario().scaled(p=1000), [Ridge(0.1), Ridge(100)]
    >>> run = simulate_ensemble(s, members)
    >>> bool(abs(run.summary.true_r2.mean() - ensemble_theory(s, members).r2) < 0.02)
    True
    """
    design = Design(
        replicates=replicates,
        seed=seed,
        noise=noise,
        replicates_per_panel=replicates_per_panel,
        splits=splits,
    )
    return finish(stream_ensemble(scenario, members, design))


def simulate_populations(
    populations: Sequence[Scenario],
    thetas: ArrayLike,
    r_g: ArrayLike,
    *,
    theta_grid: ArrayLike | None = None,
    replicates: int = 100,
    seed: int = 0,
    noise: str = "population",
    replicates_per_panel: int = 100,
    splits: int = 1,
) -> Combination:
    """Tune the weights of one ridge score from each population, β̂ = Σ ω_j β̂_j (Algorithms 3 and S.3).

    The populations share their causal variants, at the target's κ.

    Parameters
    ----------
    populations : sequence of Scenario
        Studies on the same variants. The first is the target, in which the sum is judged.
    thetas : array_like
        Each population's penalty.
    r_g : float or array_like
        The genetic correlation matrix, or one number for every pair.
    theta_grid : array_like, optional
        Further penalties. Each population's θ is then tuned together with the weights.
    replicates, seed, noise, replicates_per_panel, splits
        As in `simulate`.

    Returns
    -------
    Combination

    Examples
    --------
    >>> from selftrain_core import Scenario, population_theory, simulate_populations
    >>> both = [Scenario().scaled(p=1000), Scenario(n=20_000, rho=0.8).scaled(p=1000)]
    >>> run = simulate_populations(both, [10, 10], r_g=0.8)
    >>> limit = population_theory(both, [10, 10], r_g=0.8)
    >>> bool(abs(run.summary.true_r2.mean() - limit.r2) < 0.02)
    True
    """
    design = Design(
        replicates=replicates,
        seed=seed,
        noise=noise,
        replicates_per_panel=replicates_per_panel,
        splits=splits,
    )
    return finish(stream_populations(populations, thetas, r_g, design, theta_grid))
