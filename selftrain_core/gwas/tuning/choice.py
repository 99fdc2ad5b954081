"""Choose one model: an ensemble in each population and in their pool, then a weighted sum of those."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...estimators.base import Estimator
from ...estimators.method import Grid
from ...progress import Steps, finished, part
from ...score import Scores, best_weights
from ..qc.ledger import Ledger
from .grid import Family, candidate_table
from .outcomes import Choice, outcome_table, report_failed_fits
from .passes import Passes
from .pooling import POOLED
from .validation import Evidence

_CLEAR_SIGNAL = 3  # standard errors of the validation correlation
_VARIANCE_TIMES_N = 3  # a correlation from one ± pair of splits has a variance of up to about 3/N
_NOTED_ERROR = 0.1  # with a larger relative standard error, the pseudo-R² can be a quarter off
_PRIOR_SD = 0.3  # of the weight of each ensemble
_TARGET_WEIGHT = 0.3  # expected beside the pooled score, for the effects that only the target has


@dataclass(frozen=True, eq=False)
class ChosenModel:
    """table: every candidate and the ensemble. beta: the refitted model's standardised weights.

    error: the standard error of the pseudo-R². optimism: that of `Variability`, over the score's variance.
    members, factors: what `Passes.refit` was given, and the factor of each fit in beta.
    """

    table: pd.DataFrame
    beta: Floats
    pseudo_r2: float
    error: float
    optimism: float
    members: Sequence[tuple[int, Estimator]]
    factors: Floats


def choose_and_refit(
    passes: Passes, families: Sequence[Family], evidence: Evidence, grid: Grid
) -> Steps[ChosenModel]:
    """Choose and refit. A member that diverges on the full data is left out, and the choice is repeated."""
    table, ledger = candidate_table(families), passes.populations[0].ledger
    owners = [(family, i) for family in families for i in range(len(family.candidates.estimator.labels))]
    n = float(passes.populations[0].variants["n"].median())
    diverged_in_refit = np.zeros(len(table), bool)
    while True:
        choice = _choose(table, evidence, evidence.diverged | diverged_in_refit, n, ledger)
        used = np.flatnonzero(choice.omega)
        members = [(family.population, family.candidates.alone(i)) for family, i in (owners[c] for c in used)]
        refits = yield from part(passes.refit(members))
        if not refits.diverged.any():
            break
        diverged_in_refit[used[refits.diverged]] = True
    omega, r2, people = choice.omega, choice.correlation**2, passes.mismatches[0].people
    covariance, variance = r2 / choice.slope, r2 / choice.slope**2
    error = evidence.variability.relative_error(omega, covariance, variance, n, people, grid)
    _report_precision(choice.correlation, error, (1 - grid.train_fraction) * n, ledger)
    unconverged = evidence.unconverged.copy()
    unconverged[used] |= refits.unconverged
    table = outcome_table(table, evidence, choice, diverged_in_refit, unconverged)
    report_failed_fits(table, ledger)
    optimism = float(omega @ evidence.variability.optimism @ omega / variance)
    factors = choice.slope * omega[used]
    yield finished(ChosenModel(table, factors @ refits.beta, r2, error * r2, optimism, members, factors))


def _choose(table: pd.DataFrame, evidence: Evidence, diverged: Bools, n: float, ledger: Ledger) -> Choice:
    """Each population's own validation statistics tune its ensemble, and the target's weigh the ensembles.

    A small target study could not choose well among the hundreds of candidates of a large one.
    """
    if diverged.all():
        raise ledger.error(
            "every fit diverged, which happens when the panel's LD is not the study's or N is overstated. "
            "Check the panel's ancestry and N, or add ridge to the methods."
        )
    ensembles, is_leader = np.zeros((len(evidence.own), len(table))), np.zeros(len(table), bool)
    for k, (population, scores) in enumerate(zip(table["population"].unique(), evidence.own, strict=True)):
        rows = np.flatnonzero(table["population"] == population)
        leaders = _best_of_each_method(
            table["method"].iloc[rows], replace(scores, diverged=diverged[None, rows])
        )
        is_leader[rows[leaders]] = True
        if len(leaders):
            ensembles[k, rows[leaders]] = _ensemble(
                scores.inner[0, leaders], scores.products[0][np.ix_(leaders, leaders)]
            )
    predicts = ensembles @ evidence.target.inner[0] > 0
    if not predicts.any():
        raise ledger.error(
            "no candidate predicts the validation statistics, so there are no weights worth writing. The "
            "GWAS has too little signal in these variants: check N and the standard errors, or use a "
            "larger study."
        )
    omega = _across_populations(ensembles[predicts], _expected_weights(predicts), evidence.target, n)
    covariance, variance = omega @ evidence.target.inner[0], omega @ evidence.target.products[0] @ omega
    if covariance**2 > variance:
        raise ledger.error(
            f"the pseudo-R² is {covariance**2 / variance:.3g}, and one above 1 means bad input: most "
            "often N is too small, or the panel's LD is not the study's. Check the panel, and give the true "
            "sample size (--n N)."
        )
    return Choice(omega, is_leader, float(covariance / np.sqrt(variance)), float(covariance / variance))


def _best_of_each_method(methods: pd.Series, scores: Scores) -> Ints:
    """The best candidate of each method, if it predicts forwards."""
    correlation = pd.Series(scores.correlation[0])
    leaders = correlation.groupby(methods.to_numpy(), sort=False).idxmax().to_numpy()
    return leaders[scores.correlation[0, leaders] > 0]


def _ensemble(inner: Floats, gram: Floats) -> Floats:
    """The best non-negative weights for these members, scaled so that the trait's slope on their sum is 1."""
    weights = best_weights(inner, gram)
    weights[weights**2 * np.diag(gram) < 1e-12 * (weights @ gram @ weights)] = 0
    # The allowance for drift can leave `gram` slightly indefinite, and a single member may then be better.
    options = np.vstack([np.eye(len(inner)), weights])
    covariances, variances = options @ inner, (options @ gram * options).sum(axis=1)
    best = np.argmax(covariances / np.sqrt(variances))
    return options[best] * covariances[best] / variances[best]


