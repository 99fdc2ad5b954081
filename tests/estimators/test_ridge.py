from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from selftrain_core import (
    Ensemble,
    LinearEstimator,
    Ridge,
    RidgePath,
    Scenario,
    Subset,
    ensemble_theory,
    limit_r2,
    optimal_theta,
    ridge_theory,
    simulate,
    simulate_populations,
)
from selftrain_core.estimators.base import Training
from selftrain_core.model.panel import Panel
from tests import oracles

THETAS = np.array([1e-4, 1e-2, 1, 100, 1e6, np.inf])


@pytest.mark.parametrize(
    ("n_w", "rho", "tied"), list(product([1, 30, 119, 120, 400], [0, 0.99], [False, True]))
)
def test_path_matches_brute_force(n_w, rho, tied):
    s, rng = Scenario(p=120, rho=rho, n_blocks=7), np.random.default_rng(0)
    cov = oracles.sigma(s)
    w, r, v = (rng.standard_normal((rows, s.p)) @ np.linalg.cholesky(cov).T for rows in (n_w, 3, 3))
    if tied:
        w[:3], w[:, :3] = w[0], 0
    panel = Panel(w, s.ld.edges)
    fits = RidgePath(THETAS).fit(Training(r, 100, panel, (0, 1, 2)))
    solved = [np.linalg.solve(w.T @ w / n_w + t * np.eye(s.p), r.T).T for t in THETAS[:-1]]
    beta, scale = np.stack([*solved, r], axis=1), np.r_[THETAS[:-1], 1][:, None]
    assert_allclose(fits.inner(v), np.einsum("rcp,rp->rc", beta, v), rtol=1e-6)
    assert_allclose(fits.norm(s.ld), np.einsum("rcp,pq,rcq->rc", beta, cov, beta), rtol=1e-6)
    assert_allclose(fits.norm(panel), ((beta @ w.T) ** 2).mean(axis=-1), rtol=1e-6)
    assert_allclose(fits.beta * scale, beta * scale, atol=1e-7)
    assert_allclose(Ridge(1).apply(r, w), beta[:, 2], atol=1e-9)


@pytest.mark.parametrize("rho", [0, 1e-9])
def test_ridge_takes_the_best_penalty_without_ld(rho):
    s = Scenario(rho=rho)
    assert limit_r2(s, Ridge(optimal_theta(s))) == pytest.approx(ridge_theory(s, np.inf)[0])


class Halved(LinearEstimator):
    def apply(self, r, genotypes):
        return r / 2

    def equivalents(self, scenario, sigma, variants):
        return np.eye(len(sigma)) / 2, sigma / 4


@pytest.mark.parametrize("other", [Ridge(0.5), Subset(np.arange(60) % 3 == 0), Halved()])
def test_an_infinite_penalty_is_the_marginal_estimator_in_theory(other):
    s = Scenario(p=60, n=100, n_w=30, n_blocks=3)
    infinite, marginal = (ensemble_theory(s, [m, other]) for m in (Ridge(np.inf), Subset(np.ones(60))))
    assert_allclose(infinite.signal, marginal.signal, rtol=1e-6)
    assert_allclose(infinite.gram, marginal.gram, rtol=1e-6)


@pytest.mark.parametrize("n_w", [30, 200])
def test_an_infinite_penalty_is_the_marginal_estimator_in_simulation(n_w):
    s, everything = Scenario(p=60, n=100, n_w=n_w, n_blocks=3), Subset(np.ones(60))
    sums = [Ensemble([member, Ridge(1)]) for member in (Ridge(np.inf), everything)]
    plain = simulate(s, [everything, *sums], replicates=3)
    assert_allclose(plain.summary[:, 1], plain.summary[:, 2])
    stored = simulate(s, RidgePath([1, np.inf]), replicates=3)
    assert_allclose(stored.summary[:, 1], plain.summary[:, 0])
    alone = simulate_populations([s], [np.inf], 1, replicates=3)
    assert_allclose(alone.individual.true_r2, plain.true[:, 0])


@pytest.mark.parametrize(("p", "n_blocks"), [(23, 1), (23, 4), (23, 23), (24, 2), (150, 3), (160, 1)])
def test_ld_operator_is_the_dense_matrix(p, n_blocks):
    s = Scenario(p=p, n_blocks=n_blocks)
    assert_allclose(s.ld.apply(np.eye(p)), oracles.sigma(s), atol=1e-14)
    rows = np.random.default_rng(0).standard_normal((p, 100)).T  # stored variant by variant, as panels are
    assert_allclose(s.ld.apply(rows), rows @ oracles.sigma(s), atol=1e-12)
    assert_allclose(s.ld.root(rows), s.ld.root(rows.copy(order="C")), atol=1e-12)
    assert_allclose(s.ld.root(np.eye(p)).T, np.linalg.cholesky(oracles.sigma(s)), atol=1e-14)
