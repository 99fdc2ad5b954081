"""What a lesson is made of, and the helpers that the lessons share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ...cards import Card, Runner, View
from ...figures.chart import Chart, axis, bars
from ...figures.style import Look
from ...settings import shared
from ...settings.kinds import Control
from ...settings.values import Settings

Cards = Callable[[Settings, Runner], list[Card]]
# The index of the right option, or None where the settings leave none, and a sentence that says why.
Answer = tuple[int | None, str]


@dataclass(frozen=True, eq=False, kw_only=True)
class Screen:
    """One screen of a lesson.

    Reaching it sets the controls to `values`. `cards` draws its charts, one under another unless they are
    `side_by_side`, and the student can move `controls` beside them. The sidebar hides the shared controls in
    `ignores`. A tour has no sidebar, and offers those that the screen `invites` the student to move.
    """

    cards: Cards
    values: Mapping[str, Any] = field(default_factory=dict)
    controls: tuple[Control[Any], ...] = ()
    ignores: tuple[Control[Any], ...] = (shared.KAPPA,)
    invites: tuple[Control[Any], ...] = (shared.H2,)
    side_by_side: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Step(Screen):
    """A screen on which the student predicts what a change will do.

    `before` draws the charts as they were before the change, and stands in for `cards` until the reveal.
    `options` maps each prediction to the explanation for a student who makes it. `answer` works from the
    settings in force, which the student may change. The shared controls in `fixed_before` do not move the
    `before` charts, so the sidebar hides them until the reveal.
    """

    story: str
    question: str
    options: Mapping[str, str]
    answer: Callable[[Settings], Answer]
    before: Cards
    fixed_before: tuple[Control[Any], ...] = ()

    @cached_property
    def right(self) -> int:
        """The index of the right option at the question's own settings."""
        index, sentence = self.answer(Settings(self.values))
        if index is None:
            raise ValueError(f"“{self.question}” has no answer at its own settings. {sentence}")
        return index


@dataclass(frozen=True, eq=False, kw_only=True)
class Recap(Screen):
    """A lesson's last screen: its main message, the points to remember, and the page that goes further."""

    message: str
    points: tuple[str, ...]
    further: View

    @property
    def invitation(self) -> str:
        return f"Explore: {self.further.question}"


@dataclass(frozen=True)
class Lesson:
    """A title, five steps and a recap."""

    title: str
    screens: tuple[Step, Step, Step, Step, Step, Recap]


def only(card: Callable[[Settings, Runner], Card]) -> Cards:
    """Draw one card."""
    return lambda settings, run: [card(settings, run)]


def earlier(cards: Cards, **values: Any) -> Cards:
    """Draw charts at the values that controls had before the step's change, and title them as such."""

    def draw(settings: Settings, run: Runner) -> list[Card]:
        return [
            replace(card, chart=replace(card.chart, title=f"Before: {_uncapitalised(card.chart.title)}"))
            if card.chart
            else card
            for card in cards(settings.updated(values), run)
        ]

    return draw


def _uncapitalised(title: str) -> str:
    return title[0].lower() + title[1:] if title[:2].istitle() and title[1].isalpha() else title


def option_for(value: float, low: float, high: float) -> int:
    """Return option 0 for a value below `low`, option 2 for one above `high`, and otherwise option 1."""
    return int(value >= low) + int(value > high)


def comparison_chart(
    title: str, y: dict[str, Any], entries: Sequence[tuple[Look, float | None, str]]
) -> Chart:
    """Chart a labelled bar for each (look, height, text). A height of None is the one to be predicted."""
    style: dict[str, Any] = {"textposition": "outside", "cliponaxis": False}
    traces = [
        bars([look.name], [0], look, text=["<b>?</b>"], meta={"role": "guide"}, **style)
        if height is None
        else bars([look.name], [height], look, text=[text], meta={"role": "theory"}, **style)
        for look, height, text in entries
    ]
    tallest = max(height or 0 for _, height, _ in entries) or 1
    y = y | {"range": [0, 1.2 * tallest]}
    return Chart(title, axis("", type="category"), y, traces, {"showlegend": False, "barmode": "overlay"})
