"""The one rule for "beyond chance" keeps its rate of false alarms, and still finds a real difference."""

import numpy as np
import pytest

from selftrain_core import RidgePath, Scenario, simulate
from selftrain_core.simulation import beyond_chance, judge_noise

THETAS = np.geomspace(0.01, 1000, 40)
SMALL_PANEL = Scenario(p=500, n=500, n_w=100, n_blocks=5)


def alarm_rate(replicates, panels, *, shift=0.0, runs=2000, **options):
    """The share of runs with any alarm, for 20 independent means. Half of their variance is the panel's."""
    rng, panel = np.random.default_rng(0), np.arange(replicates) * panels // replicates
    draws = rng.normal(size=(runs, replicates, 20)) + rng.normal(size=(runs, panels, 20))[:, panel] + shift
    return np.mean([beyond_chance(one, panel, **options).any() for one in draws])


@pytest.mark.parametrize(("replicates", "panels"), [(3, 3), (10, 10), (100, 20), (100, 1), (100, 4)])
def test_about_one_run_in_a_hundred_has_a_false_alarm_or_fewer(replicates, panels):
    assert alarm_rate(replicates, panels, panel_sd=1) <= 0.016  # 1% and 2.7 standard errors


def test_the_rate_is_not_far_below_that_and_a_real_difference_is_found():
    assert alarm_rate(100, 20) >= 0.004
    assert alarm_rate(100, 20, shift=1, runs=100) == 1
    assert alarm_rate(100, 20, shift=1, tolerance=1) <= 0.016


def test_a_shared_panel_s_error_must_be_given_where_it_cannot_be_measured():
    assert alarm_rate(100, 1, runs=100) > 0.9


def test_one_replicate_shows_nothing():
    assert not beyond_chance(np.array([5.0]), np.array([0]))


def verdict(noise, seed, per_panel):
    options = {"seed": seed, "norm": "separate_panel", "replicates_per_panel": per_panel}
    run, control = (
        simulate(SMALL_PANEL, RidgePath(THETAS), noise=one, **options) for one in (noise, "population")
    )
    return judge_noise(run, control, THETAS, noise, "separate_panel").verdict


@pytest.mark.parametrize(("per_panel", "seeds"), [(5, (0, 3, 9, 11)), (100, range(12))])
def test_a_fair_noise_is_not_failed_for_a_small_panel_s_own_error(per_panel, seeds):
    """Three standard errors at each θ alone would fail these four seeds, and most runs on one panel."""
    assert {
        verdict(noise, seed, per_panel) for noise in ("population", "separate_panel") for seed in seeds
    } == {"fair"}


@pytest.mark.parametrize(
    ("noise", "fault"),
    [("training_panel", "biased"), ("diagonal", "biased"), ("none", "biased"), ("rank_one", "scattered")],
)
def test_an_unfair_noise_is_still_found(noise, fault):
    assert verdict(noise, 0, 5) == fault
