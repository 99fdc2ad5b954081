"""Traces in which two AR(1) blocks of one size meet: the study's Σ and a function of the panel's Σ_w.

The two do not commute, but their tridiagonal inverses differ only by a linear map and two corner entries. So
in the eigenvectors of Σ_w, Σ is a diagonal matrix less one outer product among the symmetric eigenvectors
and one among the antisymmetric ones. Every trace is then a few sums over the angles φ_k, at any block size.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from .ar1_spectrum import angle_rule, reach, spectral_density
from .spectrum import compressed


@dataclass(frozen=True, eq=False)
class PairRule:
    """A quadrature rule for one block. A function F of Σ_w is given by its values at `values`, (rows, nodes).

    linear: the weights of tr(FΣ) and tr(FΣ²), (2, nodes).
    quadratic: the kernels of tr(FΣFΣ) and tr(FΣFΣ²), (2, nodes, nodes).
    """

    values: Floats
    linear: Floats
    quadratic: Floats

    def traces(self, f: Floats) -> Floats:
        """Return tr(FΣ) and tr(FΣ²), (2, rows)."""
        return self.linear @ f.T

    def double_traces(self, f: Floats) -> Floats:
        """Return tr(FΣFΣ) and tr(FΣFΣ²), (2, rows)."""
        return (f @ self.quadratic * f).sum(axis=-1)


@lru_cache(maxsize=32)
def pair_rule(size: int, rho: float, rho_w: float) -> PairRule:
    """Return the rule for a block of this size, where `rho` and `rho_w` are not both 0.

    In the eigenvectors of Σ_w, Σ⁻¹ = diag(1/s) + γ(a₊a₊ᵀ + a₋a₋ᵀ). Here s is the study's spectral density at
    the panel's angles, γ = ρ(ρ_w − ρ)/(1 − ρ²), and a_± holds √2 times the first entry of every other
    eigenvector. The Sherman–Morrison formula gives Σ = diag(s) − Σ_± η v vᵀ, with v = s·a.
    """
    phi, counts = angle_rule(size, rho_w, reach(max(rho, rho_w)))
    w, s = spectral_density(phi, rho_w), spectral_density(phi, rho)
    a_squared = 4 * counts * np.sin(phi) ** 2 * w / ((1 - rho_w**2) * (size + w))
    a_squared = a_squared * (np.arange(len(phi)) % 2 == [[0], [1]])  # one row for each kind of eigenvector
    gamma = rho * (rho_w - rho) / (1 - rho**2)
    outer = a_squared * s**2 * (gamma / (1 + gamma * a_squared @ s))[:, None]  # the diagonal of each η v vᵀ
    length = outer.sum(axis=1, keepdims=True)  # η‖v‖²
    once, twice = outer.sum(axis=0), (length * outer).sum(axis=0)
    weights = [
        counts * s - once,
        counts * s**2 - 2 * s * once + twice,
        counts * s**2 - 2 * s * once,
        counts * s**3 - 3 * s**2 * once + s * twice,
        *outer,
        *(2 * s - length) * outer,
    ]
    rule = compressed(w, np.column_stack(weights))
    linear, diagonal, outer, partner = np.split(rule.weights.T, 4)
    quadratic = [np.diag(diagonal[0]) + outer.T @ outer, np.diag(diagonal[1]) + outer.T @ partner]
    return PairRule(rule.values, linear, np.array(quadratic))