def _expected_weights(predicts: Bools) -> Floats:
    """The prior weights of the ensembles that predict in the target. Each is on the trait's scale.

    The pooled one, which is last, holds what all the studies share. Without it, the others are summed.
    """
    if len(predicts) == 1 or not predicts[POOLED]:
        return np.ones(predicts.sum())
    return np.array([_TARGET_WEIGHT, *[0] * (len(predicts) - 2), 1])[predicts]


def _across_populations(ensembles: Floats, expected: Floats, target: Scores, n: float) -> Floats:
    """Weigh the ensembles, (ensembles, candidates). The candidates' weights add up to 1.

    The weights are a posterior mode around those expected: a small target study moves them a little, and a
    large one decides them.
    """
    prior = _VARIANCE_TIMES_N / (n * _PRIOR_SD**2)
    gram = ensembles @ target.products[0] @ ensembles.T + prior * np.eye(len(ensembles))
    omega = best_weights(ensembles @ target.inner[0] + prior * expected, gram) @ ensembles
    return omega / omega.sum()


def _report_precision(correlation: float, relative_error: float, n_validating: float, ledger: Ledger) -> None:
    """Say when the target study or its panel is too small for its pseudo-R² to mean much."""
    if correlation * np.sqrt(n_validating) < _CLEAR_SIGNAL:
        ledger.warn(
            f"the best pseudo-R², {correlation**2:.2g}, is within what chance gives, so the score may "
            "predict nothing. A larger GWAS, or more of the genome, is needed."
        )
    elif relative_error > _NOTED_ERROR:
        ledger.notes.append(
            "The study or its panel is small for this signal, so the pseudo-R² cannot be trusted closely: "
            f"its standard error is {relative_error:.0%} of it."
        )
