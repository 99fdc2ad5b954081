"""The penalty at which a simulated mean curve peaks."""

import numpy as np
from numpy.polynomial import polynomial

from ..arrays import Floats, Ints
from .chance import beyond_chance
from .summaries import Mean, mean_of

_LARGEST_RELATIVE_ERROR = 0.4


def peak_theta(true: Floats, panel: Ints, thetas: Floats) -> Mean | None:
    """Return where the mean curve peaks, or None if it is too flat to tell.

    It interpolates five points in log θ. The peak is lopsided, so a parabola would put it up to 10% too high.
    """
    at, step = int(true.mean(axis=0).argmax()), np.log(thetas[1] / thetas[0])
    if not 2 <= at < len(thetas) - 2:
        return None
    curves = polynomial.polyfit(np.arange(-2, 3), true[:, at - 2 : at + 3].T, 4)
    mean, nearby = polynomial.Polynomial(curves.mean(axis=1)), np.linspace(-1, 1, 201)
    peak = nearby[mean(nearby).argmax()]
    curvature = -mean.deriv(2)(peak)
    if curvature < 1e-6 * mean(peak) or not beyond_chance(true[:, at] - true[:, -1], panel):
        return None
    slope = mean_of(polynomial.polyval(peak, polynomial.polyder(curves)), panel)
    theta, relative_error = thetas[at] * np.exp(step * peak), step * slope.error / curvature
    return Mean(theta, theta * relative_error) if relative_error < _LARGEST_RELATIVE_ERROR else None
