"""Σ as dense blocks gives what block AR(1) gives, and a Σ that is not AR(1) meets its own limits."""

from dataclasses import asdict, dataclass, replace
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

from selftrain_core import (
    LinearEstimator,
    Ridge,
    RidgePath,
    Scenario,
    Subset,
    Threshold,
    cancellation_theory,
    ensemble_theory,
    limit_r2,
    optimal_theta,
    population_theory,
    ridge_theory,
    simulate,
    simulate_populations,
    simulate_ridge,
    threshold_theory,
    uncertainty_theory,
)
from selftrain_core.model.dense_blocks import DenseBlocks
from selftrain_core.model.ld import LDMatrix
from selftrain_core.simulation import Design, finish, stream_choices, stream_panel_traces
from selftrain_core.theory import marchenko_pastur, reported_correlation, second_moment
from tests import oracles

S = Scenario(p=62, n=200, n_w=30, n_blocks=4, rho=0.8)
OTHER = replace(S, n=900, n_w=150, n_blocks=3, rho=0.5)
THETAS = np.array([0.05, 1, 30])
EVERY_THIRD = Subset(np.arange(S.p) % 3 == 0)


@dataclass(frozen=True, kw_only=True)
class GivenLD(Scenario):
    """Its `rho` and `n_blocks` say that there is no LD, so code that reads them gets a wrong answer."""

    study: LDMatrix
    panel: LDMatrix

    ld = property(lambda self: self.study)
    panel_ld = property(lambda self: self.panel)


def given(s, study, panel=None):
    return GivenLD(**asdict(s) | {"p": study.p, "rho": 0, "n_blocks": 1}, study=study, panel=panel or study)


def dense(s):
    sigma = oracles.sigma(s)
    return given(s, DenseBlocks([sigma[a:b, a:b] for a, b in pairwise(s.ld.edges)]))


class Marginal(LinearEstimator):
    def apply(self, r, genotypes):
        return r

    def equivalents(self, scenario, sigma, variants):
        return np.eye(len(sigma)), sigma


THEORY = {
    "ridge": lambda s, _: ridge_theory(s, THETAS),
    "best θ": lambda s, _: optimal_theta(s),
    "cancellation": lambda s, _: cancellation_theory(s, THETAS, noise_scale=0.5).to_frame(),
    "uncertainty": lambda s, _: uncertainty_theory(s, THETAS, splits=2).covariance,
    "wrong noise": lambda s, _: reported_correlation(s, THETAS, "diagonal", "training_panel"),
    "subset": lambda s, _: ensemble_theory(s, [Ridge(1), EVERY_THIRD, Subset(np.arange(s.p) < 9)]).gram,
    "own estimator": lambda s, _: ensemble_theory(s, [Ridge(1), Marginal()]).gram,
    "populations": lambda s, other: population_theory([s, other], [1, 5], 0.7, theta_grid=[20]).gram,
    "Marchenko–Pastur": lambda s, _: np.interp([0.5, 2, 9], *marchenko_pastur(s)),
    "Lemma 2": lambda s, _: second_moment(s, np.array([5, 50])),
}

SIMULATIONS = {
    "stored forms": lambda s, _: simulate_ridge(s, THETAS, replicates=4, splits=2).summary,
    "Bartlett panel": lambda _, other: simulate_ridge(other, THETAS, replicates=4).individual,
    "vectors": lambda s, _: simulate(s, Threshold([0.1], clump_r2=0.3), replicates=4).summary,
    "explicit": lambda s, _: simulate(s, Ridge(1), replicates=4, genotypes="genotype").summary,
    "panel noise": lambda s, _: simulate_ridge(s, THETAS, replicates=4, noise="separate_panel").summary,
    "populations": lambda *both: simulate_populations(both, [1, 5], 0.7, replicates=4).summary.true_r2,
    "traces": lambda s, _: finish(stream_panel_traces(s, THETAS, Design(replicates=2))).second,
}


