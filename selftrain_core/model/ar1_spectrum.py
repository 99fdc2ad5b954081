"""The eigenvalues of an AR(1) block, and a rule for their traces whose cost does not grow with the block."""

import numpy as np

from ..arrays import Floats
from .spectrum import Spectrum


def reach(rho: float) -> int:
    """Return the distance at which the squared correlation falls below exp(−34), which is rounding error."""
    return int(np.ceil(-17 / np.log(rho)))


def block_eigenvalues(size: int, rho: float) -> Floats:
    """Return the eigenvalues λ(φ_k) of one AR(1) block, in descending order."""
    return spectral_density(_angles(size, rho), rho)


def _angles(size: int, rho: float) -> Floats:
    """Return each angle φ_k, which solves (size + 1)φ + 2 arctan(ρ sin φ/(1 − ρ cos φ)) = kπ.

    The left side is concave with slope size + λ(φ), so Newton's method converges from below without
    overshooting.
    """
    targets = np.pi * np.arange(1, size + 1)
    phi = (targets - np.pi) / size
    for _ in range(100):
        phase = np.arctan2(rho * np.sin(phi), 1 - rho + 2 * rho * np.sin(phi / 2) ** 2)
        step = (targets - (size + 1) * phi - 2 * phase) / (size + spectral_density(phi, rho))
        phi += step
        if (np.abs(step) <= 1e-9 * phi).all():
            break
    return phi


def spectral_density(phi: Floats, rho: float) -> Floats:
    """Return λ(φ) = (1 − ρ²)/(1 − 2ρ cos φ + ρ²)."""
    return (1 - rho**2) / ((1 - rho) ** 2 + 4 * rho * np.sin(phi / 2) ** 2)


def angle_rule(size: int, rho: float, distance: int) -> tuple[Floats, Floats]:
    """Return angles and weights for sums over one block's φ_k, where correlations reach over `distance`.

    A short block gives its own angles. For a long one, by Poisson summation,
    Σ_k F(φ_k) = (1/π) ∫ F(φ)(size + λ(φ)) dφ − (F(0) + F(π))/2, up to O(ρ^(2·size)). The trapezoid rule is
    just as accurate, because the integrand is periodic.
    """
    steps = 2 * distance + 16
    if size <= steps:
        return _angles(size, rho), np.ones(size)
    phi = np.linspace(0, np.pi, steps + 1)
    weights = (size + spectral_density(phi, rho)) / steps
    weights[[0, -1]] = (weights[[0, -1]] - 1) / 2
    return phi, weights


def block_rule(size: int, rho: float) -> Spectrum:
    """Return the rule for the traces of one block."""
    phi, weights = angle_rule(size, rho, reach(rho))
    return Spectrum(spectral_density(phi, rho), weights)
