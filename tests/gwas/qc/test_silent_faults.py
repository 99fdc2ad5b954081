"""Faults that would raise the pseudo-R² and spoil the score are found, and sound files like them pass."""

import numpy as np
import pandas as pd
import pytest

from selftrain_core.gwas.datasets.example import write_example
from selftrain_core.gwas.io import Source
from selftrain_core.gwas.steps import complete
from selftrain_core.gwas.tuning.run import prepare_passes
from selftrain_core.gwas.tuning.workers import Workers
from tests.gwas.studies import EditableFiles, assert_same_statistics, warned


@pytest.fixture(scope="module")
def weak(tmp_path_factory):
    """As in a real GWAS, most z are near 0."""
    return write_example(tmp_path_factory.mktemp("weak"), blocks=24, h2=0.005, causal=0.3, people=400)


@pytest.fixture
def files(weak, tmp_path):
    return EditableFiles(weak.sources[0], tmp_path)


def z_and_ld(weak, files):
    """The file's z, and a function that gives one variant's correlations, for the file's effect alleles."""
    x = files.read_panel()[0] * np.where(files.table["A1"] == weak.variants["a1"], 1.0, -1.0)
    x = (x - x.mean(axis=0)) / x.std(axis=0)
    block = np.arange(x.shape[1]) // 100
    z = (files.table["BETA"] / files.table["SE"]).to_numpy(copy=True)
    return z, lambda j: x[:, j] @ x / len(x) * (block == block[j])


def with_z(table, z, n=20_000):
    se = table["SE"] * np.sqrt(20_000 / n)
    return table.assign(BETA=z * se, SE=se, N=n).drop(columns="P")


def lost(files, population):
    return sorted(set(files.table["SNP"]) - set(population.variants["id"]))


def test_false_z_scores_are_dropped_and_named_and_their_neighbours_stay(weak, files):
    z = z_and_ld(weak, files)[0]
    z[[150, 153, 1250, 2333]] = 30, -25, 12, 300
    population = files.check(with_z(files.table, z))
    assert lost(files, population) == ["snp1251", "snp151", "snp154", "snp2334"]
    assert any("LD: snp2334 (|z| = 300), snp151 (|z| = 30)" in note for note in population.ledger.notes)
    z[50::100] = 20
    assert warned(files.check(with_z(files.table, z)), "z contradicts their neighbours", "more. With so many")


@pytest.mark.parametrize("size", [9, 40])
def test_a_real_lead_is_kept_and_a_flipped_one_is_dropped(weak, files, size):
    z, ld = z_and_ld(weak, files)
    lead = next(j for j in range(120, 2400) if 0.7 < np.sort(np.abs(ld(j)))[-2] < 0.78)
    z += size * ld(lead)
    population = files.check(with_z(files.table, z))
    assert (lost(files, population), population.ledger.warnings) == ([], [])
    z[lead] *= -1
    assert lost(files, files.check(with_z(files.table, z))) == [f"snp{lead + 1}"]


def test_false_z_scores_that_bear_each_other_out_are_dropped_and_one_false_zero_does_not_sink_a_locus(
    weak, files
):
    counts, variants = files.read_panel()
    twins, signs = [150, 151, 152], np.where(files.table["A1"] == weak.variants["a1"], 1, -1)
    # Three exact proxies, whose other neighbours are in weak LD with them.
    is_redrawn = np.random.default_rng(0).random(len(counts)) < 0.5
    counts[:, twins] = np.where(is_redrawn, np.roll(counts[:, 150], 1), counts[:, 150])[:, None]
    files.write_panel(counts, variants)
    (z, ld), table = z_and_ld(weak, files), files.table.drop(columns="AF1")
    z[twins] = 0
    real, z[[150, 151]] = z + 20 * ld(150), 20 * signs[[150, 151]]
    assert lost(files, files.check(with_z(table, z))) == ["snp151", "snp152"]
    real[152] = 0
    assert lost(files, files.check(with_z(table, real))) == ["snp153"]


def test_a_large_effect_without_neighbours_is_kept_and_named(weak, files):
    z, (counts, variants) = z_and_ld(weak, files)[0], files.read_panel()
    counts[:, 150], z[150] = np.random.default_rng(0).permutation(counts[:, 150]), 30
    files.write_panel(counts, variants)
    population = files.check(with_z(files.table, z))
    assert lost(files, population) == []
    assert any("too weak to confirm them: snp151" in note for note in population.ledger.notes)


