"""Theorem 1 and Corollary 1: the accuracy of ridge, and its best penalty."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from .. import checks
from ..arrays import Floats
from ..model.resolvent import NEARLY_INFINITE, Resolvent, ridge_resolvent
from ..model.scenario import Scenario, shared_ld
from ..model.spectrum import Spectrum
from .master import TrainingSet, accuracy, score_moments

# Where the search for θ* looks for a change of slope, as offsets of log μ from its lower bound.
_LOG_MU_STEPS = np.concatenate([np.arange(0, 24, 0.3), np.arange(24, 80, 4)])


def ridge_theory(scenario: Scenario, thetas: ArrayLike) -> Floats:
    """Theorem 1: the limit of ridge's R², which is the same for summary-only and individual-level training.

    Parameters
    ----------
    scenario : Scenario
        The study.
    thetas : array_like
        One penalty θ or a list of them, each from 1e-8 to 1e12. inf stands for the marginal estimator
        β̂ ∝ Xᵀy.

    Returns
    -------
    ndarray
        R² at each θ.

    Notes
    -----
    With τ the solution of 1/τ = 1 + tr(ΣD)/n_w::

        D = (τΣ + θI)⁻¹        E = DΣD / [1 − τ² tr(ΣDΣD)/n_w]
        R² = [(h²/p) tr(ΣDΣ)]² / [tr(EΣ)/n_tr + (h²/p) tr(ΣEΣ)]

    Examples
    --------
    >>> from selftrain_core import Scenario, ridge_theory
    >>> ridge_theory(Scenario(), [1, 10, float("inf")]).round(3)
    array([0.413, 0.499, 0.482])
    """
    checks.instance("scenario", scenario, Scenario)
    return ridge_r2(scenario, ridge_resolvent(scenario, checks.penalties(thetas, infinite=True)))


def ridge_r2(study: Scenario | TrainingSet, resolvent: Resolvent) -> Floats:
    """Return Theorem 1 for a resolvent that may come from any spectrum, such as a real panel's."""
    return _spectral_r2(study, resolvent.spectrum, resolvent.d, resolvent.inflation)


def _spectral_r2(study: Scenario | TrainingSet, spectrum: Spectrum, d: Floats, inflation: Floats) -> Floats:
    """Return Theorem 3 for E = (1 + inflation) DΣD, where each row of `d` holds the eigenvalues of one D."""
    sigma, trace = spectrum.values, spectrum.trace
    e = (1 + inflation[:, None]) * sigma * d**2
    return accuracy(*score_moments(study, trace(sigma**2 * d), trace(sigma * e), trace(sigma**2 * e)))


def marginal_r2(scenario: Scenario) -> float:
    """Return the limit as θ → ∞, where ridge becomes the untuned marginal estimator β̂ ∝ r."""
    spectrum = scenario.ld.spectrum
    return float(_spectral_r2(scenario, spectrum, np.ones((1, len(spectrum.values))), np.zeros(1))[0])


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
        The study. Its `rho` and `n_blocks` are ignored.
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
    _, inflation = no_ld_resolvent(s, checks.penalties(thetas, infinite=True))
    return s.h2 * s.n_tr / ((1 + inflation) * (s.p / s.h2 + s.n_tr))


def optimal_theta(scenario: Scenario) -> float:
    """The penalty θ* that maximises Theorem 1.

    Parameters
    ----------
    scenario : Scenario
        The study.

    Returns
    -------
    float
        θ* = argmax R²(θ). It is inf without LD, where R² rises with θ for ever. Strong LD in short blocks can
        give two peaks, and this is the higher one. A finite θ* is kept within 1e-8 to 1e12, the range that
        every function takes.

    Examples
    --------
    >>> from selftrain_core import Scenario, optimal_theta
    >>> round(optimal_theta(Scenario()), 1), optimal_theta(Scenario(rho=0))
    (18.8, inf)
    """
    theta = ridge_optimum(checks.instance("scenario", scenario, Scenario))[0]
    return theta if np.isinf(theta) else float(np.clip(theta, checks.MIN_THETA, checks.MAX_THETA))


def ridge_optimum(scenario: Scenario) -> tuple[float, float]:
    """Return θ* and the R² that it reaches.

    R² depends on θ only through the effective penalty μ = θ/τ, and τ = 1 − tr[Σ(Σ + μI)⁻¹]/n_w is explicit
    in μ. The curve is too flat near its peak to compare heights, so this finds the roots of its slope in μ.
    """
    ld = shared_ld(scenario)
    if ld.is_identity:
        return np.inf, marginal_r2(scenario)
    spectrum = ld.spectrum
    sigma, trace, n_w = spectrum.values, spectrum.trace, scenario.n_w
    # With an infinite panel this would be the best μ, and a finite panel only raises it.
    ideal_mu = scenario.p / (scenario.h2 * scenario.n_tr)

    def slope(log_mu: Floats | float) -> Floats:
        """Return a number with the sign of dR²/dμ. It is positive where μ is too small to match any θ."""
        mu = np.exp(log_mu)
        d = 1 / (sigma + mu[..., None])
        weight, centred = sigma**2 * d, (1 - sigma) * d
        centred = centred - (trace(weight * centred) / trace(weight))[..., None]
        # A larger μ moves away from the ideal one, and also damps the panel's noise. This is their balance.
        spread = trace(weight * centred**2) / ((1 + mu) ** 2 * trace(weight * (sigma + ideal_mu) * d))
        spare_people = np.maximum(n_w - trace(weight * d), 0)
        return ((ideal_mu - mu) * spread * spare_people / trace(weight * d * d) + 1).astype(float)

    def peak_between(low: float, high: float) -> tuple[float, float]:
        mu = np.exp(brentq(lambda x: float(slope(x)), low, high, xtol=1e-11))
        d = 1 / (sigma + mu)
        theta, degrees_of_freedom = float(mu * (1 - trace(sigma * d) / n_w)), trace((sigma * d) ** 2)
        if theta <= 0:
            return checks.MIN_THETA, float(ridge_theory(scenario, checks.MIN_THETA)[0])
        inflation = np.array([degrees_of_freedom / (n_w - degrees_of_freedom)])
        return theta, float(_spectral_r2(scenario, spectrum, d[None], inflation)[0])

    grid = np.log(ideal_mu) + _LOG_MU_STEPS
    rising = slope(grid) >= 0
    peaks = [peak_between(grid[i], grid[i + 1]) for i in np.flatnonzero(rising[:-1] & ~rising[1:])]
    return max(peaks, key=lambda peak: peak[1], default=(np.inf, marginal_r2(scenario)))
