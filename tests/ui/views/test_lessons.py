"""The lessons' answers are right, a prediction is judged fairly, and no step gives its answer away."""

import json
import re

import pytest

from selftrain_ui.cards import answer_of
from selftrain_ui.settings import shared
from selftrain_ui.settings.populations import Populations
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.idea.populations import limit_of
from selftrain_ui.views.learn import glossary, lessons
from selftrain_ui.views.learn.lesson_basics_charts import gwas_of
from selftrain_ui.views.learn.lesson_html import marked_options_html
from selftrain_ui.views.learn.lesson_steps import Recap
from selftrain_ui.views.learn.lessons import LESSONS, verdict
from selftrain_ui.views.practice import validation
from tests.ui.cards import SMALL, assert_lands, cards, theory_only
from tests.ui.views.test_corners import CORNERS

RIGHT = {
    "basics": ["1% to 25%", "Under half", "0.1 to 0.6", "Over 0.05", "Lower"],
    "split": ["In between", "Too high", "Between 2% and all of s", "The same", "Under 3%"],
    "cancel": ["A tenth to a half", "At small θ", "Under 40%", "The same at every θ", "Too low"],
    "borrow": ["All of it", "Less than half", "Over 50%", "Under 10%", "Under half"],
    "sure": ["0.01 to 0.1", "Under 1%", "Smaller", "30% to 80%", "100 to 1,000"],
}
STEPS = {(key, n): step for key, lesson in LESSONS.items() for n, step in enumerate(lesson.screens[:-1], 1)}


def rows(lesson, step, **values):
    """The screen's cards before any simulation has arrived."""
    settings = lessons.VIEW.opened({"lesson": lesson, "step": step} | values)
    return lessons.build(settings, lambda *_, **__: None)


def answer(lesson, step, **values):
    return answer_of(rows(lesson, step, reveal=True, **values))


def traces_of(found):
    return [card.chart.traces for row in found for card in row]


def people_in(sentence):
    return re.search(r"hold-out of ([\d,]+)", sentence)[1]


@pytest.mark.parametrize("lesson", LESSONS)
def test_each_lesson_has_its_answers_and_ends_with_a_recap(lesson):
    *steps, recap = LESSONS[lesson].screens
    assert [list(step.options)[step.right] for step in steps] == RIGHT[lesson]
    assert isinstance(recap, Recap) and answer_of(rows(lesson, 6)) == recap.message


def test_no_step_repeats_another_and_each_prediction_has_an_explanation_of_its_own():
    asked = {(step.question, json.dumps(step.values, sort_keys=True)) for step in STEPS.values()}
    assert len(asked) == len(STEPS)
    assert len({text for step in STEPS.values() for text in step.options.values()}) == 3 * len(STEPS)


@pytest.mark.parametrize(("lesson", "step"), STEPS)
def test_before_the_reveal_there_is_a_chart_but_not_the_answer_s(lesson, step):
    before, after = rows(lesson, step), rows(lesson, step, reveal=True)
    assert answer_of(before) == "" and answer_of(after).startswith(RIGHT[lesson][step - 1])
    assert not before[0][0].chart.empty
    assert traces_of(before) != traces_of(after)


def test_a_prediction_is_judged_at_the_question_s_settings_and_the_answer_at_the_student_s():
    step = STEPS["split", 2]
    assert [verdict(step, guess).outcome for guess in range(4)] == ["skipped", "wrong", "wrong", "right"]
    assert verdict(step, 1).explanation == step.options["Too low"]
    assert answer("split", 2).startswith("Too high. At c = 0 it reports R² = 0.703")
    assert answer("split", 2, c=1.5).startswith("At your settings: “Too low”. At c = 1.5")
    wrong, right = (marked_options_html(step, guess) for guess in (1, 3))
    assert "✗</span>Too low" in wrong and "✓</span>Too high" in wrong and "✗" not in right


def test_what_the_explanations_invite_students_to_try_is_true():
    assert "“More than half”" in answer("cancel", 1, h2=0.1)
    assert "“The same everywhere”" in answer("cancel", 2, rho=0.0)
    assert int(people_in(answer("sure", 5, n_w=10_000)).replace(",", "")) > 1.3 * int(
        people_in(answer("sure", 5))
    )
    assert "“The largest”" in answer("split", 1, rho=0.0)
    small, large = (limit_of(Populations.of(Settings(STEPS["borrow", n].values))).member_r2 for n in (3, 4))
    assert small[1] > small[0] and small[0] < 0.8 / 2 < large[0]


