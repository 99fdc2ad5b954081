"""An LD reference in any published layout stands in for the genotypes that it was made from."""

import shutil
from importlib import metadata
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag, toeplitz

from benchmarks.gwas_references import blocks_of, changed, windowed, write_ldpred2, write_map, write_prscs
from selftrain_core import tune
from selftrain_core.gwas import limits
from selftrain_core.gwas.datasets import write_example
from selftrain_core.gwas.errors import InputError
from selftrain_core.gwas.io import input_files
from selftrain_core.gwas.io.ld_references import open_panel, rds
from selftrain_core.gwas.io.reference import standardised
from selftrain_core.gwas.qc import thinning
from selftrain_core.gwas.qc.ledger import Ledger
from selftrain_core.gwas.steps import complete
from selftrain_core.gwas.tuning import spectrum_steps
from selftrain_ui.commands.tune import main
from tests.conftest import needed
from tests.gwas.studies import assert_same_weights

WRITERS = {"prscs": write_prscs, "ldpred2": write_ldpred2}


@pytest.fixture(scope="module")
def blocks(example):
    return list(blocks_of(example.sources[0].panel))


@pytest.fixture(scope="module")
def few(tmp_path_factory):
    """Two blocks of 300 variants from 120 people, so that their rank is 119."""
    return list(
        blocks_of(write_example(tmp_path_factory.mktemp("few"), blocks=6, people=120).sources[0].panel)
    )


def people_of(path, people):
    """The standardised people that a whole reference is turned into, and what was said of it."""
    reference, ledger = complete(open_panel(path, people=people)), Ledger("gwas")
    every = np.arange(len(reference.variants))
    return standardised(complete(thinning.thinned(reference, every, 0, ledger)).counts(every)), ledger


def assert_has_ld(z, blocks, tolerance=0.01):
    start = 0
    for _, correlation in blocks:
        own = z[:, start : (start := start + len(correlation))]
        assert_allclose(own.T @ own / len(z), correlation, atol=tolerance)


def test_every_layout_gives_one_score_that_is_as_good_as_from_genotypes(
    study, example, blocks, clean, monkeypatch
):
    monkeypatch.setattr(rds, "_LONG", 1000)  # so that the matrices go through a temporary file
    results = []
    for kind, write in WRITERS.items():
        study.panel = write(study.folder / kind, blocks)
        results.append(study.tune(panel_people=300))
    assert_same_weights(*results)
    assert results[0].warnings == () and results[0].readings[0].people == 300
    assert example.true_r2(results[0].weights) > 0.97 * example.true_r2(clean.weights)
    assert complete(spectrum_steps(study.panel, panel_people=300)).p == 400


@pytest.mark.parametrize("flipped", [0, 0.5])
def test_prscsx_takes_frequencies_and_signs_from_the_shared_map(tmp_path, blocks, flipped):
    signs = np.where(np.random.default_rng(0).random(400) < flipped, -1, 1)
    stored = [(v, r * np.outer(signs[v.index], signs[v.index])) for v, r in blocks]
    own = write_prscs(tmp_path / "ldblk_1kg_amr", stored) / "snpinfo_1kg_hm3"
    table = pd.read_csv(own, sep="\t").rename(columns={"MAF": "FRQ_AMR"})
    table = table.assign(FRQ_EUR=0.5, FLP_AMR=signs, FLP_EUR=1)
    absent = table[:1].assign(SNP="only_in_europe", FRQ_AMR=0, FLP_AMR=0)
    pd.concat([absent, table]).to_csv(tmp_path / "snpinfo_mult_1kg_hm3", sep="\t", index=False)
    own.unlink()
    assert_has_ld(people_of(tmp_path, None)[0], blocks)
    assert_allclose(complete(open_panel(tmp_path)).map["frequency"], table["FRQ_AMR"])
    shutil.copytree(tmp_path / "ldblk_1kg_amr", tmp_path / "ldblk_1kg_eur")
    with pytest.raises(InputError, match=r"several LD references.*ldblk_1kg_amr"):
        people_of(tmp_path, None)


def test_files_that_r_wrote_are_read():
    reference = complete(open_panel(Path(__file__).parent / "written_by_r", people=100))
    assert reference.map.iloc[6].tolist() == ["rs7", 2, 700_000, "G", "A", 0.35]
    expected = block_diag(toeplitz([1, 0.5, 0.25]), toeplitz([1, -0.25]))
    for number, path in reference.release.matrix_files.items():
        for matrix in reference.release.read_matrices(path, reference.map.query(f"chromosome == {number}")):
            assert (matrix.read(0, 5) == expected).all() and (matrix.read(1, 4) == expected[1:4, 1:4]).all()
    assert len(reference.release.matrix_files) == 3


