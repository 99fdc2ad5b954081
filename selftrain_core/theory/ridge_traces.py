"""The traces behind ridge's true and claimed accuracy: fitted jointly or block by block, on any panel.

In names such as `tr_FW`, S stands for the study's Σ and W for the panel's Σ_w.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..model.ar1 import BlockAR1
from ..model.ar1_pairs import pair_rule
from ..model.resolvent import resolvent_of, ridge_resolvents
from ..model.scenario import Scenario
from .master import TrainingSet, accuracy, score_moments


class RidgeTraces(NamedTuple):
    """Traces at each θ, for D ≍ G, E ≍ GΣG and F ≍ GΣ_wG. None depends on h² or n.

    With a panel from the study's own population, W is S and F is E.
    """

    tr_DS: Floats
    tr_SDS: Floats
    tr_ES: Floats
    tr_SES: Floats
    tr_DW: Floats
    tr_FS: Floats
    tr_SFS: Floats
    tr_FW: Floats

    def r2(self, study: Scenario | TrainingSet) -> Floats:
        """Return the true R²."""
        return accuracy(*score_moments(study, self.tr_SDS, self.tr_ES, self.tr_SES))


def ridge_traces(s: Scenario, thetas: Floats, blockwise: bool = False) -> RidgeTraces:
    """Return the traces of the scenario's ridge. Those of a block-wise fit are sums over the blocks."""
    ld, panel_ld = s.ld, s.panel_ld
    if ld != panel_ld and isinstance(ld, BlockAR1) and isinstance(panel_ld, BlockAR1):
        by_kind = [(size * count, count, count * s.n_w) for size, count in ld.sizes.items()]
        fits = by_kind if blockwise else [(ld.p, ld.n_blocks, s.n_w)]
        grid = np.asarray(thetas, dtype=float).tobytes()
        each = (
            mismatched_traces(BlockAR1(p, panel_ld.rho, blocks), ld.rho, n_w, grid) for p, blocks, n_w in fits
        )
        return RidgeTraces(*sum(each, np.zeros(1)))
    traces = sum((resolvent.traces for resolvent in ridge_resolvents(s, thetas, blockwise)), np.zeros(1))
    tr_DS, tr_SDS, tr_ES, tr_SES = (traces[row] for row in range(4))
    return RidgeTraces(tr_DS, tr_SDS, tr_ES, tr_SES, tr_DS, tr_ES, tr_SES, tr_ES)


@lru_cache(maxsize=32)
def mismatched_traces(panel_ld: BlockAR1, rho: float, n_w: int, thetas: bytes) -> Floats:
    """Return the rows of `RidgeTraces` for one joint fit, where the study has the same blocks with `rho`.

    By the pair formula, F = (1 + inflation) DWD and E = DSD + (τ²/n_w) tr(FS) DWD.
    """
    resolvent = resolvent_of(panel_ld.spectrum, n_w, np.frombuffer(thetas))
    tr_DW, _, tr_FW, _ = resolvent.traces
    plain = np.zeros((6, len(tr_DW)))
    for size, count in panel_ld.sizes.items():
        rule = pair_rule(size, rho, panel_ld.rho)
        d = 1 / (resolvent.tau[:, None] * rule.values + resolvent.thetas[:, None])
        plain += count * np.vstack([rule.traces(d), rule.traces(rule.values * d**2), rule.double_traces(d)])
    tr_DS, tr_SDS, tr_DWDS, tr_SDWDS, tr_DSDS, tr_SDSDS = plain
    tr_FS, tr_SFS = (1 + resolvent.inflation) * tr_DWDS, (1 + resolvent.inflation) * tr_SDWDS
    panel_noise = resolvent.tau**2 / n_w * tr_FS
    tr_ES, tr_SES = tr_DSDS + panel_noise * tr_DWDS, tr_SDSDS + panel_noise * tr_SDWDS
    return np.array([tr_DS, tr_SDS, tr_ES, tr_SES, tr_DW, tr_FS, tr_SFS, tr_FW])
