"""Tuning on msprime genotypes, where the panel's LD is not exactly the study's."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.gwas_accuracy import hindsight, tuned, without_noise, written
from benchmarks.gwas_genomes import LONG_RANGE_CHROMOSOME, simulate_genome
from benchmarks.gwas_settings import SETTINGS, write_study
from selftrain_core import tune
from selftrain_core.estimators.method import Grid
from selftrain_core.gwas.qc import blocks
from selftrain_core.gwas.steps import complete
from selftrain_core.gwas.tuning import splitting
from selftrain_core.gwas.tuning.mismatch import Mismatch
from selftrain_core.gwas.tuning.run import load
from tests.gwas.studies import EditableFiles, checked, warned

PEOPLE = {
    "study": ("european", 8000),
    "panel": ("european", 500),
    "test": ("european", 2000),
    "drifted panel": ("drifted", 2000),
    "african study": ("african", 2000),
    "african panel": ("african", 500),
    "african test": ("african", 1500),
}
RIDGE = {"methods": ["ridge"]}  # the quickest method, and the one whose weak penalties a mismatch flatters


@pytest.fixture(scope="module")
def make(tmp_path_factory):
    genotypes = tmp_path_factory.mktemp("genotypes")

    @cache
    def study(name, causal=0.3, **changes):
        setting = replace(SETTINGS[name], **changes)
        genome = simulate_genome(7, [1, LONG_RANGE_CHROMOSOME if setting.locus_h2 else 2], PEOPLE, genotypes)
        return write_study(tmp_path_factory.mktemp("study"), genome, setting, causal, seed=0)

    return study


def true_r2(study, result):
    return study.true_r2(written(study, result))[0]


def best_ridge(study):
    return hindsight(study, 0, ("ridge",))[0]


@pytest.mark.parametrize("name", ["matched, 500", "uneven N", "strong signal", "cases and controls"])
def test_a_matched_panel_gives_nearly_the_best_score_an_honest_estimate_and_the_stated_unit(make, name):
    study = make(name)
    result = tuned(study.sources, 0, **RIDGE)
    assert true_r2(study, result) > 0.93 * best_ridge(study)
    assert 0.75 < result.pseudo_r2 / true_r2(study, result) < 1.3
    assert not warned(result, "cannot be trusted") and result.readings[0].ld_mismatch < 1.2
    weights = np.vstack([written(study, one) for one in (result, tuned(study.sources, 1, **RIDGE))])
    assert np.mean(np.divide(*study.moments(weights))) == pytest.approx(1, abs=0.25)


def test_the_control_without_noise_overfits(make):
    study = make("matched, 500", h2=0.03)
    control = without_noise(study, 0, **RIDGE)
    assert true_r2(study, control) < 0.93 * best_ridge(study)
    assert control.pseudo_r2 > 1.3 * true_r2(study, control)


@pytest.mark.parametrize("name", ["drifted, 500", "drifted, 2,000"])
def test_a_drifted_panel_is_measured_reported_and_allowed_for(make, name, monkeypatch):
    study = make(name)
    result, best = tuned(study.sources, 0, **RIDGE), best_ridge(study)
    assert true_r2(study, result) > 0.93 * best
    assert warned(result, "pseudo-R² cannot be trusted", f"mismatch {result.readings[0].ld_mismatch:.1f}")
    assert warned(result, "page Overfit", "/overfit?rho_w=0.95")
    monkeypatch.setattr(Mismatch, "drift", 0.0)
    assert true_r2(study, tuned(study.sources, 0, **RIDGE)) < 0.93 * best


@pytest.mark.parametrize("name", ["large locus", "strong signal", "drifted, 500", "uneven N"])
def test_real_effects_are_not_taken_for_contradictions(make, name):
    population = checked(make(name).sources[0])
    assert sum(rows for why, rows in population.ledger.dropped.items() if "contradicts" in why) <= 2
    assert population.ledger.warnings == []


def test_uneven_n_needs_its_own_noise(make, monkeypatch):
    study = make("uneven N")
    monkeypatch.setattr(splitting, "coverage", np.ones_like)
    result = tuned(study.sources, 0, **RIDGE)
    assert result.pseudo_r2 > 1.3 * true_r2(study, result)


@pytest.mark.parametrize("longest", [blocks.MAX_LONG_RANGE_BLOCK, blocks.MAX_BLOCK])
def test_a_large_locus_is_counted_once_even_if_its_ld_is_cut(make, monkeypatch, longest):
    monkeypatch.setattr(blocks, "MAX_LONG_RANGE_BLOCK", longest)
    study = make("large locus")
    result = tuned(study.sources, 0, **RIDGE)
    assert 0.75 < result.pseudo_r2 / true_r2(study, result) < 1.3
    sizes = complete(load(study.sources, 0))[0].variants["block"].value_counts()
    assert sizes.min() >= blocks.MIN_BLOCK and longest - blocks.MAX_BLOCK * 2 < sizes.max() <= longest


def test_candidates_do_not_diverge_on_a_part_of_the_panel(make):
    study, grid = (
        make("matched, 500", causal=0.01),
        Grid(pis=(1e-4, 1e-3, 1e-2), h2_factors=(1,), n_lambdas=6),
    )
    result = tuned(study.sources, 0, methods=["lassosum2", "ldpred2"], grid=grid)
    assert not (result.to_frame()["status"] == "diverged").any()
    assert true_r2(study, result) > best_ridge(study)


@pytest.mark.parametrize("name", ["two ancestries", "unequal effects"])
def test_two_populations_do_as_well_as_the_sum_of_separate_runs(make, name):
    study = make(name)
    separate = sum(written(study, tuned([source], 0, **RIDGE)) for source in study.sources)
    together = tuned(study.sources, 0, **RIDGE)
    assert true_r2(study, together) >= study.true_r2(separate)[0]
    assert not warned(together, "share people") and not warned(together, "inflated")


@pytest.mark.parametrize("panel_is_filtered", [False, True])
def test_variants_that_are_rare_in_the_target_stay_in_the_other_populations_fit(make, panel_is_filtered):
    study = make.__wrapped__("two ancestries")  # a copy of its own, since its panel is edited
    target = EditableFiles(study.sources[0], study.sources[0].panel.parent)
    counts, variants = target.read_panel()
    common = np.abs(counts.mean(axis=0) - 1) <= 0.98
    if panel_is_filtered:
        target.write_panel(counts[:, common], variants[common])
    files = [source.sumstats for source in study.sources]
    result = tune(files, [target.panel, study.sources[1].panel], **RIDGE)
    assert result.readings[1].used > common.sum() + 0.9 * (~common).sum()
    assert set(result.weights["rsID"]) <= set(variants["sid"][common])
