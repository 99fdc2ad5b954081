from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from selftrain_core import (
    Scenario,
    cancellation_theory,
    no_ld_theory,
    optimal_theta,
    population_theory,
    ridge_theory,
)
from selftrain_core.model.ar1 import ar1_spectrum
from selftrain_core.model.ar1_spectrum import block_eigenvalues
from selftrain_core.theory import marginal_r2, ridge_optimum
from selftrain_core.theory.printed import printed_corollary_1
from selftrain_core.theory.regimes import regime_map
from tests import oracles

THETAS = np.geomspace(1e-4, 1e6, 41)


def powers(low, high):
    return st.floats(low, high).map(lambda x: int(10**x))


@st.composite
def scenarios(draw):
    p = draw(powers(0, 7))
    return Scenario(
        h2=draw(st.floats(0.01, 1)),
        p=p,
        n=draw(powers(1, 7)),
        n_w=draw(powers(0, 7)),
        rho=draw(st.sampled_from([0, 0.01, 0.5, 0.9, 0.99, 0.999])),
        n_blocks=int(p ** draw(st.floats(0, 1))),
    )


@pytest.mark.parametrize(("size", "rho"), list(product([1, 2, 7, 300], [0.01, 0.6, 0.999])))
def test_block_eigenvalues_are_those_of_the_dense_block(size, rho):
    dense = np.linalg.eigvalsh(oracles.sigma(Scenario(p=size, rho=rho, n_blocks=1)))
    assert_allclose(block_eigenvalues(size, rho), dense[::-1], rtol=1e-8)


@pytest.mark.parametrize(
    ("size", "rho"), [(70, 0.1), (400, 0.9), (3000, 0.99), (50_000, 0.99), (90_000, 0.999)]
)
def test_short_rule_sums_like_all_the_eigenvalues(size, rho):
    lam, rule = block_eigenvalues(size, rho), ar1_spectrum(size, rho, 1)
    assert len(rule.values) < 120
    for mu, power in product([1e-4, 1, 1e6], [1, 2, 3]):
        expected = np.sum(lam**power / (lam + mu) ** 2)
        assert rule.trace(rule.values**power / (rule.values + mu) ** 2) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("n_w", "rho", "n_blocks"), list(product([20, 103, 500], [0.3, 0.99], [1, 7, 60])))
def test_theorem_1_matches_dense_matrices(n_w, rho, n_blocks):
    s = Scenario(p=103, n=200, n_w=n_w, rho=rho, n_blocks=n_blocks)
    thetas = [1e-4, 1, 1e6]
    dense = [
        oracles.theorem_3(s, oracles.tau_and_d(s, t)[1], oracles.pair(s, t, t, oracles.sigma(s)))
        for t in thetas
    ]
    assert_allclose(ridge_theory(s, thetas), dense, rtol=1e-8)


@given(scenarios())
def test_corollary_1_is_theorem_1_without_ld(s):
    for independent in (replace(s, rho=0), replace(s, n_blocks=s.p)):
        assert_allclose(ridge_theory(independent, THETAS), no_ld_theory(s, THETAS), rtol=1e-9)
        assert optimal_theta(independent) == np.inf
        assert marginal_r2(independent) == pytest.approx(s.h2 / (1 + s.p / (s.n_tr * s.h2)))


@given(scenarios())
def test_accuracy_is_bounded_and_the_optimum_is_its_maximum(s):
    curve, (theta, best) = ridge_theory(s, THETAS), ridge_optimum(s)
    assert (curve > 0).all()
    assert curve.max() <= best * (1 + 1e-9) <= s.h2 * (1 + 1e-8)
    assert np.isfinite(theta) != s.ld.is_identity
    if 1e-8 <= theta <= 1e12:
        assert ridge_theory(s, theta)[0] == pytest.approx(best, rel=1e-8)


def test_the_higher_of_two_peaks_is_the_optimum():
    s = Scenario(h2=0.86, n=5_000_000, p=20, n_w=222, rho=0.999, n_blocks=1)
    grid = np.geomspace(1e-3, 1e6, 2000)
    curve = ridge_theory(s, grid)
    assert np.sum((curve[1:-1] > curve[:-2]) & (curve[1:-1] > curve[2:])) == 2
    assert optimal_theta(s) == pytest.approx(grid[curve.argmax()], rel=0.02)


@given(scenarios())
def test_algorithm_1_cancels_the_leakage_and_less_noise_overfits(s):
    exact, none = cancellation_theory(s, THETAS), cancellation_theory(s, THETAS, noise_scale=0)
    assert_allclose(exact.net, exact.signal, rtol=1e-12)
    assert_allclose(exact.summary_correlation**2, ridge_theory(s, THETAS), rtol=1e-9)
    assert (none.summary_correlation > exact.summary_correlation).all()


def test_corollary_1_as_printed_is_not_an_accuracy():
    s = Scenario(n=500, p=500, n_w=100, rho=0)
    assert printed_corollary_1(s, np.array([100.0]))[0] == pytest.approx(9.845, abs=0.001)
    assert no_ld_theory(s, 100)[0] == pytest.approx(0.312, abs=0.0005)


def test_regime_map_holds_each_cells_optimum():
    found = regime_map([[Scenario(), Scenario(rho=0)], [None, Scenario(h2=0.4, p=10_000)]])
    assert_allclose(found.theta, [[18.825, np.inf], [np.nan, 69.725]], rtol=1e-4)
    assert found.gain[0, 1] == 0
    assert found.gain[0, 0] == pytest.approx(-np.diff(ridge_theory(Scenario(), [18.825, 1e12]))[0])
    assert list(found.to_frame().row) == [0, 0, 1, 1]


def test_an_infinite_penalty_is_the_marginal_estimator_in_every_theory():
    s, other = Scenario(p=200, n=300, n_w=50, n_blocks=4), Scenario(p=200, n=900, rho=0.5, n_blocks=5)
    marginal = oracles.theorem_3(s, np.eye(s.p), oracles.sigma(s))
    assert ridge_theory(s, np.inf) == pytest.approx(marginal, rel=1e-12)
    assert cancellation_theory(s, np.inf).summary_correlation ** 2 == pytest.approx(marginal, rel=1e-12)
    plain = Scenario(rho=0)
    for theory in (ridge_theory, no_ld_theory):
        assert theory(plain, optimal_theta(plain)) == pytest.approx(0.8 / (1 + 5000 / 3200), rel=1e-12)
    both, large = (population_theory([s, other], [theta, 1], 0.8) for theta in (np.inf, 1e9))
    assert both.member_r2[0] == pytest.approx(marginal) and both.r2 == pytest.approx(large.r2)
    assert both.thetas[0] == np.inf
    assert both.weights[0] / both.weights[1] == pytest.approx(large.weights[0] / large.weights[1] / 1e9)
