"""The answers, lines and prompts of the further theory pages and of the noise page are true."""

import re
from dataclasses import replace

import numpy as np
import pytest

from selftrain_core import (
    Ridge,
    Scenario,
    Threshold,
    ensemble_theory,
    optimal_theta,
    simulate,
    simulate_ridge,
)
from selftrain_core.simulation import Fairness
from selftrain_ui.views.more_theory.subsets import every
from selftrain_ui.views.more_theory.thresholding import P_VALUES, format_threshold
from selftrain_ui.views.practice.noise import NOISES
from selftrain_ui.views.practice.noise_verdicts import answer
from tests.ui.cards import assert_lands, cards, trace

KEYS = {"p": 500, "n_w": 100, "n_blocks": 5}
STUDY = Scenario(p=500, n=500, n_w=100, n_blocks=5)


def answer_of(page, **keys):
    (said,) = (card.answer for card in cards(page, **KEYS | keys).values() if card.answer)
    return said


@pytest.mark.parametrize(
    ("p_value", "text"),
    [
        (1, "P ≤ 1"),
        (0.0316, "P ≤ 0.03"),
        (1e-4, "P ≤ 10⁻⁴"),
        (3.2e-11, "P ≤ 3×10⁻¹¹"),
        (1e-12, "P ≤ 10⁻¹² or stricter"),
    ],
)
def test_thresholds_are_typeset(p_value, text):
    assert format_threshold(p_value) == text


def test_the_best_threshold_is_none_for_a_dense_trait_and_strict_for_a_sparse_one():
    assert answer_of("thresholding", kappa=1, rho=0).startswith("None: keep every P-value")
    assert re.match(r"About P ≤ .*10⁻", answer_of("thresholding", kappa=0.005, rho=0))


def test_points_land_on_a_line_where_theory_gives_none_or_the_study_is_small():
    page = cards("thresholding", **KEYS, h2=0.1, p_over_n=5, replicates=200)
    ensemble = cards("ensembles", **KEYS, members="ridge_10,p_0.05", p_over_n=5, h2=0.1)["weight"]
    for card in (page["ld"], page["no_ld"], page["subsets"], ensemble):
        assert_lands(card, "Summary-only", "Expected at this size", slack=0.004)
    with pytest.raises(AssertionError):
        assert_lands(page["subsets"], "Summary-only", "Theorem 2", slack=0.004)


def test_clumping_helps_a_sparse_trait_and_hurts_a_dense_one():
    def gain(kappa):
        estimators = [Threshold(P_VALUES, clump_r2=0.2), Threshold(P_VALUES)]
        true = simulate(replace(STUDY, p=1000, n=1000, kappa=kappa), estimators, replicates=20).true.mean(
            axis=0
        )
        return true[: len(P_VALUES)].max() - true[len(P_VALUES) :].max()

    assert gain(0.005) > 0.03 and gain(1) < -0.01


def test_the_ensemble_s_answer_follows_its_members():
    limit = ensemble_theory(STUDY, [Ridge(1), every(10, STUDY.p)])
    assert answer_of("ensembles", replicates=2).startswith(f"Yes, by {limit.r2 - limit.member_r2.max():.3f}:")
    assert "No sum beats “Ridge θ = 10”" in answer_of("ensembles", members="ridge_1,ridge_10", replicates=2)
    assert answer_of("ensembles", members="ridge_1,p_0.05", replicates=2).startswith("Not clearly.")


def test_the_weight_moves_to_a_clumped_threshold_when_the_trait_is_sparse():
    def weight(kappa):
        card = cards("ensembles", **KEYS, members="ridge_1,clumped", kappa=kappa, replicates=20)["weights"]
        return trace(card, "Summary-only", "simulation")["y"][1]

    assert weight(0.005) > weight(1) + 0.2


def test_the_panel_s_answer_gives_the_best_penalty_and_claims_a_stretch_only_where_there_is_one():
    assert "stretches the largest eigenvalue from 17.9 to" in (said := answer_of("random-matrices"))
    assert f"θ* = {optimal_theta(STUDY):.3g}," in said
    assert "about right" in answer_of("random-matrices", n_w=1_000_000, p=60, replicates=1)
    assert "θ* = ∞" in answer_of("random-matrices", rho=0)


def test_sparsity_changes_neither_ridge_s_mean_nor_its_spread():
    sparse, dense = (simulate_ridge(replace(STUDY, kappa=k), [10], replicates=400).true for k in (0.02, 1))
    assert abs(sparse.mean() - dense.mean()) < 4 * np.hypot(sparse.std(), dense.std()) / 20
    assert sparse.std() / dense.std() == pytest.approx(1, abs=0.2)


def test_the_printed_covariance_s_error_does_not_vanish_while_the_derived_one_s_is_as_predicted():
    card = cards("notes", **KEYS)["covariance"]
    assert_lands(card, "As derived, Σ", "Predicted for Σ", slack=0.01)
    printed, derived = (trace(card, name, "simulation")["y"] for name in ("As printed, eeᵀ", "As derived, Σ"))
    assert printed[-1] > 2 * derived[-1]


@pytest.mark.parametrize(
    ("fair", "opening"),
    [
        (0, "None of the six here. They mislead by up to 0.200"),
        (1, "Here, noise with the population's LD. 5 kinds"),
        (6, "Any of the six here"),
    ],
)
def test_the_noise_page_s_answer_follows_the_verdicts(fair, opening):
    verdicts = {noise: Fairness("fair" if i < fair else "biased", 0, 0.2) for i, noise in enumerate(NOISES)}
    assert answer(verdicts, "population", "").startswith(opening)


def test_a_small_run_never_calls_a_mistaken_noise_fair():
    page = cards("noise", p=200, n_w=100, n_blocks=2, replicates=10)
    assert [noise for noise in NOISES if page[noise].chart.title.startswith("✓")] == list(NOISES)[:2]
    assert "too small to show it" in page["rank_one"].text
