"""Σ as dense blocks gives what block AR(1) gives, and a Σ that is not AR(1) meets its own limits."""

import pickle
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

from selftrain_core import (
    BlockRidge,
    LinearEstimator,
    Ridge,
    RidgePath,
    Scenario,
    Subset,
    Threshold,
    cancellation_theory,
    choice_theory,
    ensemble_theory,
    limit_r2,
    no_ld_theory,
    optimal_theta,
    population_theory,
    ridge_theory,
    simulate,
    simulate_populations,
    simulate_ridge,
    sparse_theory,
    threshold_theory,
    uncertainty_theory,
)
from selftrain_core.limits import TooLargeError
from selftrain_core.model.dense_blocks import DenseBlocks
from selftrain_core.simulation import Design, finish, stream_choices, stream_panel_traces
from selftrain_core.theory import marchenko_pastur, reported_correlation, second_moment
from tests import oracles

S = Scenario(p=62, n=200, n_w=30, n_blocks=4, rho=0.8)
OTHER = replace(S, n=900, n_w=150, n_blocks=3, rho=0.5)
THETAS = np.array([0.05, 1, 30])
EVERY_THIRD = Subset(np.arange(S.p) % 3 == 0)


def dense(s):
    sigma = oracles.sigma(s)
    blocks = [sigma[a:b, a:b] for a, b in pairwise(s.ld.edges)]
    return Scenario.from_ld(blocks, h2=s.h2, kappa=s.kappa, n=s.n, n_w=s.n_w, train_fraction=s.train_fraction)


class Marginal(LinearEstimator):
    def apply(self, r, genotypes):
        return r

    def equivalents(self, scenario, sigma, variants):
        return np.eye(len(sigma)), sigma


THEORY = {
    "ridge": lambda s, _: ridge_theory(s, THETAS),
    "best θ": lambda s, _: optimal_theta(s),
    "cancellation": lambda s, _: cancellation_theory(s, THETAS, noise_scale=0.5).to_frame(),
    "block-wise": lambda s, _: ridge_theory(s, THETAS, blockwise=True),
    "block-wise θ": lambda s, _: optimal_theta(s, blockwise=True),
    "block-wise error": lambda s, _: uncertainty_theory(s, THETAS, blockwise=True).covariance,
    "sparse": lambda s, _: sparse_theory(s),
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
    "block-wise forms": lambda s, _: simulate_ridge(s, THETAS, replicates=4, blockwise=True).summary,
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
    s, subset = Scenario.from_ld(singular, n=500, n_w=80, kappa=1), Subset(np.arange(500) % 9 == 0)
    run = simulate(s, [RidgePath(THETAS), BlockRidge(THETAS), subset], replicates=60, replicates_per_panel=1)
    limits = [*ridge_theory(s, THETAS), *ridge_theory(s, THETAS, blockwise=True), limit_r2(s, subset)]
    assert oracles.errors_from(run.true, limits, 0.005) < 3
    assert limits[3] == pytest.approx(oracles.ridge_limits(s, THETAS[0], blockwise=True)[0], rel=1e-8)


def test_a_scenario_keeps_a_copy_of_its_blocks_and_follows_their_contents(singular):
    mine = [np.asfortranarray(block) for block in singular]
    s, before = Scenario.from_ld(mine), ridge_theory(Scenario.from_ld(singular), 1)
    mine[0][:] = np.eye(10)
    assert {s, Scenario.from_ld(singular)} == {s} and ridge_theory(s, 1) == before
    assert Scenario.from_ld(mine) != s != Scenario.from_ld(singular[::-1])
    assert (
        replace(s, h2=0.3)
        == Scenario.from_ld(singular, h2=0.3)
        == pickle.loads(pickle.dumps(replace(s, h2=0.3)))
    )
    assert (s.rho, s.p, s.n_blocks) == (None, 500, 5)
    runs = (simulate_ridge(one, [1], replicates=2).true for one in (s, Scenario.from_ld(mine)))
    assert not np.allclose(*runs)


def test_blocks_in_single_precision_are_correlation_matrices_to_rounding(singular):
    rounded = Scenario.from_ld([block.astype(np.float32) for block in singular])
    assert_allclose(
        ridge_theory(rounded, THETAS), ridge_theory(Scenario.from_ld(singular), THETAS), rtol=1e-4
    )


@pytest.mark.parametrize(
    ("block", "fault"),
    [
        (np.ones((2, 3)), "not square"),
        (np.ones(3), "not square"),
        (np.ones((0, 0)), "not square"),
        ([[1, 0], [0]], "unequal length"),
        ([["1"]], "real numbers"),
        ([[1, 0.5], [0.4, 1]], r"not symmetric: its entry \[0, 1\] is 0.5"),
        ([[1, np.nan], [np.nan, 1]], "not finite"),
        ([[1, 0], [0, 2]], r"unit diagonal: its entry \[1, 1\] is 2"),
        ([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]], "not positive semi-definite"),
        ([[1, 1e308], [1e308, 1]], "not positive semi-definite"),
    ],
)
def test_a_block_that_is_no_correlation_matrix_is_refused_with_its_index(block, fault):
    with pytest.raises((ValueError, TypeError), match=rf"blocks\[1\].*{fault}"):
        Scenario.from_ld([np.eye(2), block])