def test_the_small_target_s_points_have_a_line_to_land_on():
    card = cards("lessons", lesson="borrow", step=2, reveal=1, p=400, n_w=100, n_w_2=100, replicates=200)[
        "weight"
    ]
    names = [t["name"] for t in card.chart.traces if t["name"].startswith("Expected")]
    for algorithm, line in (("Individual-level", names[0]), ("Summary-only", names[-1])):
        assert_lands(card, algorithm, line, slack=0.015)


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_screen_draws_in_every_corner(lesson):
    for step in range(1, 7):
        for corner in CORNERS:
            for reveal in (False, True):
                found = rows(lesson, step, reveal=reveal, **SMALL | corner)
                drawn = answer_of(found) + json.dumps(
                    [card.chart.spec() for row in found for card in row], allow_nan=False
                )
                assert not re.search(r"\b(nan|inf)\b", drawn), (step, corner)


def test_impossible_correlations_get_a_message():
    for reveal in (False, True):
        ((card,),) = rows("borrow", 3, reveal=reveal, pops=3, r_g=-1.0)
        assert "not positive semi-definite" in card.problem


def test_the_fourth_lesson_gives_the_numbers_of_the_page_that_it_leads_to():
    page = answer_of(validation.VIEW.build(Settings({"sigma": "panel"}), lambda *_, **__: None))
    people = people_in(answer("sure", 5))
    assert f" {people} held-out people" in page


def test_a_signal_that_is_too_weak_gets_a_remedy_and_no_worth():
    ((card,),) = rows("sure", 5, reveal=True, h2=0.01, p_over_n=10.0)
    assert card.answer.startswith("This signal is too weak") and "Raise h² or lower p/n" in card.answer
    assert "too weak" in card.chart.blank and not card.chart.empty and not list(card.chart.rows())
    for remedy in ({"h2": 0.1, "p_over_n": 10.0}, {"h2": 0.01, "p_over_n": 1.0}):
        assert people_in(answer("sure", 5, **remedy))


def test_lesson_0_s_answers_are_not_the_luck_of_one_seed():
    steps = LESSONS["basics"].screens[:-1]
    kept = [
        [step.answer(Settings({**step.values, "seed": seed}))[0] == step.right for step in steps]
        for seed in range(1, 21)
    ]
    assert min(map(sum, zip(*kept, strict=True))) >= 17


def test_what_lesson_0_says_of_its_study_is_true():
    values = STEPS["basics", 1].values
    sparse, dense = (gwas_of(Settings(values | {"kappa": kappa})) for kappa in (values["kappa"], 1.0))
    assert 8 <= sparse.causal.sum() <= 12 and dense.variant_r2.max() < 0.7 * sparse.variant_r2.max()
    assert "“Over 90%”" in answer("basics", 2, rho=0.0)
    assert "“0.005 to 0.05”" in answer("basics", 4, n_w=700)
    assert answer("basics", 2, h2=0.01).startswith("No variant is significant")


def test_one_replicate_defines_each_symbol_of_its_charts():
    defined = set()
    glossary.with_definitions(theory_only("replicate")["size"].text, defined)
    assert {"s", "z", "s_tr", "s_v", "β", "β̂", "θ"} <= defined
    assert "<dfn" not in glossary.with_definitions("It's the z-score of Su’s sums, etc.", set())


def test_settings_that_leave_no_right_option_get_a_remedy_and_no_verdict():
    assert answer("sure", 3, p_over_n=100.0, train_fraction=0.95).startswith("The formula needs 10")
    assert answer("sure", 5, p=2_000_000, theta_max=0.001, theta_min=1e-4).startswith("On this grid no θ")


@pytest.mark.parametrize(("lesson", "step"), STEPS)
def test_every_slider_in_sight_moves_the_chart(lesson, step):
    moves = {"h2": 0.4, "kappa": 0.5, "p_over_n": 3.0, "n_w": 300, "rho": 0.6, "n_blocks": 2000}
    for reveal in (False, True):
        hidden = lessons.VIEW.ignores(Settings({"lesson": lesson, "step": step, "reveal": reveal}))
        drawn = traces_of(rows(lesson, step, reveal=reveal))
        for key in (control.key for control in shared.MAIN if control not in hidden):
            assert traces_of(rows(lesson, step, reveal=reveal, **{key: moves[key]})) != drawn, key


def test_no_option_reads_as_a_verdict():
    """The bold answer starts with the right option, also for a student who chose another."""
    options = {o for lesson in LESSONS.values() for step in lesson.screens[:-1] for o in step.options}
    assert not options & {"Right", "Correct", "Wrong", "Yes", "No", "Not quite"}
