"""The few random vectors of which all of a replicate's statistics are combinations.

For Gaussian genotypes, the statistics of m people can be drawn exactly without forming X. With Σ = LLᵀ,
u = Lᵀβ, q ~ χ²_m and g ~ N(0, I),

    ‖y‖² = q,      Xᵀy = q Σβ + √q [Lg − Σβ · uᵀg / (1 + √(1 − h²))].

Population j's effects β are a combination of j independent effect vectors e_1, …, e_j. So its basis is
Σe_1, …, Σe_j, then Lg for the people who train and Lg for those who validate. Heritability, sample sizes and
genetic correlations change only the coordinates in that basis.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import gammaincinv

from ..arrays import Floats
from ..model.ld import LDMatrix
from .draws import sparse_effects
from .seeds import RandomStream, generators
from .store import STORE


@dataclass(frozen=True, eq=False)
class Overlaps:
    """All that the coordinates need to know about a basis. Each array has one row for each replicate.

    effects: e_iᵀΣe_k, (rows, j, j). people: (Lᵀe_k)ᵀg for the two groups of people, (rows, 2, j).
    uniforms: the quantiles of their q, (rows, 2).
    """

    effects: Floats
    people: Floats
    uniforms: Floats

    def effect_weights(self, mixing: Floats, h2: float) -> Floats:
        """The coordinates of β, (rows, j): `mixing`, scaled so that βᵀΣβ = h²."""
        return mixing * np.sqrt(h2 / (self.effects @ mixing @ mixing))[:, None]

    def statistics(self, weights: Floats, h2: float, group: int, people: int) -> tuple[Floats, Floats]:
        """The coordinates of Xᵀy, (rows, j + 2), and ‖y‖², (rows, 1), for group 0 or 1."""
        q = _chi_squared(self.uniforms[:, group].tobytes(), people)
        along = (self.people[:, group] * weights).sum(axis=1, keepdims=True) / (1 + np.sqrt(1 - h2))
        return np.hstack([(q - np.sqrt(q) * along) * weights, np.sqrt(q) * (np.arange(2) == group)]), q


@lru_cache(maxsize=256)
def _chi_squared(uniforms: bytes, people: int) -> Floats:
    """χ² quantiles as a column. They are the slowest step of a run on stored forms, and most moves keep n."""
    return 2 * gammaincinv(people / 2, np.frombuffer(uniforms)[:, None])


@dataclass(frozen=True, eq=False)
class Basis:
    """The effect vectors, (rows, j, p), the basis, (rows, j + 2, p), and their overlaps."""

    effects: Floats
    vectors: Floats
    overlaps: Overlaps


def draw_basis(ld: LDMatrix, kappa: float, seed: int, rows: range, population: int) -> Basis:
    """The basis of each of these replicates. The target is population 0."""
    count = population + 1

    def draw_effects() -> Floats:
        rngs = generators(seed, RandomStream.EFFECTS, rows)
        return np.stack([sparse_effects(rng, ld.p, kappa, count) for rng in rngs])

    def draw_people() -> Floats:
        """Each group's uniform number, followed by its Gaussian vector, (rows, 2, 1 + p)."""
        drawn = np.empty((len(rows), 2, 1 + ld.p))
        for row, rng in enumerate(generators(seed, RandomStream.PEOPLE, rows, population)):
            drawn[row, :, 0] = rng.random(2)
            for group in (0, 1):
                rng.standard_normal(out=drawn[row, group, 1:])
        return drawn

    effects = STORE.draws((RandomStream.EFFECTS, seed, rows, count, ld.p, kappa), draw_effects)
    people = STORE.draws((RandomStream.PEOPLE, seed, rows, population, ld.p), draw_people)
    white, uniforms = np.hstack([ld.root_transposed(effects), people[:, :, 1:]]), people[:, :, 0].copy()
    products = white @ white[:, :count].swapaxes(1, 2)
    return Basis(
        effects, ld.root_overwriting(white), Overlaps(products[:, :count], products[:, count:], uniforms)
    )


def triangular_root(correlation: Floats) -> Floats:
    """A lower-triangular M with MMᵀ = `correlation`. Unlike Cholesky's usual form, it may be singular."""
    root = np.zeros(correlation.shape)
    for j in range(len(root)):
        rest = correlation[j:, j] - root[j:] @ root[j]
        if rest[0] > 1e-12:
            root[j:, j] = rest / np.sqrt(rest[0])
    return root
