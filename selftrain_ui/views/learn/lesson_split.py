"""Lesson 1: noise added to public sums replaces held-out people."""

from functools import partial

import numpy as np

from selftrain_core import ridge_theory
from selftrain_core.simulation import mean_of

from ...cards import Card, Runner
from ...figures.accuracy import r2_axis, theta_axis
from ...figures.chart import Chart, axis, line, points
from ...figures.labels import label_point, label_series
from ...figures.style import INDIVIDUAL, SUMMARY, THEORY
from ...settings import shared
from ...settings.values import Settings
from ..common import ridge
from ..common.claimed import best_claim, name_on_chart
from ..common.words import format_percent, format_r2, format_theta
from ..idea import start
from ..idea.overfit import NOISE, accuracy_card
from . import replicate
from .lesson_steps import Answer, Lesson, Recap, Step, earlier, only, option_for

REPORTED_QUESTION = "How will the reported R² compare with the truth?"


def _holdout_card(settings: Settings, run: Runner) -> Card:
    """Chart the truth and a hold-out alone, since the pseudo-split has not been introduced yet."""
    s, thetas = settings.scenario, ridge.line_thetas(settings)
    traces = [label_series(line(thetas, ridge_theory(s, thetas), THEORY), "Truth", at=0.45)]
    result = ridge.simulated(settings, run, s)
    traces += ridge.expected_traces(thetas, s, result, only="individual")
    if result:
        traces += map(
            name_on_chart, points(settings.thetas, mean_of(result.individual, result.panel), INDIVIDUAL)
        )
    traces.append(ridge.peak_label(s, thetas))
    return Card("accuracy", Chart(f"Accuracy at ρ = {s.rho:g}", theta_axis(), r2_axis(*traces), traces))


def _best_penalty(settings: Settings) -> Answer:
    s, (smallest, *_, largest) = settings.scenario, settings.thetas
    left, right = map(format_r2, ridge_theory(s, [smallest, largest]))
    sentence = f"{ridge.peak_words(s)} The grid's ends give {left} and {right}."
    return option_for(ridge.optimum(s)[0], smallest, largest), sentence


def reported_against_true(settings: Settings) -> Answer:
    """Say whether self-training's R² is too low, right or too high at the θ that it picks."""
    claim = best_claim(settings.scenario, settings.thetas, settings[NOISE])
    sentence = (
        f"At c = {settings[NOISE]:g} it reports R² = {format_r2(claim.claimed)}, and the truth is "
        f"{format_r2(claim.true)}."
    )
    return option_for(claim.claimed / claim.true, 1 - 1e-9, 1 + 1e-9), sentence


def _noise_size(settings: Settings) -> Answer:
    one = replicate.latest_replicate(settings)
    ratio = float(np.linalg.norm(one.noise) / np.linalg.norm(one.s))
    sentence = f"In this study of {replicate.VARIANTS} variants, z is {format_percent(ratio)} as long as s."
    return option_for(ratio, 0.02, 1), sentence


def _loss_past_the_peak(settings: Settings) -> Answer:
    theta, best = ridge.optimum(settings.scenario)
    reached = ridge_theory(settings.scenario, 3 * theta if 3 * theta <= 1e8 else np.inf)[0]
    loss = 1 - reached / best
    sentence = f"R² goes from {format_r2(best)} to {format_r2(reached)}, a loss of {format_percent(loss)}."
    return option_for(loss, 0.03, 0.2), sentence


def _peak_card(settings: Settings, run: Runner, *, past_the_peak: bool) -> Card:
    s, thetas = settings.scenario, ridge.line_thetas(settings)
    best = ridge.optimum(s)[0]
    shown = thetas if past_the_peak else np.unique(np.minimum(thetas, max(best, thetas[0])))
    traces = [
        label_series(line(shown, ridge_theory(s, shown), THEORY), "Truth", at=0.3),
        ridge.peak_label(s, thetas),
    ]
    if past_the_peak and thetas[0] <= 3 * best <= thetas[-1]:
        r2 = ridge_theory(s, 3 * best)[0]
        text = f"θ = {format_theta(3 * best)}, R² = {format_r2(r2)}"
        traces.append(label_point(3 * best, r2, text, SUMMARY, side="below"))
    x = axis("Ridge penalty θ", log=True, span=(thetas[0] / 1.5, thetas[-1] * 1.5))
    return Card("curves", Chart("The true accuracy", x, r2_axis(*traces), traces))


