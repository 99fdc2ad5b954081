"""The expected R² and the predicted choices of θ are what simulation gives, at the study's own size."""

from dataclasses import replace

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
    choice_theory,
    expected_r2,
    limit_r2,
    population_theory,
    simulate,
    simulate_choices,
    simulate_populations,
    simulate_ridge,
    uncertainty_theory,
)
from selftrain_core.arrays import signed_square

STUDY = Scenario(p=600, n=600, n_w=120, n_blocks=4)
THETAS = [0.1, 10]
GRID = np.geomspace(0.01, 1000, 40)


def standard_errors_from(values, expected):
    return np.abs(values.mean(axis=0) - expected) / values.std(axis=0) * np.sqrt(len(values))


@pytest.mark.parametrize("validation", ["summary", "individual"])
def test_every_route_gives_one_expected_value(validation):
    s = Scenario(h2=1, p=100, n=100, n_blocks=2, train_fraction=0.2)
    mean = uncertainty_theory(s, [1], validation=validation).mean
    alone = population_theory([s, replace(s, n=5000)], [1, 1], 0.5).expected_r2_at(
        [1, 0], validation=validation
    )
    assert alone == pytest.approx(mean[0], rel=1e-8)
    for estimator in (Ridge(1), RidgePath([1]), Ensemble([Ridge(1), Ridge(1)])):
        assert expected_r2(s, estimator, validation=validation) == pytest.approx(mean, rel=1e-8)


def test_the_bias_of_a_pseudo_split_has_the_term_in_the_score_s_sampling_noise():
    s = Scenario(h2=1, p=100, n=100, n_blocks=2, train_fraction=0.2)
    run, limit = simulate_ridge(s, [1], replicates=10_000, replicates_per_panel=10_000), limit_r2(s, Ridge(1))
    bias = expected_r2(s, Ridge(1)) - limit
    assert bias == pytest.approx(0.0032, abs=1e-4)
    assert standard_errors_from(run.summary - run.summary_true, bias) < 2.5
    assert standard_errors_from(run.summary - run.summary_true, 1 / s.n_v - limit / s.n) > 2.5


@pytest.mark.parametrize("c", [0.5, 1])
def test_a_small_study_s_estimates_land_on_their_expected_value_and_miss_the_limit(c):
    s = replace(STUDY, n=100 if c == 1 else 30, h2=0.4, train_fraction=0.95)
    run = simulate(s, RidgePath(THETAS), replicates=1500, noise_scale=c)
    for signed, square in ((False, np.square), (True, signed_square)):
        for validation, scale in (("summary", c), ("individual", 1)):
            drawn = square(getattr(run, f"{validation}_correlation"))
            limit = cancellation_theory(s, THETAS, noise_scale=scale).summary_correlation
            expected = expected_r2(s, RidgePath(THETAS), validation=validation, noise_scale=c, signed=signed)
            assert standard_errors_from(drawn, expected).max() < 4
            assert standard_errors_from(drawn, limit**2).min() > 4


def test_subsets_ensembles_and_populations_land_on_their_expected_value():
    s, fifth = replace(STUDY, n=100, train_fraction=0.9), Subset(np.arange(600) % 5 == 0)
    estimators = [fifth, Ensemble([fifth, Ridge(10)], [0.1, 0.9])]
    run = simulate(s, estimators, replicates=1000)
    both = [s, replace(s, n=3000)]
    mixed, limit = (
        simulate_populations(both, [10, 10], 0.8, replicates=1000),
        population_theory(both, [10, 10], 0.8),
    )
    for validation in ("summary", "individual"):
        drawn = np.column_stack([getattr(run, validation), getattr(mixed, validation).r2_at([0.5, 0.5])])
        expected = [expected_r2(s, one, validation=validation)[0] for one in estimators]
        expected.append(limit.expected_r2_at([0.5, 0.5], validation=validation))
        assert standard_errors_from(drawn, expected).max() < 4
        assert (
            standard_errors_from(
                drawn, [*(limit_r2(s, one) for one in estimators), limit.r2_at([0.5, 0.5])]
            ).min()
            > 4
        )


def test_what_no_formula_covers_is_refused_by_name():
    with pytest.raises(ValueError, match=r"noise_scale = 0\.5 is covered for ridge alone"):
        expected_r2(STUDY, Subset(np.ones(600, bool)), noise_scale=0.5)
    with pytest.raises(TypeError, match="Threshold is not one linear estimator"):
        expected_r2(STUDY, Threshold([0.1]))
    with pytest.raises(ValueError, match="validation = 'correlation'"):
        expected_r2(STUDY, Ridge(1), validation="correlation")


@pytest.mark.parametrize(
    "changes", [{}, {"n": 3000}, {"rho": 0}, {"n": 1500, "train_fraction": 0.2}], ids=str
)
def test_the_two_choices_agree_as_often_as_predicted(changes):
    s = replace(STUDY, **changes)
    run = simulate_choices(s, GRID, replicates=600, replicates_per_panel=300)
    assert standard_errors_from(run.agreement, choice_theory(s, GRID).agreement).max() < 3.5


def test_that_agreement_needs_each_fit_s_own_variation(monkeypatch):
    s = replace(STUDY, n=1500, train_fraction=0.2)
    within = choice_theory(s, GRID).agreement[1]
    monkeypatch.setattr("selftrain_core.theory.choice.fit_variation", lambda *_: (0, 0))
    assert choice_theory(s, GRID).agreement[1] > within + 0.15


def test_as_many_people_as_the_precision_worth_have_the_same_error():
    own = uncertainty_theory(Scenario(), GRID, splits=2)
    real = uncertainty_theory(Scenario(), GRID, validation="correlation", n_v=round(own.precision_worth))
    assert real.error_at_best == pytest.approx(own.error_at_best, rel=1e-3)
