"""Marginal effects of the variants that pass a P-value threshold, with optional clumping."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from .. import checks
from ..arrays import Bools, Floats
from ..model.panel import Panel
from .base import Estimator, Fits, Training, Weights
from .method import Candidates, Grid, Hyperparameter, Method, WholeGenome, describe_values

CLUMP_WINDOW = 1000


def z_cutoffs(p_values: Floats) -> Floats:
    """The |z| that a two-sided test needs to reach each P-value."""
    return -ndtri(p_values / 2)


class Threshold(Estimator):
    """Keep the marginal effects of the variants that pass a P-value threshold, with optional clumping.

    With z_j = r_j √(N_j / var(y)) from the training statistics, the candidate for a threshold P is

        β̂_j = r_j  if 2Φ(−|z_j|) ≤ P,  and else 0.

    Parameters
    ----------
    p_values : array_like
        The two-sided thresholds. There is one candidate for each.
    clump_r2 : float, optional
        Drop a variant if its squared correlation in the panel with a stronger variant that is kept exceeds
        this value. Only variants of the same LD block, at most 1,000 variants apart, are compared.

    Examples
    --------
    >>> from selftrain_core import Scenario, Threshold, simulate
    >>> clumped = Threshold([1e-4, 0.05, 1], clump_r2=0.1)
    >>> clumped
    Threshold(3 P from 0.0001 to 1, clump_r2=0.1)
    >>> simulate(Scenario(p=100, n=1000, n_w=100, n_blocks=2), clumped, replicates=2).summary.shape
    (2, 3)
    """

    def __init__(self, p_values: ArrayLike, *, clump_r2: float | None = None) -> None:
        self.p_values = checks.reals("p_values", p_values, 1e-300, 1, most=1000)
        self.clump_r2 = None if clump_r2 is None else checks.real("clump_r2", clump_r2, 0.001, 1)

    def __repr__(self) -> str:
        clumped = "" if self.clump_r2 is None else f", clump_r2={self.clump_r2:g}"
        return f"Threshold({describe_values('P', self.p_values)}{clumped})"

    @property
    def labels(self) -> tuple[str, ...]:
        clumped = "" if self.clump_r2 is None else f", clumped at r²={self.clump_r2:g}"
        return tuple(f"threshold P≤{value:.3g}{clumped}" for value in self.p_values)

    def fit(self, training: Training) -> Fits:
        r = training.r
        strength = np.abs(r) * np.sqrt(training.n / training.var_y)
        if self.clump_r2 is not None:
            r = r * _clump(strength, training.panel, self.clump_r2)
        return Weights(r[:, None] * (strength[:, None] >= z_cutoffs(self.p_values)[:, None]))


def _clump(strength: Floats, panel: Panel, r2: float) -> Bools:
    """Which variants survive clumping in each row. The strongest are taken first, so no threshold matters."""
    kept = np.zeros(strength.shape, bool)
    for start, stop in pairwise(panel.edges.tolist()):
        where = slice(start, stop)
        if stop - start == 1:
            kept[:, where] = True
            continue
        linked = _linked(panel.factor[:, where].astype(float, copy=False), r2)
        for row, order in enumerate(np.argsort(-strength[:, where], axis=1, kind="stable").tolist()):
            free, leads = -1, []  # `free` is a bit set of the variants that are not yet removed
            for j in order:
                if free >> j & 1:
                    leads.append(start + j)
                    free &= ~linked[j]
            kept[row, leads] = True
    return kept


def _linked(genotypes: Floats, r2: float) -> list[int]:
    """For each variant, a bit set of the variants within the window that it would remove."""
    length = np.linalg.norm(genotypes, axis=0)
    unit = genotypes / np.where(length > 0, length, 1)
    p = unit.shape[1]
    linked = []
    for start in range(0, p, CLUMP_WINDOW):
        stop = min(start + CLUMP_WINDOW, p)
        low, high = max(start - CLUMP_WINDOW, 0), min(stop + CLUMP_WINDOW, p)
        near = np.abs(np.arange(start, stop)[:, None] - np.arange(low, high)) <= CLUMP_WINDOW
        close = near & ((unit[:, start:stop].T @ unit[:, low:high]) ** 2 > r2)
        rows = np.packbits(close, axis=1, bitorder="little")
        linked += [int.from_bytes(row.tobytes(), "little") << low for row in rows]
    return linked


def _for_gwas(genome: WholeGenome, grid: Grid) -> list[Candidates]:
    def clumped(r2: float) -> Candidates:
        return Candidates(
            Threshold(grid.p_values, clump_r2=r2),
            {"clump_r2": r2, "p_value": grid.p_values},
            lambda i: Threshold(grid.p_values[i], clump_r2=r2),
        )

    return [clumped(r2) for r2 in grid.clump_r2s]


_SIMULATED = Threshold([1, 0.5, 0.2, 0.1, 0.05, 0.01, 1e-3, 1e-4, 1e-6, 1e-8, 1e-12, 1e-20, 1e-40, 1e-80])
_P_VALUE = Hyperparameter("p_value", "P-value threshold", "P")

METHOD = Method(
    key="threshold",
    name="thresholding",
    title="Clumping and thresholding",
    candidates=Candidates(_SIMULATED, {"p_value": _SIMULATED.p_values}),
    axes=(_P_VALUE,),
    for_gwas=_for_gwas,
    gwas_axes=(_P_VALUE, Hyperparameter("clump_r2", "Clumping threshold r²", "clumped at r²")),
    has_theory=True,
)
