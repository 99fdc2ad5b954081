"""Theorem 1 and Corollary 1: the accuracy of ridge."""

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Floats
from ..model.resolvent import NEARLY_INFINITE, Resolvent
from ..model.scenario import Scenario, shared_ld
from .master import TrainingSet, accuracy, score_moments
from .ridge_traces import ridge_traces


def ridge_theory(scenario: Scenario, thetas: ArrayLike, *, blockwise: bool = False) -> Floats:
    """Theorem 1: the limit of ridge's R², which is the same for summary-only and individual-level training.

    Parameters
    ----------
    scenario : Scenario
        The study. With `rho_w`, the result is the true R² in the study's population.
    thetas : array_like
        One penalty θ or a list of them, each from 1e-8 to 1e12. inf stands for the marginal estimator
        β̂ ∝ Xᵀy.
    blockwise : bool
        Whether each LD block is fitted alone, as tools do. The paper's ridge inverts the panel's whole
        covariance at once.

    Returns
    -------
    ndarray
        R² at each θ.

    Notes
    -----
    With τ the solution of 1/τ = 1 + tr(ΣD)/n_w::

        D = (τΣ + θI)⁻¹        E = DΣD / [1 − τ² tr(ΣDΣD)/n_w]
        R² = [(h²/p) tr(ΣDΣ)]² / [tr(EΣ)/n_tr + (h²/p) tr(ΣEΣ)]

    A block-wise fit has one τ for each block, and adds up the blocks' traces. With `rho_w`, D = (τΣ_w +
    θI)⁻¹.

    Examples
    --------
    >>> from selftrain_core import Scenario, ridge_theory
    >>> ridge_theory(Scenario(), [1, 10, float("inf")]).round(3)
    array([0.413, 0.499, 0.482])
    >>> ridge_theory(Scenario(), [1, 10], blockwise=True).round(3)
    array([0.564, 0.543])
    """
    s, grid = checks.instance("scenario", scenario, Scenario), checks.penalties(thetas, infinite=True)
    return ridge_traces(s, grid, checks.flag("blockwise", blockwise)).r2(s)


def ridge_r2(study: Scenario | TrainingSet, resolvent: Resolvent) -> Floats:
    """Return Theorem 1 for a resolvent that may come from any spectrum, such as a real panel's."""
    return accuracy(*score_moments(study, *resolvent.traces[1:]))


def marginal_r2(scenario: Scenario) -> float:
    """Return the limit as θ → ∞, where ridge becomes the untuned marginal estimator β̂ ∝ r."""
    sigma, trace = (spectrum := scenario.ld.spectrum).values, spectrum.trace
    return float(accuracy(*score_moments(scenario, trace(sigma**2), trace(sigma**2), trace(sigma**3))))


def no_ld_resolvent(scenario: Scenario, thetas: Floats) -> tuple[Floats, Floats]:
    """Return τ and ρ_{n_w} at Σ = I, in rationalised forms that keep their digits at extreme θ."""
    gamma, thetas = scenario.p / scenario.n_w, np.minimum(thetas, NEARLY_INFINITE)
    b = 1 - thetas - gamma
    delta = np.sqrt(b**2 + 4 * thetas)
    tau = np.where(b > 0, (np.abs(b) + delta) / 2, 2 * thetas / (np.abs(b) + delta))
    return tau, 2 * gamma / (delta * (1 + gamma + thetas + delta))


def no_ld_theory(scenario: Scenario, thetas: ArrayLike) -> Floats:
    """Corollary 1: the limit of ridge's R² without LD.

    Parameters
    ----------
    scenario : Scenario
        The study. Its own LD is ignored, and a panel with other LD is refused.
    thetas : array_like
        The penalties θ. inf stands for the marginal estimator.

    Returns
    -------
    ndarray
        R² at each θ. It rises with θ, so no finite penalty is best.

    Notes
    -----
    With γ = p/n_w and Δ = √((1 − θ − γ)² + 4θ)::

        ρ_{n_w} = (1 + γ + θ − Δ)/(2Δ)        R² = h² n_tr / [(1 + ρ_{n_w})(p/h² + n_tr)]

    This is Theorem 1 at Σ = I. The paper prints another numerator, which simulation does not follow.

    Examples
    --------
    >>> from selftrain_core import Scenario, no_ld_theory
    >>> no_ld_theory(Scenario(), [1, 100]).round(3)
    array([0.271, 0.312])
    """
    s = checks.instance("scenario", scenario, Scenario)
    shared_ld(s)
    _, inflation = no_ld_resolvent(s, checks.penalties(thetas, infinite=True))
    return s.h2 * s.n_tr / ((1 + inflation) * (s.p / s.h2 + s.n_tr))
