"""Ridge that is fitted block by block, or on a panel from another population."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from selftrain_core import (
    BlockRidge,
    RidgePath,
    Scenario,
    Threshold,
    cancellation_theory,
    expected_r2,
    optimal_theta,
    ridge_theory,
    simulate,
    simulate_cancellation,
    simulate_ridge,
    uncertainty_theory,
)
from selftrain_core.simulation import Design, stream_accuracy
from tests import oracles

THETAS = np.array([0.03, 1, 30])
UNEQUAL = Scenario(h2=0.6, kappa=0.5, p=243, n=600, n_w=100, rho=0.8, n_blocks=4)


@pytest.mark.parametrize("blockwise", [False, True])
@pytest.mark.parametrize(
    ("p", "n_blocks", "rho", "rho_w"),
    [
        (47, 4, 0.8, None),
        (47, 4, 0.8, 0.95),
        (47, 30, 0.9, 0.3),  # blocks of one and two variants
        (41, 2, 0, 0.9),
        (41, 2, 0.999, 0),
        (41, 2, 0.99, 0.999),
        (201, 2, 0.3, 0.6),  # long enough for the integral over angles
    ],
)
def test_the_limits_are_those_of_dense_matrices(p, n_blocks, rho, rho_w, blockwise):
    s = Scenario(p=p, n_blocks=n_blocks, rho=rho, rho_w=rho_w, n=150, n_w=15)
    terms = cancellation_theory(s, THETAS, noise_scale=0.7, blockwise=blockwise)
    found = [ridge_theory(s, THETAS, blockwise=blockwise), terms.summary_correlation]
    found += [terms.signal, terms.leakage, terms.compensatory]
    assert_allclose(
        np.transpose(found), [oracles.ridge_limits(s, t, blockwise, 0.7) for t in THETAS], rtol=1e-7
    )


def test_equal_blocks_multiply_the_panel_by_their_number():
    s = Scenario()
    larger = replace(s, n_w=s.n_w * s.n_blocks)
    assert_allclose(ridge_theory(s, THETAS, blockwise=True), ridge_theory(larger, THETAS), rtol=1e-10)
    assert optimal_theta(s, blockwise=True) == pytest.approx(optimal_theta(larger), rel=1e-6)


def test_no_penalty_beats_the_best_one():
    rng, grid = np.random.default_rng(0), np.append(np.geomspace(1e-8, 1e12, 199), np.inf)
    for _ in range(40):
        p, n, n_w = (10 ** rng.uniform(1.5, 7, 3)).astype(int).tolist()
        rho, rho_w = rng.choice([0, 0.5, 0.9, 0.99], 2).tolist()
        s = Scenario(p=p, n=n, n_w=n_w, rho=rho, rho_w=rho_w, n_blocks=int(p ** rng.random()))
        for blockwise in False, True:
            best = ridge_theory(s, optimal_theta(s, blockwise=blockwise), blockwise=blockwise)[0]
            assert best >= ridge_theory(s, grid, blockwise=blockwise).max() * (1 - 1e-9)
    assert optimal_theta(Scenario(rho=0), blockwise=True) == np.inf


def test_a_wrong_norm_is_the_whole_error_of_the_claim_when_the_leak_is_put_back():
    s = replace(UNEQUAL, rho_w=0.5, n=10**7)  # so many people leave no leak
    terms = cancellation_theory(s, THETAS)
    assert_allclose(terms.summary_correlation**2 * terms.norm_ratio, ridge_theory(s, THETAS), rtol=1e-3)
    assert terms.norm_ratio.max() < 0.9 and (cancellation_theory(UNEQUAL, THETAS).norm_ratio == 1).all()


@pytest.mark.parametrize("rho_w", [None, 0.6, 0.95])
def test_explicit_genotypes_land_on_the_true_and_the_claimed_limits(rho_w):
    s, estimators = replace(UNEQUAL, rho_w=rho_w), [RidgePath(THETAS), BlockRidge(THETAS)]
    run = simulate(s, estimators, replicates=60, replicates_per_panel=1, genotypes="gaussian")
    true = np.concatenate([ridge_theory(s, THETAS, blockwise=blockwise) for blockwise in (False, True)])
    assert oracles.errors_from(run.true, true, 0.02 * true) < 3
    for validation in "summary", "individual":
        expected = np.concatenate([expected_r2(s, one, validation=validation) for one in estimators])
        assert oracles.errors_from(getattr(run, validation), expected, 0.02 * expected) < 3
    assert oracles.errors_from(run.true[:, 3:], true[:3], 0.02 * true[:3]) > 4  # the other fit's limit fails
    assert rho_w is None or oracles.errors_from(run.summary, true, 0.02 * true) > 6


@pytest.mark.parametrize("blockwise", [False, True])
def test_the_terms_that_no_longer_cancel_land_on_their_limits(blockwise):
    s = replace(UNEQUAL, rho_w=0.95)
    limit = cancellation_theory(s, THETAS, blockwise=blockwise)
    run = simulate_cancellation(s, THETAS, replicates=100, replicates_per_panel=1, blockwise=blockwise)
    for name in "dependence", "compensatory", "net":
        assert oracles.errors_from(getattr(run, name), getattr(limit, name), 0.02 * getattr(limit, name)) < 3
    assert oracles.errors_from(run.net, limit.signal) > 10


@pytest.mark.parametrize("s", [UNEQUAL, replace(UNEQUAL, n_w=40), replace(UNEQUAL, n_w=3, n_blocks=50)])
def test_block_ridge_solves_each_block_s_own_equations(s):
    class Plain(BlockRidge):
        def fit(self, training):
            w, same_block = training.panel.genotypes, oracles.sigma(s) > 0
            ld = w.T @ w / len(w) * same_block
            return self.weights_of(
                np.stack([np.linalg.solve(ld + t * np.eye(s.p), training.r.T).T for t in THETAS], 1)
            )

    options = {"replicates": 3, "splits": 3, "noise": "separate_panel", "norm": "training_panel"}
    plain = simulate(s, Plain(THETAS), **options)
    for estimators in BlockRidge(THETAS), [BlockRidge(THETAS), Threshold([1])]:  # stored forms, then weights
        run = simulate(s, estimators, **options)
        for name in "summary", "individual", "true":
            assert_allclose(getattr(run, name)[:, :3], getattr(plain, name), rtol=1e-6)


def test_block_wise_forms_serve_a_new_heritability_and_size():
    simulate_ridge(UNEQUAL, [*THETAS, np.inf], replicates=4, blockwise=True)
    moved, design = replace(UNEQUAL, h2=0.2, n=9000), Design(replicates=4)
    assert stream_accuracy(moved, [BlockRidge([*THETAS, np.inf])], design).is_stored()
    assert not stream_accuracy(moved, [RidgePath([*THETAS, np.inf])], design).is_stored()


@pytest.mark.parametrize(
    "options", [{}, {"splits": 2}, {"splits": 2, "noise": "separate_panel", "norm": "separate_panel"}]
)
def test_block_wise_error_and_regret_are_those_of_simulation(options):
    s, thetas = Scenario(p=603, n=1500, n_w=100, n_blocks=10, h2=0.6, kappa=1), np.geomspace(0.01, 1000, 40)
    theory = uncertainty_theory(s, thetas, blockwise=True, **options)
    run = simulate(s, BlockRidge(thetas), replicates=300, replicates_per_panel=10, **options)
    assert_allclose((run.summary - run.summary_true).std(axis=0), theory.sd, rtol=0.15)
    regret = run.summary_true.max(axis=1) - run.summary_true[np.arange(300), run.summary_choice]
    assert oracles.errors_from(regret, theory.regret, 0.05 * theory.regret) < 3


def test_a_block_wise_scale_model_keeps_the_panel_the_block_size_and_the_limit():
    s = Scenario(p=1_054_330, n=300_000, n_w=503, n_blocks=1700, rho=0.945)
    small = s.scaled(5000, blockwise=True)
    assert (small.n_w, small.n_blocks, small.p, small.n) == (503, 8, 4962, 1412)
    assert_allclose(*(ridge_theory(one, THETAS, blockwise=True) for one in (s, small)), rtol=1e-3)
    shrunk_panel = ridge_theory(s.scaled(5000), 1, blockwise=True)  # the rule for the paper's ridge
    assert shrunk_panel != pytest.approx(ridge_theory(s, 1, blockwise=True), rel=0.01)


def test_a_block_wise_study_past_the_limits_is_told_how_to_scale_and_that_model_is_accepted():
    s = Scenario(p=10**6, n=10**6, n_blocks=20_000, n_w=3100)
    with pytest.raises(ValueError, match="Add blockwise=True for BlockRidge"):
        simulate(s, BlockRidge(1))
    true = simulate(s.scaled(3100, blockwise=True), BlockRidge(1), replicates=10).true
    assert oracles.errors_from(true, ridge_theory(s, 1, blockwise=True)) < 3
    with pytest.raises(ValueError, match="pass fewer blocks"):
        simulate_ridge(Scenario.from_ld([np.eye(100)] * 31, n_w=3100), 1)
