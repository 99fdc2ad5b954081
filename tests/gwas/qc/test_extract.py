"""`extract` gives the score of the listed variants alone."""

import gzip

import pytest

from selftrain_core.gwas.errors import InputError
from selftrain_core.gwas.qc.ledger import NOT_EXTRACTED
from tests.gwas.studies import assert_same_weights, dropped, text, warned


def bim(t):
    return text(t.assign(cm=0)[["CHR", "SNP", "cm", "POS", "A1", "A2"]], header=False)


LISTS = {
    "IDs": lambda t: "\n".join(["rs0", *t["SNP"]]),
    "IDs from a spreadsheet": lambda t: text(t[["SNP"]], quoting=1, lineterminator="\r\n").encode("utf-16"),
    "a table of IDs and alleles": lambda t: gzip.compress(text(t[["SNP", "A1", "A2"]]).encode()),
    "positions": lambda t: " ".join("chr" + t["CHR"].astype(str) + ":" + t["POS"].astype(str)),
    "bim": bim,
    "bim without centimorgans": lambda t: text(t[["CHR", "SNP", "POS", "A1", "A2"]], header=False),
    "IDs with comments": lambda t: "# SNP list\n#snp2\n # snp4 failed\n" + " # not snp6\n".join(t["SNP"]),
    "IDs in rows, under a title": lambda t: "SNP list\n" + " ".join(t["SNP"]),
    "a table with proxies": lambda t: "# snp2\n" + text(t[["CHR", "SNP"]].assign(proxy="snp4")),
    "a table with a commented header": lambda t: "#ID proxy\n" + " snp2\n".join(t["SNP"]) + " snp4",
    "a table under a title": lambda t: "Kept\n" + text(t[["SNP"]].assign(note="as snp2, snp4"), sep=";"),
    "a table with digits in its names": lambda t: text(t[["SNP"]].assign(chr38=1, **{"1000G_tag": "snp2"})),
    "a table with indented comments": lambda t: text(t[["CHR", "SNP"]]) + "  # 1\tsnp2\n",
    "a table with bare IDs": lambda t: "SNP\tproxy\n" + "\tsnp2\n".join(t["SNP"]) + "\n",
    "a table from R": lambda t: t[["SNP"]].assign(tag="snp2").to_csv(sep=" ", index_label=False),
    "a table like a bim": lambda t: text(t[["CHR", "SNP", "N", "POS", "A1", "A2"]]),
    "a table of positions": lambda t: text(t[["CHR", "POS"]].assign(nearest="snp2")),
    "bim with monomorphic variants": lambda t: bim(t.assign(A1="0")),
    "pvar": lambda t: (
        "##source=x\n#CHROM\tPOS\tID\tREF\tALT\n" + text(t[["CHR", "POS", "SNP", "A1", "A2"]], header=False)
    ),
}


@pytest.mark.parametrize("kind", LISTS)
def test_only_the_listed_variants_are_used(study, kind):
    population = study.check(extract=study.save(LISTS[kind](study.table[::2]), "keep"))
    assert population.variants["id"].tolist() == study.table["SNP"][::2].tolist()
    assert (population.ledger.dropped, population.ledger.warnings) == ({NOT_EXTRACTED: 200}, [])


def test_the_weights_are_those_of_a_file_with_only_those_rows(study):
    result = study.tune(extract=study.save(bim(study.table[::2]), "cohort.bim"))
    assert dropped(result) == {NOT_EXTRACTED: 200}
    assert_same_weights(result, study.tune(study.table[::2]))


def test_a_cohorts_variants_must_have_the_panels_alleles_and_other_ids_are_warned_of(study):
    t = study.table
    cohort = t.assign(SNP="array_" + t["SNP"], A1=t["A1"].mask(t.index < 7, "ACGT"))
    population = study.check(extract=study.save(bim(cohort), "cohort.bim"))
    assert population.ledger.dropped == {NOT_EXTRACTED: 7}
    assert warned(population, "393 variants have another ID or strand in cohort.bim")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "keep is empty"),
        ("rs1\nrs2\n", "only 0 of the 400 variants"),
        ("5 rs1 0 100 A G\n", "only 0 of the 400 variants"),
        ("SNP PROXY NOTE\n" + "snp1 snp2 good proxy\n" * 5, "line 2 has 4 cells where 3"),
        ("SNP\tPROXY\tNOTE\n" + "rs1\trs2\n" * 5, "line 2 has 2 cells where 3"),
        (None, "keep does not exist"),
    ],
)
def test_a_list_that_cannot_be_used_is_named(study, content, message):
    with pytest.raises(InputError, match=message):
        study.check(extract=study.folder / "keep" if content is None else study.save(content, "keep"))
