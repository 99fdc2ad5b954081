import numpy as np
import pytest

from selftrain_ui.settings.populations import Populations
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.idea.population_sweeps import along_correlation, along_size, limit_of
from tests.ui.cards import SMALL, assert_lands, cards, numbers, trace


@pytest.mark.parametrize("count", [2, 4])
def test_sweeps_between_their_ends_are_the_limit_itself(count):
    one = Populations.of(Settings({"p": 200, "n_w": 50, "pops": count}))
    by_r, by_n = along_correlation(one), along_size(one)
    cases = [*map(one.correlated, by_r.x), *(one.sized(round(200 * ratio)) for ratio in by_n.x)]
    assert np.r_[by_r.weight, by_n.weight] == pytest.approx([limit_of(c).weights[0] for c in cases], abs=1e-7)
    assert np.r_[by_r.r2, by_n.r2] == pytest.approx([limit_of(c).r2 for c in cases])
    assert (by_r.x[0] == -1) == (count == 2)


def test_points_land_along_the_whole_of_each_sweep():
    page = cards("populations", p=1500, n_w=300, n_w_2=300, n_2=6000, n_blocks=6, n_blocks_2=6, replicates=60)
    for name, slack in (("correlation", 0.02), ("size", 0.02), ("gain", 0.006)):
        for algorithm in ("Summary-only", "Individual-level"):
            assert len(trace(page[name], algorithm, "simulation")["x"]) >= 7
            assert_lands(page[name], algorithm, "Theory", slack=slack)
    assert "miss" not in page["correlation"].text


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({}, "When its genetic effects are similar"),
        ({"r_g": 0}, "Not here: unrelated effects"),
        (
            {"r_g": -0.5},
            "Not here: a score borrowed from the other study (n = 20,000, h² = 0.8, r_g = −0.5) predicts",
        ),
        ({"r_g": 0.05, "n_2": 20, "h2_2": 0.01}, "Not here: there is too little"),
    ],
)
def test_the_answer_follows_the_settings(keys, said):
    assert cards("populations", **SMALL, **keys)["weight"].answer.startswith(said)


def test_weights_that_miss_the_line_in_a_tiny_study_are_explained():
    page = cards("populations", p=500, p_over_n=10, n_w=100, n_w_2=100, replicates=40)
    assert "as 10 validation people cannot choose" in page["correlation"].text


def test_the_answer_names_the_other_studies_and_the_page_says_once_what_the_model_leaves_out():
    page = cards("populations", **SMALL, h2=0.05, pops=3, h2_3=0.3)
    assert "(n = 20,000, 10,000; h² = 0.8, 0.3; r_g = 0.8, 0.6)" in page["weight"].answer
    assert sum("frequencies and tagging" in card.text for card in page.values()) == 1


def test_a_weight_just_below_1_is_not_rounded_to_it_and_is_explained():
    card = cards("populations", **SMALL, p_over_n=2, n_2=50_000, r_g=0.5, theta_1=10_000)["weight"]
    (best,) = (
        t["meta"]["label"] for t in card.chart.traces if "ω₁ =" in t["meta"].get("label", {}).get("text", "")
    )
    assert 0.995 < best["x"] < 1 and 1 - numbers(best["text"])[-1] == pytest.approx(1 - best["x"], rel=0.05)
    assert "can lift" in card.answer and "differ in scale" in card.text
