"""Each limit against simulation.

A mean must lie within 4 standard errors of its limit, after an allowance of 0.004 for finite p and, for a
validation accuracy, 1/n_v for squaring a noisy number. Every replicate draws its own panel.
"""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from selftrain_core import (
    Ensemble,
    Ridge,
    RidgePath,
    Scenario,
    Subset,
    Threshold,
    cancellation_theory,
    ensemble_theory,
    limit_r2,
    population_theory,
    ridge_theory,
    simulate,
    simulate_ridge,
    threshold_theory,
)
from selftrain_core.progress import finish
from selftrain_core.simulation import store
from selftrain_core.simulation.design import Design
from selftrain_core.simulation.experiments.cancellation import stream_terms
from selftrain_core.simulation.experiments.combination import stream_ensemble, stream_populations
from selftrain_core.theory.printed import printed_corollary_1, printed_theorem_2, printed_theorem_4
from tests.oracles import errors_from

S = Scenario(h2=0.8, kappa=0.5, n=1500, p=600, n_w=150, rho=0.7, n_blocks=10)
THETAS = np.array([0.01, 0.3, 3, 100])
RUN = {"replicates": 200, "replicates_per_panel": 1}
FINITE_P = 0.004


@pytest.fixture(scope="module", autouse=True)
def room_for_every_panel():
    """Most tests use the same 200 panels of S, which are then drawn and decomposed once."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(store, "_MOST_PANEL_BYTES", 500_000_000)
        yield
    store.STORE.forget_panels()


def assert_lands(run, theory, s=S):
    assert errors_from(run.true, theory, FINITE_P) < 4
    assert errors_from(run.individual, theory, FINITE_P + 1 / s.n_v) < 4
    assert errors_from(run.summary, theory, FINITE_P + 1 / s.n_v) < 4


@pytest.mark.parametrize("n_w", [60, 300, 600])
@pytest.mark.parametrize("rho", [0, 0.7])
def test_ridge_with_panels_below_at_and_above_p(n_w, rho):
    s = replace(S, p=300, n=750, n_w=n_w, rho=rho)
    run = simulate_ridge(s, THETAS, replicates=120, replicates_per_panel=1)
    assert_lands(run, ridge_theory(s, THETAS), s)
    assert errors_from(run.true, printed_corollary_1(s, THETAS), FINITE_P) > 100


@pytest.mark.parametrize(
    "options",
    [
        {"entries": "rademacher"},
        {"entries": "uniform"},
        {"splits": 4},
        {"noise": "separate_panel", "norm": "separate_panel", "splits": 2},
        {"genotypes": "genotype", "replicates": 80},
        {"genotypes": "heavy_tailed", "replicates": 80},
    ],
)
def test_what_should_not_matter(options):
    assert_lands(simulate(S, RidgePath(THETAS), **RUN | options), ridge_theory(S, THETAS))


@pytest.mark.parametrize(("noise", "c"), [("population", 0.5), ("population", 1.5), ("none", 0)])
def test_wrong_noise_misleads_as_predicted(noise, c):
    run = simulate(S, RidgePath(THETAS), noise=noise, noise_scale=c, **RUN)
    predicted = cancellation_theory(S, THETAS, noise_scale=c).summary_correlation
    assert errors_from(run.summary_correlation, predicted, FINITE_P) < 4
    assert errors_from(run.summary_correlation, np.sqrt(ridge_theory(S, THETAS)), FINITE_P) > 10


def test_the_training_panel_inflates_and_rank_one_noise_scatters():
    plain, shared, rank_one = (
        simulate_ridge(S, THETAS, noise=n, **RUN) for n in ("population", "training_panel", "rank_one")
    )
    assert shared.summary[:, 0].mean() > 1.5 * plain.summary[:, 0].mean()
    assert rank_one.summary[:, 2].std() > 2 * plain.summary[:, 2].std()
    assert simulate(S, Ridge(0.01), norm="training_panel", replicates=5).summary.min() > 100


@pytest.mark.parametrize("c", [1, 0.5])
def test_terms(c):
    terms = finish(stream_terms(S, THETAS, Design(noise_scale=c, **RUN)))
    limit = cancellation_theory(S, THETAS, noise_scale=c)
    for name, expected in [
        *((n, getattr(limit, n)) for n in ("dependence", "compensatory", "net")),
        ("summary", limit.net),
        ("individual", limit.signal),
    ]:
        assert errors_from(getattr(terms, name), expected, 0.005 * expected) < 4


def test_theorem_2_holds_and_its_printed_form_fails():
    subset = Subset(np.arange(S.p) % 3 == 0)
    run = simulate(S, subset, **RUN)
    assert_lands(run, limit_r2(S, subset))
    assert errors_from(run.true, printed_theorem_2(S, subset), FINITE_P) > 20


def test_theorem_4_holds_and_its_printed_form_fails():
    twice, mixed = (
        Ensemble([Ridge(0.3), Ridge(0.3)]),
        Ensemble([Ridge(0.1), Ridge(1), Subset(np.arange(S.p) < 200)]),
    )
    run = simulate(S, [twice, mixed], **RUN)
    assert_lands(run, [limit_r2(S, twice), limit_r2(S, mixed)])
    assert errors_from(run.true[:, 0], printed_theorem_4(S, 0.3, np.array(0.5)), FINITE_P) > 10


@pytest.mark.parametrize("kappa", [0.05, 1])
def test_thresholds_without_ld(kappa):
    s, p_values = replace(S, p=4000, n=8000, n_w=2, rho=0, kappa=kappa), [1e-4, 0.01, 0.3, 1]
    assert_lands(simulate(s, Threshold(p_values), **RUN), threshold_theory(s, p_values), s)


def test_both_algorithms_weigh_an_ensemble_like_theory():
    members = [Subset(np.arange(S.p) < 300), Subset(np.arange(S.p) >= 300), Ridge(0.3)]
    run, limit = finish(stream_ensemble(S, members, Design(**RUN))), ensemble_theory(S, members)
    for algorithm in (run.individual, run.summary):
        assert_allclose(algorithm.weights.mean(axis=0), limit.weights, atol=0.03)
        assert errors_from(algorithm.true_r2, limit.r2, 0.01) < 4  # choosing three weights costs about 2/n_v


@pytest.mark.parametrize("r_g", [0.8, 0, -0.5])
def test_theorem_5(r_g):
    pair = [replace(S, h2=0.5, n=1000), replace(S, h2=0.6, n=4000, n_w=100, rho=0.4, n_blocks=7)]
    run = finish(stream_populations(pair, [1, 0.5], r_g, Design(**RUN)))
    weights = np.array([[1, 0], [0.7, 0.3], [0.4, 0.6], [0, 1]])
    theory = population_theory(pair, [1, 0.5], r_g).r2_at(weights)
    assert errors_from(run.individual.true.combined(weights).r2, theory, FINITE_P) < 4
    for algorithm in (run.individual, run.summary):
        assert errors_from(algorithm.r2_at(weights), theory, FINITE_P + 1 / pair[0].n_v) < 4


def test_joint_tuning_keeps_one_penalty_for_each_population():
    trio = [S, replace(S, n=6000), replace(S, rho=0.3)]
    fixed, joint = (
        finish(stream_populations(trio, [0.01] * 3, 0.7, Design(replicates=20), grid))
        for grid in (None, [1, 10])
    )
    assert joint.by_group(joint.summary.weights > 0).max() == 1
    assert joint.summary.true_r2.mean() > fixed.summary.true_r2.mean() + 0.02
