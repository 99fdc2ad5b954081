"""The eigenvalues of an AR(1) block, and a rule for their traces whose cost does not grow with the block."""

import numpy as np

from ..arrays import Floats
from .spectrum import Spectrum


def reach(rho: float) -> int:
    """Return the distance at which the squared correlation falls below exp(−34), which is rounding error."""
    return int(np.ceil(-17 / np.log(rho)))


def block_eigenvalues(size: int, rho: float) -> Floats:
    """Return the eigenvalues λ(φ_k) of one AR(1) block, in descending order.

    The angle φ_k solves (size + 1)φ + 2 arctan(ρ sin φ/(1 − ρ cos φ)) = kπ. The left side is concave with
    slope size + λ(φ), so Newton's method converges from below without overshooting.
    """
    targets = np.pi * np.arange(1, size + 1)
    phi = (targets - np.pi) / size
    for _ in range(100):
        phase = np.arctan2(rho * np.sin(phi), 1 - rho + 2 * rho * np.sin(phi / 2) ** 2)
        step = (targets - (size + 1) * phi - 2 * phase) / (size + _spectral_density(phi, rho))
        phi += step
        if (np.abs(step) <= 1e-9 * phi).all():
            break
    return _spectral_density(phi, rho)


def _spectral_density(phi: Floats, rho: float) -> Floats:
    """Return λ(φ) = (1 − ρ²)/(1 − 2ρ cos φ + ρ²)."""
    return (1 - rho**2) / ((1 - rho) ** 2 + 4 * rho * np.sin(phi / 2) ** 2)


def block_rule(size: int, rho: float) -> Spectrum:
    """Return the rule for one block: its eigenvalues if it is short, and else an integral over the angle φ.

    By Poisson summation Σ_k F(φ_k) = (1/π) ∫ F(φ)(size + λ(φ)) dφ − (F(0) + F(π))/2, up to O(ρ^(2·size)). The
    trapezoid rule is just as accurate, because the integrand is periodic.
    """
    steps = 2 * reach(rho) + 16
    if size <= steps:
        return Spectrum(block_eigenvalues(size, rho), np.ones(size))
    values = _spectral_density(np.linspace(0, np.pi, steps + 1), rho)
    weights = (size + values) / steps
    weights[[0, -1]] = (weights[[0, -1]] - 1) / 2
    return Spectrum(values, weights)
