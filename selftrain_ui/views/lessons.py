"""A lesson's step: nothing until the student has predicted, then the answer and its chart."""

from dataclasses import replace

from ..settings.kinds import Choice, Flag, Number
from ..settings.populations import CONTROLS
from ..settings.values import Settings
from . import ridge
from .base import Card, Rows, Runner, View
from .lesson_steps import LESSONS, Step
from .overfit import NOISE
from .ridge import THETA
from .words import finite_size

LESSON = Choice("lesson", "Lesson", "split", {key: title for key, (title, _) in LESSONS.items()})
STEP = Number("step", "Step", 1, 1, 5)
GUESS = Number("guess", "Your prediction", 0, 0, 3)
REVEAL = Flag("reveal", "Revealed", False)
PLACE = (LESSON, STEP, GUESS, REVEAL)

_OWN = (*PLACE, NOISE, THETA, *CONTROLS)


def step_of(settings: Settings) -> Step:
    return LESSONS[settings[LESSON]][1][settings[STEP] - 1]


def build(settings: Settings, run: Runner) -> Rows:
    if not settings[REVEAL]:
        return []
    step, guess = step_of(settings), settings[GUESS] - 1
    right, why = step.answer(settings)
    verdict = (
        ""
        if guess < 0
        else "As you predicted. "
        if guess == right
        else f"You predicted “{step.options[guess]}”. "
    )
    answer = Card("answer", text=f"{verdict}The answer at these settings is “{step.options[right]}”. {why}")
    caveat = finite_size(settings.scenario, ridge.optimum(settings.scenario)[1])
    # The answer stands in for the charts' own sentences, which would repeat it or give the next one away.
    charts = [
        replace(card, text=caveat if card.name in ("accuracy", "weight") else "")
        for card in step.cards(settings, run)
    ]
    return [[card] for card in (answer, *charts)]


VIEW = View(
    "lessons",
    "Predict, then look",
    build,
    _OWN,
    main_rows=3,
    baseline=lambda settings: step_of(settings).values,
)
