"""The R² that validation reports on average for a linear estimator, in a study of a given size."""

import numpy as np

from .. import checks
from ..arrays import Floats
from ..estimators.base import Estimator
from ..estimators.block_ridge import BlockRidge
from ..estimators.ensemble import Ensemble
from ..estimators.ridge import Ridge, RidgePath
from ..model.scenario import Scenario
from .cancellation import cancellation_theory
from .estimates import ALGORITHMS, mean_estimate, panel_norm_bias
from .linear import ensemble_theory
from .noise import reported_correlation
from .ridge_traces import ridge_traces


def expected_r2(
    scenario: Scenario,
    estimator: Estimator,
    *,
    validation: str = "summary",
    noise_scale: float = 1.0,
    signed: bool = False,
) -> Floats:
    """The mean of the estimated R² at this study's own size, on which simulated estimates land.

    An estimate squares a noisy number, so its mean lies above the limit by about 1/n_v.

    Parameters
    ----------
    scenario : Scenario
        The study. Only ridge takes one with `rho_w`, and the summary-only mean is then an approximation.
    estimator : Estimator
        A `RidgePath`, a `BlockRidge`, or any estimator that `limit_r2` takes.
    validation : {"summary", "individual"}
        One pseudo-split (Algorithm 1), or an individual-level hold-out (Algorithm S.1).
    noise_scale : float
        c, the pseudo-split's noise as a multiple of Algorithm 1's. Only ridge takes another value than 1, and
        an individual-level hold-out does not depend on it.
    signed : bool
        Whether an estimate counts as negative where the score seems to predict backwards.

    Returns
    -------
    ndarray
        The expected value for each of the estimator's candidates.

    Notes
    -----
    This is a first-order derivation that simulation confirms, and not a theorem of the paper. Let t be the
    share of the score's variance that is sampling noise. At c = 1 the two means are::

        R² + 1/n_v − R²(1 + 2t)/n        and        R² + (1 − R²)/n_v.

    Examples
    --------
    >>> from selftrain_core import Ridge, Scenario, expected_r2, limit_r2
    >>> small = Scenario(n=100)
    >>> round(limit_r2(small, Ridge(100)), 3), expected_r2(small, Ridge(100)).round(3)
    (0.081, array([0.129]))
    """
    s = checks.instance("scenario", scenario, Scenario)
    checks.instance("estimator", estimator, Estimator)  # type: ignore[type-abstract]
    checks.one_of("validation", validation, ALGORITHMS)
    c, signed = checks.real("noise_scale", noise_scale, 0, 100), checks.flag("signed", signed)
    c = c if validation == "summary" else 1.0
    if isinstance(estimator, RidgePath | Ridge | BlockRidge):
        thetas = np.array([estimator.theta]) if isinstance(estimator, Ridge) else estimator.thetas
        blockwise = isinstance(estimator, BlockRidge)
        if validation == "individual":
            true = np.sqrt(ridge_traces(s, thetas, blockwise).r2(s))
            return mean_estimate(s, true, 0, validation, signed=signed)
        claimed = cancellation_theory(s, thetas, noise_scale=c, blockwise=blockwise).summary_correlation
        share = _sampling_share(s, thetas, blockwise)
        return mean_estimate(s, claimed, share, validation, noise_scale=c, signed=signed)
    if c != 1:
        raise ValueError(
            f"noise_scale = {c:g} is covered for ridge alone, and the estimator is a "
            f"{type(estimator).__name__}. Leave it at 1, or use simulate()."
        )
    ensemble = estimator if isinstance(estimator, Ensemble) else Ensemble([estimator])
    sums = ensemble_theory(s, ensemble.members)
    return sums.expected_r2_at([ensemble.weights], validation=validation, signed=signed)


def expected_with_noise(scenario: Scenario, thetas: Floats, noise: str, norm: str) -> Floats | None:
    """Return ridge's signed `expected_r2` for a `noise` and `norm` of `simulate`, or None for rank one."""
    if (accuracy := reported_correlation(scenario, thetas, noise, norm)) is None:
        return None
    share, c = _sampling_share(scenario, thetas), 0.0 if noise == "none" else 1.0
    mean = mean_estimate(scenario, accuracy, share, "summary", noise_scale=c, signed=True)
    return mean * (1 + panel_norm_bias(scenario.n_w)) if norm == "separate_panel" else mean


def _sampling_share(s: Scenario, thetas: Floats, blockwise: bool = False) -> Floats:
    """Return t = tr(EΣ)/(n_tr Q) for ridge."""
    traces = ridge_traces(s, thetas, blockwise)
    sampling = traces.tr_ES / s.n_tr
    return sampling / (sampling + s.h2 / s.p * traces.tr_SES)
