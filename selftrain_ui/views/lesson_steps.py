"""The three lessons. Every answer is computed from the settings in force, which a student may change."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from selftrain_core import cancellation_theory, ridge_theory
from selftrain_core.theory.ridge import marginal_r2

from ..figures.accuracy import signed
from ..settings import shared
from ..settings.kinds import Control
from ..settings.populations import R_G, SOURCES, Populations
from ..settings.values import Settings
from . import choice, overfit, populations, replicate, ridge, start
from .base import Card, Runner
from .overfit import NOISE
from .ridge import THETA
from .words import figure, penalty, percent

Answer = tuple[int, str]  # the right option, and why


@dataclass(frozen=True, eq=False)
class Step:
    """`values` sets the controls. After the reveal, the student can move those in `controls`."""

    story: str
    question: str
    options: tuple[str, str, str]
    answer: Callable[[Settings], Answer]
    cards: Callable[[Settings, Runner], list[Card]]
    values: Mapping[str, Any] = field(default_factory=dict)
    controls: tuple[Control[Any], ...] = ()


def _alone(card: Callable[[Settings, Runner], Card]) -> Callable[[Settings, Runner], list[Card]]:
    return lambda settings, run: [card(settings, run)]


def _population_card(name: str) -> Callable[[Settings, Runner], list[Card]]:
    return lambda settings, run: [
        c for row in populations.build(settings, run) for c in row if c.name in (name, "problem")
    ]


def _band(value: float, low: float, high: float) -> int:
    """0 below `low`, 2 above `high`, and 1 between."""
    return int(value >= low) + int(value > high)


def _where_best(settings: Settings) -> Answer:
    theta, r2 = ridge.optimum(settings.scenario)
    worst = ridge_theory(settings.scenario, settings.thetas[0])[0]
    why = (
        f"θ* = {penalty(theta)} gives R² = {figure(r2)}, and θ = {penalty(settings.thetas[0])} gives "
        f"{figure(worst)}."
    )
    return _band(
        theta, settings.thetas[0], settings.thetas[-1]
    ), f"{why} It depends on h², which is unknown, so data must choose."


def _honesty(settings: Settings) -> Answer:
    s, thetas, c = settings.scenario, ridge.smooth(settings), settings[NOISE]
    claimed = signed(cancellation_theory(s, thetas, noise_scale=c).summary_correlation)
    ratio = claimed.max() / ridge_theory(s, thetas)[claimed.argmax()]
    cause = (
        "With too little noise, the score is validated on errors that it was fitted to.",
        "The noise takes out exactly what the two parts share.",
        "With too much noise, the two parts err in opposite directions.",
    )[_band(c, 1, 1)]
    return _band(ratio, 1 - 1e-9, 1 + 1e-9), f"At c = {c:g} it reports {ratio:.2f} times the truth. {cause}"


def _noise_size(settings: Settings) -> Answer:
    one = replicate.latest(settings)
    ratio = float(np.linalg.norm(one.noise) / np.linalg.norm(one.s))
    why = (
        f"In this replicate z is {percent(ratio)} as long as s. It is the chance variation of picking the "
        "training people."
    )
    return _band(ratio, 0.02, 1), why


def _flatness(settings: Settings) -> Answer:
    theta, r2 = ridge.optimum(settings.scenario)
    wide = (
        marginal_r2(settings.scenario) if 3 * theta > 1e8 else ridge_theory(settings.scenario, 3 * theta)[0]
    )
    why = (
        f"R² goes from {figure(r2)} to {figure(wide)}, a loss of {percent(1 - wide / r2)}. Judge a tuning "
        "method by the R² it loses, and not by whether it hits θ*."
    )
    return _band(1 - wide / r2, 0.03, 0.2), why


def _leak_share(settings: Settings) -> Answer:
    limit = cancellation_theory(settings.scenario, settings[THETA])
    share = float((limit.leakage / limit.dependence)[0])
    why = (
        f"At θ = {penalty(settings[THETA])}, {percent(share)} of it is leakage: the study's own sampling "
        "error, meeting itself."
    )
    return _band(share, 0.1, 0.5), why


def _leak_place(settings: Settings) -> Answer:
    limit = cancellation_theory(settings.scenario, [settings.thetas[0], settings.thetas[-1]])
    small, large = limit.leakage / limit.signal
    why = (
        f"The leak is {penalty(small)} times the signal at θ = {penalty(settings.thetas[0])}, and "
        f"{penalty(large)} times at θ = {penalty(settings.thetas[-1])}. Where it varies with θ, it "
        "misleads the choice as well as the R²."
    )
    return _band(large / small, 0.95, 1.05), why


def _removed(settings: Settings) -> Answer:
    limit = cancellation_theory(settings.scenario, settings[THETA], noise_scale=settings[NOISE])
    share = float((limit.compensatory / limit.leakage)[0])
    why = (
        f"c = {settings[NOISE]:g} removes {share:.0%}. The noise is added to one part and taken from the "
        "other, so it meets itself with a minus sign, and counts as c²."
    )
    return _band(share, 0.4, 0.9), why


def _weight(settings: Settings) -> Answer:
    limit = populations.limit_of(Populations.of(settings))
    why = (
        f"At r_g = {settings[R_G]:g} the best weight on the target is {limit.weights[0]:.2f}, and R² goes "
        f"from {figure(limit.member_r2[0])} to {figure(limit.r2)}."
    )
    return _band(limit.weights[0], 0.5, 0.995), why


def _gain(settings: Settings) -> Answer:
    limit = populations.limit_of(Populations.of(settings))
    gain = limit.r2 / limit.member_r2[0] - 1
    why = (
        f"With {settings.scenario.n:,} people of its own, the target goes from R² = "
        f"{figure(limit.member_r2[0])} to {figure(limit.r2)}, a gain of {percent(gain)}. Borrowing pays "
        "most where the target's own study is weakest."
    )
    return _band(gain, 0.1, 0.5), why


def _ceiling(settings: Settings) -> Answer:
    limit = populations.limit_of(Populations.of(settings))
    h2, alone = settings[shared.H2], limit.member_r2[1]
    why = (
        f"Alone it reaches R² = {figure(alone)}, which is {percent(alone / h2)} of h². No study of another "
        f"population can pass r_g²·h² = {figure(settings[R_G] ** 2 * h2)}, so the target's own study keeps "
        f"a weight of {limit.weights[0]:.2f}."
    )
    return _band(alone / h2, 0.5, 0.9), why


_HONESTY = ("Too low", "Right", "Too high")
_WEIGHT = ("Less than half", "Half or more, but not all", "All of it")
_GAIN = ("Under 10%", "10% to 50%", "Over 50%")
_SMALL_TARGET = {"p_over_n": 10.0, "n_2": 50_000}
_BORROWING = (R_G, SOURCES[0].n)

LESSONS: dict[str, tuple[str, tuple[Step, ...]]] = {
    "split": (
        "1. Noise replaces held-out data",
        (
            Step(
                "A risk score predicts a trait from thousands of variants. Ridge fits it with a penalty "
                "θ. A small θ trusts a public panel's estimate of the variants' correlations, and a large "
                "θ ignores it.",
                "Where is the score most accurate on new people?",
                ("At the smallest θ", "In between", "At the largest θ"),
                _where_best,
                _alone(start.accuracy_card),
            ),
            Step(
                "To choose θ you would hold some people out, but a study publishes only sums over "
                "everyone. Suppose that you fit on 80% of each sum and validate on the other 20%, with "
                "nothing added (c = 0).",
                "How will the R² that this reports compare with the truth?",
                _HONESTY,
                _honesty,
                _alone(overfit.accuracy_card),
                {"c": 0.0},
                (NOISE,),
            ),
            Step(
                "The sum over a real 80% of the people is not exactly 80% of the whole: it varies with "
                "who was picked. Self-training imitates that. It adds noise z to the training part, and "
                "the validation part is what is left.",
                "How large is z beside the statistics s themselves?",
                ("Under 2% of s", "Between 2% and all of s", "Larger than s"),
                _noise_size,
                lambda settings, _: replicate.step_cards(
                    replicate.small(settings.scenario), replicate.latest(settings)
                )[:2],
            ),
            Step(
                "Now tune on that noisy split (c = 1). Both parts still come from the same people, and no "
                "private data is used.",
                "How will the R² that this reports compare with the truth?",
                _HONESTY,
                _honesty,
                _alone(overfit.accuracy_card),
                {},
                (NOISE,),
            ),
            Step(
                "Any validation set is noisy, real or not, so the θ that it picks differs from study to "
                "study.",
                "How much of its R² does a score lose if θ is three times too large?",
                ("Under 3%", "3% to 20%", "Over 20%"),
                _flatness,
                _alone(choice.curve_card),
            ),
        ),
    ),
    "cancel": (
        "2. Why the dependence cancels",
        (
            Step(
                "Validation multiplies the fitted weights by the validation statistics. If both come from "
                "one study, its sampling error appears in both and multiplies itself. That part is "
                "leakage, and the rest is signal.",
                "With no noise added, how much of the product is leakage?",
                ("Under a tenth", "A tenth to a half", "More than half"),
                _leak_share,
                _alone(overfit.waterfall_card),
                {"c": 0.0, "theta": 0.1},
                (THETA,),
            ),
            Step(
                "A leak of the same relative size at every θ would inflate R², but would not move the "
                "peak by much.",
                "Where is the leak largest, relative to the signal?",
                ("At small θ", "The same everywhere", "At large θ"),
                _leak_place,
                _alone(overfit.terms_card),
                {"c": 0.0},
            ),
            Step(
                "Add half of the noise that the paper prescribes (c = 0.5) to the training part, and take "
                "it from the validation part.",
                "How much of the leak does that remove?",
                ("Under 40%", "40% to 90%", "Over 90%"),
                _removed,
                _alone(overfit.waterfall_card),
                {"c": 0.5, "theta": 0.1},
                (NOISE, THETA),
            ),
            Step(
                "At c = 1 the noise has the covariance of the study's own sampling error, whatever θ is.",
                "How will the reported R² compare with the truth?",
                _HONESTY,
                _honesty,
                lambda settings, run: [
                    overfit.accuracy_card(settings, run),
                    overfit.terms_card(settings, run),
                ],
                {},
                (NOISE,),
            ),
            Step(
                "A cautious analyst adds half as much again (c = 1.5), to be safe.",
                "How will the reported R² compare with the truth?",
                _HONESTY,
                _honesty,
                _alone(overfit.accuracy_card),
                {"c": 1.5},
                (NOISE,),
            ),
        ),
    ),
    "borrow": (
        "3. When another population helps",
        (
            Step(
                "The target population has a study of 500 people. Another population has 50,000, but its "
                "effects are unrelated to the target's (r_g = 0). You fit a score in each, and add the "
                "two with weights that sum to 1.",
                "How much of the weight should the target's own score get?",
                _WEIGHT,
                _weight,
                _population_card("weight"),
                _SMALL_TARGET | {"r_g": 0.0},
                _BORROWING,
            ),
            Step(
                "Most traits have similar effects across populations. Take the same two studies with r_g "
                "= 0.8.",
                "How much of the weight should the target's own score get?",
                _WEIGHT,
                _weight,
                _population_card("weight"),
                _SMALL_TARGET,
                _BORROWING,
            ),
            Step(
                "Keep the small target and r_g = 0.8, and use the best weights.",
                "How much does borrowing raise the target's R²?",
                _GAIN,
                _gain,
                _population_card("gain"),
                _SMALL_TARGET,
                _BORROWING,
            ),
            Step(
                "The target's own study grows to 50,000 people, as large as the other.",
                "How much does borrowing raise the target's R² now?",
                _GAIN,
                _gain,
                _population_card("gain"),
                {"p_over_n": 0.1, "n_2": 50_000},
                _BORROWING,
            ),
            Step(
                "Back to the small target. The other study grows to 10 million people, with r_g = 0.6.",
                "How much of the target's h² does the other population's score explain alone?",
                ("Under half", "Half to 90%", "Over 90%"),
                _ceiling,
                _population_card("size"),
                _SMALL_TARGET | {"n_2": 10_000_000, "r_g": 0.6},
                _BORROWING,
            ),
        ),
    ),
}
