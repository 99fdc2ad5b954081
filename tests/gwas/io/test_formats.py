"""One study, written as each tool would write it, gives one set of weights."""

import csv
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy.special import log_ndtr

from selftrain_core import tune
from selftrain_core.gwas.errors import InputError
from selftrain_core.gwas.io.layout import preview
from tests.gwas.studies import assert_same_statistics, dropped, text

CASES, CONTROLS = 7500, 15_000  # 4/(1/cases + 1/controls) is the example's N

# variation: the format's name, and its header. COLUMN:fact says what a column holds, if not its own name.
HEADERS = {
    "ssf": (
        "GWAS-SSF",
        "chromosome:CHR base_pair_location:POS effect_allele:A1 other_allele:A2 beta:BETA standard_error:SE "
        "effect_allele_frequency:AF1 p_value:P rsid:SNP n:N",
    ),
    "ssf, odds ratios and no ID or N": (
        "GWAS-SSF",
        "chromosome:CHR base_pair_location:POS effect_allele:A1 other_allele:A2 odds_ratio:OR "
        "standard_error:SE effect_allele_frequency:nothing neg_log_10_p_value:LOG10P",
    ),
    "ssf, hazard ratios and no SE": (
        "GWAS-SSF",
        "chromosome:CHR base_pair_location:POS effect_allele:A1 other_allele:A2 hazard_ratio:OR "
        "standard_error:nothing effect_allele_frequency:AF1 neg_log_10_p_value:LOG10P n:N",
    ),
    "plink 1.9": ("PLINK 1.9", "CHR SNP BP:POS A1 TEST NMISS:N BETA STAT:Z P"),
    "plink 1.9, logistic": ("PLINK 1.9", "CHR SNP BP:POS A1 TEST NMISS:N OR SE STAT:Z P"),
    "plink 2": ("PLINK 2", "#CHROM:CHR POS ID:SNP REF ALT A1 TEST OBS_CT:N BETA SE T_STAT:Z P"),
    "plink 2, logistic": (
        "PLINK 2",
        "#CHROM:CHR POS ID:SNP REF ALT A1 OMITTED:A2 A1_FREQ:AF1 TEST OBS_CT:N OR LOG(OR)_SE:SE Z_STAT:Z P",
    ),
    "fastgwa": ("fastGWA", "CHR SNP POS A1 A2 N AF1 BETA SE P"),
    "bolt": (
        "BOLT-LMM",
        "SNP CHR BP:POS GENPOS:morgans ALLELE1:A1 ALLELE0:A2 A1FREQ:AF1 BETA SE P_BOLT_LMM_INF:P",
    ),
    "regenie": (
        "REGENIE",
        "CHROM:CHR GENPOS:POS ID:SNP ALLELE0:A2 ALLELE1:A1 A1FREQ:AF1 N TEST BETA SE CHISQ LOG10P",
    ),
    "saige": (
        "SAIGE",
        "CHR POS MarkerID:SNP Allele1:A2 Allele2:A1 AF_Allele2:AF1 BETA SE Tstat:score p.value:P N",
    ),
    "saige, binary": (
        "SAIGE",
        "CHR POS MarkerID:SNP Allele1:A2 Allele2:A1 AF_Allele2:AF1 BETA SE Tstat:score p.value:P "
        "N_case:cases N_ctrl:controls",
    ),
    "metal": ("METAL", "MarkerName:SNP Allele1:a1 Allele2:a2 Effect:BETA StdErr:SE P-value:P Direction"),
    "metal, by sample size": ("METAL", "MarkerName:locus Allele1:a1 Allele2:a2 Weight:N Zscore:Z P-value:P"),
    "ldsc": ("LDSC", "SNP A1 A2 Z N"),
    "cojo": ("COJO", "SNP A1 A2 freq:AF1 b:BETA se:SE p:P N"),
    "pgc, daner": ("PGC", f"CHR SNP BP:POS A1 A2 FRQ_A_{CASES}:AF1 FRQ_U_{CONTROLS}:AF1 OR SE P"),
    "pgc, vcf": ("PGC", "#CHROM:CHR POS ID:SNP A1 A2 BETA SE PVAL:P FCAS:AF1 FCON:AF1 NEFFDIV2:half"),
    "neale": (
        "Neale lab",
        "variant minor_allele minor_AF n_complete_samples:N beta:BETA se:SE tstat:Z pval:P",
    ),
    "finngen": (
        "FinnGen",
        "#chrom:CHR pos:POS ref:A2 alt:A1 rsids:SNP nearest_genes:gene pval:P mlogp:LOG10P beta:BETA "
        "sebeta:SE af_alt:AF1 af_alt_cases:minor_AF af_alt_controls:AF1",
    ),
    "pan-ukb, one population, with ln P": (
        "Pan-UKB",
        "chr:CHR pos:POS ref:A2 alt:A1 af_cases_EUR:minor_AF af_controls_EUR:AF1 beta_EUR:BETA se_EUR:SE "
        "pval_EUR:ln_p low_confidence_EUR:nothing",
    ),
    "harmonised": (
        "GWAS Catalog harmonised",
        "hm_variant_id:variant hm_rsid:SNP hm_chrom:CHR hm_pos:POS hm_other_allele:A2 hm_effect_allele:A1 "
        "hm_beta:nothing hm_odds_ratio:OR hm_ci_lower:morgans hm_effect_allele_frequency:AF1 "
        "variant_id:nothing chromosome:CHR base_pair_location:other_build effect_allele:A2 "
        "other_allele:A1 beta:reversed z:reversed "
        "effect_allele_frequency:minor_AF standard_error:SE p_value:P n:N",
    ),
    "hail": ("Hail", "locus alleles n:N sum_x:score beta:BETA standard_error:SE t_stat:Z p_value:P"),
    "hail, firth": ("Hail", "locus alleles beta:BETA chi_sq_stat:CHISQ p_value:exact_p fit.n_iterations:CHR"),
    "gbmi": (
        "GBMI or COVID-19 HGI",
        "#CHR:CHR POS REF:A2 ALT:A1 rsid:SNP all_meta_AF:AF1 inv_var_meta_beta:BETA inv_var_meta_sebeta:SE "
        "inv_var_meta_p:P inv_var_het_p:minor_AF direction:Direction N_case:cases N_ctrl:controls n_bbk:CHR",
    ),
    "hgi 5": (
        "GBMI or COVID-19 HGI",
        "#CHR:CHR POS REF:A2 ALT:A1 SNP:variant UKBB_AF_Allele2:minor_AF UKBB_N:cases all_meta_N:CHR "
        "all_inv_var_meta_beta:BETA all_inv_var_meta_sebeta:SE all_inv_var_meta_p:P all_meta_sample_N:N "
        "all_meta_AF:AF1 rsid:SNP",
    ),
    "hgi 7": (
        "GBMI or COVID-19 HGI",
        "#CHR:CHR POS REF:A2 ALT:A1 SNP:variant all_meta_N:CHR all_inv_var_meta_beta:BETA "
        "all_inv_var_meta_sebeta:SE all_inv_var_meta_p:P all_inv_var_meta_cases:cases "
        "all_inv_var_meta_controls:controls all_inv_var_meta_effective:half all_inv_var_het_p:minor_AF "
        "lmso_inv_var_beta:reversed lmso_inv_var_se:morgans lmso_inv_var_pval:minor_AF all_meta_AF:AF1 "
        "rsid:SNP",
    ),
    "glgc 2021": (
        "GLGC",
        "rsID:SNP CHROM:CHR POS_b37:POS REF:A2 ALT:A1 N N_studies:CHR POOLED_ALT_AF:AF1 EFFECT_SIZE:BETA SE "
        "pvalue_neg_log10:LOG10P pvalue:P pvalue_neg_log10_GC:LOG10P pvalue_GC:P",
    ),
    "glgc 2013": (
        "GLGC",
        "SNP_hg18:old_locus SNP_hg19:locus rsid:nothing A1:a1 A2:a2 beta:BETA se:SE N P-value:P "
        "Freq.A1.1000G.EUR:AF1",
    ),
    "giant 2014": (
        "GIANT",
        "MarkerName:SNP Allele1:A1 Allele2:A2 Freq.Allele1.HapMapCEU:AF1 b:BETA SE p:P N",
    ),
    "giant 2018": (
        "GIANT",
        "CHR POS SNP Tested_Allele:A1 Other_Allele:A2 Freq_Tested_Allele_in_HRS:AF1 BETA SE P N",
    ),
    "diagram": (
        "METAL",
        "Chr_Position:locus Allele1:A1 Allele2:A2 Effect:BETA StdErr:SE P-value:P TotalSampleSize:N",
    ),
    "gemma": (
        "GEMMA",
        "chr:CHR rs:SNP ps:POS n_miss:cases allele1:A1 allele0:A2 af:AF1 beta:BETA se:SE p_wald:P",
    ),
    "snptest": (
        "SNPTEST",
        "alternate_ids:locus rsid:SNP chromosome:CHR position:POS alleleA:A2 alleleB:A1 all_total:total "
        "cases_total:cases controls_total:controls all_maf:minor_AF all_OR:morgans frequentist_add_pvalue:P "
        "frequentist_add_beta_1:BETA frequentist_add_se_1:SE",
    ),
    "gwama, odds ratios": (
        "GWAMA",
        "rs_number:SNP reference_allele:A1 other_allele:A2 eaf:AF1 OR OR_se OR_95L:morgans z:Z p-value:P "
        "q_p-value:minor_AF n_studies:CHR n_samples:N",
    ),
    "ldak": ("LDAK", "Predictor:SNP A1 A2 Z n:N A1Freq:AF1"),
    "ldak, direction": ("LDAK", "Predictor:SNP A1 A2 Direction:sign Stat:CHISQ n:N"),
    "bigsnpr": ("bigsnpr", "chr:CHR pos:POS rsid:SNP a0:A2 a1:A1 beta:BETA beta_se:SE n_eff:N"),
    "genesis": (
        "unrecognised",
        "variant.id:SNP chr:CHR pos:POS n.obs:N freq:AF1 Score:score Score.SE:morgans Score.Stat:Z "
        "Score.pval:P Est:BETA Est.SE:SE effect.allele:A1 other.allele:A2",
    ),
    "invented": (
        "unrecognised",
        "Marker_Name:SNP CodedAllele:A1 NonCodedAllele:A2 coded_af:AF1 meta_estimate:BETA meta_std_err:SE "
        "het_pval:minor_AF meta_pval:P n_cohorts:CHR num_samples:N",
    ),
    "invented, with the allele in the effect's name": (
        "unrecognised",
        "CHROM:CHR POS_GRCh38:POS REF:A2 ALT:A1 REF_FREQ:minor_AF ALT_FREQ:AF1 ALT_EFFSIZE:BETA "
        "MLOG10P:LOG10P Num_Cases:cases Num_Controls:controls",
    ),
    "invented, with an effect allele beside REF and ALT": (
        "unrecognised",
        "site:locus REF ALT Effect.Allele:A1 lnOR:BETA SE(lnOR):SE N_total:total N_cases:cases",
    ),
}
WITHOUT_N = ("ssf, odds ratios and no ID or N", "bolt", "metal", "finngen", "gemma")
WITHOUT_N += ("pan-ukb, one population, with ln P", "hail, firth")


