"""Each experiment's table holds its arrays, one row for each replicate and key."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from selftrain_core import Ridge, RidgePath, Scenario
from selftrain_core.progress import finish
from selftrain_core.simulation.design import Design
from selftrain_core.simulation.experiments.cancellation import stream_terms
from selftrain_core.simulation.experiments.choices import stream_choices
from selftrain_core.simulation.experiments.combination import stream_ensemble
from selftrain_core.simulation.experiments.random_matrices import stream_panel_traces
from selftrain_core.simulation.experiments.splits import stream_splits, stream_training_shares
from selftrain_core.simulation.experiments.validation_size import stream_validation_size
from selftrain_core.simulation.experiments.walkthrough import walk_through

S, DESIGN, THETAS = Scenario(p=40, n=100, n_w=20, n_blocks=2), Design(replicates=3), np.array([0.1, 10])


@pytest.mark.parametrize(
    ("stream", "candidates", "column", "array"),
    [
        (stream_terms, THETAS, "net", lambda run: run.net),
        (stream_ensemble, [Ridge(0.1), Ridge(10)], "summary_weight", lambda run: run.summary.weights),
        (stream_panel_traces, THETAS, "tau", lambda run: run.tau),
        (stream_validation_size, RidgePath(THETAS), "real_regret", lambda run: run.real_regret),
        (stream_choices, THETAS, "untuned", lambda run: run.untuned),
        (stream_training_shares, THETAS, "pair", lambda run: run.pair.reshape(3, -1)),
    ],
)
def test_a_replicate_s_rows(stream, candidates, column, array):
    run = finish(stream(S, candidates, DESIGN))
    assert_array_equal(run.to_frame().query("replicate == 2")[column], array(run)[2])


def test_splits_are_told_apart_by_their_plan():
    run = finish(stream_splits(S, THETAS, DESIGN))
    rows = run.to_frame().query("paired and splits == 4 and replicate == 1")
    assert_array_equal(rows["summary"], run.runs[True, 4].summary[1])


def test_a_walkthrough_s_parts_add_up():
    table = walk_through(S, 1.0, DESIGN).to_frame()
    assert len(table) == S.p and np.allclose(table["s_tr"] + table["s_v"], table["s"])