@pytest.mark.parametrize("result", [*THEORY.values(), *SIMULATIONS.values()], ids=[*THEORY, *SIMULATIONS])
def test_dense_blocks_give_the_limits_and_the_draws_of_block_ar1(result):
    assert_allclose(result(dense(S), dense(OTHER)), result(S, OTHER), rtol=1e-7)


def test_thresholding_asks_sigma_whether_there_is_ld():
    no_ld = replace(S, rho=0)
    assert_allclose(threshold_theory(dense(no_ld), [0.1]), threshold_theory(no_ld, [0.1]))
    with pytest.raises(ValueError, match="The list of 4 correlation matrices gives LD"):
        threshold_theory(dense(S), [0.1])


@pytest.fixture(scope="module")
def singular():
    """Sample correlations of 25 people, in blocks of unequal size."""
    rng = np.random.default_rng(0)
    return [np.corrcoef(rng.standard_normal((size, 25))) for size in (10, 60, 90, 140, 200)]


def test_singular_blocks_have_the_products_and_traces_of_their_matrix(singular):
    ld, sigma = DenseBlocks(singular), block_diag(*singular)
    assert_allclose(ld.apply(np.eye(ld.p)), sigma, atol=1e-10)
    expected = np.trace(np.linalg.inv(sigma + 0.1 * np.eye(ld.p)))
    assert ld.spectrum.trace(1 / (ld.spectrum.values + 0.1)) == pytest.approx(expected)
    assert (ld.condition_number, ld.largest_block) == (np.inf, 200)


def test_simulation_on_singular_blocks_meets_the_limits(singular):
    s, subset = (
        given(Scenario(n=500, n_w=80, kappa=1), DenseBlocks(singular)),
        Subset(np.arange(500) % 9 == 0),
    )
    run = simulate(s, [RidgePath(THETAS), subset], replicates=60, replicates_per_panel=1)
    assert oracles.errors_from(run.true, [*ridge_theory(s, THETAS), limit_r2(s, subset)], 0.005) < 3


def test_dense_blocks_are_equal_when_their_contents_are(singular):
    copy = DenseBlocks([np.asfortranarray(block) for block in singular])
    assert {DenseBlocks(singular), copy} == {copy} and copy != DenseBlocks(singular[::-1])


def test_stored_results_are_kept_apart_by_both_the_study_s_sigma_and_the_panel_s():
    for study, panel in [(S.ld, S.ld), (S.ld, OTHER.ld), (OTHER.ld, OTHER.ld)]:
        s = given(S, study, panel)
        from_forms = simulate(s, RidgePath(THETAS), replicates=4)
        from_vectors = simulate(s, [RidgePath(THETAS), Marginal()], replicates=4)
        assert_allclose(from_forms.summary, from_vectors.summary[:, :-1], rtol=1e-7)
        assert_allclose(from_forms.true, from_vectors.true[:, :-1], rtol=1e-7)


def test_the_panel_s_sigma_enters_the_fit_and_the_pseudo_split_but_not_the_study():
    matched, other = (
        simulate(given(S, S.ld, panel), [Marginal(), Ridge(0.1)], replicates=4) for panel in (S.ld, OTHER.ld)
    )
    assert_allclose(other.individual[:, 0], matched.individual[:, 0])
    assert not np.allclose(other.individual[:, 1], matched.individual[:, 1])
    assert not np.allclose(other.summary[:, 0], matched.summary[:, 0])


@pytest.mark.parametrize(
    "result",
    [
        *(THEORY[name] for name in THEORY if name != "Marchenko–Pastur"),
        lambda s, _: stream_choices(s, THETAS, Design()),
    ],
)
def test_what_is_derived_for_one_sigma_refuses_a_panel_from_another_population(result):
    with pytest.raises(ValueError, match="The panel's LD differs from the study's"):
        result(given(S, S.ld, OTHER.ld), OTHER)
