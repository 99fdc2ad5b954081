"""What goes wrong with real files ends in the right weights, or in a message with its cause and remedy."""

import gzip

import numpy as np
import pandas as pd
import pytest
from scipy.special import log_ndtr

from selftrain_core import tune
from selftrain_core.estimators.base import Weights
from selftrain_core.estimators.lassosum2 import Lassosum2
from selftrain_core.gwas.datasets.example import write_example
from selftrain_core.gwas.errors import InputError
from selftrain_core.gwas.io.source import Source
from selftrain_core.gwas.qc.ledger import NOT_FOUND
from selftrain_core.gwas.steps import complete
from selftrain_core.gwas.tuning.run import load
from selftrain_core.gwas.tuning.splitting import groups_of_people
from tests.gwas.studies import assert_same_weights, dropped, text, warned

FIRST = np.arange(400) < 5


def loaded(study, table):
    return complete(load([Source(study.save(table), study.panel)], 0))[0]


def test_each_variant_is_standardised_with_its_own_n_and_any_variance_of_y(study, example):
    t = study.table.assign(N=np.linspace(15_000, 25_000, 400).round())
    t = t.assign(BETA=7 * t["BETA"], SE=7 * t["SE"])
    sign = np.where(t["A1"] == example.variants["a1"], 1, -1)
    expected = sign * t["BETA"] / np.sqrt(t["N"] * t["SE"] ** 2 + t["BETA"] ** 2)
    variants = loaded(study, t).variants
    np.testing.assert_allclose(variants["r"], expected, rtol=1e-12)
    assert variants["n"].tolist() == t["N"].tolist()


def test_copies_of_a_row_count_once(study, clean):
    result = study.tune(pd.concat([study.table, study.table[FIRST]]))
    assert dropped(result) == {"exact copy of another row": 5}
    assert_same_weights(result, clean)


def test_duplicate_ids_that_disagree_are_all_dropped(study):
    t = study.table
    result = study.tune(pd.concat([t[FIRST].assign(BETA=-t["BETA"]), t]))
    assert dropped(result) == {"duplicate rows that disagree": 10}
    assert_same_weights(result, study.tune(t[~FIRST]))


def test_a_duplicate_id_with_other_alleles_is_another_variant(study, clean):
    result = study.tune(pd.concat([study.table[FIRST].assign(A1="ACC", BETA=0.0, P=1.0), study.table]))
    assert_same_weights(result, clean)


def test_duplicate_ids_in_the_panel_are_matched_by_position_and_renamed(study, clean):
    counts, variants = study.read_panel()
    study.write_panel(counts, variants.assign(sid=["snp1", "snp1", ".", *variants["sid"][3:]]))
    result = study.tune()
    assert warned(result, "3 variants have a missing or duplicate ID")
    assert result.weights["rsID"].is_unique and result.weights["rsID"][0].startswith("1:1000000:")
    np.testing.assert_allclose(result.weights["effect_weight"], clean.weights["effect_weight"])


def test_another_build_is_matched_by_id(study, clean):
    result = study.tune(study.table.assign(POS=study.table["POS"] + 2000))  # each is now its neighbour's
    assert warned(result, "different genome builds", "lift")
    assert_same_weights(result, clean)


@pytest.mark.parametrize("shift", [777, 2000], ids=["no position matches", "positions match by accident"])
def test_another_build_without_ids_is_refused(study, shift):
    with pytest.raises(InputError, match=r"genome build \(lift one over"):
        study.tune(study.table.drop(columns="SNP").assign(POS=study.table["POS"] + shift))


@pytest.mark.parametrize("prefixed", ["GWAS", "panel"])
def test_chr22_is_22(study, clean, prefixed):
    table = study.table.drop(columns="SNP")
    if prefixed == "GWAS":
        table["CHR"] = "chr" + table["CHR"].astype(str)
    else:
        counts, variants = study.read_panel()
        study.write_panel(counts, variants.assign(chromosome="chr" + variants["chromosome"]))
    result = study.tune(table)
    assert result.readings[0].by_position == 400
    assert_same_weights(result, clean)


def test_the_x_chromosome_is_left_out_with_notice(study):
    counts, variants = study.read_panel()
    study.write_panel(counts, variants.assign(chromosome=variants["chromosome"].mask(FIRST, "X")))
    assert dropped(study.tune()) == {NOT_FOUND: 5}


@pytest.mark.parametrize("n", [None, np.nan, 0, 3, 1e12])
def test_a_missing_or_absurd_n_is_asked_for(study, clean, n):
    table = study.table.drop(columns="N") if n is None else study.table.assign(N=n)
    with pytest.raises(InputError, match=r"sample size.*--n N"):
        study.tune(table)
    assert_same_weights(study.tune(table, n=20_000), clean)


@pytest.mark.parametrize("n", [-1, 5, np.nan, np.inf, "many"])
def test_an_absurd_n_is_not_accepted_from_the_user(study, n):
    with pytest.raises(InputError, match="not a usable sample size"):
        study.tune(n=n)


