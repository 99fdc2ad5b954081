"""The traces that Theorems 3 and 4 need, by the fastest route that each kind of estimator allows."""

import math
from dataclasses import dataclass
from itertools import combinations_with_replacement, pairwise

import numpy as np

from ..arrays import Bools, Floats
from ..estimators.base import LinearEstimator
from ..estimators.ridge import Ridge
from ..estimators.subset import Subset
from ..model.resolvent import NEARLY_INFINITE, ridge_resolvent
from ..model.scenario import Scenario
from .windows import MAX_DENSE_BLOCK, windows

MAX_DENSE_WORK = 10**11
_MAX_PERIOD = 1000


@dataclass(frozen=True, eq=False)
class Traces:
    """tr(ΣD_jΣ) for each member, and tr(E_ijΣ) and tr(ΣE_ijΣ) for each pair with i ≤ j. S stands for Σ."""

    tr_SDS: Floats
    tr_ES: Floats
    tr_SES: Floats


def member_traces(s: Scenario, members: list[LinearEstimator]) -> Traces:
    """Return the traces of every member and of every pair of members."""
    k = len(members)
    traces = Traces(np.zeros(k), np.zeros((k, k)), np.zeros((k, k)))
    if any(type(member) not in (Ridge, Subset) for member in members):
        _add_dense_traces(s, members, traces)
    elif any(isinstance(member, Subset) for member in members):
        _add_subset_traces(s, members, traces)
    ridges = {i: member.theta for i, member in enumerate(members) if type(member) is Ridge}
    if ridges:
        _set_ridge_traces(s, ridges, traces)
    return traces


def _set_ridge_traces(s: Scenario, ridges: dict[int, float], traces: Traces) -> None:
    """Set the traces among ridges, which commute with Σ and share the panel's noise."""
    own, pairs = list(ridges), np.ix_(list(ridges), list(ridges))
    thetas = np.array(list(ridges.values()))
    tr_SDS, tr_ES, tr_SES = ridge_resolvent(s, thetas).pair_traces()
    scale = np.where(np.isinf(thetas), NEARLY_INFINITE, 1)  # θG(θ) tends to the identity
    traces.tr_SDS[own] = tr_SDS * scale
    traces.tr_ES[pairs], traces.tr_SES[pairs] = (trace * np.outer(scale, scale) for trace in (tr_ES, tr_SES))


def _add_subset_traces(s: Scenario, members: list[LinearEstimator], traces: Traces) -> None:
    """Add the traces that involve a subset, which does not commute with Σ.

    Each member has D_jΣ = diag(a_j) H_j. A subset has its mask for a and H = Σ. A ridge has a = 1 and H = DΣ,
    which is Σ at θ = inf.
    """
    masks = {i: member.mask_for(s.p) for i, member in enumerate(members) if isinstance(member, Subset)}
    ridges = {
        i: (float(ridge_resolvent(s, np.array([member.theta])).tau[0]), member.theta)
        for i, member in enumerate(members)
        if isinstance(member, Ridge) and np.isfinite(member.theta)
    }
    ld = s.ld
    for window in windows([ld], _common_period(list(masks.values()))):
        sigma, identity = window.sigma(ld), window.identity()
        h = [window.smoother(ld, *ridges[i]) if i in ridges else sigma for i in range(len(members))]
        a = {i: mask[window.variants].astype(float) for i, mask in masks.items()}
        for i in masks:
            traces.tr_SDS[i] += window.trace(sigma, identity, sigma, before_b=a[i])
        for i, j in combinations_with_replacement(range(len(members)), 2):
            if i in masks or j in masks:
                traces.tr_ES[i, j] += window.trace(h[i], h[j], identity, before_b=a.get(i), after_b=a.get(j))
                traces.tr_SES[i, j] += window.trace(h[i], sigma, h[j], before_b=a.get(i), after_b=a.get(j))


def _common_period(masks: list[Bools]) -> int | None:
    """Return a short period that all masks share, or None. Periodic subsets cost the same at any p."""

    def repeats(mask: Bools, k: int) -> bool:
        return all(np.array_equal(part[k:], part[:-k]) for part in (mask[: 4 * _MAX_PERIOD], mask))

    periods = [next((k for k in range(1, _MAX_PERIOD + 1) if repeats(mask, k)), 0) for mask in masks]
    return math.lcm(*periods) if 0 < math.lcm(*periods) <= len(masks[0]) else None


def _add_dense_traces(s: Scenario, members: list[LinearEstimator], traces: Traces) -> None:
    """Add every trace from each member's own D and E, as dense matrices on one block of Σ at a time."""
    ld = s.ld
    size = ld.largest_block
    if size > MAX_DENSE_BLOCK or s.p * size**2 > MAX_DENSE_WORK:
        raise ValueError(
            f"{ld} gives blocks of {size:,} variants. Your own estimator's limit takes "
            f"blocks up to {MAX_DENSE_BLOCK:,} and p × size² up to {MAX_DENSE_WORK:.0e}. Use more blocks."
        )
    for index, (start, stop) in enumerate(pairwise(ld.edges.tolist())):
        sigma = ld.block(index)
        pairs = [_equivalents(member, s, sigma, slice(start, stop)) for member in members]
        sigma_squared = sigma @ sigma
        traces.tr_SDS[:] += [np.sum(d * sigma_squared) for d, _ in pairs]
        for i, j in combinations_with_replacement(range(len(members)), 2):
            e = pairs[i][1] if members[i] is members[j] else pairs[i][0].T @ sigma @ pairs[j][0]
            traces.tr_ES[i, j] += np.sum(e * sigma)
            traces.tr_SES[i, j] += np.sum(e * sigma_squared)


def _equivalents(member: LinearEstimator, s: Scenario, sigma: Floats, where: slice) -> tuple[Floats, Floats]:
    """Return a member's D and E on one block, after checking them, since they may come from a user."""
    d, e = (np.asarray(matrix, dtype=float) for matrix in member.equivalents(s, sigma.copy(), where))
    if not all(matrix.shape == sigma.shape and np.isfinite(matrix).all() for matrix in (d, e)):
        raise ValueError(
            f"{type(member).__name__}.equivalents returned shapes {d.shape} and {e.shape}. "
            f"Return two finite matrices in the shape of sigma, {sigma.shape}."
        )
    return d, e
