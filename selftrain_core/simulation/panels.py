"""Simulated reference panels, which do not depend on θ, h², κ or n."""

from collections.abc import Callable, Hashable
from math import sqrt
from threading import RLock
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..model.ld import LDMatrix
from ..model.panel import Panel
from .draws import bartlett_factor, gaussian_panel, genotype_matrix, genotypes_behind
from .seeds import RandomStream, generators

BARTLETT_RATIO = 2  # from this many people for each variant, a panel is drawn as a p × p factor
_FEW_ENTRIES = 5_000_000  # a panel up to this size gives its correlations from the genotypes themselves


class PanelKey(NamedTuple):
    """All that a panel's genotypes depend on. `ld` is the Σ of the panel's own population."""

    ld: LDMatrix
    n_w: int
    seed: int
    stream: RandomStream
    number: int
    population: int = 0
    genotypes: str | None = None
    preview: bool = False


class SimulatedPanel(Panel):
    """A panel from a known Σ. It is drawn when it is first used, and equal keys give equal panels.

    A Gaussian panel with many more people than variants is drawn as a Bartlett factor. Its genotypes are
    then drawn only for an estimator that asks for them. `on_growth` is called after each `keep`.
    """

    def __init__(self, key: PanelKey, on_growth: Callable[[PanelKey], None] = lambda key: None) -> None:
        self.key, self.n_w, self.p = key, key.n_w, key.ld.p
        exact = key.genotypes is None
        self._by_bartlett = exact and self.n_w >= BARTLETT_RATIO * self.p
        is_enough = exact and single_precision_is_enough(key.ld, key.n_w, key.preview)
        self.precision = np.float32 if is_enough else np.float64
        self.derived, self._derived_bytes, self._on_growth = {}, 0, on_growth
        self._lock = RLock()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SimulatedPanel) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    @property
    def edges(self) -> Ints:  # type: ignore[override]
        return self.key.ld.edges

    @property
    def factor(self) -> Floats:
        with self._lock:
            if "factor" not in self.derived:
                self.derived["factor"] = self._draw_factor()
            return self.derived["factor"]

    @property
    def genotypes(self) -> Floats:
        factor = self.factor
        if not self._by_bartlett and self.precision is np.float64:
            return factor
        with self._lock:
            if "genotypes" not in self.derived:
                factor = factor.astype(float)
                genotypes = genotypes_behind(self._rng, factor, self.n_w) if self._by_bartlett else factor
                self.keep("genotypes", genotypes, genotypes.nbytes)
            return self.derived["genotypes"]

    def centred(self, variants: slice) -> Floats:
        """With W = QF, centring takes FᵀuuᵀF from FᵀF, where u = Qᵀ1/√n_w is part of a random direction."""
        factor = self.factor[:, variants]
        if (u := self.derived.get("means")) is None:
            return super().centred(variants)
        return factor - np.outer(u, u @ factor) / (1 + sqrt(1 - u @ u))

    def keep(self, key: Hashable, value: object, size: int) -> None:
        with self._lock:
            if key not in self.derived:
                self.derived[key] = value
                self._derived_bytes += size
        self._on_growth(self.key)

    def bytes_in_use(self) -> int:
        """What it holds once ridge has used it, and all that it was asked to `keep`."""
        size = panel_bytes(self.p, self.n_w, factor_only=self._by_bartlett)
        if self.precision is np.float32:
            size = size * 2 // 3  # the factor and the eigenvectors are half as large, and the rest is not
        return size + self._derived_bytes

    def _draw_factor(self) -> Floats:
        key = self.key
        (self._rng,) = generators(key.seed, key.stream, range(key.number, key.number + 1), key.population)
        if self._by_bartlett:
            return self._draw_bartlett().astype(self.precision, copy=False)
        if key.genotypes:
            return genotype_matrix(self._rng, key.ld, key.n_w, key.genotypes)
        return gaussian_panel(self._rng, key.ld, key.n_w, self.precision)

    def _draw_bartlett(self) -> Floats:
        """Return the factor. A large panel also gets the u of `centred`, and so never needs its genotypes."""
        factor = bartlett_factor(self._rng, self.key.ld, self.n_w)
        if self.p * self.n_w > _FEW_ENTRIES:
            g = np.asarray(self._rng.standard_normal(self.p))
            self.derived["means"] = g / sqrt(g @ g + self._rng.chisquare(self.n_w - self.p))
        return factor


def single_precision_is_enough(ld: LDMatrix, n_w: int, any_size: bool = False) -> bool:
    """Whether a panel is large, and so well conditioned that float32 changes no R² by more than 1e-4.

    The panel's condition number is at most that of Σ times that of a Wishart matrix of its shape. The limit
    on it is empirical: a test runs ridge in both precisions at that limit, for two shapes of AR(1) panel.
    """
    shape = sqrt(min(ld.p, n_w) / max(ld.p, n_w))
    large = any_size or ld.p * min(ld.p, n_w) >= 1_000_000
    return large and sqrt(ld.condition_number) * (1 + shape) <= 80 * (1 - shape)


def panel_bytes(p: int, n_w: int, *, factor_only: bool = False) -> int:
    """A panel in use: its genotypes, its eigenvectors and the matrices that ridge builds on them."""
    return 8 * (p * (rows_held(p, n_w, factor_only) + 5) + 3 * min(p, n_w) ** 2) + 10_000


def rows_held(p: int, n_w: int, factor_only: bool) -> int:
    """The rows of the largest matrix that a panel holds: its genotypes, or only its Bartlett factor."""
    return p if factor_only and n_w >= BARTLETT_RATIO * p else n_w
