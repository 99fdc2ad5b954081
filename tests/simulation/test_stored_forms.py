"""Stored forms give what the same draws give as vectors, and a scale model lands on the same curve."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from selftrain_core import (
    Ridge,
    RidgePath,
    Scenario,
    ridge_theory,
    simulate,
    simulate_ensemble,
    simulate_populations,
    simulate_ridge,
)
from selftrain_core.score import Scores, best_weights
from selftrain_core.simulation import (
    Design,
    coordinates,
    finish,
    stream_accuracy,
    stream_choices,
    stream_ensemble,
    stream_populations,
    stream_splits,
    stream_terms,
    stream_training_shares,
    study,
)
from selftrain_core.simulation.basis import triangular_root
from selftrain_core.simulation.store import STORE

S = Scenario(p=61, n=120, n_w=30, n_blocks=4)
THREE = [S, replace(S, n=500, rho=0.5, n_blocks=3, h2=0.4), replace(S, n_w=200)]
THETAS = [1e-4, 1, 1e6]


def both_ways(monkeypatch, run):
    from_forms = run()
    monkeypatch.setattr(coordinates, "is_ridge", lambda _: False)
    monkeypatch.delattr(coordinates, "stored_forms")
    return from_forms, run()


@pytest.mark.parametrize(
    ("corner", "options"),
    [
        ({}, {}),
        ({"rho": 0, "h2": 1}, {"splits": 3}),
        ({"rho": 0, "n_w": 100}, {"splits": 3, "paired": False, "noise_scale": 0.3}),
        ({"rho": 0.99, "n_w": 60}, {"noise": "separate_panel", "norm": "separate_panel"}),
        ({"n": 10**7, "n_w": 61}, {"noise": "training_panel", "norm": "training_panel"}),
        ({"n": 3, "kappa": 1e-9, "n_w": 1}, {"noise": "diagonal", "entries": "uniform"}),
        ({"n_w": 500, "h2": 1e-6}, {"noise": "none"}),
    ],
    ids=str,
)
def test_accuracies_are_those_of_the_vectors(corner, options, monkeypatch):
    run = partial(simulate, replace(S, **corner), [RidgePath(THETAS), Ridge(3)], replicates=6, **options)
    ours, plain = both_ways(monkeypatch, run)
    for name in ("individual_correlation", "summary_correlation", "true", "summary_true"):
        assert_allclose(getattr(ours, name), getattr(plain, name), rtol=1e-5, atol=1e-9)


def test_terms_are_those_of_the_vectors(monkeypatch):
    design = Design(replicates=6, noise_scale=0.7)
    ours, plain = both_ways(monkeypatch, lambda: finish(stream_terms(S, THETAS, design)))
    assert_allclose(ours.to_frame(), plain.to_frame(), rtol=1e-7)


@pytest.mark.parametrize(
    "run",
    [
        partial(simulate_ensemble, S, [Ridge(0.1), Ridge(30)], splits=2),
        partial(simulate_populations, THREE, [1, 2, 3], 0.6),
        partial(simulate_populations, THREE[:2], [1, 2], -1, theta_grid=[0.1, 10]),
    ],
)
def test_weighted_sums_are_those_of_the_vectors(run, monkeypatch):
    ours, plain = both_ways(monkeypatch, partial(run, replicates=6))
    for a, b in ((ours.summary, plain.summary), (ours.individual, plain.individual)):
        assert_allclose(a.estimated.gram, b.estimated.gram, rtol=1e-8)
        assert_allclose(a.true_r2, b.true_r2, rtol=1e-7)


def ridge_run(s, **options):
    return stream_accuracy(s, [RidgePath(THETAS)], Design(replicates=6, seed=41, **options))


def test_only_a_new_panel_or_new_effects_need_new_draws():
    finish(ridge_run(S))
    STORE.forget_panels()
    moved = partial(ridge_run, replace(S, h2=0.2, n=999, train_fraction=0.5), noise_scale=2)
    assert moved().is_stored()
    for change in ({"kappa": 0.5}, {"n_w": 31}, {"rho": 0.5}, {"n_blocks": 3}):
        assert not ridge_run(replace(S, **change)).is_stored()
    from_stored_forms = finish(moved())
    STORE.forget_forms()
    assert not moved().is_stored()
    assert_array_equal(finish(moved()).summary, from_stored_forms.summary)


@pytest.mark.parametrize(
    "stream",
    [
        lambda s, design: stream_accuracy(s, [RidgePath(THETAS)], design),
        lambda s, design: stream_terms(s, THETAS, design),
        lambda s, design: stream_splits(s, THETAS, design),
        lambda s, design: stream_training_shares(s, THETAS, design),
        lambda s, design: stream_ensemble(s, [Ridge(1), Ridge(9)], design),
        lambda s, design: stream_populations([*THREE[:2], s], [1, 2, 3], s.h2 - 0.4, design),
    ],
)
def test_a_run_is_stored_once_all_its_batches_are_and_then_draws_nothing(stream, monkeypatch):
    STORE.forget_forms()
    design, moved = Design(replicates=6, batch=3), replace(S, h2=0.2, n=77)
    first = stream(S, design)
    next(first)
    assert not stream(moved, design).is_stored()
    finish(first)
    STORE.forget_panels()
    for name in ("generators", "draw_basis"):
        monkeypatch.delattr(study, name)
    run = stream(moved, design)
    assert run.is_stored() and finish(run).scenario.p == S.p and STORE.panel_bytes == 0


def test_a_run_that_draws_more_than_its_forms_hold_is_never_stored():
    finish(stream_choices(S, THETAS, Design(replicates=6)))
    assert not stream_choices(S, THETAS, Design(replicates=6)).is_stored()


@pytest.mark.parametrize("r", [[0.3, -0.5, 0.2], [1, 0.4, 0.4], [-1, 1, -1]])
def test_the_mixing_of_effects_has_the_asked_correlations_even_when_they_are_singular(r):
    matrix = np.array([[1, r[0], r[1]], [r[0], 1, r[2]], [r[1], r[2], 1.0]])
    root = triangular_root(matrix)
    assert_allclose(root @ root.T, matrix, atol=1e-12)
    assert_array_equal(root, np.tril(root))


def test_the_best_of_two_weights_is_the_general_solution():
    rng = np.random.default_rng(0)
    scores, inner = (
        rng.standard_normal((300, 2, 3)) * [[1], [1e-4]],
        rng.standard_normal((300, 2)) * [1, 1e-4],
    )
    gram = scores @ scores.swapaxes(1, 2)
    found = Scores(inner, np.einsum("rcc->rc", gram), np.zeros((300, 2), bool), gram).best_weights()
    assert_allclose(found, [best_weights(*one) for one in zip(inner, gram, strict=True)], atol=1e-9)


def test_a_scale_model_of_a_biobank_lands_on_the_biobank_s_curve():
    biobank = Scenario(p=10**6, n=500_000, n_w=20_000, n_blocks=2000, h2=0.5)
    with pytest.raises(ValueError, match=r"scenario\.scaled"):
        simulate_ridge(biobank, THETAS)
    run = simulate_ridge(biobank.scaled(p=5000), THETAS, replicates=40, replicates_per_panel=10)
    assert_allclose(run.true.mean(axis=0), ridge_theory(biobank, THETAS), atol=0.008)
    with pytest.raises(ValueError, match="p = 10 scales this study to n = 5 and n_w = 0"):
        biobank.scaled(p=10)


@pytest.mark.parametrize("choice", [0, [0, 1], [[0]] * 6, [0.5] * 6, [3] * 6], ids=str)
def test_regret_names_a_choice_that_does_not_fit(choice):
    with pytest.raises(ValueError, match="Pass 6 integers from 0 to 2"):
        simulate_ridge(S, THETAS, replicates=6).regret(choice)
