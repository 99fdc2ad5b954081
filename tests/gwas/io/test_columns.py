"""A column's role is never guessed in silence, and a refusal suggests options that work."""

import re

import numpy as np
import pytest

from selftrain_core.gwas.errors import InputError, column_options, reword_options
from selftrain_core.gwas.io import preview
from tests.gwas.studies import assert_same_statistics, relabelled, text, warned


def refusal(study, table, **options):
    with pytest.raises(InputError) as error:
        study.check(table, **options)
    return str(error.value)


def with_z(table):
    return table.assign(Z=table["BETA"] / table["SE"])


@pytest.mark.parametrize("names", [("Allele1", "Allele2"), ("ALT", "REF"), ("A", "G")])
def test_an_unknown_effect_allele_is_asked_for(study, unchanged, names):
    table = study.table.drop(columns="AF1").rename(columns={"A1": names[0], "A2": names[1]})
    right, wrong = study.follow(refusal(study, table), table)
    assert names[1] in right.layout.columns.values() and right.ledger.warnings == []
    assert_same_statistics(right, unchanged)
    np.testing.assert_allclose(wrong.variants["r"], -unchanged.variants["r"])


@pytest.mark.parametrize(
    ("names", "taken"),
    [
        ({"AF1": "remark"}, "A1"),
        ({"AF1": "FRQ"}, "A1"),
        ({"AF1": "N_CAS", "CHR": "N_CON", "N": "Neff"}, "A1"),
        ({"A1": "ALT", "A2": "REF", "AF1": "ALT_AF"}, "ALT"),
    ],
)
def test_an_effect_allele_that_is_only_hinted_at_is_warned_of_even_beside_z(study, names, taken):
    population = study.check(with_z(study.table).rename(columns=names))
    assert warned(population, f"'{taken}' was taken as the effect allele", "--column effect_allele=")


def test_hints_that_disagree_are_not_followed(study):
    assert "no column is known to be the effect allele" in refusal(
        study, study.table.rename(columns={"AF1": "A2_freq"})
    )


def test_counts_of_genotypes_and_confidence_limits_are_not_offered_as_n_or_se(study):
    table = study.table.drop(columns=["N", "P"]).rename(columns={"SE": "ci_upper"}).assign(N_REF=9000)
    layout = preview(study.save(table))
    assert not layout.has_n and "(--column se=NAME)" in layout.problems[0]


@pytest.mark.parametrize("name", ["FRQ", "AF", "Freq_A1", "A1_AF_controls", "AlleleFrequency"])
def test_any_frequency_column_shows_that_a2_is_the_effect_allele(study, unchanged, name):
    table = with_z(relabelled(study.table, study.table.index >= 0)).rename(columns={"AF1": name})
    message = refusal(study, table)
    assert "alleles may be swapped" in message
    assert_same_statistics(next(study.follow(message, table)), unchanged)


@pytest.mark.parametrize("name", ["MAF", "AF"])
def test_a_minor_allele_frequency_is_not_the_effect_alleles(study, unchanged, name):
    table = study.table.assign(AF1=0.5 - abs(study.table["AF1"] - 0.5))
    population = study.check(table.rename(columns={"AF1": name, "A1": "EA"}))
    assert population.ledger.warnings == []
    assert_same_statistics(population, unchanged)


def test_of_several_populations_one_is_asked_for_and_its_other_columns_follow(study, unchanged):
    t = study.table
    table = t[["CHR", "POS", "A2", "A1"]].set_axis(["chr", "pos", "ref", "alt"], axis=1)
    for name, factor, frequency in (("meta_hq", 2, 1 - t["AF1"]), ("EUR", 1, t["AF1"])):
        table[[f"af_{name}", f"beta_{name}", f"se_{name}", f"n_{name}"]] = np.column_stack(
            [frequency, t["BETA"], t["SE"] * factor, t["N"] * factor]
        )
    assert "(--column beta=beta_meta_hq, or --column beta=beta_EUR)" in refusal(study, table)
    population = study.check(table, columns={"beta": "beta_EUR"})
    assert population.layout.columns["frequency"] == "af_EUR"
    assert "'beta_meta_hq'" in population.ledger.notes[0]
    assert_same_statistics(population, unchanged)