def written(t, variation):
    z, odd = t["BETA"] / t["SE"], t.index % 2 == 1
    locus = t["CHR"].astype(str) + ":" + t["POS"].astype(str)
    facts = t.assign(Z=z, OR=np.exp(t["BETA"]), CHISQ=z**2, score=z / t["SE"], TEST="ADD", Direction="+-?")
    facts = facts.assign(LOG10P=-(log_ndtr(-z.abs()) + np.log(2)) / np.log(10), nothing="#NA")
    facts = facts.assign(REF=t["A1"].where(odd, t["A2"]), ALT=t["A2"].where(odd, t["A1"]))
    facts = facts.assign(a1=t["A1"].str.lower(), a2=t["A2"].str.lower(), morgans=t["POS"] / 1e8)
    facts = facts.assign(cases=CASES, controls=CONTROLS, half=t["N"] / 2, exact_p=10 ** -facts["LOG10P"])
    facts = facts.assign(locus=locus, variant=locus + ":" + t["A2"] + ":" + t["A1"])
    facts = facts.assign(minor_allele=t["A1"].where(t["AF1"] < 0.5, t["A2"]))
    facts = facts.assign(minor_AF=np.minimum(t["AF1"], 1 - t["AF1"]))
    facts = facts.assign(gene="G1,G2", ln_p=-np.log(10) * facts["LOG10P"], reversed=-z, sign=np.sign(z))
    facts = facts.assign(other_build=t["POS"] + 777, old_locus=locus + "0", total=CASES + CONTROLS)
    facts = facts.assign(alleles='["' + t["A2"] + '","' + t["A1"] + '"]', OR_se=facts["OR"] * t["SE"])
    name, header = HEADERS[variation]
    table = pd.DataFrame({c.split(":")[0]: facts[c.split(":")[-1]] for c in header.split()})
    if name == "PLINK 1.9":
        table = pd.concat([table, table.assign(TEST="COV1", STAT=9.0)]).sort_index(kind="stable")
        return table.to_string(index=False, float_format="{:.10g}".format) + "\n"
    content = text(table, sep=" " if name in ("REGENIE", "COJO") else "\t", quoting=csv.QUOTE_NONE)
    if name == "LDSC":
        return content + "rs1\t\t\t\t\nrs2\t\t\t\t\n"
    return '##fileFormat=PGCsumstatsVCFv1.0\n##nCase="7500"\n' * (name == "PGC") + content


