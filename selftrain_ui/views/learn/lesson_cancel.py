"""Lesson 2: the added noise cancels the leakage from reusing one data set."""

from dataclasses import replace

import numpy as np

from selftrain_core import cancellation_theory

from ...cards import Card, Runner
from ...figures.accuracy import theta_axis
from ...figures.chart import Chart, line
from ...figures.labels import label_gap, label_series
from ...figures.style import DEPENDENCE, INDIVIDUAL
from ...settings import shared
from ...settings.values import Settings
from ..common import ridge
from ..common.ridge import THETA
from ..common.words import format_percent, format_theta
from ..idea import overfit
from ..idea.overfit import NOISE
from .lesson_split import REPORTED_QUESTION, reported_against_true
from .lesson_steps import Answer, Lesson, Recap, Step, earlier, only, option_for


def _waterfall(settings: Settings, run: Runner) -> Card:
    return overfit.waterfall_card(settings)


def _leak_at_one_penalty(settings: Settings, run: Runner) -> Card:
    """Chart the signal at every θ, and the leakage only at the θ of the previous step."""
    thetas, (leak, _) = ridge.line_thetas(settings), overfit.leak_and_compensation(settings)
    traces = [
        label_series(line(thetas, np.ones(len(thetas)), INDIVIDUAL.wide()), "Signal", side="below"),
        label_gap(settings[THETA], 1, 1 + leak, f"Leakage: +{format_percent(leak)}", DEPENDENCE),
    ]
    y = overfit.share_axis(span=(0, 1 + 2 * leak))
    return Card("terms", Chart("The terms at every θ", theta_axis(), y, traces))


def _terms_and_accuracy(settings: Settings, run: Runner) -> list[Card]:
    return [replace(card(settings, run), short=True) for card in (overfit.terms_card, overfit.accuracy_card)]


def _leak_share(settings: Settings) -> Answer:
    leak, _ = overfit.leak_and_compensation(settings)
    share = leak / (1 + leak)
    sentence = (
        f"At θ = {format_theta(settings[THETA])} the leakage adds {format_percent(leak)} to the signal: "
        f"{format_percent(share)} of the total."
    )
    return option_for(share, 0.1, 0.5), sentence


def _at_the_ends(settings: Settings, small: float, large: float) -> str:
    return (
        f"{format_percent(small)} at θ = {format_theta(settings.thetas[0])}, and {format_percent(large)} at "
        f"θ = {format_theta(settings.thetas[-1])}"
    )


def _where_the_leak_is_largest(settings: Settings) -> Answer:
    limit = cancellation_theory(settings.scenario, [settings.thetas[0], settings.thetas[-1]])
    small, large = limit.leakage / limit.signal
    return option_for(large / small, 0.95, 1.05), f"The leakage adds {_at_the_ends(settings, small, large)}."


def _share_removed(settings: Settings) -> Answer:
    leak, removed = overfit.leak_and_compensation(settings)
    sentence = f"c = {settings[NOISE]:g} removes {removed / leak:.0%} of the leakage."
    return option_for(removed / leak, 0.4, 0.9), sentence


def _noise_needed(settings: Settings) -> Answer:
    limit = cancellation_theory(settings.scenario, [settings.thetas[0], settings.thetas[-1]])
    small, large = limit.compensatory / limit.leakage
    sentence = f"c = 1 cancels {_at_the_ends(settings, small, large)}."
    return option_for(small / large, 0.95, 1.05), sentence


