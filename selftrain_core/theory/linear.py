"""Theorems 2 to 4: the limit of any linear estimator, and of weighted sums of them."""

from collections.abc import Sequence

import numpy as np

from .. import checks
from ..estimators.base import Estimator, LinearEstimator
from ..estimators.block_ridge import BlockRidge
from ..estimators.ensemble import Ensemble, single_candidates
from ..model.scenario import Scenario, shared_ld
from .linear_traces import member_traces
from .master import score_moments
from .weighted import WeightedLimit


def limit_r2(scenario: Scenario, estimator: Estimator) -> float:
    """Theorem 3: the limit of R² for one linear estimator.

    Parameters
    ----------
    scenario : Scenario
        The study.
    estimator : Estimator
        `Ridge`, `Subset`, your own `LinearEstimator`, or an `Ensemble` of them.

    Returns
    -------
    float
        R², which is the same for summary-only and individual-level training.

    Notes
    -----
    For β̂ = A r with the deterministic equivalents A ≍ D and AᵀΣA ≍ E::

        R² = [(h²/p) tr(ΣDΣ)]² / [tr(EΣ)/n_tr + (h²/p) tr(ΣEΣ)]

    Examples
    --------
    >>> from selftrain_core import Ridge, Scenario, limit_r2
    >>> round(limit_r2(Scenario(), Ridge(10)), 3)
    0.499
    """
    checks.instance("estimator", estimator, Estimator)  # type: ignore[type-abstract]
    if isinstance(estimator, Ensemble):
        return float(ensemble_theory(scenario, estimator.members).r2_at(estimator.weights))
    return float(ensemble_theory(scenario, [_require_linear(estimator)]).r2_at([1.0]))


def ensemble_theory(scenario: Scenario, members: Sequence[Estimator]) -> WeightedLimit:
    """Theorem 4: the limit of R² for every weighted sum of linear estimators, and the best weights.

    Parameters
    ----------
    scenario : Scenario
        The study.
    members : list of LinearEstimator
        Up to 64 estimators, each a `Ridge`, a `Subset` or your own.

    Returns
    -------
    WeightedLimit
        The best `weights`, their `r2`, and `r2_at` for any others.

    Notes
    -----
    With E_ij ≍ A_iᵀΣA_j::

        N_j = (h²/p) tr(ΣD_jΣ)        Q_ij = tr(E_ijΣ)/n_tr + (h²/p) tr(ΣE_ijΣ)        R² = (ωᵀN)²/(ωᵀQω)

    Two ridges share the noise of their panel, and E_ij accounts for that. Any other two members are taken to
    share no randomness, so that E_ij = D_iᵀΣD_j.

    Examples
    --------
    >>> import numpy as np
    >>> from selftrain_core import Ridge, Scenario, Subset, ensemble_theory
    >>> limit = ensemble_theory(Scenario(), [Ridge(1), Subset(np.arange(5000) % 5 == 0)])
    >>> limit.member_r2.round(3), round(limit.r2, 3)
    (array([0.413, 0.464]), 0.496)
    """
    s = checks.instance("scenario", scenario, Scenario)
    shared_ld(s)
    linear = [_require_linear(member) for member in single_candidates("members", members)]
    traces = member_traces(s, linear)
    signal, gram = score_moments(s, traces.tr_SDS, traces.tr_ES, traces.tr_SES)
    labels = tuple(member.labels[0] for member in linear)
    gram, sampling = (np.triu(upper) + np.triu(upper, 1).T for upper in (gram, traces.tr_ES / s.n_tr))
    return WeightedLimit(labels, signal, gram, scenario=s, sampling=sampling)


def _require_linear(estimator: Estimator) -> LinearEstimator:
    if isinstance(estimator, BlockRidge):
        raise TypeError(
            f"estimator = {estimator!r} is not covered by the limits of subsets and weighted sums. For its "
            "own limit use ridge_theory(..., blockwise=True), and for a weighted sum use simulate()."
        )
    if not isinstance(estimator, LinearEstimator):
        raise TypeError(
            f"estimator = {type(estimator).__name__} is not one linear estimator, and Theorem 3 covers no "
            "other. Pass Ridge, Subset or your own LinearEstimator, or use simulate()."
        )
    return estimator