@pytest.mark.parametrize(("count", "size"), [(10_001, 1), (1, 5001), (3, 5000)])
def test_too_much_ld_is_refused_before_it_is_copied(count, size):
    with pytest.raises(TooLargeError, match="Given LD takes up to"):
        Scenario.from_ld([np.broadcast_to(1.0, (size, size))] * count)


@pytest.mark.parametrize("change", [{"rho_w": 0.5}, {"rho": 0.5}, {"p": 70}, {"n_blocks": 2}])
def test_given_ld_cannot_be_contradicted_or_scaled(change):
    with pytest.raises(ValueError, match=f"^{next(iter(change))} = "):
        replace(dense(S), **change)
    with pytest.raises(ValueError, match=r"scaled.*given as matrices"):
        dense(S).scaled(30)


def test_stored_results_are_kept_apart_by_both_the_study_s_sigma_and_the_panel_s():
    for rho, rho_w in [(0.8, None), (0.8, 0.5), (0.5, None)]:
        for ridge in RidgePath(THETAS), BlockRidge(THETAS):
            s = replace(S, rho=rho, rho_w=rho_w)
            from_forms, from_vectors = (
                simulate(s, one, replicates=4) for one in (ridge, [ridge, Marginal()])
            )
            assert_allclose(from_forms.summary, from_vectors.summary[:, :-1], rtol=1e-7)
            assert_allclose(from_forms.true, from_vectors.true[:, :-1], rtol=1e-7)


def test_the_panel_s_sigma_enters_the_fit_and_the_pseudo_split_but_not_the_study():
    matched, other = (
        simulate(replace(S, rho_w=rho_w), [Marginal(), Ridge(0.1)], replicates=4) for rho_w in (None, 0.5)
    )
    assert_allclose(other.individual[:, 0], matched.individual[:, 0])
    assert not np.allclose(other.individual[:, 1], matched.individual[:, 1])
    assert not np.allclose(other.summary[:, 0], matched.summary[:, 0])


COVER_RHO_W = ("ridge", "best θ", "cancellation", "block-wise", "block-wise θ", "Marchenko–Pastur")


@pytest.mark.parametrize(
    "result",
    [
        *(THEORY[name] for name in THEORY if name not in COVER_RHO_W),
        lambda s, _: stream_choices(s, THETAS, Design()),
        lambda s, _: choice_theory(s, THETAS),
        lambda s, _: no_ld_theory(s, THETAS),
        lambda s, _: limit_r2(s, EVERY_THIRD),
        lambda s, _: threshold_theory(replace(s, rho=0), [0.1]),
        lambda s, other: population_theory([other, s], [1, 1], 0.5),
    ],
)
def test_what_is_derived_for_one_sigma_refuses_a_panel_from_another_population(result):
    with pytest.raises(ValueError, match=r"rho_w = 0\.5 gives the panel other LD"):
        result(replace(S, rho_w=0.5), OTHER)