def test_an_n_far_too_small_gives_a_pseudo_r2_above_one_and_says_so(study):
    with pytest.raises(InputError, match=r"above 1 means bad input.*--n N"):
        study.tune(n=300)


def test_rows_with_an_outlying_n_are_dropped(study):
    study.table["N"] = [np.nan, -1, 900, 5000, 10**6, *study.table["N"][5:]]
    result = study.tune()
    assert sorted(dropped(result).values()) == [1, 2, 2]
    assert_same_weights(result, study.tune(study.table[~FIRST]))


@pytest.mark.parametrize(
    ("column", "value", "reason"),
    [
        ("SE", 0, "SE is zero or negative"),
        ("SE", np.inf, "missing statistics"),
        ("BETA", np.nan, "missing statistics"),
        ("BETA", np.inf, "missing statistics"),
    ],
)
def test_rows_without_usable_statistics_are_dropped(study, column, value, reason):
    result = study.tune(study.table.assign(**{column: study.table[column].mask(FIRST, value)}))
    assert dropped(result) == {reason: 5}
    assert result.weights["rsID"].tolist() == study.table["SNP"][5:].tolist()


def test_an_se_that_is_always_zero_is_named(study):
    with pytest.raises(InputError, match="SE is zero or negative: 400"):
        study.tune(study.table.assign(SE=0))


def test_an_empty_column_gives_way_to_another_or_is_named(study, clean):
    t = study.table
    assert_same_weights(study.tune(t.assign(OR=np.exp(t["BETA"]), BETA=np.nan, P=np.nan)), clean)
    with pytest.raises(InputError, match="'BETA' holds no value"):
        study.tune(t.assign(BETA=np.nan))


def test_p_that_underflows(study):
    t = study.table.assign(SE=study.table["SE"] / 2, N=80_000)
    log10_p = (log_ndtr(-(t["BETA"] / t["SE"]).abs()) + np.log(2)) / np.log(10)
    zeros = t.assign(P=(10 ** log10_p.clip(lower=-300)).where(log10_p > -300, 0))
    spelled = t.assign(P=[f"{10 ** (x % 1):.10f}e{int(x // 1)}" for x in log10_p])
    assert log10_p.min() < -400
    expected = study.tune(t.drop(columns="P"))
    assert_same_weights(study.tune(zeros), expected)
    assert_same_weights(study.tune(spelled.drop(columns="SE")), expected)
    assert_same_weights(study.tune(zeros.drop(columns="SE").assign(LOG10P=-log10_p)), expected)
    result = study.tune(zeros.drop(columns="SE"))
    assert dropped(result)["P is 0 and there is no SE"] == (zeros["P"] == 0).sum()
    assert warned(result, "underflowed", "standard errors")


def test_monomorphic_and_missing_genotypes(study, example, clean):
    counts, variants = study.read_panel()
    counts[np.random.default_rng(0).random(counts.shape) < 0.02] = -127
    counts[:, 0], counts[:, 1], counts[:, 2], counts[:, 3], counts[:100, 4] = 0, 2, 1, -127, -127
    study.write_panel(counts, variants)
    result = study.tune()
    assert dropped(result) == {
        "monomorphic or rarer than 1% in the panel": 3,
        "over 10% missing in the panel": 2,
    }
    assert example.true_r2(result.weights) > 0.95 * example.true_r2(clean.weights)


def test_a_variant_that_is_monomorphic_in_two_thirds_of_the_panel(study, example):
    counts, variants = study.read_panel()
    counts[:, 0] = 0
    counts[groups_of_people(300, np.random.default_rng([0, 1, 0, 0]))[2][:8], 0] = 1  # all held out
    study.write_panel(counts, variants)
    result = study.tune(columns={"frequency": None}, methods=["ridge", "threshold", "lassosum2", "ldpred2"])
    assert dropped(result) == {}
    assert np.isfinite(result.weights["effect_weight"]).all()
    assert example.true_r2(result.weights) > 0.85 * example.h2


@pytest.mark.parametrize("kept", [["AF1", "Z"], ["BETA", "SE"]])
def test_a_variant_that_is_rare_in_the_panel_alone_is_scaled_as_in_the_study(study, unchanged, kept):
    t, (counts, variants) = study.table, study.read_panel()
    j = (t["AF1"] - 0.14).abs().idxmin()  # near enough to the panel's frequency not to be dropped
    minor = 2 if counts[:, j].mean() < 1 else 0
    counts[np.flatnonzero(counts[:, j] != 2 - minor)[8:], j] = 2 - minor
    study.write_panel(counts, variants)
    population = study.check(t.assign(Z=t["BETA"] / t["SE"])[["SNP", "A1", "A2", "N", *kept]])
    sd, true = population.variants["sd"], np.sqrt(2 * t["AF1"][j] * (1 - t["AF1"][j]))
    assert counts[:, j].std() < true / 2
    assert sd[j] == pytest.approx(true, rel=0.03)
    assert sd.drop(j).tolist() == unchanged.variants["sd"].drop(j).tolist()
    assert any("much rarer in the panel" in note for note in population.ledger.notes)


