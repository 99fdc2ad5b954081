"""The error, regret and worth of each kind of validation, against simulation and plain Monte Carlo."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import ndtr

from selftrain_core import RidgePath, Scenario, ridge_theory, simulate, uncertainty_theory
from selftrain_core.simulation import picked
from tests import oracles

GRID = np.geomspace(0.01, 1000, 40)
# Terms in ϱ² are large only where R² is high, and terms in T only where sampling noise dominates the score.
STRONG = Scenario(h2=1, kappa=1, p=200, n=2000, n_w=100, rho=0.7, n_blocks=4, train_fraction=0.3)
NOISY = Scenario(h2=1, kappa=1, p=400, n=300, n_w=60, rho=0.3, n_blocks=4, train_fraction=0.7)
ENDS = [0.3, 100]
REPLICATES = 3000
# A variance of 3,000 Gaussian draws has a standard error of 2.6%.
TOLERANCE = 0.11


@cache
def simulated(s, thetas=tuple(ENDS), **options):
    return simulate(s, RidgePath(thetas), replicates=REPLICATES, seed=1, **options)


def assert_covariance(estimated, true_r2, covariance):
    """Hold the variance at each θ, and that of the difference between them, which decides the choice."""
    contrasts = np.array([[1, 0], [0, 1], [1, -1]])
    errors = (estimated - np.sqrt(true_r2)) @ contrasts.T
    assert_allclose(errors.var(axis=0), np.diag(contrasts @ covariance @ contrasts.T), rtol=TOLERANCE)


@pytest.mark.parametrize(
    ("s", "options"),
    [
        (STRONG, {}),
        (STRONG, {"splits": 2}),
        (STRONG, {"splits": 3}),
        (replace(STRONG, n_w=400), {"norm": "separate_panel"}),
        (NOISY, {}),
        (NOISY, {"splits": 2}),
        (NOISY, {"splits": 4, "paired": False}),
        (NOISY, {"splits": 4}),
        (NOISY, {"splits": 2, "noise": "separate_panel"}),
    ],
    ids=lambda value: f"p={value.p}" if isinstance(value, Scenario) else str(value),
)
def test_the_error_of_pseudo_splits(s, options):
    run, theory = simulated(s, **options), uncertainty_theory(s, ENDS, **options)
    assert_covariance(run.summary_correlation, run.summary_true, theory.covariance)
    assert_allclose((run.summary - run.summary_true).std(axis=0), theory.sd, rtol=TOLERANCE / 2)


@pytest.mark.parametrize("s", [STRONG, NOISY], ids=["strong", "noisy"])
def test_the_error_of_a_real_hold_out(s):
    run, theory = simulated(s), uncertainty_theory(s, ENDS, validation="individual")
    assert_covariance(run.individual_correlation, run.true, theory.covariance)


def people(theory, n_v, rng, studies):
    """Sample correlations among people whose scores and trait have the limit's joint distribution."""
    accuracy = np.sqrt(theory.r2)
    joint = np.block([[theory.score_correlation, accuracy[:, None]], [accuracy, 1]])
    drawn = rng.multivariate_normal(np.zeros(len(joint)), joint, (studies, n_v), method="eigh")
    drawn -= drawn.mean(axis=1, keepdims=True)
    drawn /= np.linalg.norm(drawn, axis=1, keepdims=True)
    return np.einsum("rnc,rn->rc", drawn[..., :-1], drawn[..., -1])


def test_the_error_and_bias_of_a_sample_correlation():
    rng = np.random.default_rng(0)
    theory = uncertainty_theory(STRONG, ENDS, validation="correlation", n_v=300)
    assert_covariance(people(theory, 300, rng, REPLICATES), theory.r2, theory.covariance)
    few = uncertainty_theory(NOISY, ENDS, validation="correlation", n_v=40)
    estimates = people(few, 40, rng, 20_000) ** 2
    assert oracles.errors_from(estimates, few.mean) < 3 < 6 < oracles.errors_from(estimates, few.r2)


@pytest.mark.parametrize(
    ("name", "options"),
    [("individual", {}), ("summary", {}), ("summary", {"norm": "separate_panel"})],
    ids=str,
)
def test_the_expected_value_of_the_estimate(name, options):
    s = Scenario(h2=0.9, kappa=1, p=20, n=40, n_w=10, rho=0.5, n_blocks=2, train_fraction=0.5)
    run = simulate(s, RidgePath([10]), replicates=10_000, replicates_per_panel=20, seed=1, **options)
    theory = uncertainty_theory(s, [10], validation=name, **options)
    bias = run.individual - run.true if name == "individual" else run.summary - run.summary_true
    bias = bias.reshape(-1, 20).mean(axis=1, keepdims=True)  # only the panels are independent
    assert oracles.errors_from(bias, theory.mean - theory.r2) < 3 < oracles.errors_from(bias, 1 / s.n_v)


def test_no_expected_value_is_given_where_none_is_derived():
    for options in ({"splits": 2}, {"noise": "separate_panel"}):
        assert np.isnan(uncertainty_theory(STRONG, ENDS, **options).mean).all()


def test_at_a_weak_signal_only_the_second_order_sd_and_the_interval_hold():
    s = replace(NOISY, h2=0.05)
    run, theory = simulated(s), uncertainty_theory(s, ENDS)
    sd, (low, high) = (run.summary - run.summary_true).std(axis=0), theory.interval(0.8)
    assert (sd > 1.5 * theory.sd).all()
    assert_allclose(sd, theory.sd_second_order, rtol=0.12)
    assert_allclose([(run.summary < low).mean(), (run.summary > high).mean()], 0.1, atol=0.025)


