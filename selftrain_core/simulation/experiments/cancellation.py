"""The dependence-induced and compensatory terms, replicate by replicate."""

from dataclasses import dataclass, replace
from functools import partial

import pandas as pd
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Floats, Ints
from ...estimators.block_ridge import BlockRidge
from ...estimators.ridge import RidgePath
from ...model.scenario import Scenario
from ...progress import finish
from ..design import Design
from ..engine import Measured, Run, replicate
from ..study import Members
from ..summaries import long_frame


@dataclass(frozen=True, eq=False)
class Terms:
    """The terms of the validation inner product on the paper's scale, each (replicates, thetas).

    Attributes
    ----------
    scenario : Scenario
        The study that was simulated.
    thetas : ndarray
        The penalties θ.
    panel : ndarray
        The number of each replicate's reference panel.
    dependence, compensatory, net : ndarray
        I⁽¹⁾, I⁽²⁾ and their difference.
    summary : ndarray
        ⟨s_v, G s_tr⟩/(n_v n_w) for the pseudo-split: the net term plus a cross term of mean 0.
    individual : ndarray
        The same inner product for the real split.
    norm_ratio : ndarray
        The score's variance as the pseudo-split measures it, over its variance in the study's population.

    Examples
    --------
    >>> from selftrain_core import Scenario, simulate_cancellation
    >>> simulate_cancellation(Scenario().scaled(p=500), [1, 10], replicates=20).net.shape
    (20, 2)
    """

    scenario: Scenario
    thetas: Floats
    panel: Ints
    dependence: Floats
    compensatory: Floats
    summary: Floats
    individual: Floats
    norm_ratio: Floats | None = None

    @property
    def net(self) -> Floats:
        return self.dependence - self.compensatory

    def to_frame(self) -> pd.DataFrame:
        """One row for each replicate and θ."""
        names = ("dependence", "compensatory", "net", "summary", "individual")
        return long_frame("theta", self.thetas, **{name: getattr(self, name) for name in names})


def stream_terms(
    scenario: Scenario, thetas: ArrayLike, design: Design, blockwise: bool = False
) -> Run[Terms]:
    """I⁽¹⁾ = (n_tr/n_w) sᵀGs/n² and I⁽²⁾ = c² zᵀGz/(n_v n_w), for one split of each replicate."""
    grid, s, design = checks.penalties(thetas), scenario, replace(design, splits=1)
    path = BlockRidge(grid) if checks.flag("blockwise", blockwise) else RidgePath(grid)

    def measure(members: Members) -> Measured:
        ((ridge, study),) = members

        def product(left: Floats, right: Floats) -> Floats:
            return s.n_tr / s.n_w * ridge.fit(replace(study.whole, r=right)).inner(left)

        (training, validation), (real_training, real_validation) = study.pseudo_split(), study.real_split
        shift, fits = training.r - study.r, ridge.fit(training)
        return {
            "dependence": product(study.r, study.r),
            "compensatory": s.n_tr / s.n_v * product(shift, shift),
            "summary": s.n_tr / s.n_w * fits.inner(validation.r),
            "individual": product(real_validation.r, real_training.r),
            "norm_ratio": fits.norm(validation.ld) / fits.norm(study.ld),
        }

    return replicate([s], [path], design, measure, partial(Terms, s, path.thetas), vectors=5)


def simulate_cancellation(
    scenario: Scenario,
    thetas: ArrayLike,
    *,
    replicates: int = 100,
    seed: int = 0,
    replicates_per_panel: int = 100,
    noise_scale: float = 1.0,
    blockwise: bool = False,
) -> Terms:
    """Simulate the terms whose limits `cancellation_theory` gives.

    Parameters
    ----------
    scenario : Scenario
        The study.
    thetas : array_like
        The penalties θ.
    replicates, seed, replicates_per_panel, noise_scale
        As in `simulate`.
    blockwise : bool
        Whether each LD block is fitted alone.

    Returns
    -------
    Terms

    Examples
    --------
    >>> from selftrain_core import Scenario, simulate_cancellation
    >>> terms = simulate_cancellation(Scenario().scaled(p=500), [10], noise_scale=0)
    >>> bool(terms.net.mean() > terms.individual.mean())
    True
    """
    design = Design(
        replicates=replicates, seed=seed, replicates_per_panel=replicates_per_panel, noise_scale=noise_scale
    )
    return finish(stream_terms(scenario, thetas, design, blockwise))
