"""What simulated panels give for the quantities of Lemmas 1 and 2."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...estimators.ridge import RidgePath
from ...model.panel import Panel
from ...model.scenario import Scenario
from ..design import Design
from ..engine import Measured, Run, replicate
from ..size import check_panels, check_size
from ..study import Members
from ..summaries import long_frame

_ROWS_AT_ONCE = 128


@dataclass(frozen=True, eq=False)
class PanelTraces:
    """One row for each panel.

    eigenvalues: the non-zero ones of WᵀW/n_w. At each θ: tau = 1 − tr(WᵀW G)/n_w², first = tr(ΣG)/p and
    second = tr(ΣGΣG)/p. second_moment: tr(ΣΣ̂²)/p, for Σ̂ from the panel's first `people`.
    """

    scenario: Scenario
    thetas: Floats
    people: Ints
    panel: Ints
    eigenvalues: Floats
    tau: Floats
    first: Floats
    second: Floats
    second_moment: Floats

    def to_frame(self) -> pd.DataFrame:
        """One row for each panel and θ."""
        return long_frame("theta", self.thetas, tau=self.tau, first=self.first, second=self.second)


def stream_panel_traces(scenario: Scenario, thetas: Floats, design: Design) -> Run[PanelTraces]:
    """Each of the design's replicates is a new panel."""
    s, path = scenario, RidgePath(thetas)
    people = np.unique(np.geomspace(min(5, s.n_w), min(s.n_w, 1000), 9).round().astype(int))

    def measure(members: Members) -> Measured:
        panel = members[0][1].panel
        w = panel.genotypes[: people[-1]]
        whitened = s.ld.root_transposed(w)
        products = (w @ w.T) * (whitened @ whitened.T)
        moment = np.array([products[:n, :n].sum() / (n**2 * s.p) for n in people])
        found = _resolvent_traces(s, panel, path.thetas) | {"second_moment": moment}
        return {name: values[None] for name, values in found.items()}

    check_panels([s] * 2)  # the whitened genotypes take as much as a second panel
    check_size(s)  # unlike a ridge fit, this needs the panel's genotypes
    design = replace(design, replicates_per_panel=1, genotypes=None)
    return replicate(
        [s], [path], design, measure, partial(PanelTraces, s, path.thetas, people), own_draws=True
    )


def _resolvent_traces(s: Scenario, panel: Panel, thetas: Floats) -> dict[str, Floats]:
    """With P the panel's projection and f = 1/(d + θ), G is PᵀfP, or (I − PᵀfP)/θ for a wide panel."""
    d = panel.eigen.values
    f, identity = 1 / (d + thetas[:, None]), np.eye(len(d))
    rotated, squared = np.empty((len(d), len(d))), np.empty(len(d))
    for start in range(0, len(d), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        product = s.ld.apply(panel.expand(identity[rows]))
        rotated[rows], squared[rows] = panel.project(product), (product**2).sum(axis=1)
    first, second = f @ np.diag(rotated), (f @ rotated**2 * f).sum(axis=1)
    if panel.eigen.wide:
        spectrum = s.ld.spectrum
        first = (s.p - first) / thetas
        second = (spectrum.trace(spectrum.values**2) - 2 * f @ squared + second) / thetas**2
    tau = (s.n_w - len(d) + thetas * f.sum(axis=1)) / s.n_w
    return {"eigenvalues": d, "tau": tau, "first": first / s.p, "second": second / s.p}
