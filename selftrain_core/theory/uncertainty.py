"""How far one study's estimate of R² can be trusted, and what its error costs when θ is chosen.

This is a first-order derivation that simulation confirms, and not a theorem of the paper.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chndtrix, ndtri

from .. import checks, limits
from ..arrays import Floats
from ..model.scenario import MAX_SIZE, Scenario
from .regret import NoisyChoice
from .validation_error import RidgeScores, correlation_error, holdout_error, pseudo_split_error

VALIDATIONS = ("summary", "individual", "correlation")

_CERTAIN_SIGN = 8.0
# In simulations of a ± pair, regret was up to 1.3 times its prediction at ϱ/√K = 0.5, and twice it at 0.1.
_WEAKEST_SIGNAL = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class Uncertainty:
    """The error of one study's estimated R² along a ridge path, as `uncertainty_theory` returns it.

    Attributes
    ----------
    scenario : Scenario
        The study.
    thetas : ndarray
        The penalties θ.
    r2 : ndarray
        The limit of the true R² at each θ, which is ϱ² for the signed accuracy ϱ.
    mean : ndarray
        The expected value of the estimated R². It lies above `r2`, because the estimate squares a noisy
        number. It is NaN for several splits and for noise from a panel, where it is not derived.
    covariance : ndarray
        K, the covariance of the error of the signed accuracy, (thetas, thetas).
    score_correlation : ndarray
        The correlation of the scores fitted at two penalties, (thetas, thetas).
    sd, sd_second_order : ndarray
        The standard deviation of (estimated R² − true R²) at each θ.
    error_at_best : float
        `sd_second_order` at the θ with the highest limit.
    regret : float
        The true R² that choosing θ on this grid is expected to lose.
    worth : float
        How many real validation people tune as well.
    precision_worth : float
        How many real validation people estimate the best R² as precisely.
    signal_is_too_weak : bool
        Whether the accuracy is so far below its error that `regret` is too low and `worth` means little.

    Examples
    --------
    >>> from selftrain_core import Scenario, uncertainty_theory
    >>> uncertainty_theory(Scenario(), [1, 10, 100]).to_frame().round(3)
       theta     r2   mean     sd
    0    1.0  0.413  0.413  0.040
    1   10.0  0.499  0.500  0.044
    2  100.0  0.492  0.493  0.043
    """

    scenario: Scenario
    thetas: Floats
    r2: Floats
    mean: Floats
    covariance: Floats
    score_correlation: Floats

    @property
    def sd(self) -> Floats:
        """The standard deviation of (estimated R² − true R²) to first order, 2ϱ√K."""
        return 2 * np.sqrt(self.r2 * self._variance)

    @property
    def sd_second_order(self) -> Floats:
        """√(4ϱ²K + 2K²), which keeps the squared error, and so also holds where the signal is weak."""
        return np.sqrt(self.sd**2 + 2 * self._variance**2)

    @property
    def error_at_best(self) -> float:
        """`sd_second_order` at the θ with the highest limit."""
        return float(self.sd_second_order[self._best])

    @cached_property
    def regret(self) -> float:
        """max ϱ² − E[ϱ² at the θ with the largest estimate].

        Where this is less than one step of the grid costs, simulation follows the regret of a finer grid.
        """
        return self._choice.regret()

    @cached_property
    def worth(self) -> float:
        """The number of people whose sample correlation has the same regret. NaN if there is one θ."""
        one_person, _ = correlation_error(np.sqrt(self.r2), self.score_correlation, 1)
        return NoisyChoice(np.sqrt(self.r2), one_person).people_to_match(self._choice, self.regret)

    @property
    def precision_worth(self) -> float:
        """The number of people whose sample correlation, with K = (1 − ϱ²)²/n_v, has the same error."""
        return float((1 - self.r2[self._best]) ** 2 / self._variance[self._best])

    @property
    def signal_is_too_weak(self) -> bool:
        """Whether ϱ/√K at the best θ is under 0.25, where a fit's own best θ strays far from the limit's."""
        return bool(self.r2[self._best] < _WEAKEST_SIGNAL**2 * self._variance[self._best])

    @property
    def _best(self) -> int:
        return int(self.r2.argmax())

    @property
    def _variance(self) -> Floats:
        """The diagonal of K. It is kept positive, which rounding can undo where R² is 1."""
        return np.maximum(np.diag(self.covariance), 1e-300)

    @cached_property
    def _choice(self) -> NoisyChoice:
        return NoisyChoice(np.sqrt(self.r2), self.covariance)

    def interval(self, level: float = 0.95) -> tuple[Floats, Floats]:
        """Return the central range that holds this share of estimates, for a fit whose true R² is `r2`.

        These are quantiles of (ϱ + ε)², so they are never negative. The true R² also varies between fits,
        which the range leaves out.
        """
        tail = (1 - checks.real("level", level, 0.01, 0.9999)) / 2
        tails, accuracy, error = np.array([[tail], [1 - tail]]), np.sqrt(self.r2), np.sqrt(self._variance)
        # Far from 0 the sign of ϱ + ε is certain. SciPy's noncentral χ² is slow there, and not needed.
        margin = np.minimum(accuracy / error, _CERTAIN_SIGN)
        folded = self._variance * chndtrix(tails, 1, margin**2)
        low, high = np.where(margin < _CERTAIN_SIGN, folded, (accuracy + ndtri(tails) * error) ** 2)
        return low, high

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each θ."""
        return pd.DataFrame({"theta": self.thetas, "r2": self.r2, "mean": self.mean, "sd": self.sd})

    def __repr__(self) -> str:
        best = self._best
        return (
            f"Uncertainty({len(self.thetas)} θ, best R² {self.r2[best]:.3g} ± {self.sd[best]:.2g}, "
            f"regret {self.regret:.2g}, worth {self.worth:,.0f} people)"
        )