def test_standard_errors_of_standardised_effects_are_not_taken_for_frequencies(study, unchanged):
    t = study.table.drop(columns="AF1")
    population = study.check(t.assign(BETA=t["BETA"] / t["SE"] / 141, SE=1 / 141))
    assert population.variants["sd"].tolist() == unchanged.variants["sd"].tolist()


def test_a_negative_heritability_estimate_is_replaced_with_a_warning(study):
    t = study.table.drop(columns="P")
    population = loaded(study, t.assign(BETA=t["BETA"] / 20))
    assert population.h2 < 0
    assert any("negative" in w and "LDpred2 assumes 0.001" in w for w in population.ledger.warnings)


def test_a_study_without_signal_gives_no_confident_score(study):
    t = study.table.drop(columns="P")
    with pytest.raises(InputError, match="too little signal"):
        study.tune(t.assign(BETA=t["BETA"] / 100), methods=["ridge", "ldpred2"])


def diverging(monkeypatch, when):
    fit = Lassosum2.fit

    def spoiled(self, training):
        fits = fit(self, training)
        return Weights(0 * fits.beta, np.ones_like(fits.diverged)) if when(self) else fits

    monkeypatch.setattr(Lassosum2, "fit", spoiled)


def test_a_winner_that_diverges_in_the_refit_gives_way(study, monkeypatch):
    first = study.tune(methods=["lassosum2"]).model
    diverging(monkeypatch, lambda estimator: estimator.labels == (first,))
    result = study.tune(methods=["lassosum2"])
    assert result.model != first and warned(result, "on the full data, diverged")
    assert result.to_frame().set_index("label")["status"][first] == "diverged in the refit"


def test_when_every_fit_of_a_method_diverges(study, clean, monkeypatch):
    diverging(monkeypatch, lambda estimator: True)
    with pytest.raises(InputError, match=r"every fit diverged.*add ridge"):
        study.tune(methods=["lassosum2"])
    result = study.tune(methods=["ridge", "lassosum2"])
    assert warned(result, "every lassosum2 fit diverged")
    assert_same_weights(result, clean)


@pytest.fixture(scope="module")
def foreign(tmp_path_factory):
    """The example's variants in people whose frequencies have drifted by an F_ST of 0.12."""
    source = write_example(tmp_path_factory.mktemp("foreign"), blocks=4, people=300, causal=0.05).sources[0]
    table, rng = pd.read_csv(source.sumstats, sep="\t"), np.random.default_rng(0)
    drifted = rng.beta(table["AF1"] * 3.2, (1 - table["AF1"]) * 3.2).clip(0.01, 0.99)
    scale = np.sqrt(table["AF1"] * (1 - table["AF1"]) / (drifted * (1 - drifted)))
    return table.assign(AF1=drifted, BETA=table["BETA"] * scale, SE=table["SE"] * scale)


def test_a_panel_of_another_ancestry_is_refused(study, foreign):
    with pytest.raises(InputError, match=r"another ancestry.*Use a panel of the GWAS's ancestry"):
        study.tune(foreign)


def test_without_frequencies_the_standard_errors_show_another_ancestry(study, foreign):
    assert warned(study.tune(foreign, columns={"frequency": None}), "another ancestry")


def test_a_small_panel_is_warned_of_and_a_tiny_one_refused(study):
    counts, variants = study.read_panel()
    study.write_panel(counts[:150], variants)
    assert warned(study.tune(), "only 150 people", "300 or more")
    study.write_panel(counts[:99], variants)
    with pytest.raises(InputError, match=r"has 99 people.*at least 100"):
        study.tune()


@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["plain", "gzipped"])
def test_a_truncated_file_is_refused(study, pack):
    with pytest.raises(InputError, match=r"truncated.*again"):
        study.tune(pack(text(study.table).encode())[:-40])


def test_a_file_truncated_between_cells_or_lines_is_warned_of(study):
    content = text(study.table.assign(P=study.table["P"].map("{:.5e}".format)))
    with pytest.raises(InputError, match="truncated"):
        study.tune(content[:-3])
    assert warned(study.tune(content[:-2]), "truncated")
    for rows in (200, 350):
        assert warned(study.tune(study.table[:rows]), "chromosome 2.", "truncated")


@pytest.mark.parametrize("end", [".bed", ".bim", ".fam"])
def test_a_truncated_or_absent_panel_file_is_named(study, end):
    study.write_panel(*study.read_panel())
    path = study.panel.with_suffix(end)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    with pytest.raises(InputError, match="truncated"):
        study.tune()
    path.unlink()
    with pytest.raises(InputError, match=f"panel{end} does not exist"):
        study.tune()


def test_the_panel_may_be_named_by_one_of_its_files(study, clean):
    assert_same_weights(tune(study.save(), f"{study.panel}.bed", methods="ridge"), clean)
