"""The Lessons page: the student predicts beside the chart before a change, then sees it after."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

from ...cards import Card, Rows, Runner, View
from ...settings.kinds import Choice, Control, Flag, Number
from ...settings.populations import CONTROLS
from ...settings.values import Settings
from ..common.ridge import THETA
from ..idea.overfit import NOISE
from . import lesson_basics, lesson_borrow, lesson_cancel, lesson_split, lesson_sure
from .lesson_steps import Recap, Step

LESSONS = {
    "basics": lesson_basics.LESSON,
    "split": lesson_split.LESSON,
    "cancel": lesson_cancel.LESSON,
    "borrow": lesson_borrow.LESSON,
    "sure": lesson_sure.LESSON,
}

QUESTIONS = 5

LESSON = Choice("lesson", "Lesson", "split", {key: lesson.title for key, lesson in LESSONS.items()})
STEP = Number("step", "Step", 1, 1, QUESTIONS + 1)  # The last step is the recap.
GUESS = Number("guess", "Your prediction", 0, 0, 3)  # 0 means that none has been made.
REVEAL = Flag("reveal", "Revealed", False)
PLACE = (LESSON, STEP, GUESS, REVEAL)

# The page opens on the pseudo-split, and points newcomers to the lesson before it.
WAY_IN = "basics"
POINTER = "New to genetics? Start with lesson 0"


class Verdict(NamedTuple):
    """Whether the student's prediction was right, and the explanation that goes with it."""

    outcome: Literal["right", "wrong", "skipped"]
    explanation: str


def step_of(settings: Settings) -> Step | Recap:
    """Return the screen that the settings' lesson and step point to."""
    return LESSONS[settings[LESSON]].screens[settings[STEP] - 1]


def heading_of(settings: Settings) -> str:
    """Return the heading of the settings' screen."""
    return "Recap" if isinstance(step_of(settings), Recap) else f"Step {settings[STEP]} of {QUESTIONS}"


def is_entrance(settings: Settings) -> bool:
    """Whether this is the screen that a bare link opens."""
    return (settings[LESSON], settings[STEP]) == (LESSON.default, STEP.default)


def verdict(step: Step, guess: int) -> Verdict:
    """Judge a prediction at the question's own settings, whatever the student has moved since."""
    explanations = list(step.options.values())
    if not guess:
        return Verdict("skipped", explanations[step.right])
    return Verdict("right" if guess - 1 == step.right else "wrong", explanations[guess - 1])


def _live_answer(step: Step, settings: Settings) -> str:
    index, sentence = step.answer(settings)
    if index is None:
        return sentence
    option = list(step.options)[index]
    return f"{option}. {sentence}" if index == step.right else f"At your settings: “{option}”. {sentence}"


def _cards_and_answer(settings: Settings, run: Runner) -> tuple[list[Card], str]:
    step = step_of(settings)
    if isinstance(step, Recap):
        return step.cards(settings, run), step.message
    if settings[REVEAL]:
        return step.cards(settings, run), _live_answer(step, settings)
    return step.before(settings, run), ""


def build(settings: Settings, run: Runner) -> Rows:
    try:
        cards, answer = _cards_and_answer(settings, run)
    except ValueError as error:  # A link can ask for genetic correlations that no populations can have.
        return [[Card("problem", problem=str(error))]]
    # The charts' own sentences would repeat this step's answer or give the next one away.
    cards = [replace(card, text="", answer="" if index else answer) for index, card in enumerate(cards)]
    return [cards] if step_of(settings).side_by_side else [[card] for card in cards]


def _hidden_controls(settings: Settings) -> tuple[Control[Any], ...]:
    step = step_of(settings)
    return step.ignores + (step.fixed_before if isinstance(step, Step) and not settings[REVEAL] else ())


VIEW = View(
    "lessons",
    "Predict, then look",
    build,
    (*PLACE, NOISE, THETA, *CONTROLS),
    main_rows=2,
    done="Simulated, ±2 standard errors.",
    states_size=False,
    place=PLACE,
    baseline=lambda settings: step_of(settings).values,
    ignores=_hidden_controls,
)