LESSON = Lesson(
    "1. The pseudo-split",
    (
        Step(
            story="A risk score predicts a trait from variants. Ridge takes their correlations from a panel, "
            "which a large θ ignores. Now the correlation ρ rises from 0 to 0.9.",
            question="Which θ predicts best?",
            options={
                "The smallest": "The panel is small, so its correlations are noisy. The smallest θ trusts "
                "that noise fully.",
                "In between": "The panel's correlations are useful but noisy, so they deserve some trust. "
                "How much depends on h², which is unknown, so data must choose θ.",
                "The largest": "That held while the panel had nothing to teach. Now its correlations are "
                "real, and ignoring them costs accuracy.",
            },
            answer=_best_penalty,
            before=earlier(only(_holdout_card), rho=0.0),
            fixed_before=(shared.RHO, shared.N_BLOCKS),
            cards=only(_holdout_card),
        ),
        Step(
            story="Held-out people are private. A study publishes only sums over everyone. So fit on 80% of "
            "each sum and validate on the other 20%, with no noise (c = 0).",
            question=REPORTED_QUESTION,
            options={
                "Too low": "No information is lost. Both parts hold the same errors, so fitting those errors "
                "earns credit.",
                "The same": "It would be with different people in each part. These parts are copies with the "
                "same errors, so fitting those errors earns credit.",
                "Too high": "Both parts are copies of one sum, so the score is validated on the errors that "
                "it was fitted to.",
            },
            answer=reported_against_true,
            before=only(_holdout_card),
            cards=only(accuracy_card),
            values={"c": 0.0},
            controls=(NOISE,),
        ),
        Step(
            story="The sum over a real 80% of the people is not exactly 80% of the whole: it varies with who "
            "was picked. Self-training imitates that. It adds noise z to the training part, and takes z from "
            "the validation part.",
            question="How large is z beside the sums s?",
            options={
                "Under 2% of s": "This is more than a jitter. It has to be of the order of the study's own "
                "sampling error.",
                "Between 2% and all of s": "z is the chance variation of picking the training people: easy "
                "to see, but smaller than s.",
                "Larger than s": "s holds the signal and all of the sampling error. z imitates only the part "
                "that depends on who was picked.",
            },
            answer=_noise_size,
            before=lambda settings, _: replicate.step_cards(settings)[:1],
            cards=lambda settings, _: replicate.step_cards(settings)[:2],
            ignores=(shared.N_W,),
        ),
        Step(
            story="Now tune on that noisy split (c = 1). Both parts still come from the same people, and no "
            "private data is used.",
            question=REPORTED_QUESTION,
            options={
                "Too low": "The noise costs the fit only what leaving out 20% of the people would, and an "
                "individual-level hold-out pays that too.",
                "The same": "With this noise the two parts' errors are uncorrelated, as in a real split.",
                "Too high": "The people are the same, but the errors no longer are. The noise pushes the two "
                "parts apart until their errors are uncorrelated.",
            },
            answer=reported_against_true,
            before=earlier(only(accuracy_card), c=0.0),
            cards=only(accuracy_card),
            controls=(NOISE,),
        ),
        Step(
            story="Any validation set is noisy, real or not, so the θ that it picks differs from study to "
            "study. The curve is drawn up to its peak.",
            question="How much of its R² does a score lose if θ is three times too large?",
            options={
                "Under 3%": "The peak is flat. Judge a tuning method by the R² that it loses, and not by "
                "whether it hits θ*.",
                "3% to 20%": "The curve is not symmetric. To the right of its peak it is nearly flat.",
                "Over 20%": "Even an infinite θ leaves a usable score: each variant's own estimate. So the "
                "curve levels off.",
            },
            answer=_loss_past_the_peak,
            before=only(partial(_peak_card, past_the_peak=False)),
            cards=only(partial(_peak_card, past_the_peak=True)),
        ),
        Recap(
            message="The right noise turns one set of public sums into a training and a validation set.",
            points=(
                "The best θ depends on unknowns, so data must choose it.",
                "Splitting the sums without noise validates a score on its own errors.",
                "Noise as large as the chance of picking people makes the two parts' errors uncorrelated.",
                "The peak is flat, so a θ that is a little off costs little.",
            ),
            further=start.VIEW,
            cards=only(accuracy_card),
            controls=(NOISE,),
        ),
    ),
)
