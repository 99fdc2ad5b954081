import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from selftrain_core import (
    Ensemble,
    Ridge,
    Scenario,
    Subset,
    cancellation_theory,
    forecast,
    limit_r2,
    optimal_theta,
    population_theory,
    ridge_theory,
    sparse_theory,
    uncertainty_theory,
)
from selftrain_core.model.resolvent import ridge_resolvent
from selftrain_core.theory import disease

REFERENCE = json.loads(Path(__file__).with_name("reference_values.json").read_text())


def scenario(entry):
    return Scenario(**{key: entry[key] for key in ("h2", "n", "p", "n_w", "rho", "n_blocks")})


@pytest.mark.parametrize("entry", REFERENCE["ridge"])
def test_ridge(entry):
    s, thetas = scenario(entry), np.array(entry["thetas"])
    terms = cancellation_theory(s, thetas)
    assert_allclose(ridge_resolvent(s, thetas).tau, entry["tau"], rtol=1e-8)
    assert_allclose(ridge_theory(s, thetas), entry["r2"], rtol=1e-8)
    assert_allclose([limit_r2(s, Ridge(theta)) for theta in thetas], entry["r2"], rtol=1e-8)
    assert_allclose(terms.dependence, entry["dependence"], rtol=1e-8)
    assert_allclose(terms.compensatory, entry["compensatory"], rtol=1e-8)
    assert_allclose(terms.net, np.subtract(entry["dependence"], entry["compensatory"]), rtol=1e-8)
    assert float(f"{optimal_theta(s):.5g}") == float(entry["optimal_theta"])


def test_subset():
    s = scenario(REFERENCE["subset"])
    assert limit_r2(s, Subset(np.arange(s.p) % 5 == 0)) == pytest.approx(REFERENCE["subset"]["r2"], rel=1e-8)


def test_ridge_ensemble():
    entry = REFERENCE["ridge_ensemble"]
    ensemble = Ensemble([Ridge(theta) for theta in entry["thetas"]], weights=entry["weights"])
    assert limit_r2(scenario(entry), ensemble) == pytest.approx(entry["r2"], rel=1e-8)


@pytest.mark.parametrize("case", REFERENCE["two_populations"]["cases"])
def test_two_populations(case):
    entry = REFERENCE["two_populations"]
    limit = population_theory(
        [scenario(entry["target"]), scenario(entry["source"])], entry["thetas"], case["r_g"]
    )
    assert round(limit.weights[0], 4) == case["omega1"]
    assert limit.weights.sum() == pytest.approx(1)
    assert limit.r2 == pytest.approx(case["r2"], rel=1e-8)


VALIDATIONS = {
    "individual": {"validation": "individual"},
    "correlation": {"validation": "correlation"},
    "one split": {},
    "4 unpaired splits": {"splits": 4, "paired": False},
    "one pair": {"splits": 2},
    "4 pairs": {"splits": 8},
    "one pair, separate panel": {"splits": 2, "norm": "separate_panel"},
}


@pytest.mark.parametrize("name", VALIDATIONS)
@pytest.mark.parametrize("entry", REFERENCE["uncertainty"])
def test_uncertainty(entry, name):
    s, options = scenario(entry), VALIDATIONS[name]
    assert_allclose(uncertainty_theory(s, entry["thetas"], **options).sd, entry["sd"][name], rtol=1e-8)
    regret = uncertainty_theory(s, np.geomspace(0.01, 1000, 40), **options).regret
    assert regret == pytest.approx(entry["regret_on_default_grid"][name], rel=0.03)


@pytest.mark.parametrize("entry", REFERENCE["blockwise_and_mismatch"])
def test_block_wise_ridge_and_another_population_s_panel(entry):
    s, thetas, fit = replace(scenario(entry), rho_w=entry["rho_w"]), entry["thetas"], entry["blockwise"]
    claimed = cancellation_theory(s, thetas, blockwise=fit).summary_correlation
    assert_allclose(ridge_theory(s, thetas, blockwise=fit), entry["r2"], rtol=1e-8)
    assert_allclose(claimed, entry["summary_correlation"], rtol=1e-8)


@pytest.mark.parametrize("entry", REFERENCE["sparse"])
def test_sparse(entry):
    s = Scenario(**{key: value for key, value in entry.items() if key != "r2"})
    assert float(f"{sparse_theory(s):.7g}") == entry["r2"]


@pytest.mark.parametrize("entry", REFERENCE["disease"])
def test_disease(entry):
    for name in "auc", "top_decile_relative_risk":
        assert round(getattr(disease, name)(entry["r2"], entry["prevalence"]), 4) == entry[name]


@pytest.mark.parametrize("entry", REFERENCE["forecast"])
def test_forecast(entry):
    digits = {"equivalent_n": 0, "ridge": 4, "sparse": 4}
    study = forecast(**{key: value for key, value in entry.items() if key not in digits})
    assert [round(getattr(study, name), digits[name]) for name in digits] == [entry[name] for name in digits]
