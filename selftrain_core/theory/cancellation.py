"""Why the pseudo-split does not overfit: the limits of the terms in its validation inner product."""

from dataclasses import asdict, dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Floats
from ..model.scenario import Scenario
from .master import score_moments
from .ridge_traces import ridge_traces


@dataclass(frozen=True, eq=False, repr=False)
class Cancellation:
    """The terms of the validation inner product at each θ, as `cancellation_theory` returns them.

    Attributes
    ----------
    thetas : ndarray
        The penalties θ.
    signal : ndarray
        What an individual-level hold-out would measure.
    leakage : ndarray
        What is added because training and validation statistics come from the same people.
    compensatory : ndarray
        I⁽²⁾, which the pseudo-split's noise subtracts.
    dependence : ndarray
        The dependence-induced term I⁽¹⁾ = signal + leakage.
    net : ndarray
        I⁽¹⁾ − I⁽²⁾, the limit of ⟨s_v, G s_tr⟩/(n_v n_w).
    summary_correlation : ndarray
        The limit of the signed accuracy that the pseudo-split reports.
    norm_ratio : ndarray
        The score's variance as the panel's LD measures it, over its variance in the study's population. It is
        1 unless the scenario has `rho_w`. The claimed R² is divided by it.

    Examples
    --------
    >>> from selftrain_core import Scenario, cancellation_theory
    >>> cancellation_theory(Scenario(), [1, 10], noise_scale=0.5)
    Cancellation(2 θ, the noise removes 25% of the leakage)
    """

    thetas: Floats
    signal: Floats
    leakage: Floats
    compensatory: Floats
    summary_correlation: Floats
    norm_ratio: Floats = field(default_factory=lambda: np.ones(1))

    @property
    def dependence(self) -> Floats:
        """The dependence-induced term I⁽¹⁾."""
        return self.signal + self.leakage

    @property
    def net(self) -> Floats:
        """I⁽¹⁾ − I⁽²⁾."""
        return self.signal + (self.leakage - self.compensatory)

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each θ."""
        columns = asdict(self) | {"dependence": self.dependence, "net": self.net}
        ratio = columns.pop("norm_ratio")
        return pd.DataFrame(columns if (ratio == 1).all() else columns | {"norm_ratio": ratio})

    def __repr__(self) -> str:
        removed = self.compensatory.sum() / self.leakage.sum()
        return f"Cancellation({len(self.thetas)} θ, the noise removes {removed:.0%} of the leakage)"


def cancellation_theory(
    scenario: Scenario, thetas: ArrayLike, *, noise_scale: float = 1.0, blockwise: bool = False
) -> Cancellation:
    """The limits of ridge's dependence-induced and compensatory terms.

    Parameters
    ----------
    scenario : Scenario
        The study. With `rho_w`, the noise has the panel's LD, so it no longer cancels the leakage.
    thetas : array_like
        The penalties θ. At inf every term is 0 to rounding, and `summary_correlation` is that of the marginal
        estimator.
    noise_scale : float
        c, the pseudo-split's noise as a multiple of Algorithm 1's.
    blockwise : bool
        Whether each LD block is fitted alone.

    Returns
    -------
    Cancellation
        Each term at each θ.

    Notes
    -----
    With the panel's Σ_w, which is Σ by default, with D = (τΣ_w + θI)⁻¹, and in units of n_tr/n_w::

        signal = (h²/p) tr(DΣ²)        leakage = tr(DΣ)/n        compensatory = c² tr(DΣ_w)/n

    Examples
    --------
    >>> from selftrain_core import Scenario, cancellation_theory
    >>> terms = cancellation_theory(Scenario(), [10])
    >>> terms.leakage.round(3), terms.compensatory.round(3)
    (array([0.257]), array([0.257]))
    """
    c = checks.real("noise_scale", noise_scale, 0, 100)
    s = checks.instance("scenario", scenario, Scenario)
    grid = checks.penalties(thetas, infinite=True)
    t = ridge_traces(s, grid, checks.flag("blockwise", blockwise))

    def variance(tr_sampling: Floats, tr_noise: Floats, tr_effects: Floats) -> Floats:
        """The training statistics hold the sampling noise of n people and the added noise.

        At c = 1 with the right LD, the two add up to the sampling noise of n_tr people.
        """
        return score_moments(s, 0, (s.n_tr * tr_sampling + c**2 * s.n_v * tr_noise) / s.n, tr_effects)[1]

    signal, leakage, compensatory = s.h2 / s.p * t.tr_SDS, t.tr_DS / s.n, c**2 * t.tr_DW / s.n
    measured, true = variance(t.tr_FS, t.tr_FW, t.tr_SFS), variance(t.tr_ES, t.tr_FS, t.tr_SES)
    correlation = (signal + (leakage - compensatory)) / np.sqrt(measured)
    scale = s.n_tr / s.n_w
    terms = scale * signal, scale * leakage, scale * compensatory
    return Cancellation(grid, *terms, correlation, measured / true)