@pytest.mark.parametrize("variation", HEADERS)
def test_every_format_gives_the_same_statistics(study, unchanged, variation):
    population = study.check(written(study.table, variation), n=20_000 if variation in WITHOUT_N else None)
    assert population.layout.format == HEADERS[variation][0]
    assert population.ledger.warnings == []
    assert_same_statistics(population, unchanged)


@pytest.mark.parametrize("variation", WITHOUT_N)
def test_a_format_without_n_asks_for_it(study, variation):
    with pytest.raises(InputError, match=r"no column gives the sample size.*--n N"):
        study.tune(written(study.table, variation))


@pytest.mark.parametrize(("variation", "column"), [("regenie", "GENPOS"), ("bolt", "BP")])
def test_genpos_is_a_position_in_regenie_only(study, variation, column):
    assert preview(study.save(written(study.table, variation))).columns["position"] == column


def test_only_additive_rows_are_used(study):
    assert dropped(study.tune(written(study.table, "plink 1.9"))) == {"not the additive test (ADD)": 400}
    with pytest.raises(InputError, match="no row has ADD"):
        study.tune(written(study.table, "regenie").replace("ADD", "DOM"))


def test_regenies_conditional_test_is_used_where_there_is_no_plain_one(study, unchanged):
    plain = written(study.table, "regenie")
    population = study.check(plain.replace("ADD", "ADD-CONDTL"))
    assert_same_statistics(population, unchanged)
    assert any("400 rows are conditional tests" in note for note in population.ledger.notes)
    other = written(study.table.assign(BETA=-study.table["BETA"]), "regenie").partition("\n")[2]
    both = plain + other.replace("ADD", "ADD-CONDTL") + other.replace("ADD", "ADD-INT_SNP")
    assert_same_statistics(study.check(both), unchanged)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"weight": "BETA"}, "'weight' is not a column role"),
        ({"beta": "EFFECT"}, "has no column 'EFFECT'. Choose among: 'CHR'"),
        ({"se": None, "p": None}, "a z statistic is needed"),
        ({"se": "AF1"}, "contradicts the P-value"),
        ({"odds_ratio": "BETA"}, "an odds ratio is positive"),
    ],
)
def test_wrong_corrections_are_named(study, columns, message):
    with pytest.raises(InputError, match=message):
        study.tune(columns=columns)


