"""Theorem 5 and Corollaries 2 and 3: one ridge score from each population, judged in the first."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Floats, Ints
from ..limits import MAX_CANDIDATES, TooLargeError
from ..model.ld import LDMatrix
from ..model.populations import check_populations, correlation_matrix
from ..model.resolvent import NEARLY_INFINITE, solve_resolvent
from ..model.scenario import Scenario, shared_ld
from ..score import best_per_group
from .master import score_moments
from .ridge_traces import ridge_traces
from .weighted import WeightedLimit
from .windows import windows

MAX_JOINT_WORK = 100_000_000

# One population's Σ, its panel size n_w and its candidate penalties.
RidgeCandidates = tuple[LDMatrix, int, tuple[float, ...]]


@dataclass(frozen=True, eq=False, repr=False)
class PopulationLimit(WeightedLimit):
    """The limit for every weighting of the populations' scores, as `population_theory` returns it.

    It is a `WeightedLimit` with one score for each population, the target first.

    Attributes
    ----------
    thetas : ndarray
        Each population's penalty, after joint tuning if that was asked for.

    Examples
    --------
    >>> from selftrain_core import Scenario, population_theory
    >>> population_theory([Scenario(), Scenario(n=50_000)], [10, 10], r_g=0)
    PopulationLimit(R² 0.499 at weights [1, 0])
    """

    thetas: Floats


def population_theory(
    populations: Sequence[Scenario], thetas: ArrayLike, r_g: ArrayLike, *, theta_grid: ArrayLike | None = None
) -> PopulationLimit:
    """Theorem 5: the limit of R² in a target population, for a weighted sum of each population's ridge.

    Parameters
    ----------
    populations : list of Scenario
        Up to 20 studies of the same variants. The first is the target.
    thetas : array_like
        One penalty θ for each population. With inf, its score is the marginal estimator β̂ = Xᵀy/n_tr.
    r_g : float or array_like
        The genetic correlation matrix, or one number for every pair of populations.
    theta_grid : array_like, optional
        Other penalties. Each θ may then move to one of them, and is tuned jointly with the weights.
        All populations together may have up to 1,000 candidates.

    Returns
    -------
    PopulationLimit
        The best `weights`, their `r2` in the target, and the `thetas` used.

    Notes
    -----
    With c_ij = r_ij h_i h_j/p and E_j ≍ G_jΣ₁G_j, the limit is R² = (ωᵀN)²/(ωᵀQω) for::

        N_j = c_1j tr(Σ₁D_jΣ_j)        Q_ij = c_ij tr(Σ_iD_iΣ₁D_jΣ_j)
        Q_jj = tr(E_jΣ_j)/n_tr,j + c_jj tr(Σ_jE_jΣ_j)

    Examples
    --------
    >>> from selftrain_core import Scenario, population_theory
    >>> limit = population_theory([Scenario(), Scenario(n=50_000, rho=0.8)], [10, 10], r_g=0.8)
    >>> limit.weights.round(2), round(limit.r2, 3)
    (array([0.57, 0.43]), 0.541)
    """
    scenarios = check_populations(populations)
    correlation = correlation_matrix(r_g, len(scenarios))
    grids = candidate_penalties(thetas, len(scenarios), theta_grid)
    tr_SH, tr_ES, tr_HSH, population_of = _traces(
        tuple((shared_ld(s), s.n_w, grid) for s, grid in zip(scenarios, grids, strict=True))
    )
    h = np.sqrt([s.h2 for s in scenarios])
    effects = (correlation * np.outer(h, h) / scenarios[0].p)[np.ix_(population_of, population_of)]
    signal, gram = effects[0] * tr_SH, effects * tr_HSH
    for i, j in enumerate(population_of):
        gram[i, i] = score_moments(scenarios[j], tr_SH[i], tr_ES[i], tr_HSH[i, i])[1]
    penalties = np.concatenate(grids)
    scale = np.where(np.isinf(penalties), NEARLY_INFINITE, 1)  # θG(θ) tends to the identity
    signal, gram = signal * scale, gram * np.outer(scale, scale)
    chosen = best_per_group(signal, gram, population_of)
    labels = tuple(f"population {j + 1}" for j in range(len(scenarios)))
    sampling = np.diag((tr_ES * scale**2 * (population_of == 0))[chosen]) / scenarios[0].n_tr
    signal, gram = signal[chosen], gram[np.ix_(chosen, chosen)]
    return PopulationLimit(labels, signal, gram, penalties[chosen], scenario=scenarios[0], sampling=sampling)


def own_people_worth(target: Scenario, thetas: ArrayLike, r2: float) -> float:
    """Return how many more people the target alone needs to reach `r2`, at the best of these penalties.

    The training share and the panel stay the same. It is inf if no number is enough.
    """
    t, effect_variance = ridge_traces(target, np.asarray(thetas, dtype=float)), target.h2 / target.p
    room_for_noise = (
        effect_variance * t.tr_SDS
    ) ** 2 / r2 - effect_variance * t.tr_SES  # Q less the effects' part
    best = (room_for_noise / t.tr_ES).max()  # this is 1/n_tr
    return max(target.n * (1 / (best * target.n_tr) - 1), 0) if best > 0 else np.inf


def candidate_penalties(thetas: ArrayLike, count: int, grid: ArrayLike | None) -> list[tuple[float, ...]]:
    """Return each population's candidate penalties: its own θ, followed by the grid."""
    own = checks.penalties(thetas, infinite=True)
    if len(own) != count:
        raise ValueError(f"thetas has {len(own)} entries for {count} populations. Pass one θ for each.")
    more = [] if grid is None else checks.penalties(grid, "theta_grid", infinite=True).tolist()
    grids = [tuple(dict.fromkeys([theta, *more])) for theta in own.tolist()]
    if (total := sum(map(len, grids))) > MAX_CANDIDATES:
        raise TooLargeError(
            f"theta_grid gives {total:,} candidates in all populations together, and the limit is "
            f"{MAX_CANDIDATES:,}. Use a grid of at most {MAX_CANDIDATES // count - 1:,} penalties."
        )
    return grids


