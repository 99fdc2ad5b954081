"""The experiments on repeated splits, real validation sets and the choice of θ."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from selftrain_core import RidgePath, Scenario, Subset, simulate, simulate_ridge, uncertainty_theory
from selftrain_core.simulation import (
    Design,
    finish,
    stream_choices,
    stream_splits,
    stream_training_shares,
    stream_validation_size,
    summary_regret,
)
from selftrain_core.simulation.experiments.validation_size import break_even, sample_correlations
from selftrain_core.theory import refined_grid
from tests.oracles import errors_from

S = Scenario(p=500, n=500, n_w=100, n_blocks=5)
GRID = np.geomspace(0.01, 1000, 40)


def test_each_way_of_splitting_has_its_predicted_error():
    runs = finish(stream_splits(S, [10], Design(replicates=800))).runs
    for (paired, count), run in runs.items():
        predicted = uncertainty_theory(S, [10], splits=count, paired=paired).sd
        assert_allclose(np.std(run.summary - run.summary_true), predicted, rtol=0.09)
    four = simulate_ridge(S, [10], replicates=20, splits=4)
    assert_allclose(runs[True, 4].summary[:20], four.summary, rtol=1e-4)


def test_a_pair_s_error_hardly_depends_on_the_training_share():
    run = finish(stream_training_shares(S, [10], Design(replicates=400)))
    single, pair = (errors.std(axis=0)[run.shares >= 0.5, 0] for errors in (run.single, run.pair))
    assert single.max() > 3 * single.min() and pair.max() < 1.2 * pair.min()


def test_sample_correlations_are_those_of_real_people():
    gram, inner = np.array([[4, 1, 0], [1, 1, 0], [0, 0, 0.0]]), np.array([1.0, 0.2, 0])
    rng, sizes, rho = np.random.default_rng(0), np.array([3, 20, 200]), np.array([0.5, 0.2])
    draws = np.array([sample_correlations(rng, inner, gram, sizes) for _ in range(2000)])
    for i, size in enumerate(sizes[1:], 1):
        z = np.arctanh(draws[:, i, :2])  # Fisher's transform has a known mean and variance
        assert errors_from(z, np.arctanh(rho) + rho / (2 * (size - 1))) < 4
        assert_allclose(z.std(axis=0), 1 / np.sqrt(size - 3), rtol=4 / np.sqrt(4000))
    three = rng.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], (2000, 3))  # fewer people than columns
    assert errors_from(draws[:, 0, 0] - [np.corrcoef(people.T)[0, 1] for people in three], 0) < 4
    assert not draws[:, :, 2].any()


def test_real_people_break_even_at_the_predicted_worth():
    run = finish(stream_validation_size(S, RidgePath(GRID), Design(replicates=800, splits=2)))
    grid = refined_grid(S, GRID)
    real = [uncertainty_theory(S, grid, validation="correlation", n_v=n).regret for n in run.sizes.tolist()]
    assert_allclose(run.real_regret.mean(axis=0), real, rtol=0.25)
    worth = uncertainty_theory(S, grid, splits=2).worth
    assert run.break_even == pytest.approx(worth, rel=0.25)
    assert uncertainty_theory(S, grid, splits=1).worth < worth / 3  # so the wrong formula would fail


@pytest.mark.parametrize(
    ("lead", "expected"),
    [([0, 1, 2, 3], 0), ([-3, -1, 1, 2], 10**2.5), ([-1, 1, -1, 3], 10**3.25), ([1, 1, 1, -1], np.inf)],
)
def test_break_even_is_the_last_crossing(lead, expected):
    assert break_even(np.array([10, 100, 1000, 10_000]), np.array(lead)) == pytest.approx(expected)


def test_in_a_large_study_regret_follows_the_refined_grid_and_not_the_coarse_one():
    s = Scenario(p=500, n=50_000, n_w=100, n_blocks=2)
    lost = summary_regret(simulate_ridge(s, GRID, replicates=1000)).mean()
    assert lost == pytest.approx(uncertainty_theory(s, refined_grid(s, GRID)).regret, rel=0.25)
    assert lost != pytest.approx(uncertainty_theory(s, GRID).regret, rel=0.5)


def test_a_second_hold_out_chooses_like_the_first_and_independently_of_it():
    result = finish(stream_choices(S, GRID, Design(replicates=1500)))
    run = result.run
    assert errors_from(run.regret(result.second_choice) - run.regret(run.individual_choice), 0) < 3
    first, second = (
        choice - run.true.argmax(axis=1) for choice in (run.individual_choice, result.second_choice)
    )
    assert second.std() == pytest.approx(first.std(), rel=0.1)
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.15
    marginal = simulate(S, Subset(np.ones(S.p, bool)), replicates=20).true[:, 0]
    assert_allclose(result.untuned[:20], marginal, rtol=1e-4)
