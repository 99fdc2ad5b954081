"""LD scores, and heritability by LD score regression."""

import numpy as np

from .. import checks
from ..arrays import Floats, Ints
from .block_ld import correlations
from .panel import Panel

MIN_H2 = 0.001


def without_sampling_bias(squares: Floats, partners: Ints | int, people: int) -> Floats:
    """A sum of r² over `partners` variants, without its sampling bias of (1 − r²)/(people − 2) in each."""
    return squares - (partners - squares) / (people - 2)


def ld_scores(panel: Panel, *, max_block: int | None = None) -> Floats:
    """ℓ_j = Σ_k r²_jk over the variant's LD block, itself included, (p,).

    The adjusted r² of two independent variants has mean 0, so a score from a small panel can fall below 1.
    It is 1 for a monomorphic variant, and for fewer than three people.
    """
    scores = np.ones(panel.p)
    if panel.n_w > 2:
        for block in correlations(panel, max_block):
            others = np.einsum("jk,jk->j", block.matrix, block.matrix, dtype=float) - 1
            scores[block.variants] += without_sampling_bias(others, block.partners, panel.n_w)
    return scores


def ldsc_h2(
    r: Floats, n: Floats | float, ld_scores: Floats, *, p: int | None = None, intercept: float = 1.0
) -> float:
    """The slope h² of E[N_j r_j²] = intercept + h² N_j ℓ_j/p, for standardised r, (variants,).

    The intercept is given and not fitted: where LD scores are nearly constant, as in AR(1) blocks, the two
    cannot be told apart. The weights are 1/(N_j ℓ_j), which makes the slope a ratio of means, so noise in
    the LD scores does not shrink it. The estimate can be negative or above 1: see `usable_h2`.

    p: the variants that share h², by default those given.
    """
    if np.ndim(r) != 1 or not np.size(r) or np.shape(r) != np.shape(ld_scores):
        raise ValueError(
            f"r has shape {np.shape(r)} and ld_scores {np.shape(ld_scores)}. "
            "Pass two flat arrays with one entry for each variant."
        )
    n = checks.reals("n", checks.sample_sizes(n, len(r)), 1e-6, 1e12, most=len(r))
    for name, values in ("r", r), ("ld_scores", ld_scores):
        checks.reals(name, values, -1e100, 1e100, most=len(r))
    variants = len(r) if p is None else checks.whole("p", p, 1, 10**9)
    excess = np.mean(n * r**2) - checks.real("intercept", intercept, 0, 100)
    return float(variants * excess / max(np.mean(n * ld_scores), np.mean(n)))  # a true ℓ is at least 1


def usable_h2(estimate: float) -> float:
    """An estimate moved into [0.001, 1], so that a prior can use it.

    One below that range means that no signal was detected, and the prior then shrinks hard.
    """
    return min(max(estimate, MIN_H2), 1.0)
