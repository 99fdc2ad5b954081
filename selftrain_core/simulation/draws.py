"""Draws from the model: effects, genotypes, and the statistics of a group of people."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from ..arrays import Floats
from ..model.ld import LDMatrix

_ENTRIES_AT_ONCE = 100_000


def sparse_effects(rng: np.random.Generator, p: int, kappa: float, count: int) -> Floats:
    """(count, p) independent standard normal effects on one shared set of causal variants.

    The first rows are the same whatever the count.
    """
    causal = np.flatnonzero(rng.random(p) < kappa)
    if not causal.size:
        causal = rng.integers(p, size=1)
    effects = np.zeros((count, p))
    effects[:, causal] = rng.standard_normal((count, causal.size))
    return effects


def gaussian_panel(
    rng: np.random.Generator, ld: LDMatrix, people: int, precision: type[np.floating]
) -> Floats:
    """(people, p) Gaussian genotypes of covariance Σ, stored variant by variant for speed."""
    white = rng.standard_normal((ld.p, people), np.float32).T
    return ld.root_overwriting(white.astype(precision, copy=False)).astype(precision, copy=False)


def bartlett_factor(rng: np.random.Generator, ld: LDMatrix, people: int) -> Floats:
    """A (p, p) matrix F such that FᵀF is distributed as WᵀW for `people` ≥ p Gaussian genotypes.

    This is Bartlett's decomposition of a Wishart matrix. Its cost does not grow with `people`.
    """
    triangle = np.triu(rng.standard_normal((ld.p, ld.p)), 1)
    np.fill_diagonal(triangle, np.sqrt(rng.chisquare(people - np.arange(ld.p))))
    return ld.root(triangle)


def genotypes_behind(rng: np.random.Generator, factor: Floats, people: int) -> Floats:
    """Gaussian genotypes W, given that WᵀW = FᵀF: W = QF, with Q uniform among orthonormal frames."""
    white = rng.standard_normal((people, len(factor)))
    return white @ solve_triangular(cholesky(white.T @ white), factor)


def genotype_matrix(rng: np.random.Generator, ld: LDMatrix, people: int, kind: str | None) -> Floats:
    """(people, p) with rows of covariance Σ: L times independent standardised entries.

    The entries are Gaussian, allele counts at frequencies from 0.05 to 0.5, or Student's t with 5 degrees
    of freedom.
    """
    x = np.empty((people, ld.p))
    frequency = np.linspace(0.05, 0.5, 10)[np.arange(ld.p) % 10]
    step = max(_ENTRIES_AT_ONCE // ld.p, 1)
    for start in range(0, people, step):
        shape = (min(step, people - start), ld.p)
        if kind == "genotype":
            u = rng.random(shape)
            counts = (u > (1 - frequency) ** 2).astype(float) + (u > 1 - frequency**2)
            white = (counts - 2 * frequency) / np.sqrt(2 * frequency * (1 - frequency))
        elif kind == "heavy_tailed":
            white = rng.standard_t(5, shape) * np.sqrt(3 / 5)
        else:
            white = rng.standard_normal(shape)
        x[start : start + step] = ld.root(white)
    return x


def explicit_statistics(
    rngs: Sequence[np.random.Generator], ld: LDMatrix, beta: Floats, h2: float, people: int, kind: str
) -> tuple[Floats, Floats]:
    """Xᵀy, (rows, p), and ‖y‖², (rows, 1), from a genotype matrix X that is really formed."""
    s, q = np.empty(beta.shape), np.empty((len(beta), 1))
    for row, rng in enumerate(rngs):
        x = genotype_matrix(rng, ld, people, kind)
        y = x @ beta[row] + np.sqrt(1 - h2) * rng.standard_normal(people)
        s[row], q[row] = y @ x, y @ y
    return s, q