def test_a_chosen_analysis_replaces_all_columns_of_the_main_one(study, unchanged):
    t = study.table
    table = t.assign(BETA=t["BETA"] / 2, SE=0.1, P=0.5, Z=1, BETA_men=t["BETA"], SE_men=t["SE"], P_men=t["P"])
    assert_same_statistics(study.check(table, columns={"beta": "BETA_men"}), unchanged)


def test_harmonised_alleles_are_not_mixed_with_the_studys_own_effects(study, unchanged):
    t = with_z(study.table).rename(columns={"A1": "effect_allele", "A2": "other_allele"}).drop(columns="BETA")
    table = t.assign(hm_effect_allele=t["other_allele"], hm_other_allele=t["effect_allele"], hm_beta=np.nan)
    assert_same_statistics(study.check(table, columns={"z": "Z"}), unchanged)


def test_mtag_is_read_for_its_own_statistics_and_asked_for_their_n(study, unchanged):
    t = with_z(study.table).rename(
        columns={"AF1": "FRQ", "BETA": "mtag_beta", "SE": "mtag_se", "P": "mtag_pval"}
    )
    table = t.assign(mtag_z=t["Z"], Z=t["Z"] / 2, N=5000)
    assert "GWAS-equivalent sample size" in refusal(study, table)
    assert_same_statistics(study.check(table, n=20_000), unchanged)


@pytest.mark.parametrize(
    "names",
    [
        {"BETA": "the answer (1)"},
        {"BETA": "x1", "SE": "x2", "P": "x3"},
        {"SE": "x2", "P": "x3"},
        {"N": "people"},
        {"SNP": "label", "POS": "x4"},
    ],
    ids=str,
)
def test_the_first_options_that_a_refusal_suggests_work(study, unchanged, names):
    table = study.table.assign(shift=study.table["AF1"] - 0.5).rename(columns=names)
    message = refusal(study, table)
    assert "--" not in reword_options(message, lambda _: "")
    assert_same_statistics(next(study.follow(message, table)), unchanged)


def test_options_are_quoted_for_a_shell_and_split_again_for_a_form():
    options = column_options([{"beta": "it's (b)", "se": "LOG(OR)_SE"}, {"z": "$z"}])
    assert options.endswith("--column 'se=LOG(OR)_SE', or --column 'z=$z')")
    split = [["--column", "beta=it's (b)", "--column", "se=LOG(OR)_SE"], ["--column", "z=$z"]]
    assert (
        reword_options(f"Choose {options}. Then (really) go.", str) == f"Choose ({split}). Then (really) go."
    )


def test_a_guess_that_the_numbers_contradict_is_not_used(study, unchanged):
    t = study.table
    population = study.check(t.drop(columns="P").assign(P_replication=t["AF1"]))
    assert any("'P_replication' does not agree" in note for note in population.ledger.notes)
    assert_same_statistics(population, unchanged)
    assert "contradicts the P-value" in refusal(
        study, t.drop(columns="SE").assign(SE_freq2=t["AF1"], xSE=t["AF1"])
    )