LESSON = Lesson(
    "2. Leakage",
    (
        Step(
            story="Validation multiplies the fitted weights by the validation sums. With new people that "
            "gives the signal. If both come from one study, its sampling error also meets itself: that is "
            "leakage. The paper calls the two together the dependence-induced term.",
            question="Without noise, how much of the product is leakage?",
            options={
                "Under a tenth": "Each variant's error is tiny, but a square is never negative, so thousands "
                "of them add up.",
                "A tenth to a half": "Every variant adds its squared error, and here there are as many "
                "variants as people.",
                "More than half": "That takes a weaker signal: lower h² to 0.1. Here the trait is highly "
                "heritable, so the signal is larger.",
            },
            answer=_leak_share,
            before=lambda settings, _: [overfit.waterfall_card(settings, steps=1)],
            fixed_before=shared.MAIN,
            cards=only(_waterfall),
            values={"c": 0.0, "theta": 0.1},
            controls=(THETA,),
        ),
        Step(
            story="Leakage of the same relative size at every θ would inflate R², but hardly move its peak.",
            question="Where is the leakage largest, relative to the signal?",
            options={
                "At small θ": "A flexible fit follows the errors more closely. So the leakage also pulls the "
                "choice towards too small a θ.",
                "The same everywhere": "That holds only without LD: set ρ to 0. With LD, a small θ gives "
                "more weight to directions that are mostly error.",
                "At large θ": "A large θ keeps to the strong directions of LD, where the signal is. It is "
                "the flexible fit that follows the errors.",
            },
            answer=_where_the_leak_is_largest,
            before=only(_leak_at_one_penalty),
            cards=only(overfit.terms_card),
            values={"c": 0.0, "theta": 0.1},
            invites=(shared.RHO,),
        ),
        Step(
            story="Add half of the noise that the paper prescribes (c = 0.5) to the training part, and take "
            "it from the validation part. What that takes from the product is the compensation: the paper's "
            "compensatory term.",
            question="How much of the leakage does that remove?",
            options={
                "Under 40%": "The noise meets itself with a minus sign, so it counts as c²: a quarter.",
                "40% to 90%": "Half the noise does not remove half. It is in both factors of the product, so "
                "it counts as c²: a quarter.",
                "Over 90%": "Not any noise will do. What it removes is its variance, c², so the amount has "
                "to be right.",
            },
            answer=_share_removed,
            before=earlier(only(_waterfall), c=0.0),
            cards=only(_waterfall),
            values={"c": 0.5, "theta": 0.1},
            controls=(NOISE, THETA),
        ),
        Step(
            story="c = 1 cancels the leakage at θ = 0.1, but leakage varies with θ.",
            question="How much noise does each θ need?",
            options={
                "More at small θ": "The leakage is larger there, but so is the compensation: a fit that "
                "follows the errors follows the added noise just as closely.",
                "The same at every θ": "The noise mimics the sampling error, so any linear fit follows both "
                "alike.",
                "More at large θ": "A large θ does shrink the noise, but it shrinks the sampling error by "
                "just as much.",
            },
            answer=_noise_needed,
            before=earlier(only(overfit.terms_card), c=0.0),
            cards=_terms_and_accuracy,
            controls=(NOISE,),
        ),
        Step(
            story="A cautious analyst adds half as much noise again (c = 1.5), to be safe.",
            question=REPORTED_QUESTION,
            options={
                "Too low": "The two parts now err in opposite directions, so the score is punished for "
                "errors that it fitted.",
                "The same": "The compensation does not stop at the leakage. It grows as c², and goes on to "
                "eat into the signal.",
                "Too high": "The leakage is already gone at c = 1. More noise makes the two parts err in "
                "opposite directions.",
            },
            answer=reported_against_true,
            before=earlier(only(overfit.accuracy_card), c=1.0),
            cards=only(overfit.accuracy_card),
            values={"c": 1.5},
            controls=(NOISE,),
        ),
        Recap(
            message="Reusing one study leaks, and noise with c = 1 takes exactly that leakage away.",
            points=(
                "Leakage is the study's sampling error, meeting itself.",
                "With LD it is largest at small θ, so it misleads the choice as well as the R².",
                "The noise removes c² of it, at every θ alike.",
                "Too much noise is no safer than too little.",
            ),
            further=overfit.VIEW,
            cards=only(_waterfall),
            controls=(NOISE, THETA),
        ),
    ),
)
