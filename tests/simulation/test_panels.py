from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import ks_2samp

from selftrain_core import Scenario, Threshold, ridge_theory, simulate, simulate_ridge
from selftrain_core.model.block_ld import correlations
from selftrain_core.simulation import panels
from selftrain_core.simulation.seeds import RandomStream
from selftrain_core.simulation.store import STORE
from tests import oracles


def test_genotypes_behind_a_bartlett_factor_are_gaussian_and_have_its_covariance():
    s = Scenario(p=4, n_blocks=1, n_w=9, rho=0.6)
    drawn = [
        panels.SimulatedPanel(panels.PanelKey(s.ld, 9, 0, RandomStream.TRAINING_PANEL, i))
        for i in range(2000)
    ]
    assert drawn[0].factor.shape == (4, 4)
    assert_allclose(drawn[0].genotypes.T @ drawn[0].genotypes, drawn[0].factor.T @ drawn[0].factor)
    w = np.array([panel.genotypes for panel in drawn])
    plain = np.random.default_rng(0).standard_normal(w.shape) @ np.linalg.cholesky(oracles.sigma(s)).T
    for view in (lambda x: x[:, 0, 0], lambda x: x[:, 8, 3] * x[:, 8, 2], lambda x: (x[..., 3] ** 2).sum(1)):
        assert ks_2samp(view(w), view(plain)).pvalue > 0.001


def test_only_built_in_methods_take_a_panel_of_any_number_of_people():
    s = Scenario(p=100, n_w=10_000_000, n_blocks=2)
    assert simulate_ridge(s, [1]).true.mean() == pytest.approx(ridge_theory(s, [1])[0], abs=0.01)
    assert simulate(s, Threshold([1], clump_r2=0.5), replicates=2).true.min() > 0.5

    class Mine(Threshold):
        """An estimator of one's own may read the genotypes."""

    with pytest.raises(ValueError, match="p × n_w"):
        simulate(s, Mine([1]))


@pytest.mark.parametrize(
    "sizes", [{"p": 2200, "n_w": 460, "rho": 0.934}, {"p": 1120, "n_w": 900, "rho": 0.625}]
)
def test_single_precision_changes_no_accuracy_by_more_than_1e_4_at_the_edge_of_its_rule(sizes, monkeypatch):
    s, thetas = Scenario(n=10**6, **sizes), np.geomspace(1e-8, 1e12, 11)
    assert panels.single_precision_is_enough(s.ld, s.n_w)
    assert not panels.single_precision_is_enough(replace(s, rho=s.rho + 0.01).ld, s.n_w)
    single = simulate_ridge(s, thetas, replicates=5)
    monkeypatch.setattr(panels, "single_precision_is_enough", lambda *_: False)
    STORE.forget_panels()
    STORE.forget_forms()
    double = simulate_ridge(s, thetas, replicates=5)
    assert 0 < np.abs([single.summary - double.summary, single.true - double.true]).max() < 1e-4


def test_a_large_panel_gives_correlations_with_the_sampling_noise_of_its_people_and_draws_no_genotypes(
    monkeypatch,
):
    monkeypatch.setattr(panels, "_FEW_ENTRIES", 0)
    ld, squares = Scenario(p=3, rho=0, n_blocks=1).ld, []
    for number in range(1500):
        panel = panels.SimulatedPanel(panels.PanelKey(ld, 6, 0, RandomStream.TRAINING_PANEL, number))
        squares.append(correlations(panel)[0].matrix[0, 1] ** 2)
    assert "genotypes" not in panel.derived
    # The mean r² of independent variants is 1/(n − 1) about their sample means, and 1/n about 0.
    assert oracles.errors_from(np.array(squares), 1 / 5) < 3 < oracles.errors_from(np.array(squares), 1 / 6)
