"""The sparse limit, and the forecast that is built on it."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.stats import norm

from selftrain_core import LDpred2, Scenario, forecast, optimal_theta, ridge_theory, simulate, sparse_theory
from selftrain_core.theory import disease, sparse
from tests import oracles

TRAIT = {"h2": 0.5, "kappa": 0.02}
DISEASE = {"h2": 0.3, "kappa": 0.005, "cases": 20_000, "controls": 80_000, "prevalence": 0.05}


def plain_iteration(s, start=1):
    """The published iteration on dense eigenvalues, from γ₂ = start × the prior's, and its step count."""
    lam, v, t = (
        np.linalg.eigvalsh(oracles.sigma(s)).clip(0),
        s.h2 / (s.kappa * s.p),
        np.linspace(-14, 14, 2001),
    )
    gamma_2, f_0 = start * s.p / s.h2, (1 - s.kappa) * norm.pdf(t)
    for steps in range(20_000):  # noqa: B007
        gamma_1 = 1 / np.mean(1 / (s.n_tr * lam + gamma_2)) - gamma_2
        a = gamma_1 * v
        f_1 = s.kappa * np.exp(-(t**2) / (2 + 2 * a)) / np.sqrt(2 * np.pi * (1 + a))
        mmse = (
            s.kappa * v / (1 + a)
            + (a / (1 + a)) ** 2 / gamma_1 * np.sum(t**2 * f_0 * f_1 / (f_0 + f_1)) * 0.014
        )
        before, gamma_2 = gamma_2, 1 / mmse - gamma_1
        if abs(gamma_2 / before - 1) < 1e-11:
            break
    return s.h2 - np.sum(lam / (s.n_tr * lam + gamma_2)), steps


@pytest.mark.parametrize(
    ("kappa", "n", "rho"), [(0.01, 300, 0.9), (0.3, 50, 0.5), (0.05, 10**6, 0.99), (0.02, 900, 0)]
)
def test_the_limit_is_that_of_the_plain_iteration(kappa, n, rho):
    s = Scenario(p=203, n_blocks=4, kappa=kappa, n=n, rho=rho)
    assert sparse_theory(s) == pytest.approx(plain_iteration(s)[0], rel=1e-8)


def test_without_sparsity_it_is_ridge_with_known_ld():
    s = Scenario(kappa=1, p=203, n=400, n_blocks=4)
    cov = oracles.sigma(s)
    d = np.linalg.inv(cov + s.p / (s.n_tr * s.h2) * np.eye(s.p))
    assert sparse_theory(s) == pytest.approx(oracles.theorem_3(s, d, d @ cov @ d), rel=1e-10)


def test_of_two_fixed_points_it_is_the_one_that_is_reached_from_the_prior():
    """LD of rank 20 among 200 variants has two. Where they merge, the plain iteration crawls."""
    block = np.corrcoef(np.random.default_rng(0).standard_normal((200, 21)))
    s = Scenario.from_ld([block], kappa=0.05, n=100_000)
    from_prior, from_truth = plain_iteration(s)[0], plain_iteration(s, start=1e6)[0]
    assert s.h2 - from_prior > 1.5 * (s.h2 - from_truth)
    assert sparse_theory(s) == pytest.approx(from_prior, abs=1e-10)
    low, high = 0.02, 0.05
    for _ in range(12):
        middle = replace(s, kappa=(low + high) / 2)
        jumped = s.h2 - sparse_theory(middle) < 0.7 * (s.h2 - from_prior)
        low, high = (middle.kappa, high) if jumped else (low, middle.kappa)
    for kappa in low, high:
        expected, steps = plain_iteration(replace(s, kappa=kappa))
        assert sparse_theory(replace(s, kappa=kappa)) == pytest.approx(expected, abs=1e-10) and steps > 200


def test_it_converges_everywhere_and_sparsity_and_people_never_hurt():
    rng = np.random.default_rng(0)
    for _ in range(200):
        p, n = (10 ** rng.uniform(1.3, 6.6, 2)).astype(int).tolist()
        trait = {"h2": 10 ** rng.uniform(-2, 0), "kappa": 10 ** rng.uniform(-5, 0)}
        s = Scenario(**trait, p=p, n=n, rho=rng.choice([0, 0.5, 0.9, 0.99]), n_blocks=int(p ** rng.random()))
        dense, r2, larger = map(sparse_theory, (replace(s, kappa=1), s, replace(s, n=2 * n)))
        assert 0 < dense * (1 - 1e-6) <= r2 < larger < s.h2


def test_it_says_when_it_did_not_converge(monkeypatch):
    monkeypatch.setattr(sparse, "MAX_STEPS", 1)
    with pytest.raises(ArithmeticError, match="did not converge"):
        sparse_theory(Scenario(kappa=0.001))


