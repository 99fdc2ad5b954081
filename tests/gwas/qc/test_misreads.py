"""Statistics that are not what they seem give the right z and N, or a warning."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import log_ndtr, ndtr

from selftrain_core.gwas.datasets import write_example
from selftrain_core.gwas.errors import InputError
from selftrain_core.gwas.qc.ledger import LOW_INFO
from tests.gwas.studies import EditableFiles, assert_same_statistics, checked, warned


def z_of(population):
    r, n = population.variants["r"], population.variants["n"]
    return r * np.sqrt(n / (1 - r**2))


@pytest.mark.parametrize("exact", ["P", "Z", "floored P"])
def test_an_exact_statistic_is_preferred_to_a_rounded_effect_and_se(study, unchanged, exact):
    t = study.table
    rounded = t.assign(BETA=(t["BETA"] / 4).round(3), SE=(t["SE"] / 4).round(3)).drop(columns="P")
    column = {"P": t["P"], "Z": t["BETA"] / t["SE"], "floored P": t["P"].clip(lower=1e-16)}[exact]
    error = (z_of(study.check(rounded.assign(**{exact[-1]: column}))) - z_of(unchanged)).abs()
    lost = t["P"] <= {"P": 1e-300, "Z": -1, "floored P": 1e-16}[exact]  # there, only β/SE is left
    assert error[~lost].max() < 1e-3 and (error / z_of(unchanged).abs()).max() < 0.5
    alone = study.check(rounded)
    assert warned(alone, "so few digits") and (z_of(alone) - z_of(unchanged)).abs().max() > 0.5


def test_an_exact_effect_and_se_are_preferred_to_a_rounded_p(study, unchanged):
    assert_same_statistics(study.check(study.table.assign(P=study.table["P"].round(2))), unchanged)


def test_an_se_on_the_scale_of_the_odds_ratio_is_noticed(study, unchanged):
    t = study.table.assign(OR=np.exp(study.table["BETA"])).drop(columns="BETA")
    from_interval = t["OR"] * (1 - np.exp(-1.96 * t["SE"])) / 1.96
    error = z_of(study.check(t.assign(SE=from_interval))) - z_of(unchanged)
    assert error[t["P"] > 1e-300].abs().max() < 1e-3 and (error / z_of(unchanged)).abs().max() < 0.02
    assert not any("odds ratio itself" in note for note in study.check(t).ledger.notes)


def test_a_logarithm_called_p_is_refused_if_nothing_shows_its_base(study, unchanged):
    t = study.table
    table = t.assign(P=-(log_ndtr(-(t["BETA"] / t["SE"]).abs()) + np.log(2)) / np.log(10)).drop(columns="SE")
    with pytest.raises(InputError, match="not between 0 and 1") as error:
        study.check(table)
    assert_same_statistics(next(study.follow(error.value, table)), unchanged, 1e-5)


@pytest.mark.parametrize(
    ("neff", "n", "doubtful"),
    [
        (17_000, 17_000, False),
        (10_000, 20_000, False),
        (8000, 16_000, True),
        (5000, 20_000, False),
        (4000, 16_000, True),
    ],
)
@pytest.mark.parametrize(
    "counts", [{"Nca": 7500, "Nco": 15_000}, {"FRQ_A_7500": np.nan, "FRQ_U_15000": np.nan}]
)
def test_an_neff_that_is_half_or_a_quarter_of_what_the_counts_give_is_made_whole(
    study, counts, neff, n, doubtful
):
    population = study.check(study.table.drop(columns="N").assign(Neff=neff, **counts))
    assert (population.variants["n"] == n).all()
    assert warned(population, "If it is the whole") == doubtful


def test_without_a_column_of_n_the_standard_errors_give_each_variants(study):
    t = study.table
    share = np.random.default_rng(0).choice([1, 1, 1, 0.8, 0.6], 400)
    table = t.assign(SE=t["SE"] / np.sqrt(share)).drop(columns=["N", "P"])
    np.testing.assert_allclose(study.check(table, n=20_000).variants["n"], 20_000 * share, rtol=0.04)
    assert warned(study.check(table.drop(columns="AF1"), n=20_000), "N differs between variants")


@pytest.fixture(scope="module")
def weak(tmp_path_factory):
    return write_example(tmp_path_factory.mktemp("weak"), blocks=20, people=300, h2=0.02)


@pytest.mark.parametrize("rule", ["P < 0.05", "P < 0.5", "lead variants", "at random"])
def test_rows_selected_by_p_value_are_warned_of(weak, tmp_path, rule):
    study = EditableFiles(weak.sources[0], tmp_path)
    t = study.table
    others = {"lead variants": t.loc[t.groupby(t.index // 15)["P"].idxmin()], "at random": t[::15]}
    population = study.check(others[rule] if rule in others else t.query(rule))
    assert warned(population, "selected by P-value", "cannot be trusted") == (rule != "at random")


@pytest.mark.parametrize("seed", range(3))
def test_a_very_strong_signal_with_its_own_panel_raises_no_warning(tmp_path, seed):
    example = write_example(tmp_path, seed=seed, sizes=(200_000,), blocks=8, people=300, h2=0.5, causal=0.3)
    assert checked(example.sources[0]).ledger.warnings == []


@pytest.mark.parametrize("term", ["ADDxSEX", "DOMDEV"])
def test_plink_output_with_an_interaction_is_refused(study, term):
    table = study.table.rename(columns={"N": "OBS_CT"})
    with pytest.raises(InputError, match=f"'{term}'.*not the marginal effects"):
        study.check(pd.concat([table.assign(TEST=test) for test in ("ADD", "SEX", term)]))


@pytest.mark.parametrize("name", ["INFO", "imputationInfo", "Rsq"])
def test_poorly_imputed_variants_are_dropped(study, name):
    table = study.table.assign(**{name: [0.2, 0.79, 0.8, np.nan, -1, *[0.99] * 395]})
    assert study.check(table).ledger.dropped == {LOW_INFO: 2}
    assert study.check(table, columns={"info": None}).ledger.dropped == {}


def test_once_alt_is_the_effect_allele_ref_tells_other_variants_from_the_panels(study, unchanged):
    t = study.table.rename(columns={"A1": "alt", "A2": "ref", "AF1": "AF"})
    noise = {"BETA": 0.1, "SE": 0.5, "P": 2 * ndtr(-0.2)}
    deletions = t[:20].assign(alt=t["ref"], ref=t["ref"] + "TG", **noise)
    rare = t[20:30].assign(AF=0.0005, **noise)
    population = study.check(pd.concat([deletions, rare, t]), columns={"effect_allele": "alt"})
    assert sorted(population.ledger.dropped.values()) == [10, 20]
    assert_same_statistics(population, unchanged)


@pytest.mark.parametrize("pattern", ["{},rs999999", "rs999999;{}", "{}:A:G"])
def test_any_rsid_in_a_cell_matches(study, pattern):
    counts, variants = study.read_panel()
    ids = variants["sid"].str.replace("snp", "rs")
    study.write_panel(counts, variants.assign(sid=ids))
    population = study.check(study.table.assign(SNP=ids.map(pattern.format)).drop(columns="POS"))
    assert population.variants["id"].tolist() == ids.tolist()
