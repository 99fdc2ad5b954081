"""How close self-training's θ comes to a hold-out's, and what each way of choosing θ costs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks, limits
from ..arrays import Floats
from ..lazy import cached_property
from ..model.scenario import Scenario, shared_ld
from .fit_variation import fit_variation
from .regimes import refined_grid
from .regret import NoisyChoice, joint_choices
from .ridge import marginal_r2
from .validation_error import RidgeScores, holdout_error, pseudo_split_error, study_error

AGREEMENT_FACTOR = 3


def agreement_of(summary: Floats, individual: Floats) -> Floats:
    """Say for each pair of chosen θ whether the first is over 3 times smaller, within 3 times or larger.

    The result has a row of zeros and ones for each pair, so its mean gives the three shares.
    """
    smaller, larger = AGREEMENT_FACTOR * summary < individual, summary > AGREEMENT_FACTOR * individual
    return np.column_stack([smaller, ~smaller & ~larger, larger]).astype(float)


@dataclass(frozen=True, eq=False, repr=False)
class ChoiceTheory:
    """The predicted outcome of choosing ridge's θ in one study, as `choice_theory` returns it.

    Attributes
    ----------
    scenario : Scenario
        The study.
    thetas : ndarray
        The penalties that are chosen among.
    best_r2 : float
        The highest limit of R² within their range.
    losses : dict
        The share of `best_r2` that is lost by one pseudo-split ("summary"), by an individual-level hold-out
        ("individual") and by the marginal estimator ("untuned"). The last is negative if θ = ∞ beats the
        whole range.
    agreement : ndarray
        The shares of studies in which the summary-only θ is over 3 times smaller than the individual-level
        hold-out's, within 3 times of it, and over 3 times larger.

    Examples
    --------
    >>> import numpy as np
    >>> from selftrain_core import Scenario, choice_theory
    >>> choice_theory(Scenario(), np.geomspace(0.01, 1000, 40)).to_frame().round(4)
          chooser    loss
    0     summary  0.0025
    1  individual  0.0025
    2     untuned  0.0413
    """

    scenario: Scenario
    thetas: Floats

    @property
    def best_r2(self) -> float:
        return float(self._refined.accuracy.max() ** 2)

    @cached_property
    def losses(self) -> dict[str, float]:
        s, scores, best = self.scenario, self._refined, self.best_r2
        summary, individual = (NoisyChoice(scores.accuracy, error).regret() for error in _errors(s, scores))
        lost = {"summary": summary, "individual": individual, "untuned": best - marginal_r2(s)}
        return {chooser: r2 / best for chooser, r2 in lost.items()}

    @cached_property
    def agreement(self) -> Floats:
        """Each estimated curve strays by its fit's variation and by its validation's error."""
        s, scores = self.scenario, RidgeScores.of(self.scenario, self.thetas)
        (summary, individual), (own, shared) = _errors(s, scores), fit_variation(s, self.thetas)
        first, second = joint_choices(
            scores.accuracy, summary + own, individual + own, study_error(s, scores) + shared
        )
        return agreement_of(self.thetas[first], self.thetas[second]).mean(axis=0)

    @cached_property
    def _refined(self) -> RidgeScores:
        return RidgeScores.of(self.scenario, refined_grid(self.scenario, self.thetas))

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each way of choosing."""
        return pd.DataFrame({"chooser": list(self.losses), "loss": list(self.losses.values())})

    def __repr__(self) -> str:
        return f"ChoiceTheory({', '.join(f'{name} loses {loss:.2%}' for name, loss in self.losses.items())})"


def choice_theory(scenario: Scenario, thetas: ArrayLike) -> ChoiceTheory:
    """How close the θ chosen on one pseudo-split is to a hold-out's, and the R² that each choice loses.

    Parameters
    ----------
    scenario : Scenario
        The study. The result depends on its size, and not only on its ratios.
    thetas : array_like
        Up to 1,000 penalties θ.

    Returns
    -------
    ChoiceTheory
        The `losses`, and the `agreement` of the two choices.

    Notes
    -----
    Both are first-order derivations that simulation confirms, as `uncertainty_theory` is. The losses are
    taken on a finer grid over the same range, because each fit's own best θ varies enough to average out the
    grid's spacing.

    Examples
    --------
    >>> import numpy as np
    >>> from selftrain_core import Scenario, choice_theory
    >>> choice_theory(Scenario(n=50_000), np.geomspace(0.01, 1000, 40)).agreement.round(1)
    array([0., 1., 0.])
    """
    s = checks.instance("scenario", scenario, Scenario)
    shared_ld(s)
    return ChoiceTheory(s, checks.penalties(thetas, infinite=True, most=limits.MAX_CANDIDATES))


def _errors(s: Scenario, scores: RidgeScores) -> tuple[Floats, Floats]:
    """Return the covariance of the error of one pseudo-split, and of an individual-level hold-out."""
    summary, _ = pseudo_split_error(s, scores, 1, True, panel_norm=False, panel_noise=False)
    return summary, holdout_error(s, scores, s.n_v)[0]
