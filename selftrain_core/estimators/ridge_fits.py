"""Scores along a ridge path from one decomposition of the panel, without forming β̂."""

from collections.abc import MutableMapping
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Floats
from ..model.ld import Covariance, LDMatrix
from ..model.panel import Panel, times
from .base import Fits


class RidgeForms:
    """Bilinear forms in G(θ) = (WᵀW/n_w + θI)⁻¹, for a few vectors V in each row: (rows, vectors, p).

    With P the panel's `project`, d its eigenvalues and f = 1/(d + θ), G is PᵀfP for a tall panel, and
    (I − PᵀfP)/θ for a wide one (the Woodbury identity). At θ = inf, G is the identity, the limit of θG(θ).
    """

    def __init__(self, vectors: Floats, panel: Panel, thetas: Floats) -> None:
        self._vectors, self._panel, self._thetas = vectors, panel, thetas
        self._projected = panel.project(vectors)
        self._f = 1 / (panel.eigen.values + thetas[:, None])
        self._marginal = np.isinf(thetas)

    def weights(self, columns: slice = slice(None)) -> Floats:
        """GV, (rows, thetas, vectors, p)."""
        weights = self._panel.expand(self._projected[:, None] * self._f[columns, None])
        if self._panel.eigen.wide:
            np.subtract(self._vectors[:, None], weights, out=weights)
            weights /= self._thetas[columns, None, None]
        weights[:, self._marginal[columns]] = self._vectors[:, None]
        return weights

    def inner(self, left: Floats) -> Floats:
        """UᵀGV for other vectors U, (rows, others, p) → (rows, thetas, others, vectors)."""
        projected = self._projected if left is self._vectors else self._panel.project(left)
        inner = _weighted_products(projected, self._projected, self._f)
        if self._panel.eigen.wide:
            inner = (_products(left, self._vectors)[:, None] - inner) / self._thetas[:, None, None]
        if self._marginal.any():
            inner[:, self._marginal] = _products(left, self._vectors)[:, None]
        return inner

    def norm(self, ld: Covariance) -> Floats:
        """VᵀGΣGV, (rows, thetas, vectors, vectors)."""
        norm = self._norm_at_finite_penalties(ld)
        for column in np.flatnonzero(self._marginal).tolist():
            norm[:, column] = self._norm_from_weights(ld, column)
        return norm

    def _norm_at_finite_penalties(self, ld: Covariance) -> Floats:
        panel, a, f = self._panel, self._projected, self._f
        wide, values = panel.eigen.wide, panel.eigen.values
        if ld == panel:
            return _weighted_products(a, a, f**2 * (1 if wide else values))
        if len(self._thetas) == 1:
            return self._norm_from_weights(ld, 0)[:, None]
        if isinstance(ld, LDMatrix) and ld.is_identity:
            norm = _weighted_products(a, a, f**2 * values - 2 * f if wide else f**2)
            times_sigma = self._vectors
        else:
            norm = _path_form(panel, ld).along_path(a, f)
            if wide:
                times_sigma = ld.apply(self._vectors)
                norm -= 2 * _weighted_products(panel.project(times_sigma), a, f)
            norm = (norm + norm.swapaxes(-1, -2)) / 2
        if not wide:
            return norm
        unshrunk = _products(times_sigma, self._vectors)[:, None]
        norm += unshrunk
        # With a tiny θ on a nearly square panel, the terms above cancel to rounding error.
        cancelled = np.einsum("rcvv->rcv", norm) < 1e-7 * np.einsum("rcvv->rcv", unshrunk)
        norm /= self._thetas[:, None, None] ** 2
        for column in np.flatnonzero(cancelled.any(axis=(0, 2))).tolist():
            norm[:, column] = self._norm_from_weights(ld, column)
        return norm

    def _norm_from_weights(self, ld: Covariance, column: int) -> Floats:
        whitened = ld.root_transposed(self.weights(slice(column, column + 1))[:, 0])
        return _products(whitened, whitened)


