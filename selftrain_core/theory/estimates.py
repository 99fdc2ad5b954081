"""The mean of an estimated R² in a study of finite size: the one formula behind every expected value."""

import numpy as np
from scipy.special import erf

from ..arrays import Floats
from ..model.scenario import Scenario

ALGORITHMS = ("summary", "individual")


def mean_estimate(
    scenario: Scenario,
    accuracy: Floats,
    sampling_share: Floats | float,
    validation: str,
    *,
    noise_scale: float = 1.0,
    signed: bool = False,
    n_v: int | None = None,
) -> Floats:
    """Return the mean R² that one pseudo-split ("summary") or a hold-out ("individual") reports.

    `accuracy` is the limit ϱ of the signed accuracy that is reported, and `sampling_share` is t, the share of
    the score's variance that is this study's sampling noise. Given the fit, the estimate of ϱ is close to
    Gaussian, with the variance::

        K = (1 − ϱ²)/n_v        or        K = c² (n/n_v − ϱ²)/(n_tr + c² n_v).

    A pseudo-split's two parts also share their estimate of var(y), which takes 2tϱ²c²/(n_tr + c² n_v) off the
    square of its mean. `signed` gives the mean of an R² that is negative where the accuracy is, and `n_v` is
    the size of an individual-level hold-out that is not the scenario's.
    """
    s, explained = scenario, np.minimum(accuracy**2, 1)
    if validation == "individual":
        centre, variance = accuracy, (1 - explained) / (n_v or s.n_v)
    else:
        weight = noise_scale**2 / (s.n_tr + noise_scale**2 * s.n_v)
        centre = accuracy * np.sqrt(np.maximum(1 - 2 * sampling_share * weight, 0))
        variance = weight * (s.n / s.n_v - explained)
    square = centre**2 + variance
    if not signed:
        return square
    spread = np.sqrt(2 * np.maximum(variance, 1e-100))
    z = centre / spread
    return square * erf(z) + centre * spread * np.exp(-(z**2)) / np.sqrt(np.pi)


def panel_norm_bias(n_w: int) -> float:
    """Return the share by which R² rises on average when n_w other people measure the score's variance.

    The estimate is then divided by χ²/n_w, whose inverse has the mean n_w/(n_w − 2).
    """
    return 2 / (n_w - 2) if n_w > 2 else np.inf
