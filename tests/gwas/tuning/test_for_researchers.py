"""A user's own estimator, the standard error of the pseudo-R², and the R² in an independent GWAS."""

import numpy as np
import pandas as pd
import pytest

from selftrain_core import Estimator, LinearEstimator, Ridge, tune
from selftrain_core.estimators.block_ridge import BlockRidge
from selftrain_core.estimators.method import Grid
from selftrain_core.gwas.datasets import write_example
from selftrain_core.gwas.errors import InputError
from selftrain_ui.commands.tune import main
from selftrain_ui.tune_report import result_files
from tests.gwas.studies import assert_same_weights, relabelled, turned, warned


class SoftThreshold(Estimator):
    labels = ("=z over 0", "z over 5", "z over 15")

    def fit(self, training):
        r = training.r[:, None].copy()
        training.r[:] = 0  # which must not reach the other methods
        cuts = np.array([0, 5, 15])[:, None] / np.sqrt(training.n)
        return self.weights_of(np.sign(r) * np.maximum(np.abs(r) - cuts, 0))


class Marginal(LinearEstimator):
    def apply(self, r, genotypes):
        return r


def test_an_estimator_gives_what_the_same_method_gives_by_name(study, clean):
    result = study.tune(methods=[BlockRidge(Grid().thetas)])
    assert_same_weights(result, clean)
    assert (result.methods, result.pseudo_r2) == (("BlockRidge",), pytest.approx(clean.pseudo_r2))


def test_estimators_are_tuned_and_reported_beside_the_names(study, clean):
    result = study.tune(methods=[SoftThreshold(), "ridge", Marginal(), Ridge(1), Ridge(10)])
    assert result.methods == ("ridge", "SoftThreshold", "Marginal", "Ridge", "Ridge 2")
    r2 = result.to_frame().groupby("method")["pseudo_r2"].agg(list)
    assert r2["ridge"] == pytest.approx(clean.to_frame()["pseudo_r2"].tolist())
    assert r2["SoftThreshold"][0] == pytest.approx(r2["Marginal"][0]) != r2["SoftThreshold"][2]
    files = result_files(result)
    assert b"SoftThreshold,'=z over 0" in files["tuning.csv"] and b"Ridge 2" in files["report.html"]


def test_a_class_or_weights_of_the_wrong_shape_are_named(study):
    with pytest.raises(InputError, match="an instance of an Estimator"):
        study.tune(methods=[Marginal])

    class Fixed(SoftThreshold):
        def fit(self, training):
            return self.weights_of(np.ones((len(training.r), 3, 400)))

    with pytest.raises(InputError, match=r"Fixed\.fit must return.*\(2, 3, 200\).*one stretch"):
        study.tune(methods=[Fixed()])


@pytest.mark.parametrize("h2", [0.01, 0.3], ids=["the study's noise leads", "the panel's leads"])
def test_the_standard_errors_describe_the_errors_across_studies(tmp_path, h2):
    errors = []
    for seed in range(12):
        example = write_example(tmp_path, seed=seed, blocks=4, people=300, h2=h2, causal=0.3)
        test, source = (
            example.write_independent_gwas(tmp_path / "test", n=20_000, seed=seed),
            example.sources[0],
        )
        result = tune(source.sumstats, source.panel, methods=["ridge"], seed=seed, jobs=1, test_sumstats=test)
        true = example.true_r2(result.weights)
        errors.append(
            [(result.pseudo_r2 - true) / result.pseudo_r2_se, (result.test_r2 - true) / result.test_r2_se]
        )
    assert np.sqrt(np.mean(np.square(errors), axis=0)) == pytest.approx([1, 1], abs=0.4)


def test_the_few_people_who_measure_a_score_add_little_error_when_one_variant_is_all_of_it(tmp_path):
    """The variance of one variant in 90 people is off by 10% to 15%, and that must not reach the estimate."""

    class Lead(Estimator):
        labels = ("the largest z",)

        def fit(self, training):
            size = np.abs(training.r)
            is_lead = (size == size.max(axis=1, keepdims=True)) & (size > 0.1)
            return self.weights_of((training.r * is_lead)[:, None])

    example = write_example(tmp_path, blocks=2, people=300, h2=0.1, causal=0, sizes=(200_000,))
    source = example.sources[0]
    for seed in range(6):
        result = tune(source.sumstats, source.panel, methods=[Lead()], seed=seed, jobs=1)
        assert result.pseudo_r2 == pytest.approx(example.true_r2(result.weights), rel=0.04)
        assert result.pseudo_r2_se < 0.04 * result.pseudo_r2


@pytest.fixture
def other(study, example):
    """An independent GWAS of the example's trait."""
    return pd.read_csv(example.write_independent_gwas(study.folder / "test", n=50_000, seed=1), sep="\t")


def test_a_test_gwas_is_matched_like_the_others_and_takes_no_part_in_the_tuning(study, clean, other):
    result = study.tune(test_sumstats=study.save(other, "test"))
    assert_same_weights(result, clean, tolerance=0)
    assert (result.pseudo_r2, result.warnings, clean.test_r2) == (clean.pseudo_r2, (), None)
    shuffled = turned(other, other.index % 2 == 0).sample(frac=1, random_state=0).drop(columns="N")
    again = study.tune(test_sumstats=study.save(shuffled, "test"), test_n=50_000)
    assert again.test_r2 == pytest.approx(result.test_r2) and again.test_reading.used == 400


def test_a_test_gwas_that_cannot_test_is_warned_of(study, other):
    assert warned(study.tune(test_sumstats=study.save(name="same")), "same: it seems to share people")
    assert warned(study.tune(test_sumstats=study.save(other[::2], "test")), "test: its variants carry only")
    backwards = study.tune(
        test_sumstats=study.save(relabelled(other, other.index >= 0), "test"),
        test_columns={"frequency": None},
    )
    assert backwards.test_r2 < -0.2 and warned(backwards, "runs backwards")


def test_the_command_reports_the_test_and_suggests_its_own_options(study, other, capsys):
    files = ["--sumstats", study.save(), "--panel", study.panel, "--out", study.folder / "out"]
    words = [*map(str, files), "--methods", "ridge"]
    test = ["--test-sumstats", str(study.save(other.rename(columns={"N": "how_many"}), "other.tsv"))]
    assert main([*words, "--test-n", "50000"]) == 2 and "no file (--test-sumstats" in capsys.readouterr().err
    assert main([*words, *test]) == 2
    assert "(--test-n N)" in (message := capsys.readouterr().err) and "--column test:n=how_many" in message
    assert main([*words, *test, "--column", "test:n=how_many"]) == 0
    expected = study.tune(test_sumstats=test[1], test_n=50_000)
    for text in (capsys.readouterr().out, (study.folder / "out" / "report.html").read_text(encoding="utf-8")):
        assert f"{expected.pseudo_r2:.3g} (standard error {expected.pseudo_r2_se:.2g})" in text
        assert f"which took no part in the tuning, the weights have an R² of {expected.test_r2:.3g}" in text
