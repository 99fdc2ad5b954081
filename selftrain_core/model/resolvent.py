"""Lemma 1: the deterministic equivalents of G(θ) = (WᵀW/n_w + θI)⁻¹ and of G(a) Σ G(b)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ..lazy import cached_property
from .scenario import Scenario, shared_ld
from .spectrum import Spectrum

# At this penalty θG(θ) is the identity to rounding, so it stands in for θ = inf in the formulas.
NEARLY_INFINITE = 1e30
_LONGEST_CACHED_GRID = 200


@dataclass(frozen=True, eq=False)
class Resolvent:
    """The deterministic equivalent D = (τΣ + θI)⁻¹ of G(θ), for each θ.

    `d` holds the eigenvalues of D, with shape (thetas, nodes of the spectrum).
    """

    spectrum: Spectrum
    n_w: int
    thetas: Floats
    tau: Floats
    d: Floats

    @cached_property
    def inflation(self) -> Floats:
        """The paper's ρ_{n_w}(θ), the variance that the panel's noise adds: GΣG ≍ (1 + inflation) DΣD."""
        x = self._shrinkage
        return self.spectrum.trace(x**2) / (
            self.n_w * self.tau + self.spectrum.trace(x * self.thetas[:, None] * self.d)
        )

    @property
    def lost_to_inflation(self) -> Floats:
        """The share of R² that the inflation costs."""
        return self.inflation / (1 + self.inflation)

    @property
    def pair_inflation(self) -> Floats:
        """The same for two penalties on one panel: G(a)ΣG(b) ≍ (1 + pair_inflation[a, b]) D_a Σ D_b."""
        x = self._shrinkage * self.spectrum.weights
        pairs = (x @ self._shrinkage.T) / (
            self.n_w * self.tau[:, None] + x @ (self.thetas[:, None] * self.d).T
        )
        return (pairs + pairs.T) / 2

    @cached_property
    def traces(self) -> Floats:
        """The rows tr(DΣ), tr(ΣDΣ), tr(EΣ) and tr(ΣEΣ), each with a column for each θ."""
        sigma, trace = self.spectrum.values, self.spectrum.trace
        d_sigma = self.d * sigma
        e_sigma = (1 + self.inflation[:, None]) * d_sigma**2
        return np.array([trace(d_sigma), trace(d_sigma * sigma), trace(e_sigma), trace(e_sigma * sigma)])

    def pair_traces(self) -> tuple[Floats, Floats, Floats]:
        """Return tr(ΣD_aΣ) for each θ, and tr(E_abΣ) and tr(ΣE_abΣ) for each pair, where E_ab ≍ G(a)ΣG(b)."""
        values, weights = self.spectrum.values, self.spectrum.weights
        d_sigma, inflated = values * self.d, 1 + self.pair_inflation
        tr_ES, tr_SES = (inflated * ((d_sigma * w) @ d_sigma.T) for w in (weights, weights * values))
        return self.spectrum.trace(values * d_sigma), (tr_ES + tr_ES.T) / 2, (tr_SES + tr_SES.T) / 2

    @property
    def _shrinkage(self) -> Floats:
        """The eigenvalues of x = τΣD.

        Each inflation is tr(x_a x_b)/[n_w − tr(x_a x_b)]. Its denominator is computed as a sum of positive
        terms, so that no digits are lost at small θ.
        """
        return self.tau[:, None] * self.spectrum.values * self.d


def ridge_resolvent(scenario: Scenario, thetas: Floats) -> Resolvent:
    """Solve Lemma 1 for the scenario's panel, where D commutes with the study's Σ."""
    return resolvent_of(shared_ld(scenario).spectrum, scenario.n_w, thetas)


def ridge_resolvents(scenario: Scenario, thetas: Floats, blockwise: bool) -> list[Resolvent]:
    """Return resolvents whose traces add up to the genome's: one, or one for each kind of block.

    B equal blocks that are fitted alone have the limit of one joint fit with a panel of B·n_w people.
    """
    ld = shared_ld(scenario)
    kinds = ld.block_spectra if blockwise else [(ld.spectrum, 1)]
    return [resolvent_of(spectrum, copies * scenario.n_w, thetas) for spectrum, copies in kinds]


def resolvent_of(spectrum: Spectrum, n_w: int, thetas: Floats) -> Resolvent:
    """`solve_resolvent` with a cache: a page asks for one grid often, and h² and n do not change it."""
    if len(thetas) > _LONGEST_CACHED_GRID:
        return solve_resolvent(spectrum, n_w, thetas)
    return cached_resolvent(spectrum, n_w, np.asarray(thetas, dtype=float).tobytes())


@lru_cache(maxsize=128)
def cached_resolvent(spectrum: Spectrum, n_w: int, thetas: bytes) -> Resolvent:
    return solve_resolvent(spectrum, n_w, np.frombuffer(thetas))


def solve_resolvent(spectrum: Spectrum, n_w: int, thetas: Floats) -> Resolvent:
    """Solve τ − 1 + tr[τΣ(τΣ + θI)⁻¹]/n_w = 0 for τ in (0, 1], at each θ.

    The left side is concave and increasing in τ, so Newton's method converges from 0 without overshooting.
    """
    thetas = np.minimum(thetas, NEARLY_INFINITE)
    sigma, tau = spectrum.values, np.zeros(len(thetas))
    for _ in range(200):
        d = 1 / (tau[:, None] * sigma + thetas[:, None])
        sigma_d = sigma * d / n_w
        step = (1 - tau - tau * spectrum.trace(sigma_d)) / (1 + thetas * spectrum.trace(sigma_d * d))
        tau += step
        if (np.abs(step) <= 1e-9 * tau).all():
            break
    return Resolvent(spectrum, n_w, thetas, tau, 1 / (tau[:, None] * sigma + thetas[:, None]))