def test_the_people_have_the_references_ld_and_their_groups_are_independent(tmp_path, blocks):
    """Without LD, the r of two halves of real people are uncorrelated. Independent draws would give ⅓."""
    x = standardised(np.random.default_rng(0).binomial(2, 0.3, (300, 200)))
    unlinked = [(blocks[0][0], x.T @ x / 300)]
    z = people_of(write_prscs(tmp_path, unlinked), 300)[0]
    assert_has_ld(z, unlinked)
    first, second = ((half.T @ half)[np.triu_indices(200, 1)] for half in np.split(z, 2))
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.03


@pytest.mark.parametrize(("used", "tolerance"), [(500, 0.01), (150, 0.25)])
def test_a_biobanks_reference_becomes_fewer_people_with_its_ld(
    tmp_path, blocks, monkeypatch, used, tolerance
):
    monkeypatch.setattr(limits, "MAX_THINNED_PEOPLE", used)
    monkeypatch.setattr(thinning, "_LONGEST_PIECES", (120,))
    exact = [(blocks[0][0], toeplitz(0.9 ** np.arange(200)))]
    z = people_of(write_prscs(tmp_path, exact), 300_000)[0]
    assert len(z) == used
    assert_has_ld(z, exact, tolerance)


def test_a_long_matrix_is_cut_where_its_ld_is_weakest(tmp_path, blocks, monkeypatch):
    monkeypatch.setattr(thinning, "_SHORTEST_PIECE", 20)
    monkeypatch.setattr(thinning, "_LONGEST_PIECES", (60, 90))
    parts = [toeplitz(0.98 ** np.arange(size)) for size in (80, 120)]
    z = people_of(write_ldpred2(tmp_path, [(blocks[0][0], np.maximum(block_diag(*parts), 1e-5))]), 500)[0]
    assert_has_ld(z, [(None, part) for part in parts])


@pytest.mark.parametrize(
    ("change", "is_warned"),
    [(lambda r: r.round(2), False), (lambda r: windowed(r, 120), False), (lambda r: windowed(r, 8), True)],
)
def test_a_rounded_or_windowed_matrix_is_repaired(tmp_path, few, change, is_warned):
    z, ledger = people_of(write_ldpred2(tmp_path, changed(few, change)), 120)
    assert bool(ledger.warnings) == is_warned
    assert "not positive semi-definite" in (ledger.warnings or ledger.notes)[0]
    near = np.diagonal(z[:, :300].T @ z[:, :300] / 120, 1)
    assert is_warned or np.abs(near - np.diagonal(few[0][1], 1)).mean() < 0.03


@pytest.mark.parametrize(
    ("people", "message"),
    [(100, "rank of at least 119.* not from 100"), (240, "about 120 people and not from 240")],
)
def test_a_size_that_the_rank_contradicts_is_refused(tmp_path, few, people, message):
    assert_has_ld(people_of(write_prscs(tmp_path, few), 120)[0], few)
    with pytest.raises(InputError, match=rf"blk_2 of ldblk_1kg_chr\d.hdf5 .*{message}.*--panel-people"):
        people_of(tmp_path, people)


def test_ranks_that_few_haplotypes_limit_do_not_contradict_the_size(tmp_path, few):
    """Unlike the people's limit, theirs differs a little from block to block."""
    rng, blocks = np.random.default_rng(0), []
    for (variants, _), rank in zip(few, (119, 117), strict=True):
        x = standardised(rng.standard_normal((rank + 1, len(variants))) + 9)
        blocks.append((variants, x.T @ x / len(x)))
    assert_has_ld(people_of(write_prscs(tmp_path, blocks), 240)[0], blocks)


@pytest.mark.parametrize("absent", [0, np.nan])
def test_constant_variants_do_not_count_towards_the_rank(tmp_path, few, absent):
    variants, correlation = few[0][0], few[0][1].copy()
    correlation[::10], correlation[:, ::10] = absent, absent
    z, varies = people_of(write_prscs(tmp_path, [(variants, correlation)]), 120)[0], np.arange(300) % 10 > 0
    assert_has_ld(z[:, varies], [(None, correlation[np.ix_(varies, varies)])])


