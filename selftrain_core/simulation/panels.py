"""Simulated reference panels, kept across θ, replicates and changes of h², κ and n."""

from threading import RLock

import numpy as np

from ..arrays import Floats, Ints
from ..model.ld import LDMatrix
from ..model.panel import Panel
from .draws import bartlett_factor, gaussian_panel, genotype_matrix, genotypes_behind
from .seeds import RandomStream, generators, require_new_draws
from .size import BARTLETT_RATIO, panel_bytes
from .store import Cache

PanelKey = tuple[RandomStream, int, int]  # what the panel is for, its number and its population


class SimulatedPanel(Panel):
    """A panel from a known Σ. It is drawn when it is first used, and equal arguments give equal panels.

    A Gaussian panel with many more people than variants is drawn as a Bartlett factor. Its genotypes are
    then drawn only for an estimator that asks for them.
    """

    def __init__(self, ld: LDMatrix, n_w: int, seed: int, key: PanelKey, kind: str | None) -> None:
        self.ld, self.n_w, self.p = ld, n_w, ld.p
        self.arguments = ld, n_w, seed, key, kind
        self._by_bartlett = kind is None and n_w >= BARTLETT_RATIO * ld.p
        self.precision = np.float32 if kind is None and single_precision_is_enough(ld, n_w) else np.float64
        self._lock, self._drawn = RLock(), dict[str, Floats]()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SimulatedPanel) and self.arguments == other.arguments

    def __hash__(self) -> int:
        return hash(self.arguments)

    @property
    def edges(self) -> Ints:  # type: ignore[override]
        return self.ld.edges

    @property
    def factor(self) -> Floats:
        with self._lock:
            if "factor" not in self._drawn:
                _, n_w, seed, (stream, index, population), kind = self.arguments
                (self._rng,) = generators(seed, stream, range(index, index + 1), population)
                self._drawn["factor"] = (
                    bartlett_factor(self._rng, self.ld, n_w).astype(self.precision, copy=False)
                    if self._by_bartlett
                    else genotype_matrix(self._rng, self.ld, n_w, kind)
                    if kind
                    else gaussian_panel(self._rng, self.ld, n_w, self.precision)
                )
            return self._drawn["factor"]

    @property
    def genotypes(self) -> Floats:
        factor = self.factor
        if not self._by_bartlett and self.precision is np.float64:
            return factor
        with self._lock:
            if "genotypes" not in self._drawn:
                self._drawn["genotypes"] = (
                    genotypes_behind(self._rng, factor.astype(float), self.n_w)
                    if self._by_bartlett
                    else factor.astype(float)
                )
                _panels.recount(self)
            return self._drawn["genotypes"]

    def bytes_in_use(self) -> int:
        size = panel_bytes(self.p, self.n_w, ridge_only=self._by_bartlett)
        if self.precision is np.float32:
            size = size * 2 // 3  # the factor and the eigenvectors take half
        return size + (self._drawn["genotypes"].nbytes if "genotypes" in self._drawn else 0)


def single_precision_is_enough(ld: LDMatrix, n_w: int) -> bool:
    """Whether a panel is large, and so well conditioned that float32 changes no R² by more than 1e-4.

    The bound is the condition number of Σ times that of a Wishart matrix of the panel's shape.
    """
    shape = np.sqrt(min(ld.p, n_w) / max(ld.p, n_w))
    large = ld.p * min(ld.p, n_w) >= 1_000_000
    return large and np.sqrt(ld.condition_number) * (1 + shape) <= 80 * (1 - shape)


_panels = Cache(150_000_000, SimulatedPanel.bytes_in_use)


def cached_panel(panel: SimulatedPanel) -> SimulatedPanel:
    """An equal panel that keeps what has already been drawn and decomposed."""
    require_new_draws()
    kept = _panels.get(panel)
    return _panels.add(panel, SimulatedPanel(*panel.arguments)) if kept is None else kept


def trim_panels(needed: int) -> None:
    """Free old panels, down to the usual budget or to the bytes that the current run needs."""
    _panels.trim(keep=needed)


def forget_panels() -> None:
    """Free every cached panel."""
    _panels.clear()
