"""The small GWAS of allele counts follows its scenario."""

import numpy as np
import pytest
from scipy.stats import linregress

from selftrain_core import Scenario
from selftrain_core.simulation import panel_estimate, small_gwas


def test_a_panel_of_allele_counts_has_the_scenario_s_ld():
    ld = panel_estimate(Scenario(p=40, n_blocks=2, n_w=10_000, rho=0.8), seed=0)
    assert ld.true[0, [1, 10, 20]] == pytest.approx([0.8, 0.8**10, 0])
    assert np.abs(ld.estimated - ld.true).max() < 0.045
    assert ld.chance_correlation == pytest.approx(0.01, rel=0.3)


def test_the_gwas_is_one_regression_for_each_variant_and_the_causal_ones_explain_h2():
    gwas = small_gwas(Scenario(p=60, n_blocks=3, n=8000, h2=0.3, kappa=0.1, rho=0.5), seed=1)
    counts, trait = gwas.study.counts, gwas.study.trait
    assert set(np.unique(counts)) == {0, 1, 2}
    fits = [linregress(column, trait) for column in counts.T]
    assert 10**-gwas.evidence == pytest.approx([fit.pvalue for fit in fits], rel=1e-6, abs=1e-300)
    assert gwas.variant_r2 == pytest.approx([fit.rvalue**2 for fit in fits])
    causal = np.column_stack([np.ones(8000), gwas.new.counts[:, gwas.causal]])
    assert np.linalg.lstsq(causal, gwas.new.trait)[1][0] / 8000 == pytest.approx(0.7, abs=0.04)


def test_without_ld_the_score_has_the_marginal_estimator_s_r2_in_new_people_only():
    s = Scenario(p=300, n=300, h2=0.5, kappa=0.5, rho=0)
    studies = [small_gwas(s, seed) for seed in range(20)]
    assert np.mean([one.new.r2 for one in studies]) == pytest.approx(0.5 / (1 + 1 / 0.5), abs=0.03)
    assert min(one.study.r2 for one in studies) > 0.45


def test_a_study_that_is_not_small_is_refused():
    with pytest.raises(ValueError, match="p = 5"):
        small_gwas(Scenario(), seed=0)