@lru_cache(maxsize=64)
def _traces(candidates: tuple[RidgeCandidates, ...]) -> tuple[Floats, Floats, Floats, Ints]:
    """Return the traces in N_j, in the sampling term of Q_jj and in Q_ij, and each candidate's population.

    With H_j = D_jΣ_j they are tr(Σ₁H_j), tr(E_jΣ_j) and tr(H_iΣ₁H_j), where the last has E_j on its diagonal.
    None depends on h², n or r_g, so they are cached. Two candidates of one population are never combined, and
    their entry stays 0.
    """
    resolvents = [solve_resolvent(ld.spectrum, n_w, np.array(t)) for ld, n_w, t in candidates]
    population_of = np.concatenate(
        [np.full(len(resolvent.thetas), j) for j, resolvent in enumerate(resolvents)]
    )
    tau, theta = (
        np.concatenate([getattr(resolvent, name) for resolvent in resolvents]) for name in ("tau", "thetas")
    )
    pairs = [
        (i, j) for i, j in combinations(range(len(population_of)), 2) if population_of[i] != population_of[j]
    ]
    all_windows = list(windows([ld for ld, _, _ in candidates]))
    work = len(pairs) * sum(len(window.variants) for window in all_windows)
    if len(population_of) > len(candidates) and work > MAX_JOINT_WORK:
        raise TooLargeError(
            f"Tuning on theta_grid takes up to {MAX_JOINT_WORK:,} pairs of candidates × variants near block "
            f"boundaries, and this has {work:,}. Use fewer blocks, populations or penalties."
        )
    tr_SH, tr_HSH = np.zeros(len(population_of)), np.zeros((len(population_of), len(population_of)))
    for window in all_windows:
        sigma = window.sigma(candidates[0][0])
        h = [window.smoother(candidates[j][0], tau[i], theta[i]) for i, j in enumerate(population_of)]
        tr_SH += [window.trace(sigma, window.identity(), own) for own in h]
        for i, j in [*pairs, *((i, i) for i in range(len(population_of)))]:
            tr_HSH[i, j] += window.trace(h[i], sigma, h[j])
    tr_ES = (tr_SH - tau * np.diag(tr_HSH)) / theta  # tr(Σ_j D_j Σ₁ D_j), since θD = I − τH
    for j, resolvent in enumerate(resolvents):  # E_j = D_jΣ₁D_j + panel_noise · D_jΣ_jD_j
        own, d_sigma = np.flatnonzero(population_of == j), resolvent.spectrum.values * resolvent.d
        panel_noise = (1 + resolvent.inflation) * resolvent.tau**2 / resolvent.n_w * tr_ES[own]
        tr_HSH[own, own] += panel_noise * resolvent.spectrum.trace(resolvent.spectrum.values * d_sigma**2)
        tr_ES[own] *= 1 + resolvent.inflation
    return tr_SH, tr_ES, tr_HSH + np.triu(tr_HSH, 1).T, population_of