def test_odds_ratios_called_beta_are_refused(study):
    with pytest.raises(InputError, match="like an odds ratio"):
        study.tune(study.table.assign(BETA=np.exp(study.table["BETA"])))


@pytest.mark.parametrize("kind", ["linear", "logistic.hybrid"])
def test_what_plink2_itself_writes_gives_a_score_that_runs_forwards(study, example, plink2, kind):
    counts, variants = study.read_panel()
    rng = np.random.default_rng(0)
    people = counts[rng.integers(len(counts), size=3000)]
    genetic = people @ example.variants["effect"].to_numpy()
    y = genetic + rng.normal(0, np.sqrt(1 - example.h2), len(people))
    panel = study.panel
    study.write_panel(people, variants)
    names = pd.read_csv(f"{study.panel}.fam", sep=r"\s+", header=None)
    trait = y if kind == "linear" else 1 + (y > np.median(y))
    traits = study.save(pd.DataFrame({"#FID": names[0], "IID": names[1], "y": trait}))
    options = ["--pheno", traits, "--glm", "allow-no-covars", "--out", study.folder / "gwas"]
    subprocess.run([plink2, "--bfile", study.panel, *options], check=True, capture_output=True)
    result = tune(study.folder / f"gwas.y.glm.{kind}", panel, methods=["ridge"])
    assert (result.readings[0].format, result.readings[0].used) == ("PLINK 2", 400)
    assert 100 < result.readings[0].swapped < 300  # A1 is REF in these rows
    assert example.true_r2(result.weights) > example.h2 / 2