def uncertainty_theory(
    scenario: Scenario,
    thetas: ArrayLike,
    *,
    validation: str = "summary",
    splits: int = 1,
    paired: bool = True,
    norm: str = "population",
    n_v: int | None = None,
    noise: str = "population",
    noise_scale: float = 1.0,
    entries: str = "gaussian",
    genotypes: str | None = None,
    blockwise: bool = False,
) -> Uncertainty:
    """The error of one study's estimate of ridge's R², and the R² lost by choosing θ from it.

    Parameters
    ----------
    scenario : Scenario
        The study. Every kind of validation judges fits to its `n_tr` training people. A panel with other LD
        (`rho_w`) is refused.
    thetas : array_like
        Up to 1,000 penalties θ. inf stands for the marginal estimator.
    validation : {"summary", "individual", "correlation"}
        Pseudo-splits (Algorithm 1), an individual-level hold-out scored with the known Σ (Algorithm S.1), or
        the sample correlation of score and trait in an individual-level hold-out, which is what
        practitioners use.
    splits : int
        The number of pseudo-splits that are averaged.
    paired : bool
        Whether the splits are drawn as (+z, −z) pairs.
    norm : {"population", "separate_panel"}
        Whether the summary score's ‖β̂‖²_Σ uses the known Σ or another panel of `n_w` people.
    n_v : int, optional
        The size of an individual-level hold-out. The default is the scenario's.
    noise : {"population", "separate_panel"}
        The covariance of the pseudo-split's noise.
    noise_scale, entries, genotypes
        As in `simulate`. The formulas cover only Gaussian data and Algorithm 1's amount of noise, and any
        other value is refused.
    blockwise : bool
        Whether each LD block is fitted alone.

    Returns
    -------
    Uncertainty
        `sd`, `mean` and `covariance` along the path, and the `regret` and `worth` of choosing from it.

    Notes
    -----
    This is a first-order derivation that simulation confirms, and not a theorem of the paper. For penalties
    a and b, let ϱ be the signed accuracy and C the correlation of the two scores. The error of the estimated
    ϱ is close to Gaussian. For an individual-level hold-out and for one pseudo-split its covariance is::

        K_ab = (C_ab − ϱ_a ϱ_b/2)/n_v        and        K_ab = C_ab/n_v − ϱ_a ϱ_b/(2n),

    and the standard deviation of R² is 2ϱ√K. A ± pair removes the term in 1/n_v. docs/mathematics.md derives
    each case and says where it stops holding.

    Examples
    --------
    >>> import numpy as np
    >>> from selftrain_core import Scenario, uncertainty_theory
    >>> s, thetas = Scenario(), np.geomspace(0.01, 1000, 40)
    >>> uncertainty_theory(s, [10]).sd.round(3)
    array([0.044])
    >>> uncertainty_theory(s, thetas, splits=2).worth > s.n_v
    True
    """
    s = checks.instance("scenario", scenario, Scenario)
    grid = checks.penalties(thetas, infinite=True, most=limits.MAX_CANDIDATES)
    checks.one_of("validation", validation, VALIDATIONS)
    splits, paired = checks.whole("splits", splits, 1, limits.MAX_SPLITS), checks.flag("paired", paired)
    _require_covered("norm", norm, "population", "separate_panel")
    _require_covered("noise", noise, "population", "separate_panel")
    _require_covered("noise_scale", noise_scale, 1)
    _require_covered("entries", entries, "gaussian")
    _require_covered("genotypes", genotypes, None, "gaussian")
    scores = RidgeScores.of(s, grid, checks.flag("blockwise", blockwise))
    if validation == "summary":
        _require_default(
            "n_v", n_v, None, "A pseudo-split's size follows from train_fraction: change that instead."
        )
        covariance, mean = pseudo_split_error(
            s, scores, splits, paired, panel_norm=norm != "population", panel_noise=noise != "population"
        )
    else:
        remedy = f'It applies to pseudo-splits, and validation = "{validation}" has none: leave it out.'
        _require_default("splits", splits, 1, remedy)
        _require_default("norm", norm, "population", remedy)
        _require_default("noise", noise, "population", remedy)
        people = s.n_v if n_v is None else checks.whole("n_v", n_v, 1, MAX_SIZE)
        covariance, mean = (
            holdout_error(s, scores, people)
            if validation == "individual"
            else correlation_error(scores.accuracy, scores.correlation, people)
        )
    return Uncertainty(s, grid, scores.accuracy**2, mean, covariance, scores.correlation)


def _require_covered(name: str, value: object, *covered: object) -> None:
    if isinstance(value, bool) or not any((np.isscalar(value) and value == c) or value is c for c in covered):
        raise ValueError(
            f"{name} = {checks.shown(value)} is not covered by the formulas for the error. "
            f"Pass {' or '.join(map(repr, covered))}, or use simulate()."
        )


def _require_default(name: str, value: object, default: object, remedy: str) -> None:
    if value is not default and (default is None or value != default):
        raise ValueError(f"{name} = {checks.shown(value)} would have no effect. {remedy}")
