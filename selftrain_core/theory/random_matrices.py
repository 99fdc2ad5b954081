"""Lemmas 1 and 2 as numbers that a simulated panel can be held against."""

import numpy as np

from ..arrays import Floats
from ..model.resolvent import ridge_resolvent
from ..model.scenario import Scenario, shared_ld

_BINS = 120


def resolvent_traces(scenario: Scenario, thetas: Floats) -> tuple[Floats, Floats]:
    """Return Lemma 1's limits of tr(ΣG)/p and tr(ΣGΣG)/p."""
    resolvent = ridge_resolvent(scenario, thetas)
    d_sigma, trace = resolvent.spectrum.values * resolvent.d, resolvent.spectrum.trace
    return trace(d_sigma) / scenario.p, (1 + resolvent.inflation) * trace(d_sigma**2) / scenario.p


def second_moment(scenario: Scenario, people: Floats) -> Floats:
    """Return Lemma 2 at C = Σ, for Σ̂ from n = `people`: tr(ΣΣ̂²)/p → tr(Σ) tr(Σ²)/(np) + tr(Σ³)/p."""
    spectrum = shared_ld(scenario).spectrum
    return spectrum.trace(spectrum.values**2) / people + spectrum.trace(spectrum.values**3) / scenario.p


def population_eigenvalues(scenario: Scenario) -> tuple[Floats, Floats]:
    """Return the non-zero eigenvalues of the panel's Σ, and how often each occurs."""
    return scenario.panel_ld.eigenvalues


def marchenko_pastur(scenario: Scenario) -> tuple[Floats, Floats]:
    """Return the distribution function of the panel's non-zero eigenvalues, as (x, share below x).

    This is the Marchenko–Pastur law for this Σ. It is traced along the curve w = u + iv on which
    tr[Σ²|Σ − w|⁻²] = n_w, with v = 0 where no v > 0 solves that. On the curve
    x = w(1 + tr[Σ(w − Σ)⁻¹]/n_w) is real, and the number of eigenvalues above x is
    Im[n_w x/w + (n_w − p) log w + tr log(w − Σ)]/π, from which any zero eigenvalues of Σ cancel.
    """
    values, counts = population_eigenvalues(scenario)
    # Eigenvalues that lie close together are merged into bins of equal width on a log scale.
    bins = np.unique(
        np.floor(_BINS * np.log(values / values.min()) / np.log(1.001 * values.max() / values.min())),
        return_inverse=True,
    )[1]
    weights = np.bincount(bins, counts)
    sigma, n_w, rank = np.bincount(bins, counts * values) / weights, scenario.n_w, round(counts.sum())
    # The values of u cover both signs on a log scale, and are densest near the edges of the spectrum.
    radius = np.sqrt(weights @ sigma**2 / n_w)
    log_spaced = np.geomspace(1e-4 * sigma.min(), 1.01 * (sigma.max() + radius), 250)
    near_edges = np.outer(np.cos(np.linspace(0, np.pi, 201)), [radius, min(radius, sigma.min())])
    u = np.unique(
        np.r_[-log_spaced, log_spaced, sigma, (near_edges + np.array([sigma.max(), sigma.min()])).ravel()]
    )
    distance, mass = (sigma - u[:, None]) ** 2, weights * sigma**2 / n_w
    # 1/Σ(mass/(distance + v²)) is concave in v², so Newton's method climbs to the root from below.
    v_squared = np.maximum((mass - distance).max(axis=1), 1e-24 * sigma.min() ** 2)
    for _ in range(12):
        inverse = 1 / (distance + v_squared[:, None])
        total = inverse @ mass
        v_squared += np.maximum(total * (total - 1) / (inverse**2 @ mass), 0)
    w = u + 1j * np.sqrt(v_squared)
    x = (w * (1 + (sigma / (w[:, None] - sigma)) @ weights / n_w)).real
    above = (n_w * (x / w).imag + (n_w - rank) * np.angle(w) + np.angle(w[:, None] - sigma) @ weights) / np.pi
    below = np.clip(1 - above[x > 0] / min(rank, n_w), 0, 1)
    return np.maximum.accumulate(x[x > 0]), np.maximum.accumulate(below)