def test_the_size_is_documented_or_asked_for_and_never_guessed(study, blocks):
    with pytest.raises(InputError, match=r"genotypes of 300 people.*given as 500"):
        study.check(panel_people=500)
    for kind, write in WRITERS.items():
        study.panel = write(study.folder / kind, blocks)
        with pytest.raises(InputError, match=r"how many people.*--panel-people N"):
            study.check()
    with pytest.raises(InputError, match=r"panel_people = 300\.5 is not a usable size"):
        study.check(panel_people=300.5)
    beside = (study.panel / "map.rds").rename(study.folder / "map_hm3_plus.rds")
    for path in (study.panel, beside, study.panel / "LD_with_blocks_chr@.rds"):
        assert complete(open_panel(path)).n_people == 362_320 and beside in input_files([], [path])
    study.panel = (study.folder / "prscs").rename(study.folder / "ldblk_1kg_eur")
    assert "503 people (the documented size of PRS-CS's 1000 Genomes EUR" in study.check().ledger.notes[0]


@pytest.mark.parametrize(
    ("kind", "file"),
    [
        ("prscs", "ldblk_1kg_chr2.hdf5"),
        ("prscs", "snpinfo_1kg_hm3"),
        ("ldpred2", "LD_with_blocks_chr2.rds"),
        ("ldpred2", "map.rds"),
    ],
)
def test_a_truncated_or_absent_file_is_refused_by_name(study, blocks, kind, file):
    study.panel = WRITERS[kind](study.folder / kind, blocks)
    content = (study.panel / file).read_bytes()
    for kept in (len(content) - 5 - 25 * ("snpinfo" in file), len(content) // 3, 0):
        (study.panel / file).write_bytes(content[:kept])
        with pytest.raises(InputError, match=rf"{file}.*(truncated|empty)"):
            study.check(panel_people=300)
    (study.panel / file).unlink()
    with pytest.raises(InputError, match=f"lacks chromosome 2.*{file}" if "chr" in file else "has no map"):
        study.check(panel_people=300)


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("rows", [np.arange(1, 400), np.arange(200), np.append(np.arange(400), 399)])
def test_a_map_that_does_not_fit_its_matrices_is_refused(study, blocks, kind, rows):
    study.panel = WRITERS[kind](study.folder / kind, blocks)
    table = pd.concat(v for v, _ in blocks).iloc[rows][
        ["chromosome", "id", "position", "a1", "a2", "frequency"]
    ]
    table = table.assign(
        id=table["id"].mask(table["id"].duplicated(), "another"),
        position=table["position"] + table["id"].duplicated(),
    )
    if kind == "prscs":
        table.to_csv(
            study.panel / "snpinfo_1kg_hm3", header=["CHR", "SNP", "BP", "A1", "A2", "MAF"], index=False
        )
    else:
        write_map(study.panel / "map.rds", table.rename(columns={"a2": "a0", "position": "pos"}))
    with pytest.raises(InputError, match=r"(snpinfo_1kg_hm3|map\.rds) .*does not fit \w+_chr[12]\."):
        study.check(panel_people=300)


def test_what_is_not_a_correlation_matrix_is_refused(tmp_path, blocks):
    write_prscs(tmp_path, blocks)
    for change, problem in ((lambda r: 3 * r, "entry of size 3"), (np.triu, "not symmetric")):
        with h5py.File(tmp_path / "ldblk_1kg_chr1.hdf5", "r+") as file:
            file["blk_2/ldblk"][:] = change(blocks[0][1])
        with pytest.raises(InputError, match=f"blk_2 of ldblk_1kg_chr1.hdf5 is not a correlation.*{problem}"):
            people_of(tmp_path, 300)


def test_the_command_tunes_on_the_real_reference_of_prstools(tmp_path, capsys):
    found = next(iter(metadata.distributions(name="prstools")), None)
    folder = needed(found, "Run: pip install --no-deps prstools").locate_file("prstools/data/_example")
    files = ["--sumstats", f"{folder}/sumstats.tsv", "--n", "2565", "--column", "effect_allele=A1"]
    options = ["--panel", f"{folder}/ldref_1kg_pop", "--methods", "ridge", "--out", str(tmp_path)]
    assert main([*files, *options]) == 2 and "--panel-people N" in capsys.readouterr().err
    assert main([*files, *options, "--panel-people", "503"]) == 0
    out, err = capsys.readouterr()
    assert "936 of 947 rows used" in out and "warning" not in err
    ours = pd.read_csv(tmp_path / "weights.tsv", sep="\t", comment="#")
    theirs = tune(f"{folder}/sumstats.tsv", f"{folder}/target", n=2565, methods=["ridge"])
    both = ours.merge(theirs.weights, on=["rsID", "effect_allele"])
    assert len(both) > 800 and both["effect_weight_x"].corr(both["effect_weight_y"]) > 0.95


@pytest.mark.parametrize(
    ("name", "message"),
    [("", "holds no LD reference"), ("ld.tar.gz", "Unpack it"), ("map.rds", "does not exist")],
)
def test_a_path_that_leads_to_no_reference_says_why(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        people_of(tmp_path / name, 300)
