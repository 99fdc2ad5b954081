"""The spectrum of Σ as a short quadrature rule: tr F(Σ) = Σ_k weights_k F(values_k)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats

ZERO_EIGENVALUE = 1e-8  # a smaller eigenvalue of a correlation matrix is rounding error
_VALUES_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The nodes and weights of the rule. The weights sum to p, and may be negative after compression."""

    values: Floats
    weights: Floats

    @classmethod
    def of_identity(cls, p: int) -> "Spectrum":
        """Return the rule for p variants without LD."""
        return cls(np.ones(1), np.full(1, float(p)))

    def trace(self, f: Floats) -> Floats:
        """Return tr F(Σ), given F at `values` along the last axis."""
        return f @ self.weights


def compressed(values: Floats, weights: Floats) -> Spectrum:
    """Return the same rule on fewer nodes, by Chebyshev interpolation in log λ.

    The values must be positive. The functions whose traces are taken have their poles at negative λ, which is
    a distance π from the real line in log λ, so the error falls geometrically with the number of nodes.
    `weights` may have several columns, which then share the new nodes.
    """
    logs = np.log(values)
    middle, radius = (logs.max() + logs.min()) / 2, (logs.max() - logs.min()) / 2
    if radius < 1e-12:
        return Spectrum(values[:1], weights.sum(axis=0, keepdims=True))
    # The error is about exp(−count · arcsinh(π/radius)), and exp(−40) is below rounding.
    count = 12 + int(40 / np.arcsinh(np.pi / radius))
    if len(values) <= count:
        return Spectrum(values, weights)
    x, moments = (logs - middle) / radius, np.zeros((count, *weights.shape[1:]))
    for start in range(0, len(x), _VALUES_AT_ONCE):
        part = slice(start, start + _VALUES_AT_ONCE)
        moments += np.polynomial.chebyshev.chebvander(x[part], count - 1).T @ weights[part]
    moments[0] /= 2
    angles = np.pi * (np.arange(count) + 0.5) / count
    return Spectrum(
        np.exp(middle + radius * np.cos(angles)),
        np.cos(np.outer(angles, np.arange(count))) @ moments * 2 / count,
    )
