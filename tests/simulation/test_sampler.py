from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import ks_2samp

from selftrain_core import RidgePath, Scenario, Threshold, simulate, simulate_ridge
from selftrain_core.simulation import engine, finish, stream_accuracy
from selftrain_core.simulation.design import GENOTYPES, NOISES, NORMS, Design
from selftrain_core.simulation.draws import genotype_matrix
from selftrain_core.simulation.experiments.walkthrough import walk_through
from selftrain_core.simulation.store import STORE
from selftrain_core.simulation.study import draw_studies
from tests import oracles

S = Scenario(p=61, n=120, n_w=30, n_blocks=4)


@pytest.mark.parametrize(("h2", "people"), [(0.3, 3), (0.9, 40), (1.0, 10)])
def test_fast_statistics_are_distributed_like_those_of_a_formed_x(h2, people):
    s = Scenario(p=7, n_blocks=2, rho=0.7, h2=h2, kappa=0.5, n=2 * people, train_fraction=0.5)
    rng, draws, cov = np.random.default_rng(0), 10_000, oracles.sigma(s)
    (study,) = draw_studies([s], Design(), range(draws))
    x = rng.standard_normal((draws, people, 7)) @ np.linalg.cholesky(cov).T
    y = (x @ study.beta[:, :, None])[:, :, 0] + np.sqrt(1 - h2) * rng.standard_normal((draws, people))

    def views(xy, yy):
        along = (xy * study.beta).sum(axis=1)
        return np.c_[xy, yy, along / yy, (xy**2).sum(axis=1) / yy, xy[:, 0] * xy[:, 5]].T

    formed = views(np.einsum("dnp,dn->dp", x, y), (y**2).sum(axis=1))
    for group in study.real_split:
        for fast, slow in zip(views(people * group.r, people * group.var_y[:, 0]), formed, strict=True):
            assert ks_2samp(fast.round(9), slow.round(9)).pvalue > 0.0002


@pytest.mark.parametrize(
    "corner",
    [{}, {"h2": 1, "n": 5}, {"h2": 0.01, "rho": 0}, {"kappa": 1e-9, "rho": 0.99, "n_w": 20}, {"n_w": 45}],
    ids=str,
)
def test_accuracies_are_distributed_like_the_explicit_engines(corner):
    """The fast run is on stored forms that another h² and n built. At n_w = 45 it has Bartlett panels."""
    s = Scenario(**{"p": 21, "n": 40, "n_w": 10, "n_blocks": 2} | corner)
    run = partial(simulate, estimators=RidgePath([0.1, 10]), replicates=500, replicates_per_panel=1)
    run(replace(s, h2=0.5, n=1000), seed=1)
    stored = stream_accuracy(
        s, [RidgePath([0.1, 10])], Design(replicates=500, replicates_per_panel=1, seed=1)
    )
    assert stored.is_stored()
    fast = finish(stored)
    slow = run(s, seed=2, genotypes="gaussian")
    for name, column in product(("individual", "summary", "true"), (0, 1)):
        assert ks_2samp(getattr(fast, name)[:, column], getattr(slow, name)[:, column]).pvalue > 0.001


@pytest.mark.parametrize("kind", GENOTYPES)
def test_genotypes_have_covariance_sigma(kind):
    s = Scenario(p=12, n_blocks=2, rho=0.6)
    x = genotype_matrix(np.random.default_rng(0), s.ld, 100_000, kind)
    assert oracles.errors_from(x[:, :, None] * x[:, None], oracles.sigma(s)) < 4.5


def test_effects_have_the_set_heritability_and_at_least_one_is_causal():
    (study,) = draw_studies([Scenario(p=61, n_w=5, n_blocks=4, kappa=1e-9, h2=0.3)], Design(), range(20))
    assert_array_equal((study.beta != 0).sum(axis=1), 1)
    assert_allclose(np.einsum("rp,pq,rq->r", study.beta, oracles.sigma(S), study.beta), 0.3)


def test_results_depend_on_the_seed_and_not_on_batches_or_the_cache(monkeypatch):
    options = {"replicates": 12, "replicates_per_panel": 5, "splits": 2}
    first = simulate_ridge(S, [0.1, 1], **options)
    monkeypatch.setattr(engine, "_BATCH_ENTRIES", 1)
    STORE.forget_panels()
    STORE.forget_forms()
    assert_allclose(simulate_ridge(S, [0.1, 1], **options).summary, first.summary, rtol=1e-9)
    assert not np.allclose(simulate_ridge(S, [0.1, 1], seed=1, **options).summary, first.summary)
    assert list(first.panel) == [0] * 5 + [1] * 5 + [2] * 2
    assert_array_equal(first.to_frame().query("replicate == 3").summary, first.summary[3])


def test_the_walkthrough_is_the_simulations_last_replicate():
    step = walk_through(S, 2.0, Design(replicates=7, replicates_per_panel=1))
    run = simulate_ridge(S, [2.0], replicates=7, replicates_per_panel=1)
    assert step.summary_r2 == pytest.approx(run.summary[-1, 0])
    assert_allclose(step.s_tr + step.s_v, step.s)
    assert_allclose(step.s_tr, 0.8 * step.s + step.noise)


CORNERS = [
    {"rho": 0},
    {"rho": 0.99},
    {"n_blocks": 1},
    {"n_blocks": 61},
    {"kappa": 1e-9},
    {"kappa": 1},
    {"h2": 0.01},
    {"h2": 1},
    {"n_w": 1},
    {"n_w": 60, "rho": 0.99},
    {"n_w": 61, "rho": 0.99},
    {"n": 3},
    {"n": 10**7},
    {"p": 1, "n_blocks": 1},
]


@pytest.mark.parametrize("corner", CORNERS)
def test_every_corner_gives_accuracies(corner):
    s = Scenario(**vars(S) | corner)
    estimators = [RidgePath(np.geomspace(1e-4, 1e6, 11)), Threshold([1e-30, 1], clump_r2=0.2)]
    for noise, norm in zip(NOISES, NORMS * 2, strict=True):
        run = simulate(s, estimators, replicates=3, noise=noise, norm=norm)
        assert np.isfinite([run.summary, run.individual]).all()
        assert (run.true[:, :11] > 0).all()
        assert max(run.true.max(), run.summary_true.max()) <= s.h2 * (1 + 1e-6)
