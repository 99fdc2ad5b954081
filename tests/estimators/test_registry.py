"""A new estimator is one file and one line."""

import sys

import numpy as np
import pandas as pd
import pytest

from selftrain_core import estimators
from selftrain_core.estimators import registry
from selftrain_core.estimators.method import Grid, WholeGenome
from selftrain_ui.commands.tune import main
from tests.ui.cards import SMALL, cards

NEW_FILE = """
import numpy as np

from .base import Estimator, Weights
from .method import Candidates, Method, Hyperparameter

CUTOFFS = np.array([0.5, 1, 2, 4])


class SoftThreshold(Estimator):
    labels = tuple(f"soft threshold at z={cutoff:g}" for cutoff in CUTOFFS)

    def fit(self, training):
        r, standard_error = training.r[:, None], np.sqrt(training.var_y / training.n).mean()
        return Weights(np.sign(r) * np.maximum(np.abs(r) - CUTOFFS[:, None] * standard_error, 0))


METHOD = Method(
    key="soft",
    name="Soft threshold",
    candidates=Candidates(SoftThreshold(), {"cutoff": CUTOFFS}),
    axes=(Hyperparameter("cutoff", "Cutoff for z", "z"),),
)
"""


@pytest.fixture
def new_method(tmp_path, monkeypatch):
    (tmp_path / "soft_threshold.py").write_text(NEW_FILE, encoding="utf-8")
    monkeypatch.setattr(estimators, "__path__", [*estimators.__path__, str(tmp_path)])
    registry.register("soft_threshold")
    yield
    del registry.METHODS["soft"], sys.modules["selftrain_core.estimators.soft_threshold"]


def test_tune_fits_it_and_reports_its_curve(new_method, example, tmp_path):
    source = example.sources[0]
    files = ["--sumstats", str(source.sumstats), "--panel", str(source.panel), "--out", str(tmp_path)]
    assert main([*files, "--methods", "soft"]) == 0
    table = pd.read_csv(tmp_path / "tuning.csv").query("method == 'soft'")
    assert table["cutoff"].tolist() == [0.5, 1, 2, 4] and (table["pseudo_r2"] > 0).all()
    weights = pd.read_csv(tmp_path / "weights.tsv", sep="\t", comment="#")
    assert example.true_r2(weights) > example.h2 / 2
    assert "Cutoff for z" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_nonlinear_page_compares_it_and_draws_its_curve(new_method):
    drawn = cards("nonlinear", **SMALL | {"replicates": 1})
    assert "Soft threshold" in drawn["models"].chart.traces[0]["x"]
    assert "Soft threshold" in [trace["name"] for trace in drawn["kappa"].chart.traces]
    assert [0.5, 1, 2, 4] in [trace["x"] for trace in drawn["soft"].chart.traces]


def test_a_key_cannot_be_taken_twice():
    with pytest.raises(ValueError, match=r"'ldpred2'\. Give it an unused key"):
        registry.register("ldpred2")


@pytest.mark.parametrize("method", registry.METHODS.values(), ids=registry.METHODS)
def test_each_axis_has_a_value_for_each_candidate_and_one_candidate_can_be_refitted(method):
    real = method.gwas_candidates(WholeGenome(np.array([0.1, -0.2]), np.array([900, 1000]), 0.1), Grid())
    for axes, candidates in [(method.axes, method.candidates), *((method.gwas_axes, one) for one in real)]:
        labels = candidates.estimator.labels
        assert all(np.size(candidates.settings[axis.column]) in (1, len(labels)) for axis in axes)
        assert candidates.alone(3).labels == (labels[3],)
