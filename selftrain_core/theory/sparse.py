"""The limit of a sparse method under LD, in which κ matters."""

from collections.abc import Callable
from math import ceil, exp, log, log1p, sqrt

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from .. import checks
from ..model.scenario import Scenario, shared_ld
from ..model.spectrum import Spectrum
from .master import TrainingSet

MAX_STEPS = 2000
_TOLERANCE = 1e-11
_LONGEST_LEAP = 0.1  # in log γ₂

# The trapezoid rule for ∫ t² φ(t) q(t) dt over the real line, where q is even and smooth.
_T_SQUARED = np.arange(0, 14, 0.07) ** 2
_WEIGHTS = 2 * 0.07 * _T_SQUARED * np.exp(-_T_SQUARED / 2) / sqrt(2 * np.pi)


def sparse_theory(scenario: Scenario) -> float:
    """The R² of a sparse method such as LDpred2, trained on the scenario's `n_tr` people with known LD.

    This is an approximation checked by simulation, and not a theorem of the paper. It is the accuracy of the
    posterior mean under the true prior, which no method can beat on average.

    Parameters
    ----------
    scenario : Scenario
        The study. It counts as having at least one causal variant. LD is taken as known, so `n_w` plays no
        part, and a panel with other LD (`rho_w`) is refused.

    Returns
    -------
    float
        R². At κ = 1 it is that of ridge with known LD.

    Raises
    ------
    ArithmeticError
        If the iteration does not converge.

    Notes
    -----
    With λ the eigenvalues of Σ, start from γ₂ = p/h² and repeat::

        γ₁ = 1/mean[1/(n_tr λ + γ₂)] − γ₂        γ₂ = 1/mmse(γ₁) − γ₁

    Then R² = h² − Σ λ/(n_tr λ + γ₂). Here mmse(γ) is the least mean squared error for one effect that is seen
    with noise of variance 1/γ. Where there are two stable fixed points, this is the one that the iteration
    reaches from the prior, which has the lower R².

    Examples
    --------
    >>> from selftrain_core import Scenario, sparse_theory
    >>> [round(sparse_theory(Scenario(kappa=kappa)), 3) for kappa in (1, 0.1, 0.01)]
    [0.582, 0.615, 0.767]
    """
    s = checks.instance("scenario", scenario, Scenario)
    return sparse_r2(s, s.kappa, shared_ld(s).spectrum)


def sparse_r2(study: Scenario | TrainingSet, kappa: float, spectrum: Spectrum) -> float:
    """Return the limit for a study whose size need not be a whole number."""
    prior, information = study.p / study.h2, study.n_tr * spectrum.values
    kappa = max(kappa, 1 / study.p)

    def step(x: float) -> float:
        """Return how far one iteration moves x = log(γ₂/prior)."""
        variance = 1 / (information + prior * exp(x))
        gamma_1 = float(spectrum.trace(information * variance) / spectrum.trace(variance))
        return _log_gain(gamma_1 / prior, kappa) - x

    gained = prior * np.expm1(_first_fixed_point(step))
    return float(
        spectrum.trace(spectrum.values * (information + gained) / (information + gained + prior)) / prior
    )


def panel_needed(study: Scenario | TrainingSet, n_blocks: int) -> int:
    """Return the smallest panel whose noise is expected to cost LDpred2 at most 5% of the limit.

    The panel's noise weighs n h²/(blocks × n_w) against the study's own. That strain may reach
    0.28 (n_w/block size)^(2/3), a rule that was chosen to fit the results of `benchmarks.sparse_limit`.
    """
    return ceil((study.n_tr * study.h2 / (0.28 * n_blocks) * (study.p / n_blocks) ** (2 / 3)) ** (3 / 5))


def _log_gain(snr: float, kappa: float) -> float:
    """Return log(1/mmse − snr) for an effect of variance 1 that is seen with noise of variance 1/snr.

    That is what the sparse prior tells about the effect, beyond a Gaussian prior. With a = snr/κ, and q(t)
    the chance that an effect seen at t standard errors is causal, mmse = [1 + (1 − κ) a/(κ(1 + a)) ∫t²φq]/(1
    + a).
    """
    if kappa == 1:
        return 0.0
    a = snr / kappa
    shrinkage = a / (1 + a)
    causal = expit(log(kappa / (1 - kappa)) - log1p(a) / 2 + shrinkage / 2 * _T_SQUARED)
    mmse = (1 + (1 - kappa) / kappa * shrinkage * float(causal @ _WEIGHTS)) / (1 + a)
    return log(max(1 / mmse - snr, 1))


def _first_fixed_point(step: Callable[[float], float]) -> float:
    """Return the limit of x ← x + step(x) from x = 0.

    That map is increasing, so the iteration climbs to its first fixed point and never passes it. Near a
    setting where two fixed points merge it crawls. There the secant speeds it up, and falls short of the
    first one too, because `step` is convex around the pair.
    """
    x, change, leap = 0.0, step(0.0), 0.0
    for _ in range(MAX_STEPS):
        if change <= _TOLERANCE:
            return x
        move = max(change, min(leap, _LONGEST_LEAP))
        following = step(x + move)
        if following < 0:
            return brentq(step, x, x + move, xtol=_TOLERANCE)
        leap = move * following / (change - following) if following < change else 2 * move
        x, change = x + move, following
    raise ArithmeticError(
        f"The sparse limit did not converge in {MAX_STEPS:,} steps. Change n or kappa slightly, or use "
        "simulate() with LDpred2."
    )
