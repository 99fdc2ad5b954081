"""A prediction is for the visitor's own size, whatever size is simulated."""

from functools import cache

import pytest

from selftrain_core import Scenario
from selftrain_ui.cards import answer_of
from selftrain_ui.live.finishing import FinishingRunner
from selftrain_ui.live.scale_models import scenarios_in
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.catalogue import VIEWS
from tests.ui.cards import assert_lands, assert_lands_on_bars, trace

STUDY = {"p": 1000, "p_over_n": 4.0, "n_w": 400, "n_blocks": 20, "replicates": 4, "h2": 0.3}
SECOND = {"n_2": 2000, "n_w_2": 400}
PAGES = [
    path
    for path in VIEWS
    if path not in ("glossary", "your-data", "regimes", "replicate", "nonlinear", "forecast")
]
CASES = [(path, ()) for path in PAGES] + [
    ("theory", (("single", True),)),
    ("lessons", (("lesson", "sure"), ("reveal", True))),
]


def scaled(argument):
    if isinstance(argument, Scenario):
        return argument if argument.n_w == 1 else argument.scaled(argument.p // 5)
    return (
        tuple(map(scaled, argument)) if isinstance(argument, tuple) and scenarios_in(argument) else argument
    )


class ScaleModelRunner(FinishingRunner):
    """Simulates every study at a fifth of its size, as the pages do past the limits."""

    def _admitted(self, stream, arguments, scale_model):
        return arguments if scale_model == "never" else scaled(arguments)


@cache
def built(page, keys, simulated=True):
    settings, runner = Settings(STUDY | SECOND | dict(keys)), ScaleModelRunner()
    rows = runner.noted(VIEWS[page].build(settings, runner if simulated else lambda *_, **__: None))
    return answer_of(rows), {card.name: card for row in rows for card in row}


def predictions(chart):
    own = [t for t in chart.traces if t["meta"]["role"] == "theory" and "scale_model" not in t["meta"]]
    return {t["name"]: (t["x"], t["y"]) for t in own}, chart.x.get("ticktext")


@pytest.mark.parametrize(("page", "keys"), CASES, ids=str)
def test_a_scale_model_moves_no_prediction_and_its_own_are_named_as_such(page, keys):
    (_, with_points), (_, theory_alone) = built(page, keys), built(page, keys, simulated=False)
    for name, card in theory_alone.items():
        if card.chart:
            (before, ticks), (after, ticks_after) = (
                predictions(card.chart),
                predictions(with_points[name].chart),
            )
            assert {key: after[key] for key in before} == before and ticks == ticks_after, name
            assert all(key.startswith("Expected") for key in after.keys() - before.keys()), name
            model = [t for t in with_points[name].chart.traces if "scale_model" in t["meta"]]
            assert all(t["name"].startswith("Scale model: ") for t in model)


@pytest.mark.parametrize(("page", "keys"), CASES, ids=str)
def test_a_sentence_that_gives_the_scale_model_s_size_says_whose_it_is(page, keys):
    for card in built(page, keys)[1].values():
        for sentence in f"{card.answer} {card.text}".split(". "):
            if any(words in sentence for words in (" 10 people", " 10 valid", "p = 200", " 200 variants")):
                assert "scale model" in sentence


@pytest.mark.parametrize(
    "page", ["start", "overfit", "choice", "populations", "validation", "random-matrices"]
)
def test_a_predicted_answer_does_not_depend_on_what_is_simulated(page):
    assert built(page, ())[0] == built(page, (), simulated=False)[0]


def test_theory_names_the_visitor_s_validation_set_and_then_the_scale_model_s():
    answer, page = built("theory", (("replicates", 500),))
    assert "validating on 50 people (10 in the scale model)" in answer
    assert_lands(page["ld"], "Summary-only", "Scale model: expected", slack=0.004)
    with pytest.raises(AssertionError):
        assert_lands(page["ld"], "Summary-only", "Expected at this size", slack=0.004)


def test_choice_s_points_stand_on_the_scale_model_s_bars_and_its_table_has_both_predictions():
    answer, page = built("choice", (("replicates", 200), ("p_over_n", 0.2), ("h2", 0.8)))
    assert_lands_on_bars(page["agreement"], "Scale model: ")
    own, model = (
        trace(page["regret"], f"{prefix}Summary-only", "theory")["y"][0] for prefix in ("", "Scale model: ")
    )
    row = page["costs"].table.iloc[0]
    assert model > 3 * own and f"loses {own:.2%} of" in answer
    assert (row["Predicted loss"], row["Scale model: predicted loss"]) == (f"{own:.2%}", f"{model:.1%}")


def test_how_sure_s_points_land_on_the_scale_model_s_lines_and_published_results_get_no_note():
    _, page = built("validation", (("replicates", 100), ("p_over_n", 0.4), ("h2", 0.8)))
    for chart, name in (("error", "One ± pair"), ("split_error", "± pairs"), ("share_error", "One split")):
        assert_lands(page[chart], name, f"Scale model: {name}", slack=0.004)
        assert "scale model" in page[chart].chart.note
        with pytest.raises(AssertionError):
            assert_lands(page[chart], name, name, slack=0.004)
    assert page["published_means"].chart.note == ""
