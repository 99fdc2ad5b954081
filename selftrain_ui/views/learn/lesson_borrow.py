"""Lesson 3: when a study of another population helps."""

from functools import partial

from selftrain_core.theory import PopulationLimit

from ...cards import Card, Runner
from ...figures.chart import axis
from ...figures.style import GREY, SUMMARY, Look
from ...settings import shared
from ...settings.populations import R_G, SOURCES, Populations
from ...settings.values import Settings
from ..common.words import format_percent, format_r2, format_weight
from ..idea import populations
from .lesson_steps import Answer, Cards, Lesson, Recap, Step, comparison_chart, earlier, only, option_for

_SMALL_TARGET = {"p_over_n": 10.0, "n_2": 50_000}
_CONTROLS = (R_G, SOURCES[0].n)
_WEIGHT_QUESTION = "How much weight should the target's own score get?"


def _limit(settings: Settings) -> PopulationLimit:
    return populations.limit_of(Populations.of(settings))


def _page_card(name: str) -> Cards:
    """Draw one chart of the Populations page."""
    return lambda settings, run: [
        card for row in populations.build(settings, run) for card in row if card.name in (name, "problem")
    ]


def _target_alone(settings: Settings, run: Runner, *, unknown: str) -> Card:
    """Chart the target's own R² and its ceiling h², around the bar that the student is to predict."""
    alone, h2 = float(_limit(settings).member_r2[0]), settings[shared.H2]
    entries = [
        (SUMMARY.named("Target's own score"), alone, format_r2(alone)),
        (SUMMARY.named(unknown), None, ""),
        (Look("The ceiling, h²", GREY), h2, format_r2(h2)),
    ]
    return Card("alone", comparison_chart("Accuracy in the target population", axis("R²"), entries))


def _best_weight(settings: Settings) -> Answer:
    weight = _limit(settings).weights[0]
    sentence = (
        f"At r_g = {settings[R_G]:g} the best weight on the target's own score is {format_weight(weight)}."
    )
    return option_for(weight, 0.5, 1 - 1e-12), sentence


def _gain(settings: Settings) -> Answer:
    limit = _limit(settings)
    gain = limit.r2 / limit.member_r2[0] - 1
    sentence = (
        f"With {settings.scenario.n:,} people, the target goes from R² = {format_r2(limit.member_r2[0])} to "
        f"{format_r2(limit.r2)}, a gain of {format_percent(gain)}."
    )
    return option_for(gain, 0.1, 0.5), sentence


def _other_score_alone(settings: Settings) -> Answer:
    h2, alone = settings[shared.H2], _limit(settings).member_r2[1]
    sentence = (
        f"Alone, at ω₁ = 0, it reaches R² = {format_r2(alone)}: {format_percent(alone / h2)} of h². Its "
        f"ceiling is r_g²·h² = {format_r2(settings[R_G] ** 2 * h2)}."
    )
    return option_for(alone / h2, 0.5, 0.9), sentence


LESSON = Lesson(
    "3. Other populations",
    (
        Step(
            story="The target, the population to be predicted, has a study of 500 people. Another has "
            "50,000, but unrelated effects (r_g = 0). You add their two scores, with weights that sum to 1.",
            question=_WEIGHT_QUESTION,
            options={
                "Less than half": "The other study is precise, but about effects that the target does not "
                "share. Size cannot make up for that.",
                "Half or more, but not all": "Hedging helps only if the other score holds some signal. At "
                "r_g = 0 any weight on it adds pure noise.",
                "All of it": "A score for unrelated effects is pure noise in the target, however large its "
                "study.",
            },
            answer=_best_weight,
            before=only(partial(_target_alone, unknown="Best sum of both")),
            cards=_page_card("weight"),
            values=_SMALL_TARGET | {"r_g": 0.0},
            controls=_CONTROLS,
        ),
        Step(
            story="Now their effects are similar: r_g rises from 0 to 0.8.",
            question=_WEIGHT_QUESTION,
            options={
                "Less than half": "The target's own score is very noisy. The other is a little off, but far "
                "more precise.",
                "Half or more, but not all": "Being the right population is not enough. With a hundredth of "
                "the people, the target's own score is mostly noise.",
                "All of it": "That was right at r_g = 0. Now the other score holds much of the target's "
                "signal, and little noise.",
            },
            answer=_best_weight,
            before=earlier(_page_card("weight"), r_g=0.0),
            cards=_page_card("weight"),
            values=_SMALL_TARGET,
            controls=_CONTROLS,
        ),
        Step(
            story="Keep the small target and r_g = 0.8, and use the best weights.",
            question="How much does borrowing raise the target's R²?",
            options={
                "Under 10%": "The target's own 500 people leave most of h² unexplained, so there is much to "
                "gain.",
                "10% to 50%": "It is more, because the start is so low: the other score alone beats the "
                "target's own.",
                "Over 50%": "Borrowing pays most where the target's own study is weakest.",
            },
            answer=_gain,
            before=only(partial(_target_alone, unknown="Best sum of both")),
            cards=_page_card("gain"),
            values=_SMALL_TARGET,
            controls=_CONTROLS,
        ),
        Step(
            story="The target's own study grows from 500 people to 50,000, as large as the other.",
            question="How much does borrowing raise the target's R² now?",
            options={
                "Under 10%": "The target's own score is now precise, so the other has little to add.",
                "10% to 50%": "The other study doubles the people, but people are no longer what the "
                "target's score lacks.",
                "Over 50%": "That gain came from a weak start. The target's own score now explains most of "
                "h² by itself.",
            },
            answer=_gain,
            before=earlier(_page_card("gain"), **_SMALL_TARGET),
            fixed_before=(shared.RATIO,),
            cards=_page_card("gain"),
            values={"p_over_n": 0.1, "n_2": 50_000},
            controls=_CONTROLS,
        ),
        Step(
            story="Back to the small target. The other study grows to 10 million people, with r_g = 0.6.",
            question="How much of the target's h² does the other population's score explain alone?",
            options={
                "Under half": "Even perfect knowledge of the other population's effects explains only r_g² "
                "of the target's h².",
                "Half to 90%": "r_g is a correlation, and R² is its square: 0.6 gives at most 36%.",
                "Over 90%": "More people remove the noise, but not the difference between the two "
                "populations' effects.",
            },
            answer=_other_score_alone,
            before=only(partial(_target_alone, unknown="The other's score")),
            cards=_page_card("weight"),
            values=_SMALL_TARGET | {"n_2": 10_000_000, "r_g": 0.6},
            controls=_CONTROLS,
        ),
        Recap(
            message="Another population helps when its effects are similar and the target's study is small.",
            points=(
                "With unrelated effects, the other score gets no weight.",
                "With similar effects, a large study can deserve most of the weight.",
                "The gain shrinks as the target's own study grows.",
                "No other population's score explains more than r_g² of the target's h².",
            ),
            further=populations.VIEW,
            cards=_page_card("weight"),
            values=_SMALL_TARGET,
            controls=_CONTROLS,
        ),
    ),
)