def gwas_vcf(t, studies, sample="", n=True):
    """Every fifth row has its keys in another order, and no AF. The last row has two ALT alleles."""
    lines = ["##fileformat=VCFv4.2", *[f"##SAMPLE=<ID=one,{sample}>"] * bool(sample)]
    lines.append(
        "\t".join(["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *studies])
    )
    for row in t.itertuples():
        keys = (["SE", "ES"] if row.Index % 5 == 0 else ["ES", "SE", "AF"]) + ["SS"] * n + ["ID"]
        facts = {"SE": row.SE, "AF": row.AF1, "SS": n and 22_500, "ID": row.SNP}
        cells = [":".join(str((facts | {"ES": k * row.BETA})[key]) for key in keys) for k in studies.values()]
        fixed = [row.CHR, row.POS, row.SNP, row.A2, row.A1, ".", "PASS", "AF=0.1", ":".join(keys)]
        lines.append("\t".join(map(str, [*fixed, *cells])))
    several = ["1", "1000000", ".", "A", "C,G", ".", ".", ".", "ES:SE", *["0.1,0.2:0.1,0.1"] * len(studies)]
    return "\n".join([*lines, "\t".join(several), ""])


@pytest.mark.parametrize(
    ("sample", "n"), [("TotalControls=20000", False), ("TotalControls=15000,TotalCases=7500", True)]
)
def test_gwas_vcf_with_its_counts_in_the_header(study, unchanged, sample, n):
    population = study.check(gwas_vcf(study.table, {"one": 1}, sample, n))
    assert (population.layout.format, population.ledger.warnings) == ("GWAS-VCF", [])
    assert_same_statistics(population, unchanged)


def test_gwas_vcf_with_two_studies_asks_which(study, unchanged):
    content = gwas_vcf(study.table, {"ieu-a-1": 1, "ieu-a-2": -1})
    first, second = study.follow(refusal(study, content, n=20_000), content, n=20_000)
    assert_same_statistics(first, unchanged)
    np.testing.assert_allclose(second.variants["r"], -unchanged.variants["r"])


def with_traits(content, *traits):
    return content.replace("#CHROM", "".join(f"##trait=<{trait}>\n" for trait in traits) + "#CHROM")


@pytest.mark.parametrize(
    ("trait", "n"),
    [
        ('ID=one,Description="BMI, TotalCases=9",Type="continuous",TotalSamples=20000', False),
        ('ID=EFO1,Type="binary",TotalSamples=22500,TotalCases=7500', False),
        ('ID=one,Type="binary",TotalCases="7500",TotalSamples=2.25e+04', True),
    ],
)
def test_gwas_vcf_with_its_counts_in_a_trait_line(study, unchanged, trait, n):
    assert_same_statistics(study.check(with_traits(gwas_vcf(study.table, {"one": 1}, n=n), trait)), unchanged)


@pytest.mark.parametrize(
    ("trait", "key", "value"),
    [
        ("TotalSamples=22500", "NC", 7500),
        ("TotalCases=7500", "NS", 22_500),
        ("TotalSamples=45000,TotalCases=15000", "NS", 22_500),
        ("TotalSamples=200000,TotalCases=5200", "SS", 20_000),  # which is the effective size already
        ("TotalSamples=100000", "NE", 20_000),
    ],
)
def test_gwas_vcf_whose_counts_are_partly_in_its_rows(study, unchanged, trait, key, value):
    content = gwas_vcf(study.table, {"one": 1}).replace(":SS:", f":{key}:").replace(":22500:", f":{value}:")
    assert_same_statistics(study.check(with_traits(content, f"ID=one,{trait}")), unchanged)


def test_a_gwas_vcf_asks_which_study_before_it_asks_for_n_whatever_the_studies_are_called(study):
    message = refusal(
        study, with_traits(gwas_vcf(study.table, {"B": 1, "N": 1}, n=False), "ID=B,TotalSamples=20000")
    )
    assert "beta=beta_B" in message and "--n N" not in message


def test_each_study_of_a_gwas_vcf_has_its_own_counts(study):
    content = gwas_vcf(study.table, {"a": 1, "b": 1}, n=False)
    content = with_traits(content, "ID=b,TotalSamples=30000", "ID=a,TotalSamples=20000")
    sizes = [study.check(content, columns={"beta": f"beta_{k}"}).variants["n"].max() for k in "ab"]
    assert sizes == [20_000, 30_000]


def test_gwas_vcf_with_its_rsids_in_info_is_matched_on_another_build(study, unchanged):
    content = gwas_vcf(
        study.table.assign(POS=study.table["POS"] + 777), {"one": 1}, "TotalControls=20000", False
    )
    content = re.sub(r"\t(snp\d*[1-9])(\t.*AF=0.1)", r"\t.\2;RSID=\1", content)  # a tenth keep their ID
    population = study.check(content)
    assert "different genome builds" in population.ledger.warnings[0]
    assert_same_statistics(population, unchanged)


def test_a_vcf_of_genotypes_is_refused(study):
    content = gwas_vcf(study.table, {"person": 1}).replace("ES", "GT").replace("SE", "DP")
    assert "z statistic is needed" in refusal(study, content)


def test_too_many_columns_are_refused(study):
    table = study.table[:3].join(study.table[["N"] * 2000].set_axis(map("x{}".format, range(2000)), axis=1))
    with pytest.raises(InputError, match="2,010 columns"):
        preview(study.save(text(table)))