def test_ldpred2_on_explicit_genotypes_lands_on_it():
    s = Scenario(h2=0.5, kappa=0.05, p=403, n=600, n_w=1000, rho=0.7, n_blocks=8)
    sampler = LDpred2(pis=s.kappa, h2_factors=1, h2=s.h2, threads=1)
    true = simulate(s, sampler, replicates=24, replicates_per_panel=12, genotypes="gaussian").true
    assert oracles.errors_from(true, sparse_theory(s), 0.03 * sparse_theory(s)) < 3
    assert oracles.errors_from(true, sparse_theory(replace(s, kappa=1))) > 6


def test_a_forecast_trains_on_everyone():
    study = forecast(**TRAIT, n=3e5, n_w=900, p=50_003, rho=0.8, n_blocks=70)
    s = Scenario(**TRAIT, n=375_000, n_w=900, p=50_003, rho=0.8, n_blocks=70)
    assert (
        study.sparse == pytest.approx(sparse_theory(s))
        and study.auc is study.top_decile_relative_risk is None
    )
    assert study.theta == pytest.approx(optimal_theta(s, blockwise=True))
    assert study.ridge == pytest.approx(ridge_theory(s, study.theta, blockwise=True)[0], rel=1e-8)
    assert study.to_frame().iloc[0]["ridge"] == study.ridge == study.r2_at([10, 300_000], "ridge")[1]


@pytest.mark.parametrize("method", ["sparse", "ridge"])
@pytest.mark.parametrize("arguments", [TRAIT | {"n": 1000}, DISEASE])
def test_the_people_needed_are_the_fewest_that_reach_the_target(arguments, method):
    study = forecast(**arguments)
    n = study.people_needed(0.2, method)
    assert getattr(study.with_people(n - 1), method) < 0.2 <= getattr(study.with_people(n), method)
    assert study.with_people(n).case_share == study.case_share
    assert study.people_needed(study.h2, method) == study.people_needed(study.h2 - 1e-4, method) == np.inf


def test_the_panel_caps_ridge_and_bounds_where_the_sparse_limit_holds():
    study = forecast(h2=0.554, kappa=0.017, n=300_000)
    assert study.people_needed(0.47, "ridge") == np.inf > study.people_needed(0.47)
    assert forecast(h2=0.554, kappa=0.017, n=300_000, n_w=5000).people_needed(0.47, "ridge") < np.inf
    large = study.with_people(study.people_needed(0.5))
    assert not large.sparse_holds and f"needs a panel of {large.panel_needed:,}" in repr(large)
    holds = [
        forecast(h2=0.554, kappa=0.017, n=large.n, n_w=large.panel_needed - k).sparse_holds for k in (0, 1)
    ]
    assert holds == [True, False]


def test_the_auc_and_the_top_tenth_s_risk_are_those_of_simulated_people():
    rng = np.random.default_rng(0)
    score = np.sort(rng.standard_normal(400_000))
    is_case = np.sqrt(0.2) * score + np.sqrt(0.8) * rng.standard_normal(len(score)) > norm.isf(0.1)
    assert disease.auc(0.2, 0.1) == pytest.approx(
        np.cumsum(~is_case)[is_case].mean() / (~is_case).sum(), abs=0.004
    )
    assert disease.top_decile_relative_risk(0.2, 0.1) == pytest.approx(
        is_case[-40_000:].mean() / 0.1, rel=0.02
    )
    assert_allclose(
        [disease.auc(0, 1e-6), disease.auc(1, 0.3), disease.top_decile_relative_risk(1, 1e-6)], [0.5, 1, 10]
    )


def test_a_case_control_study_has_the_signal_of_its_equivalent_size():
    """A variant that explains a share q of liability has a mean z² of 1 + q × the equivalent size."""
    effect, threshold = 0.01, norm.isf(DISEASE["prevalence"])
    in_cases = quad(
        lambda x: x * norm.pdf(x) * norm.sf((threshold - effect * x) / np.sqrt(1 - effect**2)), -9, 9
    )[0]
    z = in_cases * (1 / 0.05 + 1 / 0.95) / np.sqrt(1 / DISEASE["cases"] + 1 / DISEASE["controls"])
    assert forecast(**DISEASE).equivalent_n == pytest.approx(z**2 / effect**2, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "incomplete without n. Give n alone"),
        ({"cases": 5, "controls": 5}, "incomplete without prevalence"),
        ({"cases": 5}, "without controls and prevalence"),
        ({"n": 10, "prevalence": 0.1}, "n = 10 was given together with prevalence"),
        ({"cases": 0, "controls": 5, "prevalence": 0.1}, "cases = 0 is out of range"),
        ({"cases": 5, "controls": 5, "prevalence": 5}, "prevalence = 5 is out of range"),
        ({"cases": 10**7, "controls": 5, "prevalence": 0.1}, r"cases \+ controls = 10000005"),
        ({"n": 10.5}, "n = 10.5 is not an integer"),
    ],
)
def test_contradictory_or_incomplete_arguments_say_what_to_give(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        forecast(**TRAIT, **arguments)
