import numpy as np
import pytest
from numpy.testing import assert_allclose

from selftrain_core import RidgePath, Scenario, simulate_ridge
from selftrain_core.simulation.design import Design
from selftrain_core.simulation.engine import finish
from selftrain_core.simulation.splits import stream_splits
from selftrain_core.simulation.validation_size import (
    SIZES,
    ValidationWorth,
    sample_correlations,
    stream_validation_size,
)
from tests.oracles import errors_from

S = Scenario(p=500, n=500, n_w=100, n_blocks=5)


def test_a_pair_of_splits_beats_the_real_hold_out_and_two_single_splits():
    runs = finish(stream_splits(S, [10], Design(replicates=400))).runs
    spread = {plan: np.std(run.summary - run.summary_true) for plan, run in runs.items()}
    assert spread[True, 2] < 0.7 * np.std(runs[True, 2].individual - runs[True, 2].true)
    assert spread[True, 2] < 0.8 * spread[False, 2] < 0.8 * spread[False, 1]
    assert_allclose(runs[True, 4].summary, simulate_ridge(S, [10], replicates=400, splits=4).summary)


def test_sample_correlations_are_those_of_real_people():
    gram, inner, rng = (
        np.array([[4, 1, 0], [1, 1, 0], [0, 0, 0.0]]),
        np.array([1.0, 0.2, 0]),
        np.random.default_rng(0),
    )
    draws = np.array([sample_correlations(rng, inner, gram, np.array([20, 200])) for _ in range(1000)])
    for size, drawn in zip((20, 200), draws.transpose(1, 0, 2), strict=True):
        z = np.arctanh(drawn[:, :2])  # Fisher's transform has a known mean and variance
        rho = np.array([0.5, 0.2])
        assert errors_from(z, np.arctanh(rho) + rho / (2 * (size - 1))) < 4
        assert_allclose(z.std(axis=0), 1 / np.sqrt(size - 3), rtol=4 / np.sqrt(2000))
    assert not draws[:, :, 2].any()


def test_more_real_people_tune_better():
    run = finish(
        stream_validation_size(S, RidgePath(np.geomspace(0.01, 1000, 12)), Design(replicates=60, splits=2))
    )
    assert (run.real <= run.best[:, None] + 1e-12).all()
    assert run.real[:, 0].mean() < run.self_trained.mean() < run.real[:, -1].mean()
    assert 50 < run.break_even < 5000


@pytest.mark.parametrize(("level", "expected"), [(0, 0), (np.log(300), 300), (99, np.inf)])
def test_break_even(level, expected):
    worth = ValidationWorth(np.zeros(1, int), np.log(SIZES)[None], np.array([level]), np.ones(1))
    assert worth.break_even == pytest.approx(expected)
