from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from selftrain_core import Scenario, simulate
from selftrain_core.estimators import simulated_estimators
from selftrain_core.limits import TooLargeError
from selftrain_core.progress import finish
from selftrain_core.simulation.design import Design
from selftrain_core.simulation.experiments.methods import ENSEMBLE, stream_methods
from selftrain_core.simulation.summaries import picked

pytestmark = pytest.mark.filterwarnings("error")

SMALL = Scenario(p=120, n=600, n_w=60, n_blocks=3)
ARRAYS = ("individual_correlation", "summary_correlation", "true", "summary_true")


def compare(scenario=SMALL, **options):
    return finish(stream_methods(scenario, Design(**{"replicates": 2} | options)))


def test_methods_arrive_one_by_one_and_then_whole_replicates():
    by_done = {step.done: step for step in stream_methods(SMALL, Design(replicates=2))}
    steps, names = list(by_done.values()), tuple(simulated_estimators())
    assert [(step.done, step.total) for step in steps] == [(done, 8) for done in range(1, 9)]
    assert [step.result.models for step in steps] == [
        names[:1],
        names[:2],
        names[:3],
        *[(*names, ENSEMBLE)] * 5,
    ]
    assert [len(step.result.to_frame()) for step in steps] == [1, 2, 3, 5, 5, 5, 5, 10]


def test_a_slow_step_pauses_after_each_fit_with_the_last_result():
    steps = list(stream_methods(SMALL, Design(replicates=1, splits=2)))
    assert [step.done for step in steps] == [1, 2, *[2] * 12, 3, *[3] * 3, 4]
    assert all(step.result is steps[1].result for step in steps[2:14])


@pytest.mark.parametrize("splits", [1, 2])
def test_the_curves_are_those_of_simulate(splits):
    options = {"replicates": 3, "splits": splits, "seed": 5, "replicates_per_panel": 2}
    result = compare(**options)
    for name, estimator in simulated_estimators().items():
        curve, expected = result.curves[name], simulate(SMALL, estimator, **options)
        assert curve.labels == expected.labels
        assert_array_equal(curve.panel, [0, 0, 1])
        assert_array_equal(curve.summary_diverged, expected.summary_diverged)
        for array in ARRAYS:
            assert_allclose(getattr(curve, array), getattr(expected, array), atol=1e-6)


def test_tuned_models_are_each_algorithms_choice_and_never_a_diverged_fit():
    result = compare(replace(SMALL, n_w=10), replicates=4, splits=2)
    for column, (name, curve) in enumerate(result.curves.items()):
        for tuned, true, diverged, choice in (
            (result.individual, curve.true, curve.individual_diverged, curve.individual_choice),
            (result.summary, curve.summary_true, curve.summary_diverged, curve.summary_choice),
        ):
            assert_array_equal(tuned.true[:, column], picked(true, choice))
            assert_array_equal(tuned.diverged[:, column], diverged.sum(axis=1))
            assert not picked(diverged, choice).any()
            if name == "lassosum2":
                assert diverged.any(axis=1).all()


def test_a_sparse_trait_favours_the_nonlinear_methods_and_the_ensemble_follows():
    result = compare(Scenario(p=400, n=1000, n_w=400, n_blocks=8, kappa=0.01, h2=0.5), replicates=8)
    for tuned in (result.individual, result.summary):
        true = dict(zip(result.models, tuned.true.mean(axis=0), strict=True))
        assert min(true["lassosum2"], true["LDpred2"], true[ENSEMBLE]) > 1.15 * true["ridge"]
    assert (result.summary.true.mean(axis=0) > 0.95 * result.individual.true.mean(axis=0))[2:].all()


@pytest.mark.parametrize("splits", [1, 2])
@pytest.mark.parametrize(
    "changes",
    [
        {"rho": 0},
        {"rho": 0.99},
        {"n_blocks": 1},
        {"n_blocks": 120},
        {"p": 131, "n_blocks": 7},
        {"p": 1, "n_blocks": 1},
        {"kappa": 1e-9},
        {"h2": 0.01},
        {"h2": 1},
        {"n_w": 1},
        {"n_w": 10},
        {"n_w": 120},
        {"n_w": 400},
        {"n": 5},
        {"rho": 0.99, "n_w": 10, "h2": 1, "kappa": 1e-9, "n": 10**7},
    ],
    ids=str,
)
def test_corners_give_finite_accuracies_within_the_heritability(changes, splits):
    scenario = replace(SMALL, **changes)
    result = compare(scenario, splits=splits)
    for curve in result.curves.values():
        assert all(np.isfinite(getattr(curve, array)).all() for array in ARRAYS)
    for tuned in (result.individual, result.summary):
        assert ((tuned.true >= 0) & (tuned.true <= scenario.h2 + 1e-9)).all()
    assert not result.blocks_cut


def test_long_blocks_are_reported_as_cut():
    assert next(stream_methods(replace(SMALL, p=501, n_blocks=1), Design())).result.blocks_cut


def test_two_streams_at_once_give_what_each_gives_alone():
    scenarios = [replace(SMALL, p=250, kappa=kappa) for kappa in (0.01, 1)]
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(compare, scenarios))
    for scenario, result in zip(scenarios, together, strict=True):
        assert result.to_frame().equals(compare(scenario).to_frame())


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((None, Design()), TypeError, "^scenario = None"),
        ((SMALL, 3), TypeError, "^design = 3"),
        ((Scenario(), Design(splits=10)), TooLargeError, "55,000. Lower p or splits"),
    ],
)
def test_bad_requests_are_refused_at_the_call(arguments, error, message):
    with pytest.raises(error, match=message):
        stream_methods(*arguments)