@pytest.mark.parametrize("splits", [1, 2])
def test_regret_is_what_simulated_choices_lose(splits):
    s = Scenario(p=600, n=600, n_w=120, n_blocks=6)
    run = simulated(s, tuple(GRID), splits=splits)
    lost = run.summary_true.max(axis=1) - picked(run.summary_true, run.summary_choice)
    assert lost.mean() == pytest.approx(uncertainty_theory(s, GRID, splits=splits).regret, rel=0.12)
    real = uncertainty_theory(s, GRID, validation="individual")
    assert run.regret(run.individual_choice).mean() == pytest.approx(real.regret, rel=0.12)


@pytest.mark.parametrize(
    "s",
    [Scenario(), Scenario(rho=0), Scenario(h2=0.01, n=50), Scenario(n=10**5, n_w=10**4), Scenario(n_w=10)],
    ids=["default", "no LD", "weak", "huge", "tiny panel"],
)
def test_regret_is_the_gaussian_integral_and_worth_has_the_same(s):
    theory, rng = uncertainty_theory(s, GRID, splits=2), np.random.default_rng(0)
    drawn = rng.multivariate_normal(np.sqrt(theory.r2), theory.covariance, 40_000, method="eigh")
    lost = theory.r2.max() - theory.r2[drawn.argmax(axis=1)]
    assert oracles.errors_from(lost, theory.regret, allowance=0.01 * theory.regret) < 3
    same = uncertainty_theory(s, GRID, validation="correlation", n_v=round(theory.worth))
    assert same.regret == pytest.approx(theory.regret, rel=0.03)


@pytest.mark.parametrize("n_v", [30, 300, 1000])
def test_regret_between_two_penalties_has_its_closed_form_however_rare_a_mistake_is(n_v):
    theory = uncertainty_theory(Scenario(), [0.5, 10], validation="correlation", n_v=n_v)
    margin = np.diff(np.sqrt(theory.r2))[0] / np.sqrt([1, -1] @ theory.covariance @ [1, -1])
    assert theory.regret == pytest.approx(np.diff(theory.r2)[0] * ndtr(-margin), rel=0.03, abs=0)
    assert theory.worth == pytest.approx(n_v)


def test_a_pair_makes_the_training_share_nearly_irrelevant():
    def sd(splits):
        shares = [Scenario(train_fraction=share) for share in (0.5, 0.95)]
        return [uncertainty_theory(s, [10], splits=splits).sd[0] for s in shares]

    assert sd(1)[1] > 3 * sd(1)[0] and sd(2)[1] == pytest.approx(sd(2)[0], rel=0.1)


def test_order_repeats_and_an_infinite_penalty_change_nothing():
    s = Scenario()
    plain = uncertainty_theory(s, [*GRID, 1e9], splits=2)
    shuffled = uncertainty_theory(s, [np.inf, 1e12, *GRID[::-1], *GRID[20:30]], splits=2)
    assert (shuffled.regret, shuffled.worth) == pytest.approx((plain.regret, plain.worth), rel=0.03)
    assert_allclose(plain.r2, ridge_theory(s, plain.thetas))
    assert uncertainty_theory(s, plain.thetas, splits=2).regret == plain.regret


def test_with_one_penalty_there_is_nothing_to_lose():
    theory = uncertainty_theory(Scenario(), [3, 3])
    assert theory.regret == 0 and np.isnan(theory.worth)


@pytest.mark.parametrize(
    "options",
    [
        {"validation": "test"},
        {"norm": "training_panel"},
        {"noise": "diagonal"},
        {"noise_scale": 0.5},
        {"entries": "rademacher"},
        {"genotypes": "heavy_tailed"},
        {"n_v": 100},
        {"splits": 0},
        {"splits": 2, "validation": "individual"},
        {"norm": "separate_panel", "validation": "correlation"},
        {"n_v": 0, "validation": "correlation"},
    ],
    ids=str,
)
def test_options_that_the_formulas_do_not_cover_are_refused_by_name(options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} = "):
        uncertainty_theory(Scenario(), [1], **options)


@given(
    st.builds(
        Scenario,
        h2=st.sampled_from([1e-6, 0.5, 1]),
        n=st.sampled_from([5, 5000, 10**7]),
        p=st.sampled_from([2, 5000, 10**7]),
        n_w=st.sampled_from([1, 5000, 10**7]),
        rho=st.sampled_from([0, 0.9]),
        n_blocks=st.just(2),
    ),
    st.sampled_from([GRID, np.geomspace(1e-8, 1e12, 40), [1e11, np.inf]]),
    st.sampled_from([{}, {"splits": 63, "norm": "separate_panel"}, {"validation": "correlation"}]),
)
@example(Scenario(h2=1, n=10**7, p=2, n_blocks=1), GRID, {"validation": "correlation"})
def test_every_result_is_in_range_at_the_extremes(s, thetas, options):
    theory = uncertainty_theory(s, thetas, **options)
    low, high = theory.interval()
    assert np.isfinite(theory.sd).all() and (low >= 0).all() and (low <= high).all()
    assert 0 <= theory.regret <= 1.02 * np.ptp(theory.r2)
    assert 1 <= theory.worth < np.inf or np.ptp(theory.r2) < 1e-5 * theory.r2.max()
