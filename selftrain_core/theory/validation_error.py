"""The error of each kind of validation, to first order.

Each function returns K, the covariance of (estimated − true signed accuracy) between any two candidates, and
the mean of the estimated R² of each candidate. docs/mathematics.md derives them.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..model.resolvent import ridge_resolvents
from ..model.scenario import Scenario
from .estimates import mean_estimate, panel_norm_bias


@dataclass(frozen=True, eq=False)
class RidgeScores:
    """The limits of ridge's scores on one panel, each scaled to variance 1.

    With E_ab ≍ G(a)ΣG(b), the covariance of two scores is Q_ab = S_ab + T_ab/n_tr. The effects give
    S_ab = (h²/p) tr(ΣE_abΣ), and sampling noise gives T_ab = tr(E_abΣ). With q_ab = √(Q_aa Q_bb), `effects`
    holds S/q, `sampling` holds T/q and `correlation` holds Q/q. `accuracy` is the signed accuracy ϱ, and
    `leakage` is tr(D_aΣ)/√Q_aa.
    """

    accuracy: Floats
    correlation: Floats
    effects: Floats
    sampling: Floats
    leakage: Floats

    @classmethod
    def of(cls, scenario: Scenario, thetas: Floats, blockwise: bool = False) -> "RidgeScores":
        resolvents, effect_variance = ridge_resolvents(scenario, thetas, blockwise), scenario.h2 / scenario.p
        tr_SDS, tr_ES, tr_SES = resolvents[0].pair_traces()
        for resolvent in resolvents[1:]:
            more = resolvent.pair_traces()
            tr_SDS, tr_ES, tr_SES = tr_SDS + more[0], tr_ES + more[1], tr_SES + more[2]
        gram = effect_variance * tr_SES + tr_ES / scenario.n_tr
        sd = np.sqrt(np.diag(gram))
        q = np.outer(sd, sd)
        return cls(
            accuracy=effect_variance * tr_SDS / sd,
            correlation=gram / q,
            effects=effect_variance * tr_SES / q,
            sampling=tr_ES / q,
            leakage=sum(resolvent.traces[0] for resolvent in resolvents) / sd,
        )


def holdout_error(scenario: Scenario, scores: RidgeScores, n_v: int) -> tuple[Floats, Floats]:
    """Algorithm S.1 on n_v people: K = (C − ϱϱᵀ/2)/n_v."""
    covariance = (scores.correlation - np.outer(scores.accuracy, scores.accuracy) / 2) / n_v
    return covariance, mean_estimate(scenario, scores.accuracy, 0, "individual", n_v=n_v)


def correlation_error(accuracy: Floats, correlation: Floats, n_v: float) -> tuple[Floats, Floats]:
    """The sample correlation in n_v people: the covariance of two correlations that share the trait."""
    r2 = accuracy**2
    unexplained = 1 - r2 - r2[:, None]
    covariance = correlation * unexplained - np.outer(accuracy, accuracy) * (unexplained - correlation**2) / 2
    return covariance / n_v, r2 + (1 - r2) * (1 - 2 * r2) / n_v


def study_error(scenario: Scenario, scores: RidgeScores) -> Floats:
    """Return the part of K that comes from the study's n people, and that every split of them shares."""
    n = scenario.n
    return (
        scores.effects / n + 2 * scores.sampling / n**2 - np.outer(scores.accuracy, scores.accuracy) / (2 * n)
    )


def pseudo_split_error(
    scenario: Scenario, scores: RidgeScores, splits: int, paired: bool, *, panel_norm: bool, panel_noise: bool
) -> tuple[Floats, Floats]:
    """The average of `splits` pseudo-splits. A separate panel may stand in for Σ in the norm or the noise.

    The error has a part that comes from the study, which no split removes, a part that is linear in the
    split's noise z, which a ± pair cancels, and a part that is quadratic in z, which a pair shares.
    """
    n, products = scenario.n, np.outer(scores.accuracy, scores.accuracy)
    quadratic = 2 * scores.sampling / n**2
    study = study_error(scenario, scores)
    linear = scores.correlation / scenario.n_v - scores.effects / n - 2 * quadratic
    if panel_noise:  # z lies in the span of n_w people, so its length varies more
        quadratic = quadratic + 2 * np.outer(scores.leakage, scores.leakage) / (scenario.n_w * n**2)
    pairs, singles = divmod(splits, 2) if paired else (0, splits)
    covariance = study + (singles * linear + (singles + 4 * pairs) * quadratic) / splits**2
    if panel_norm:
        covariance += products * scores.correlation**2 / (2 * scenario.n_w)
    if splits > 1 or panel_noise:  # the error then depends on the fit, through traces that are not derived
        return covariance, np.full(len(products), np.nan)
    mean = mean_estimate(scenario, scores.accuracy, np.diag(scores.sampling) / scenario.n_tr, "summary")
    return covariance, mean * (1 + panel_norm_bias(scenario.n_w)) if panel_norm else mean
