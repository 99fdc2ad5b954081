"""Ridge's best penalty θ*."""

import numpy as np
from numpy.polynomial import polynomial
from scipy.optimize import brentq

from .. import checks
from ..arrays import Floats
from ..model.scenario import Scenario
from .master import TrainingSet, accuracy, score_moments
from .ridge import marginal_r2, ridge_theory
from .ridge_traces import RidgeTraces, ridge_traces

# Where the search for θ* looks for a change of slope, as offsets of log μ from its lower bound.
_LOG_MU_STEPS = np.concatenate([np.arange(0, 24, 0.3), np.arange(24, 80, 4)])

# The penalties between which `peak` interpolates, and lastly inf.
SEARCHED = np.append(np.geomspace(checks.MIN_THETA, checks.MAX_THETA, 181), np.inf)
_NEIGHBOURS = 4
_TO_POLYNOMIAL = np.linalg.inv(np.vander(np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1.0), increasing=True))
_TO_SLOPE = polynomial.polyder(_TO_POLYNOMIAL)


def optimal_theta(scenario: Scenario, *, blockwise: bool = False) -> float:
    """The penalty θ* that maximises Theorem 1.

    Parameters
    ----------
    scenario : Scenario
        The study. With `rho_w`, θ* maximises the true R², and self-training may pick another θ.
    blockwise : bool
        Whether each LD block is fitted alone.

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
    s = checks.instance("scenario", scenario, Scenario)
    theta, _ = ridge_optimum(s, checks.flag("blockwise", blockwise))
    return theta if np.isinf(theta) else float(np.clip(theta, checks.MIN_THETA, checks.MAX_THETA))


def ridge_optimum(scenario: Scenario, blockwise: bool = False) -> tuple[float, float]:
    """Return θ* and the R² that it reaches."""
    if blockwise or scenario.ld != scenario.panel_ld:
        return peak(ridge_traces(scenario, SEARCHED, blockwise), scenario)
    return _joint_optimum(scenario)


def _joint_optimum(scenario: Scenario) -> tuple[float, float]:
    """Return θ* and its R² for the paper's ridge, which needs no grid of resolvents.

    R² depends on θ only through the effective penalty μ = θ/τ, and τ = 1 − tr[Σ(Σ + μI)⁻¹]/n_w is explicit
    in μ. The curve is too flat near its peak to compare heights, so this finds the roots of its slope in μ.
    """
    ld = scenario.ld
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
        e_sigma = (sigma * d) ** 2 * n_w / (n_w - degrees_of_freedom)
        moments = score_moments(scenario, trace(sigma**2 * d), trace(e_sigma), trace(sigma * e_sigma))
        return theta, float(accuracy(*moments))

    grid = np.log(ideal_mu) + _LOG_MU_STEPS
    rising = slope(grid) >= 0
    peaks = [peak_between(grid[i], grid[i + 1]) for i in np.flatnonzero(rising[:-1] & ~rising[1:])]
    return max(peaks, key=lambda found: found[1], default=(np.inf, marginal_r2(scenario)))


def peak(traces: RidgeTraces, study: Scenario | TrainingSet) -> tuple[float, float]:
    """Return θ* and its R², from traces at the penalties `SEARCHED`.

    R² is smooth in log θ, so a polynomial through nine of them finds θ* to about six digits. The traces do
    not depend on h² or n, which makes this quick for many studies.
    """
    r2 = traces.r2(study)
    best = int(r2[:-1].argmax())
    if r2[best] <= r2[-1] * (1 + 1e-12):
        return np.inf, float(r2[-1])
    if _NEIGHBOURS <= best < len(r2) - 1 - _NEIGHBOURS:
        near = r2[best - _NEIGHBOURS : best + _NEIGHBOURS + 1] - r2[best]
        slope, powers = _TO_SLOPE @ near, np.arange(len(near))
        if slope @ (-1.0) ** powers[:-1] > 0 > slope.sum():
            x = brentq(lambda x: slope @ x ** powers[:-1], -1, 1, xtol=1e-9)
            theta = SEARCHED[best] * (SEARCHED[1] / SEARCHED[0]) ** x
            return float(theta), float(r2[best] + _TO_POLYNOMIAL @ near @ x**powers)
    return float(SEARCHED[best]), float(r2[best])
