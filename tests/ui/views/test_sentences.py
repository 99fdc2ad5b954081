"""A sentence stays true away from the settings that it was written for."""

from dataclasses import replace

import pytest

from selftrain_core.progress import finish
from selftrain_ui.live.analysis import generated_stream
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.practice import your_data
from tests.ui.cards import SMALL, cards


@pytest.fixture(scope="module")
def analysis():
    return finish(generated_stream(0))


@pytest.mark.parametrize(("ratio", "factor"), [(1, 5), (50, 10)])
def test_one_replicate_states_how_far_it_enlarged_the_study(ratio, factor):
    assert f" {factor} times the sidebar's" in cards("replicate", p_over_n=ratio)["size"].text


def test_the_waterfall_has_no_negative_zero():
    labels = [trace["text"] for trace in cards("overfit", **SMALL, c=0)["waterfall"].chart.traces]
    assert labels[2] == ["0%"]


@pytest.mark.parametrize(("estimate", "used"), [(-0.02, "0.001"), (1.3, "1.000")])
def test_your_data_is_drawn_when_the_heritability_estimate_is_out_of_range(estimate, used, analysis):
    reading = replace(analysis.tuned.readings[0], h2=estimate)
    found = replace(analysis, tuned=replace(analysis.tuned, readings=(reading,)))
    rows = your_data.build(Settings({"data": "generated"}), lambda *_: found)
    (card,) = (card for row in rows for card in row if card.name == "panel_theory")
    assert f"own h² ≈ {used}," in card.text
