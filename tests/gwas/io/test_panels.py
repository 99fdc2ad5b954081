"""A panel gives the same genotypes whether it is a .bed, a .pgen or one of either for each chromosome."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from selftrain_core.gwas import limits
from selftrain_core.gwas.errors import InputError
from selftrain_core.gwas.qc.people import _repeats_an_earlier_person
from tests.gwas.studies import assert_same_statistics, assert_same_weights, text, warned


def convert(study, plink2, name, *options):
    out = study.folder / name
    out.parent.mkdir(exist_ok=True)
    command = [plink2, "--bfile", study.panel, *options, "--out", out, "--memory", "640", "--threads", "1"]
    subprocess.run(command, check=True, capture_output=True)
    return out


def split_by_chromosome(study, folder="a@b"):
    counts, variants = study.read_panel()
    (study.folder / folder).mkdir()
    for number in "12":
        here = (variants["chromosome"] == number).to_numpy()
        study.write_panel(counts[:, here], variants[here])
        for ending in (".bed", ".bim", ".fam"):
            study.panel.with_suffix(ending).rename(study.folder / folder / f"chr{number}.v3{ending}")
    study.panel = study.folder / folder / "chr@.v3"


def test_a_panel_for_each_chromosome_gives_the_weights_of_the_merged_one(study, clean):
    split_by_chromosome(study)
    assert_same_weights(study.tune(), clean, tolerance=0)


def test_the_chromosomes_of_a_panel_must_be_whole_and_of_the_same_people(study):
    split_by_chromosome(study)
    fam = study.panel.with_name("chr2.v3.fam")
    fam.write_text("".join(reversed(fam.read_text().splitlines(keepends=True))))
    with pytest.raises(InputError, match=r"chr2\.v3\.fam and chr1\.v3\.fam do not list the same people"):
        study.check()
    fam.unlink()
    with pytest.raises(InputError, match=r"chr2\.v3\.fam does not exist"):
        study.check()
    study.panel = study.folder / "chromosome@"
    with pytest.raises(InputError, match="matches no PLINK files"):
        study.check()


def test_chromosomes_that_the_panel_lacks_are_named(study):
    split_by_chromosome(study)
    study.panel = study.panel.with_name("chr1.v3")
    assert warned(study.check(), "lacks chromosome 2, where 200 of its 400 rows are")
    assert warned(
        study.check(study.table.drop(columns=["CHR", "POS"])), "lacks chromosome 2, 3", "may be there"
    )
    assert study.check(study.table[:200]).ledger.warnings == []


def test_pgen_gives_the_genotypes_of_bed(study, plink2, monkeypatch):
    monkeypatch.setattr(limits, "MAX_PEOPLE_USED", 250)
    counts, variants = study.read_panel()
    counts[np.random.default_rng(0).random(counts.shape) < 0.02] = -127
    study.write_panel(counts, variants)
    expected, index = study.check(), np.array([399, 3, 250, 4])
    convert(study, plink2, "ref/chr1", "--chr", "1", "--make-pgen", "vzs")
    convert(study, plink2, "ref/chr2", "--chr", "2", "--make-bed")
    for panel in (f"{convert(study, plink2, 'whole', '--make-pgen')}.pgen", study.folder / "ref/chr@"):
        study.panel = panel
        population = study.check()
        assert_same_statistics(population, expected)
        ours, theirs = (one.reference.counts(index).clip(-1) for one in (population, expected))
        assert (ours == theirs).all() and (ours < 0).any()


def test_a_pgen_may_have_a_bim_and_a_fam(study, unchanged, plink2):
    study.panel = convert(study, plink2, "mixed", "--make-bpgen")
    assert_same_statistics(study.check(), unchanged)


def test_a_bim_may_lack_its_centimorgans_and_no_other_column(study, unchanged):
    study.write_panel(*study.read_panel())
    table = pd.read_csv(study.panel.with_suffix(".bim"), sep=r"\s+", header=None)
    study.save(text(table.drop(columns=2), header=False), "panel.bim")
    assert_same_statistics(study.check(), unchanged)
    study.save(text(table.drop(columns=5), header=False), "panel.bim")
    with pytest.raises(InputError, match="five columns, and '1000000' where an allele belongs"):
        study.check()


def test_a_panel_with_some_positions_of_0_is_warned_of(study):
    counts, variants = study.read_panel()
    study.write_panel(
        counts, variants.assign(bp_position=variants["bp_position"].mask(variants.index % 4 == 0, 0))
    )
    assert "100 variants of the panel, panel, have position 0" in study.check().ledger.warnings[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bp_position": 0}, "positions in panel are all 0"),
        ({"chromosome": "0"}, "no variant on chromosomes"),
    ],
)
def test_a_panel_without_places_has_its_own_message(study, change, message):
    counts, variants = study.read_panel()
    study.write_panel(counts, variants.assign(**change))
    with pytest.raises(InputError, match=message):
        study.check()


def test_a_pgen_with_a_multiallelic_variant_and_no_family_ids(study, unchanged, plink2):
    vcf = Path(f"{convert(study, plink2, 'calls', '--export', 'vcf', 'id-paste=iid')}.vcf")
    row = ["2", "9000000", "triple", "A", "C,G", ".", ".", ".", "GT", *["0/1", "1/2", "0/2"] * 100]
    vcf.write_text(vcf.read_text() + "\t".join(row) + "\n")
    study.panel = study.folder / "multi"
    subprocess.run(
        [plink2, "--vcf", vcf, "--make-pgen", "--out", study.panel], check=True, capture_output=True
    )
    population = study.check()
    assert_same_statistics(population, unchanged)
    assert (population.reference.counts(np.array([400])) < 0).all()


@pytest.mark.parametrize("ending", [".pgen", ".pvar", ".psam"])
def test_a_truncated_pgen_panel_is_refused(study, plink2, ending):
    study.panel = convert(study, plink2, "cut", "--make-pgen")
    path = study.panel.with_suffix(ending)
    path.write_bytes(path.read_bytes()[: path.read_bytes().rindex(b"\n", 0, -50) + 1])
    with pytest.raises(InputError, match="truncated"):
        study.check()


def test_a_pvar_without_rows_is_refused(study, plink2):
    study.panel = convert(study, plink2, "bare", "--make-pgen")
    study.save("#CHROM\tPOS\tID\tREF\tALT\n", "bare.pvar")
    with pytest.raises(InputError, match="the 0 variants"):
        study.check()


def test_an_id_that_is_not_utf8_is_not_written_back_damaged(study):
    study.write_panel(*study.read_panel())
    bim = study.panel.with_suffix(".bim")
    bim.write_bytes(bim.read_bytes().replace(b"snp1\t", b"sn\xe9\t"))
    result = study.tune()
    assert warned(result, "missing or duplicate ID") and result.weights["rsID"][0].startswith("1:1000000:")


def test_without_pgenlib_the_conversion_is_given(study, plink2, monkeypatch):
    study.panel = convert(study, plink2, "two", "--make-pgen")
    monkeypatch.setitem(sys.modules, "pgenlib", None)
    with pytest.raises(InputError, match=r"needs Pgenlib.*--make-bed"):
        study.check()


@pytest.mark.parametrize(
    ("line", "message"), [("person7\n", "line 8 has 1 cell where 6"), ("", "more than the 299 people")]
)
def test_a_fam_that_lost_a_person_is_refused_although_the_size_of_the_bed_still_fits(study, line, message):
    study.write_panel(*study.read_panel())
    fam = study.panel.with_suffix(".fam")
    lines = fam.read_text().splitlines(keepends=True)
    fam.write_text("".join([*lines[:7], line, *lines[8:]]))
    with pytest.raises(InputError, match=message):
        study.check()


def test_people_who_share_a_short_stretch_by_chance_are_not_duplicates(study):
    counts = study.read_panel()[0]
    rng = np.random.default_rng(0)
    for block in np.split(counts, 4, axis=1):  # each block has only three different genotypes
        block[:] = block[rng.integers(3, size=300)]
    assert len(np.unique(counts, axis=0)) < 100 and not _repeats_an_earlier_person(counts).any()


def test_duplicate_people_are_left_out_with_a_warning(study, unchanged):
    counts, variants = study.read_panel()
    copies = counts[:40].copy()
    copies[np.random.default_rng(0).random(copies.shape) < 0.02] = -127  # as when typed a second time
    study.write_panel(np.concatenate([counts, copies]), variants)
    population = study.check()
    assert warned(population, "duplicate people: 40 of 340")
    assert_same_statistics(population, unchanged)
    study.write_panel(np.tile(counts[:60], (5, 1)), variants)
    with pytest.raises(InputError, match=r"duplicate people.*leaves 60"):
        study.check()
