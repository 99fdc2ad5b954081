"""Lesson 4: how far one study's self-training can be trusted."""

from functools import partial

import numpy as np

from ...settings import shared
from ...settings.values import Settings
from ..common.prediction import FEWEST_PEOPLE, format_people
from ..common.words import format_percent, format_r2
from ..practice import validation
from .lesson_steps import Answer, Lesson, Recap, Step, only, option_for
from .lesson_sure_charts import (
    PAIR,
    PANEL_PAIR,
    PEOPLE,
    SPLIT,
    VALIDATIONS,
    error_card,
    error_of,
    loss_card,
    losses,
    means_card,
    prediction_for,
    studies_card,
    worth_card,
)


def _size_of_error(settings: Settings) -> Answer:
    error = error_of(settings, SPLIT)
    return option_for(
        error, 0.01, 0.1
    ), f"At the best θ, one study's R² is typically off by {format_r2(error)}."


def _size_of_loss(settings: Settings) -> Answer:
    tuned, untuned = losses(settings)
    sentence = (
        f"Tuning loses {format_percent(tuned)} of the best R², and not tuning {format_percent(untuned)}."
    )
    return option_for(tuned, 0.01, 0.05), sentence


def _against_real_people(settings: Settings) -> Answer:
    if settings.scenario.n_v < FEWEST_PEOPLE:
        return (
            None,
            f"The formula needs {FEWEST_PEOPLE} held-out people, and n_v = {settings.scenario.n_v}. Lower "
            "p/n.",
        )
    split, real = error_of(settings, SPLIT), error_of(settings, PEOPLE)
    sentence = (
        f"One split is off by {format_r2(split)}, and an individual-level hold-out of "
        f"{settings.scenario.n_v:,} by {format_r2(real)}."
    )
    return option_for(real / split, 0.85, 1.15), sentence


def _gain_of_a_pair(settings: Settings) -> Answer:
    split, pair = error_of(settings, SPLIT), error_of(settings, PAIR)
    sentence = f"With Σ known, a ± pair takes the error from {format_r2(split)} to {format_r2(pair)}."
    return option_for(1 - pair / split, 0.3, 0.8), sentence


def _worth_in_practice(settings: Settings) -> Answer:
    if prediction_for(settings, PAIR).signal_is_too_weak:
        return None, "This signal is too weak for a split to have a worth in people. Raise h² or lower p/n."
    worth = prediction_for(settings, PANEL_PAIR).worth
    if np.isnan(worth):
        return None, "On this grid no θ competes with the best. Widen it under More settings."
    size = format_people(worth) if worth >= FEWEST_PEOPLE else f"under {FEWEST_PEOPLE}"
    sentence = (
        f"With a panel of {settings.scenario.n_w:,}, a ± pair tunes as well as an individual-level "
        f"hold-out of {size}."
    )
    return option_for(worth, 100, 1000), sentence


LESSON = Lesson(
    "4. How sure is it?",
    (
        Step(
            story="The mean of 100 simulated studies lands on the theory. But you have one study, of 5,000 "
            "people, and one pseudo-split of it.",
            question="How far is its reported R² from the truth, typically?",
            options={
                "Under 0.01": "That is the precision of the mean. One study is ten times as noisy as the "
                "mean of 100.",
                "0.01 to 0.1": "The pseudo-validation set stands for 1,000 people, and is noisy accordingly.",
                "Over 0.1": "It is not that bad. The error falls with the root of the validation size, which "
                "is 1,000 here.",
            },
            answer=_size_of_error,
            before=only(means_card),
            cards=only(studies_card),
            invites=(shared.RATIO,),
        ),
        Step(
            story="So one study's R² is off by nearly a tenth of its height. You pick the θ at which its "
            "noisy curve peaks.",
            question="How much of the best true R² does that choice lose, on average?",
            options={
                "Under 1%": "The error moves the whole curve up or down, and hardly moves its peak.",
                "1% to 5%": "That is what not tuning loses. Neighbouring θ share almost all their error, so "
                "comparing them is far more precise than either R².",
                "Over 5%": "The height is that uncertain, but the choice is not. Every θ is judged on the "
                "same split, so most of the error cancels.",
            },
            answer=_size_of_loss,
            before=only(studies_card),
            cards=only(loss_card),
        ),
        Step(
            story="A colleague has 1,000 real held-out people, as many as the pseudo-split stands for, and "
            "takes the sample correlation of score and trait.",
            question="How does the colleague's error compare with one split's?",
            options={
                "Smaller": "A sample correlation also sees how the score and the trait vary in those people, "
                "which cancels much of its error. Sums cannot show that.",
                "About the same": "They agree on average, but not in spread. A sample correlation divides by "
                "the same people's variances, which cancels much of its error.",
                "Larger": "The pseudo-split uses all 5,000 people, but its added noise takes that advantage "
                "away again.",
            },
            answer=_against_real_people,
            before=only(partial(error_card, kinds=(SPLIT, PEOPLE), asked=PEOPLE)),
            cards=only(partial(error_card, kinds=(SPLIT, PEOPLE))),
        ),
        Step(
            story="You drew the noise z yourself, so you can split again with −z, and average this ± pair. "
            "Suppose that the variants' correlations Σ are known.",
            question="How much of one split's error does the pair remove?",
            options={
                "Under 30%": "That holds for two independent splits. Opposite noise does better: its main "
                "error cancels exactly.",
                "30% to 80%": "The error that is linear in z cancels exactly. Mostly the study's own "
                "sampling error is left.",
                "Over 80%": "The added noise nearly cancels, but the study's own sampling error stays, "
                "however often you split.",
            },
            answer=_gain_of_a_pair,
            before=only(partial(error_card, kinds=(SPLIT, PEOPLE, PAIR), asked=PAIR)),
            cards=only(partial(error_card, kinds=(SPLIT, PEOPLE, PAIR))),
        ),
        Step(
            story="In practice Σ is not known. The noise and the score's variance need a second panel, "
            "here of 1,000 people.",
            question="How many real held-out people tune as well as that pair?",
            options={
                "Under 100": "The panel's noise takes back part of the pair's gain, but far from all of the "
                "method's worth.",
                "100 to 1,000": "The panel adds an error of its own, which no splitting removes. A larger "
                "panel reduces it: raise n_w.",
                "Over 1,000": "That holds with Σ known. A panel of 1,000 adds an error of its own, which no "
                "splitting removes.",
            },
            answer=_worth_in_practice,
            before=only(partial(worth_card, asked=PANEL_PAIR)),
            cards=only(worth_card),
            invites=(shared.N_W, shared.H2),
        ),
        Recap(
            message="One study's reported R² is noisy, but the θ that it picks usually loses little.",
            points=(
                "One pseudo-split is noisier than an individual-level hold-out's sample correlation.",
                "A ± pair cancels most of the added noise, with no more data.",
                "Estimating Σ from a panel gives part of that gain back.",
                "These errors are a first-order derivation checked by simulation, not a theorem of the "
                "paper.",
            ),
            further=validation.VIEW,
            cards=only(partial(error_card, kinds=tuple(VALIDATIONS))),
        ),
    ),
)