def ledger_of_last(files, *tables):
    sources = [Source(files.save(table, f"gwas{k}.txt"), files.panel) for k, table in enumerate(tables)]
    return complete(prepare_passes(sources, 0, Workers())).populations[-1].ledger


def test_inflated_statistics_are_warned_of(files):
    t = files.table.drop(columns="P")
    sound = ledger_of_last(files, t)
    assert not any("inflated" in text for text in sound.warnings + sound.notes)
    assert "statistics seem inflated" in ledger_of_last(files, t.assign(SE=t["SE"] / 1.7**0.5)).warnings[0]
    slight = ledger_of_last(files, t.assign(SE=t["SE"] / 1.25**0.5))
    assert any("inflated statistics, which raise the pseudo-R²" in note for note in slight.notes)


@pytest.mark.parametrize("share", [0.5, 0.1])
def test_a_cohort_shares_people_with_its_meta_analysis_and_not_with_the_rest(weak, files, share):
    z, rng = z_and_ld(weak, files)[0], np.random.default_rng(0)
    noise = np.einsum("bhj,bh->bj", weak._root, rng.standard_normal(weak._root.shape[:2])).ravel()
    noise *= (
        np.where(files.table["A1"] == weak.variants["a1"], 1, -1) / np.linalg.norm(weak._root, axis=1).ravel()
    )
    a, b = np.sqrt([share, 1 - share])
    cohort = with_z(files.table, a * z + b * noise, 20_000 * share)
    rest = with_z(files.table, b * z - a * noise, 20_000 * (1 - share))
    assert "share people with gwas0.txt" in " ".join(ledger_of_last(files, cohort, files.table).warnings)
    assert "share people" not in " ".join(ledger_of_last(files, cohort, rest).warnings)


def test_relatives_in_the_panel_are_warned_of_and_a_minority_ancestry_is_not_taken_for_them(files):
    (counts, variants), rng = files.read_panel(), np.random.default_rng(0)
    related, people = counts.copy(), np.arange(len(counts))
    for block in np.split(np.arange(2400), 24):  # in a quarter of the panel, pairs share half their blocks
        related[:, block] = counts[
            np.where((rng.random(400) < 0.5) & (people < 100), people // 2 * 2, people)
        ][:, block]
    files.write_panel(related, variants)
    assert warned(files.check(), "close relatives", "of 400 people", "--king-cutoff")
    counts[:40] = rng.binomial(2, rng.beta(2, 2, 2400), (40, 2400))
    files.write_panel(counts, variants)
    assert not warned(files.check(), "relatives")


@pytest.mark.parametrize(("factor", "columns"), [(4, {}), (1.5, {}), (0.1, {}), (4, {"frequency": None})])
def test_a_wrong_n_in_some_rows_is_taken_from_the_standard_errors(study, unchanged, factor, columns):
    wrong = np.arange(400) % 5 == 0
    population = study.check(study.table.assign(N=20_000 * np.where(wrong, factor, 1)), columns=columns)
    assert warned(population, f"in 80 rows N is {20_000 * factor:,.0f}", "show 20,000")
    assert_same_statistics(population, unchanged)


def test_without_standard_errors_the_few_rows_with_a_far_higher_n_are_dropped_and_not_the_many(study):
    t = study.table.assign(N=np.where(study.table.index % 5, 20_000, 80_000))
    population = study.check(t.assign(Z=t["BETA"] / t["SE"])[["SNP", "A1", "A2", "Z", "N"]])
    assert population.ledger.dropped["N is over three times the usual"] == 80
    assert warned(population, "no standard error shows which is right")


@pytest.mark.parametrize("standardised", [False, True])
def test_an_n_that_truly_varies_is_left_alone(study, standardised):
    n = pd.Series(np.random.default_rng(0).choice([11_000, 15_000, 20_000], 400))
    table = with_z(study.table, study.table["BETA"] / study.table["SE"] * np.sqrt(n / 20_000), n)
    if standardised:
        table = table.assign(BETA=table["BETA"] / table["SE"] / np.sqrt(n), SE=1 / np.sqrt(n))
    population = study.check(table)
    assert population.variants["n"].tolist() == n.tolist() and not warned(population, "N was taken")
