import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import block_diag
from sklearn.linear_model import ElasticNet

from selftrain_core import Lassosum2, LDpred2, Scenario
from selftrain_core.estimators.base import Training
from selftrain_core.estimators.compiled import warm_up
from selftrain_core.estimators.lassosum2 import largest_lambda
from selftrain_core.limits import TooLargeError
from selftrain_core.loop import Validation, self_train
from selftrain_core.model import block_ld
from selftrain_core.model.panel import Panel
from selftrain_core.simulation.design import Design
from selftrain_core.simulation.study import draw_studies


def study(rows=1, **changes):
    settings = {"p": 203, "n": 2000, "n_w": 500, "n_blocks": 3, "rho": 0.8} | changes
    return draw_studies([Scenario(**settings)], Design(), range(rows))[0]


def pearson(panel, edges):
    parts = np.split(panel.genotypes, edges[1:-1], axis=1)
    return block_diag(*(np.corrcoef(part.T) for part in parts))


@pytest.mark.parametrize("n_blocks", [1, 3, 29, 203])
@pytest.mark.parametrize("equal_n", [True, False])
def test_every_fit_meets_the_optimality_conditions(n_blocks, equal_n):
    n = np.full(203, 2000) if equal_n else np.random.default_rng(0).uniform(500, 2000, 203)
    training = replace(study(2, n_blocks=n_blocks, n_w=2000).whole, n=n, var_y=np.array([[0.5], [3.0]]))
    estimator = Lassosum2(tolerance=1e-9)
    fits, g = estimator.fit(training), np.sqrt(n.max() / n)
    ld, delta = pearson(training.panel, training.panel.edges), estimator.grid["delta"][:, None]
    assert not fits.diverged.any()
    for r, b, sd in zip(training.r, fits.beta, np.sqrt(training.var_y), strict=True):
        r, b = r / sd, b / sd
        penalty = np.abs(r / g).max() * estimator.grid["lambda_share"][:, None] * g
        slope = r - b @ ld - delta * g * b
        assert_allclose(slope[b != 0], (penalty * np.sign(b))[b != 0], atol=1e-7, rtol=0)
        assert (np.abs(slope) <= penalty + 1e-7)[b == 0].all()
        assert b.any(axis=1).all()


def test_a_tolerance_beyond_single_precision_is_reached():
    training, estimator = replace(study(n_blocks=203).whole, var_y=1.0), Lassosum2(tolerance=1e-13)
    r, (delta, share) = training.r[0], (values[:, None] for values in estimator.grid.values())
    exact = np.sign(r) * np.maximum(np.abs(r) - share * np.abs(r).max(), 0) / (1 + delta)
    assert_allclose(estimator.fit(training).beta[0], exact, atol=1e-12, rtol=0)


def test_no_update_exceeds_the_default_tolerance():
    training, estimator = replace(study(rho=0.95).whole, var_y=1.0), Lassosum2()
    r, b = training.r[0], estimator.fit(training).beta[0]
    u = r - b @ pearson(training.panel, training.panel.edges) + b
    lam = np.abs(r).max() * estimator.grid["lambda_share"][:, None]
    updated = np.sign(u) * np.maximum(np.abs(u) - lam, 0) / (1 + estimator.grid["delta"][:, None])
    assert np.abs(updated - b).max() < 1.01e-5


def test_in_sample_ld_gives_the_elastic_net():
    rng, ld = np.random.default_rng(1), Scenario(p=70, n_blocks=1, rho=0.7).ld
    x = ld.root(rng.standard_normal((300, 70)))
    x = (x - x.mean(axis=0)) / x.std(axis=0)
    y = x[:, ::9] @ rng.standard_normal(8) + 2 * rng.standard_normal(300)
    y -= y.mean()
    estimator = Lassosum2(n_lambdas=5, tolerance=1e-9)
    beta = estimator.fit(Training(y[None] @ x / 300, 300, Panel(x, ld.edges), (0,), y.var())).beta[0]
    top = np.abs(y @ x).max() / 300
    for b, delta, share in zip(beta, *estimator.grid.values(), strict=True):
        alpha = share * top + delta
        net = ElasticNet(alpha=alpha, l1_ratio=share * top / alpha, tol=1e-12, max_iter=100_000).fit(x, y)
        assert_allclose(b, net.coef_, atol=1e-5)


