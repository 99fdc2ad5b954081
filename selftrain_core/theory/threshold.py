"""The limit of P-value thresholding without LD: the one limit in which κ matters."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from .. import checks
from ..arrays import Floats, ratio
from ..estimators.threshold import Threshold, z_cutoffs
from ..model.scenario import Scenario, shared_ld


def threshold_theory(scenario: Scenario, p_values: ArrayLike) -> Floats:
    """The limit of R² for marginal effects kept by their P-value, in a scenario without LD.

    Parameters
    ----------
    scenario : Scenario
        The study, with `rho` = 0. It counts as having at least one causal variant.
    p_values : array_like
        The thresholds.

    Returns
    -------
    ndarray
        R² at each threshold.

    Notes
    -----
    A variant's statistic has variance v₀ = 1/n_tr if it has no effect, and v₁ = v₀ + h²/(κp) if it is causal.
    With m(v) the second moment of N(0, v) beyond the cut-off::

        R² = p [κ(1 − v₀/v₁) m(v₁)]² / [κ m(v₁) + (1 − κ) m(v₀)]

    Examples
    --------
    >>> from selftrain_core import Scenario, threshold_theory
    >>> threshold_theory(Scenario(rho=0, kappa=0.01), [1e-4, 1]).round(3)
    array([0.764, 0.312])
    """
    s = checks.instance("scenario", scenario, Scenario)
    if not shared_ld(s).is_identity:
        raise ValueError(
            f"{s.ld} gives LD, and thresholding has a closed form only without it. "
            "Set rho=0, or use simulate()."
        )
    kappa, null_variance = max(s.kappa, 1 / s.p), 1 / s.n_tr
    causal_variance = null_variance + s.h2 / (kappa * s.p)
    cutoffs = z_cutoffs(Threshold(p_values).p_values) * np.sqrt(null_variance)

    def moment_beyond_cutoff(variance: float) -> Floats:
        z = cutoffs / np.sqrt(variance)
        return 2 * variance * (ndtr(-z) + z * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi))

    causal = kappa * moment_beyond_cutoff(causal_variance)
    null = (1 - kappa) * moment_beyond_cutoff(null_variance)
    shrinkage = s.h2 / (kappa * s.p * causal_variance)
    return s.p * shrinkage**2 * causal * ratio(causal, causal + null)
