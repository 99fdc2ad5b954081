import numpy as np
import pytest

from selftrain_core import (
    Ensemble,
    Ridge,
    RidgePath,
    Scenario,
    Subset,
    Threshold,
    cancellation_theory,
    limit_r2,
    optimal_theta,
    population_theory,
    ridge_theory,
    simulate,
    simulate_populations,
    simulate_ridge,
)
from selftrain_core.limits import TooLargeError
from selftrain_core.simulation.size import check_panels, check_size

S = Scenario(p=40, n=100, n_w=20, n_blocks=2)
OUT_OF_RANGE = {
    "h2": [0, 1.1],
    "kappa": [0, 2],
    "n": [1, 10**7 + 1],
    "p": [0, 10**7 + 1],
    "n_w": [0, -5],
    "rho": [-0.1, 1],
    "n_blocks": [0, 5001],
    "train_fraction": [0, 1, 0.99999],
}


@pytest.mark.parametrize("name", OUT_OF_RANGE)
def test_scenario_names_the_bad_parameter(name):
    for value in OUT_OF_RANGE[name]:
        with pytest.raises(ValueError, match=f"^{name} = "):
            Scenario(**{name: value})
    for value in (float("nan"), float("inf"), "1", None, True, [1], 10**400):
        with pytest.raises((TypeError, ValueError), match=f"^{name} = "):
            Scenario(**{name: value})


def test_numpy_scalars_are_numbers():
    assert Scenario(p=np.int64(5000), h2=np.float64(0.8)) == Scenario()


@pytest.mark.parametrize("function", [ridge_theory, cancellation_theory, simulate_ridge])
@pytest.mark.parametrize(
    "thetas", [[], [0], [-1], [np.nan], [-np.inf], ["a"], None, [[1, 2]], [[1], [1, 2]], [True]]
)
def test_bad_penalties(function, thetas):
    with pytest.raises((TypeError, ValueError), match=r"^thetas"):
        function(S, thetas)


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("scenario", lambda: optimal_theta({"h2": 0.5})),
        ("scenario", lambda: simulate_ridge(None, [1])),
        ("replicates", lambda: simulate_ridge(S, [1], replicates=0)),
        ("replicates", lambda: simulate_ridge(S, [1], replicates=10**6)),
        ("replicates_per_panel", lambda: simulate_ridge(S, [1], replicates_per_panel=2.5)),
        ("seed", lambda: simulate_ridge(S, [1], seed=-1)),
        ("noise", lambda: simulate_ridge(S, [1], noise="white")),
        ("splits", lambda: simulate_ridge(S, [1], splits=0)),
        ("thetas", lambda: simulate_ridge(S, np.ones(5000))),
        ("paired", lambda: simulate(S, Ridge(1), paired="no")),
        ("estimators", lambda: simulate(S, [1.0])),
        ("noise_scale", lambda: cancellation_theory(S, [1], noise_scale=np.nan)),
        ("theta", lambda: Ridge([1, 2])),
        ("mask", lambda: Subset([0, 5, 10])),
        ("mask", lambda: limit_r2(S, Subset([True]))),
        ("p_values", lambda: Threshold([0])),
        ("weights", lambda: Ensemble([Ridge(1)], [0.5, 0.5])),
        ("weights", lambda: Ensemble([Ridge(1), Ridge(2)], [-1, 2])),
        ("members", lambda: Ensemble([RidgePath([1, 2])])),
        ("populations", lambda: population_theory([S, Scenario()], [1, 1], 0.5)),
        ("thetas", lambda: population_theory([S, S], [1], 0.5)),
        ("r_g", lambda: population_theory([S, S], [1, 1], 1.5)),
        ("r_g", lambda: population_theory([S, S], [1, 1], "high")),
        ("r_g", lambda: population_theory([S, S], [1, 1], [[1, 0.5], [0.4, 1]])),
        ("r_g", lambda: population_theory([S, S], [1, 1], np.eye(3))),
        ("r_g is not positive semi-definite", lambda: population_theory([S] * 3, [1] * 3, -0.9)),
    ],
)
def test_other_arguments_are_named(name, call):
    with pytest.raises((TypeError, ValueError), match=name):
        call()


def test_simulation_limits():
    largest = Scenario(p=20_000, n_w=2000, n=10**7)
    check_size(largest)
    check_panels([largest] * 3)
    with pytest.raises(ValueError, match="p up to 100,000, and it is 10,000,000"):
        simulate_ridge(Scenario(p=10**7), [1])
    with pytest.raises(ValueError, match="n × p"):
        simulate(Scenario(n=10**7), Ridge(1), genotypes="gaussian")
    with pytest.raises(ValueError, match="MB of reference panels"):
        check_panels([largest] * 4)


@pytest.mark.parametrize("function", [population_theory, simulate_populations])
def test_the_candidates_of_all_populations_count_towards_the_limit(function):
    with pytest.raises(TooLargeError, match=r"theta_grid gives 1,002 candidates.*at most 499 penalties"):
        function([S, S], [1, 1], 0.5, theta_grid=np.arange(2, 502))


def test_candidates_that_would_fill_the_memory_are_refused():
    with pytest.raises(TooLargeError, match="products between candidates, and this run needs 3,200 MB"):
        simulate_populations([S, S], [1, 1], 0.5, theta_grid=np.arange(2, 501))
    with pytest.raises(TooLargeError, match="MB of candidates' weights"):
        simulate(Scenario(p=100_000, n_w=10), [Subset(np.ones(100_000))] * 1000, splits=64)
    with pytest.raises(TooLargeError, match="there are at least 1,200"):
        simulate(S, [RidgePath(np.ones(600))] * 1000)
    with pytest.raises(TooLargeError, match="members holds 1,024 estimators"):
        Ensemble([Ensemble([Ridge(1)] * 64)] * 16)