def test_the_default_grid_is_four_deltas_by_thirty_lambdas():
    grid = Lassosum2().grid
    assert_array_equal(grid["delta"], np.repeat([0.001, 0.01, 0.1, 1], 30))
    assert_allclose(grid["lambda_share"], np.tile(0.01 ** (np.arange(1, 31) / 30), 4))
    assert len(set(Lassosum2().labels)) == 120


def test_a_genome_fitted_in_parts_is_the_genome_fitted_whole():
    n = np.linspace(500, 2000, 203)
    whole = replace(study().whole, n=n, var_y=1.0)
    stop = whole.panel.edges[1]
    part = Training(
        whole.r[:, :stop], n[:stop], Panel(whole.panel.genotypes[:, :stop], np.array([0, stop])), (0,)
    )
    given = Lassosum2(lambda_max=largest_lambda(whole.r[0], n), n_max=2000, genome_sum_r2=(whole.r**2).sum())
    assert_allclose(given.fit(part).beta, Lassosum2().fit(whole).beta[..., :stop], atol=1e-12)


def test_max_block_cuts_long_blocks_into_equal_parts():
    training = study(p=200, n_blocks=1).whole
    cut = replace(training, panel=Panel(training.panel.genotypes, np.array([0, 100, 200])))
    uncut = Lassosum2().fit(training).beta
    assert_array_equal(Lassosum2(max_block=150).fit(training).beta, Lassosum2().fit(cut).beta)
    assert not np.allclose(uncut, Lassosum2().fit(cut).beta)


def test_monomorphic_variants_and_empty_statistics_give_finite_weights():
    panel = Panel(np.ones((5, 2)), np.array([0, 2]))
    training = Training(np.array([[0.4, -0.3], [0, 0]]), 100, panel, (0, 1))
    fits = Lassosum2(deltas=1, n_lambdas=1, lambda_ratio=0.5).fit(training)
    assert_allclose(fits.beta[:, 0], [[0.1, -0.05], [0, 0]])
    assert not fits.diverged.any()


def test_the_bound_is_on_the_whole_genome_and_ends_the_path():
    """Two identical variants with opposite r have b = ±(|r| − λ)/δ. The other block only adds to Σr²."""
    w = np.random.default_rng(0).standard_normal((50, 102))
    w[:, 1] = w[:, 0]
    r = np.r_[0.1, -0.1, np.full(100, 0.0009)]
    estimator = Lassosum2(deltas=[0.5, 1], tolerance=1e-10)
    fits = estimator.fit(Training(r[None], 100, Panel(w, np.array([0, 2, 102])), (0,)))
    b = 0.1 * (1 - estimator.grid["lambda_share"]) / estimator.grid["delta"]
    expected = 2 * b**2 > 2 * r @ r
    assert 0 < expected.sum() < 30
    assert_array_equal(fits.diverged[0], expected)
    assert_allclose(fits.beta[0, :, 0], b * ~expected, atol=1e-7)


def test_a_diverged_fit_loses_even_when_every_other_predicts_backwards():
    drawn = study(n_w=20)
    tuning = self_train([(Lassosum2(deltas=0.001), drawn.whole)], Validation(-drawn.signal, drawn.ld))
    diverged = tuning.scores.diverged[0]
    assert diverged.any()
    assert (tuning.scores.correlation[0, ~diverged] < 0).all()
    assert not diverged[tuning.scores.best[0]]
    assert not tuning.beta[0, diverged].any()


@pytest.mark.parametrize("n_w", [20, 500])
def test_thread_count_changes_nothing(n_w):
    training = study(2, p=700, n_blocks=9, n_w=n_w).whole
    one, many = (Lassosum2(threads=threads).fit(training) for threads in (1, 5))
    assert_array_equal(one.beta, many.beta)
    assert_array_equal(one.diverged, many.diverged)


