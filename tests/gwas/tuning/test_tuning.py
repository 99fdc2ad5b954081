"""Tuning against a known truth, and against dense matrices."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

from selftrain_core import tune
from selftrain_core.estimators.method import Grid
from selftrain_core.gwas.datasets.example import write_example
from selftrain_core.gwas.errors import InputError
from selftrain_core.gwas.qc import blocks
from selftrain_core.gwas.steps import complete
from selftrain_core.gwas.tuning import splitting
from selftrain_core.gwas.tuning.grid import families
from selftrain_core.gwas.tuning.mismatch import Mismatch
from selftrain_core.gwas.tuning.run import load, prepare_passes, tune_steps
from selftrain_core.gwas.tuning.workers import Workers
from selftrain_ui.tune_report import report_html
from tests.gwas.studies import EditableFiles, assert_same_weights, dropped, other_strand, relabelled, warned


def unit(counts):
    return (counts - counts.mean(axis=0)) / counts.std(axis=0)


@pytest.fixture(scope="module")
def larger(tmp_path_factory):
    return write_example(tmp_path_factory.mktemp("larger"), blocks=24, seed=1)


def test_the_examples_truth(example):
    truth = example.variants.rename(columns={"id": "rsID", "a1": "effect_allele", "effect": "effect_weight"})
    assert example.true_r2(truth) == pytest.approx(example.h2)
    assert example.true_r2(truth.assign(effect_allele=truth["a2"])) == pytest.approx(-example.h2)
    with pytest.raises(InputError, match="not in the example"):
        example.true_r2(truth.assign(rsID="rs1"))


def test_a_sparse_trait_is_found_and_the_pseudo_r2_is_near_the_truth(larger):
    source = larger.sources[0]
    result, ridge = (tune(source.sumstats, source.panel, **o) for o in ({}, {"methods": ["ridge"]}))
    assert result.warnings == ()
    assert larger.true_r2(ridge.weights) < 0.85 * larger.h2 < larger.true_r2(result.weights)
    for one in (result, ridge):
        assert one.pseudo_r2 == pytest.approx(larger.true_r2(one.weights), rel=0.15)


def test_ridge_is_refitted_on_all_statistics_and_people_and_written_per_allele(study, example, clean):
    counts, t = study.read_panel()[0], study.table
    z = np.where(t["A1"] == example.variants["a1"], 1, -1) * (t["BETA"] / t["SE"]).to_numpy()
    theta = clean.to_frame().query("status == 'chosen'")["theta"].item()
    chromosome = t["CHR"].to_numpy()  # each is one block
    ld = np.corrcoef(counts.T) * (chromosome[:, None] == chromosome)
    s = Mismatch(300).shrinkage
    beta = np.linalg.solve((1 - s) * ld + (s + theta) * np.eye(400), z / np.sqrt(20_000 + z**2))
    scale = clean.weights["effect_weight"] / (beta / counts.std(axis=0))
    assert_allclose(scale, scale[0], rtol=1e-6)


def test_the_scores_are_those_of_three_disjoint_groups_of_people(study, example):
    """Averaged over many pairs, each score is near its expectation, which dense matrices give."""
    passes = complete(prepare_passes(example.sources, 0, Workers()))
    passes = replace(passes, mismatches=[Mismatch(300)])
    (population,), grid, f, n = passes.populations, Grid(thetas=[0.01, 1], splits=400), 0.8, 20_000
    scores = complete(passes.score_all(families([population], ["ridge"], grid), grid)).target
    counts, matrices = study.read_panel()[0], []
    for start in (0, 200):  # each chromosome is one stretch, with its own groups
        groups = splitting.groups_of_people(300, np.random.default_rng([0, 1, 0, start // 200]))
        assert sorted(np.concatenate(groups)) == list(range(300))
        own = counts[:, start : start + 200]
        genotypes = unit(own[groups[0]]), unit(own)[groups[1]], unit(own[groups[2]])
        matrices.append([x.T @ x / len(x) for x in genotypes])
    fit, noise, judge = (block_diag(*pair) for pair in zip(*matrices, strict=True))
    r, noise = population.variants["r"].to_numpy(), noise * (1 - f) / (f * n)
    s = Mismatch(300).shrinkage
    for c, theta in enumerate(grid.thetas):
        a = np.linalg.inv((1 - s) * fit + (s + theta) * np.eye(400))
        terms = {"inner": (a, -f / (1 - f)), "norm": (a @ judge @ a, 1)}
        for name, (form, factor) in terms.items():
            product = factor * form @ noise
            error = np.sqrt(2 * np.trace(product @ product) / 200)
            assert getattr(scores, name)[0, c] == pytest.approx(
                r @ form @ r + np.trace(product), abs=4 * error
            )


def test_blocks_are_cut_where_there_is_no_ld_and_never_across_chromosomes(larger):
    variants = complete(load(larger.sources, 0))[0].variants
    edges = blocks.edges_within(variants["block"].to_numpy())
    assert all(blocks.MIN_BLOCK <= b - a <= blocks.MAX_BLOCK for a, b in pairwise(edges))
    assert (variants.groupby("block")["chromosome"].nunique() == 1).all()
    assert not (variants["variant"][edges[:-1]] % 100).any()  # the example's LD ends at each hundred


def test_progress_rises_to_one(study):
    shares = []
    study.tune(progress=lambda _, share: shares.append(share))
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1) and len(shares) > 5


@pytest.fixture(scope="module")
def two(tmp_path_factory):
    """A small study in the target population, and a large one elsewhere."""
    return write_example(
        tmp_path_factory.mktemp("two"), sizes=(1000, 50_000), blocks=6, people=300, causal=0.3
    )


@pytest.fixture(scope="module")
def together(two):
    return complete(tune_steps(two.sources, methods=["ridge"]))


@pytest.fixture
def second(two, tmp_path):
    return EditableFiles(two.sources[1], tmp_path)


def with_target(two, second, table):
    target = two.sources[0]
    return tune([target.sumstats, second.save(table)], [target.panel, second.panel], methods=["ridge"])


def test_a_large_study_elsewhere_helps_and_its_weight_is_reported(two, together):
    alone = tune(two.sources[0].sumstats, two.sources[0].panel, methods=["ridge"])
    assert two.true_r2(together.weights) > 1.15 * two.true_r2(alone.weights)
    members = together.members
    assert members[["weight", "variance_share"]].sum().tolist() == pytest.approx([1, 1])
    assert members["variance_share"][members["population"] != 1].sum() > 0.5


def test_every_population_and_their_pool_is_listed_and_drawn(together):
    table = together.to_frame().query("method == 'ridge'")
    assert table["population"].tolist() == [1] * 25 + [2] * 25 + [0] * 25
    assert [together.trained_on(k) for k in (2, 0)] == ["example2.fastGWA", "all studies, pooled"]
    report = report_html(together).decode()
    assert "trained in population 2" in report and "trained in the pooled studies" in report
    assert "population 0" not in report


def test_an_unrelated_study_gets_little_weight(two, second):
    counts = second.read_panel()[0]
    z = unit(counts).T @ np.random.default_rng(0).standard_normal(300) / np.sqrt(300)
    sign = np.where(second.table["A1"] == two.variants["a1"], 1, -1)
    result = with_target(two, second, second.table.assign(BETA=5 * sign * z * second.table["SE"], P=np.nan))
    assert result.members.set_index("population")["variance_share"][1] > 0.9


def test_the_second_panel_may_order_and_strand_its_alleles_differently(two, together, second):
    counts, variants = second.read_panel()
    alleles = variants.rename(columns={"allele_1": "A2", "allele_2": "A1"})
    alleles = other_strand(alleles, alleles.index >= 0).rename(columns={"A1": "allele_1", "A2": "allele_2"})
    second.write_panel(2 - counts, alleles)
    assert_same_weights(with_target(two, second, second.table), together)


def test_variants_that_the_target_lacks_are_counted(two, second):
    target = EditableFiles(two.sources[0], second.folder)
    files = [target.save(target.table[50:], "target.txt"), second.save(second.table[:-70])]
    result = tune(files, [target.panel, second.panel], methods=["ridge"])
    assert dropped(result, 1) == {"not among the target's variants": 50}
    assert set(result.weights["rsID"]) <= set(target.table["SNP"][50:])
    assert two.true_r2(result.weights) > two.h2 / 2


def test_a_second_study_with_swapped_alleles_is_not_passed(two, second):
    table = relabelled(second.table, second.table.index >= 0).drop(columns="AF1")
    result = with_target(two, second, table)
    assert warned(result, "run against the target's", "swapped")
    assert result.members["population"].tolist() == [1]


def test_one_study_given_twice_is_refused(study):
    with pytest.raises(InputError, match="Give each study once"):
        tune([study.save()] * 2, [study.panel] * 2)


@pytest.mark.parametrize("count", [0, 9])
def test_the_number_of_populations_is_limited(study, count):
    with pytest.raises(InputError, match="Give 1 to 8"):
        tune([study.save()] * count, [study.panel] * count)


def test_a_table_in_place_of_a_path_is_named(study):
    with pytest.raises(TypeError, match="is not a path"):
        tune(pd.DataFrame(), study.panel)
