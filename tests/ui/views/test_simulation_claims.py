"""What the pages say about simulated studies holds in simulation."""

from dataclasses import replace

import numpy as np
import pytest

from selftrain_core import (
    Scenario,
    Threshold,
    simulate,
    simulate_ridge,
    threshold_theory,
)
from selftrain_ui.views.common import ridge
from selftrain_ui.views.common.words import finite_size_caveats

STUDY = Scenario(p=600, n=600, n_w=120, n_blocks=4)
THETAS = [0.1, 10]


def standard_errors_from(values, expected):
    return np.abs(values.mean(axis=0) - expected) / values.std(axis=0) * np.sqrt(len(values))


def test_the_spread_of_ridge_does_not_move_with_kappa_but_does_with_the_study_s_size():
    def spreads(**changes):
        run = simulate_ridge(replace(STUDY, **changes), THETAS, replicates=600, replicates_per_panel=600)
        return np.r_[run.true.std(axis=0), run.summary.std(axis=0), run.individual.std(axis=0)]

    dense = spreads(kappa=1)
    for kappa in (0.01, 0.1):  # 6 and 60 causal variants; a ratio of two spreads has an error of 4%
        assert spreads(kappa=kappa) / dense == pytest.approx(1, abs=0.16)
    assert (spreads(n=6000)[2:] / dense[2:] < 0.6).all()


def test_few_causal_variants_are_a_caveat_for_a_threshold_and_not_for_ridge():
    sparse = Scenario(p=1000, n=1000, n_w=1, rho=0, h2=0.02, kappa=0.001)
    true = simulate(sparse, Threshold([1e-2]), replicates=1500).true
    assert standard_errors_from(true, threshold_theory(sparse, [1e-2])) > 6
    assert "causal" in finite_size_caveats(sparse, sparse, 1, selects_variants=True)
    assert finite_size_caveats(sparse, sparse, 1) == ""


def test_the_expected_value_is_drawn_only_where_it_can_be_told_from_the_limit():
    def names(**changes):
        traces = ridge.expected_traces(np.array(THETAS), replace(Scenario(), **changes), None)
        return [trace["name"] for trace in traces]

    assert names() == []
    assert names(n=50) == names(n=2500, h2=0.1) == ["Expected at this size"]
    assert names(p=20, n=20, n_blocks=1) == ["Expected, individual-level", "Expected, summary-only"]