def test_fits_of_both_methods_may_run_side_by_side_on_one_panel():
    training = study(2, p=400, n_blocks=4).whole
    estimators = [Lassosum2(), LDpred2(), Lassosum2(max_block=70), LDpred2(max_block=70)]
    alone = [estimator.fit(training).beta for estimator in estimators]
    fresh = replace(training, panel=Panel(training.panel.genotypes, training.panel.edges))
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda estimator: estimator.fit(fresh).beta, estimators * 2))
    for beta, expected in zip(together, alone * 2, strict=True):
        assert_array_equal(beta, expected)


def test_numba_loads_late_and_its_kernels_are_cached_and_free_of_the_gil():
    script = """
import sys
from concurrent.futures import ThreadPoolExecutor
import selftrain_core, selftrain_core.simulation.experiments.methods
from selftrain_core.estimators.compiled import warm_up
assert "numba" not in sys.modules
with ThreadPoolExecutor(2) as pool:
    list(pool.map(lambda _: warm_up(), range(2)))
for module, name in ("lassosum2_kernel", "descend"), ("ldpred2_kernel", "sample"):
    kernel = getattr(sys.modules["selftrain_core.estimators." + module], name)
    print(kernel.targetoptions["nogil"], len(kernel.stats.cache_hits))
"""
    warm_up()
    output = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[2], text=True)
    assert output.splitlines() == ["True 1"] * 2


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("deltas", [0]),
        ("deltas", []),
        ("deltas", "small"),
        ("n_lambdas", 0),
        ("n_lambdas", 2.5),
        ("lambda_ratio", 1),
        ("lambda_max", -1),
        ("n_max", 0),
        ("tolerance", np.nan),
        ("max_sweeps", 0),
        ("max_block", 0),
        ("threads", True),
    ],
)
def test_a_bad_option_is_named(name, value):
    with pytest.raises((TypeError, ValueError), match=rf"^{name} .*Pass"):
        Lassosum2(**{name: value})


@pytest.mark.parametrize("estimator", [Lassosum2(), LDpred2()])
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"r": np.zeros((1, 4))}, "cover 4 variants and the panel 3"),
        ({"r": np.array([[0, np.nan, 0]])}, r"Variant 1 has r = \[nan\]"),
        ({"n": np.array([9, 9, 0])}, "Variant 2 .* N = 0"),
        ({"n": np.array([9, 9])}, r"n has shape \(2,\)"),
        ({"var_y": 0.0}, "var_y holds 0"),
        ({"var_y": np.array([[np.nan]])}, "var_y holds nan"),
        ({"panel": Panel(np.array([[0, 1, 2], [1, np.nan, 0]]), np.array([0, 3]))}, "Variant 1 .* panel"),
    ],
)
def test_bad_statistics_are_refused(estimator, changes, message):
    training = Training(np.full((1, 3), 0.1), 9, Panel(np.eye(3), np.array([0, 3])), (0,))
    with pytest.raises(ValueError, match=message):
        estimator.fit(replace(training, **changes))


def test_blocks_too_large_to_hold_are_refused_with_a_remedy_that_works(monkeypatch):
    monkeypatch.setattr(block_ld, "MAX_ENTRIES", 5000)
    training = study(p=101, n_blocks=1).whole
    with pytest.raises(TooLargeError, match=r"10,201.*max_block"):
        Lassosum2().fit(training)
    assert Lassosum2(max_block=40).fit(training).beta.any()


def test_hundreds_of_variants_in_strong_ld_converge_well_within_the_sweep_limit():
    rng = np.random.default_rng(0)
    genotypes = 3 * rng.standard_normal((400, 1)) + rng.standard_normal((400, 300))
    training = Training(
        0.2 + 0.002 * rng.standard_normal((1, 300)), 1e4, Panel(genotypes, np.array([0, 300])), (0,)
    )
    assert not Lassosum2(deltas=0.1, n_lambdas=3, max_sweeps=150).fit(training).unconverged.any()