class RidgeFits(Fits):
    """Ridge's candidates for each row of r: the forms of that one vector."""

    def __init__(self, r: Floats, panel: Panel, thetas: Floats) -> None:
        super().__init__(np.zeros((len(r), len(thetas)), bool))
        self._forms = RidgeForms(r[:, None], panel, thetas)
        self._beta: Floats | None = None

    @property
    def beta(self) -> Floats:
        if self._beta is None:
            self._beta = self._forms.weights()[:, :, 0]
        return self._beta

    def inner(self, r: Floats) -> Floats:
        return self._forms.inner(r[:, None])[:, :, 0, 0]

    def _norm(self, ld: Covariance) -> Floats:
        return self._forms.norm(ld)[:, :, 0, 0]


def _products(left: Floats, right: Floats) -> Floats:
    """Σ_k left[r, i, k] right[r, j, k], (rows, i, j)."""
    return left @ right.swapaxes(-1, -2)


def _weighted_products(left: Floats, right: Floats, weights: Floats) -> Floats:
    """Σ_k left[r, i, k] weights[c, k] right[r, j, k], (rows, c, i, j)."""
    found = np.empty((len(left), len(weights), left.shape[1], right.shape[1]))
    for i in range(left.shape[1]):
        first = i if left is right else 0  # A symmetric form needs only its upper triangle.
        found[:, :, i, first:] = times(left[:, i, None] * right[:, first:], weights.T).swapaxes(1, 2)
        if first:
            found[:, :, i, :i] = found[:, :, :i, i]
    return found


@dataclass(frozen=True, eq=False)
class _PathForm:
    """The forms (fa)ᵀM(fb), M = PΣPᵀ, for every θ at once.

    Since f_k f_l = (f_k − f_l)/(d_l − d_k), the form is the symmetric part of
    Σ_k a_k b_k M_kk f_k² + 2 Σ_k a_k f_k (Cb)_k, with C_kl = M_kl/(d_l − d_k). So one product with C serves
    the whole path. Tied eigenvalues need M itself.
    """

    values: Floats
    diagonal: Floats
    matrix: Floats
    tied: bool

    def along_path(self, a: Floats, f: Floats) -> Floats:
        if self.tied:
            return np.stack([_products(times(a * row, self.matrix), a * row) for row in f], axis=1)
        # C is antisymmetric, so f may be shifted by a constant. Removing its last entry keeps large θ exact.
        shifted = (self.values[-1] - self.values) * f * f[:, -1:]
        on_diagonal = _weighted_products(a, a, self.diagonal * f**2)
        return on_diagonal + _weighted_products(a, times(a, self.matrix.T), 2 * shifted)


# A form lives as long as its panel. If its Σ is another panel, it also must not keep that one alive.
_FORMS: WeakKeyDictionary[Panel, dict[Covariance, _PathForm]] = WeakKeyDictionary()
_FORMS_ON_PANELS: WeakKeyDictionary[Panel, WeakKeyDictionary[Covariance, _PathForm]] = WeakKeyDictionary()


def _path_form(panel: Panel, ld: Covariance) -> _PathForm:
    if isinstance(ld, LDMatrix):
        forms: MutableMapping[Covariance, _PathForm] = _FORMS.setdefault(panel, {})
    else:
        forms = _FORMS_ON_PANELS.setdefault(panel, WeakKeyDictionary())
    if ld not in forms:
        d, matrix = panel.eigen.values, _rotated(panel, ld)
        diagonal = np.diag(matrix).copy()
        tied = bool((np.diff(d) < 1e-12 * d[-1]).any())
        if not tied:
            gaps = d - d[:, None]
            np.fill_diagonal(gaps, np.inf)
            matrix /= gaps
        forms[ld] = _PathForm(d, diagonal, matrix, tied)
    return forms[ld]


def _rotated(panel: Panel, ld: Covariance) -> Floats:
    """PΣPᵀ."""
    eigen = panel.eigen
    rows = panel.factor if eigen.wide else eigen.vectors.T
    whitened = ld.root_transposed(rows).astype(panel.precision, copy=False)
    matrix = whitened @ whitened.T
    if not eigen.wide:
        return matrix.astype(float, copy=False)
    matrix = eigen.vectors.T @ matrix @ eigen.vectors
    return np.multiply(matrix + matrix.T, 0.5 / panel.n_w, dtype=float)
