"""Views and cards. A view turns a visitor's settings into the rows of cards that make up a page."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol, TypeVar

import pandas as pd

from selftrain_core.simulation import Progress

from .figures.chart import Chart
from .settings.kinds import Control
from .settings.links import write_link
from .settings.shared import REPLICATES, SEED, SHARED
from .settings.values import Settings

T = TypeVar("T")


ScaleModel = Literal["first", "past_limits", "never"]


class Runner(Protocol):
    """Runs `stream(*arguments)`, and returns its result so far, or None. Equal requests share one run.

    The scenarios among the arguments may be replaced by scale models, so a result's own `scenario` says what
    was simulated. `scale_model` says when: "first" while the full size is on its way and also past the
    limits, only "past_limits", or "never", for a chart that is about particular sizes.
    """

    def __call__(
        self,
        stream: Callable[..., Iterator[Progress[T]]],
        /,
        *arguments: Hashable,
        scale_model: ScaleModel = "first",
    ) -> T | None: ...


@dataclass(frozen=True, eq=False)
class Card:
    """One cell of a page: a chart, its caption and a table. Any of them may be missing.

    Attributes
    ----------
    name
        Identifies the chart in `charts()` and in exported Python, so a released name never changes.
    text
        The caption, as plain text. Symbols such as n_w are typeset for it.
    sets
        The two controls that a click on the chart sets to the x and y that were clicked.
    short
        Whether the chart is drawn small, as one of many.
    problem
        Why these settings give no chart, and what to change.
    files
        Downloads: each file's name, and a function that makes its content.
    answer
        The sentence that answers the page's title. At most one card of a page has it.
    inputs
        What its exports state in place of the page's controls, for a chart that comes from files.
    python
        The code to export, for a chart that no link can reproduce.
    """

    name: str
    chart: Chart | None = None
    text: str = ""
    table: pd.DataFrame | None = None
    sets: tuple[Control[Any], ...] = ()
    short: bool = False
    problem: str = ""
    files: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)
    answer: str = ""
    inputs: Mapping[str, str] = field(default_factory=dict)
    python: str = ""


Rows = list[list[Card]]


def answer_of(rows: Rows) -> str:
    """The sentence that answers the page's title, or "" if no card has one."""
    return next((card.answer for row in rows for card in row if card.answer), "")


@dataclass(frozen=True, eq=False)
class View:
    """A page: its address, the question that is its title, and the function that builds its cards.

    Attributes
    ----------
    own
        The controls that the page has besides the shared ones.
    main_rows
        How many rows of cards presentation mode keeps.
    baseline
        The page's own defaults, where they differ from the controls'. They are left out of its links.
    busy, done
        The status line while its simulations run, and after they have finished.
    states_size
        Whether the status line gives the simulated study's size. A page that simulates no study does not.
    own_size
        Whether it draws a study of its own size. The sidebar then does not state the shared n and p.
    verbatim
        Whether its sentences and tables may hold a user's text, which is then not typeset.
    place
        The controls that choose which charts are shown. A pinned setting takes their current values.
    ignores
        The shared controls that change nothing on the page at the given settings. The sidebar hides them.
    main_control
        The shared slider that a phone keeps in sight, if that is not the first one that the page uses.
    in_sidebar
        Those of its own controls that stand in the sidebar, in place of the shared ones.
    opening
        A sentence that sets the scene, which presentation mode leaves out.
    """

    path: str
    question: str
    build: Callable[[Settings, Runner], Rows]
    own: tuple[Control[Any], ...] = ()
    main_rows: int = 1
    baseline: Callable[[Settings], Mapping[str, Any]] = lambda _: {}
    busy: str = "Simulating"
    done: str = "Simulated with seed {seed}. Bands are ±2 standard errors."
    states_size: bool = True
    own_size: bool = False
    verbatim: bool = False
    place: tuple[Control[Any], ...] = ()
    ignores: Callable[[Settings], Collection[Control[Any]]] = lambda _: ()
    main_control: Control[Any] | None = None
    in_sidebar: tuple[Control[Any], ...] = ()
    opening: str = ""

    @property
    def controls(self) -> tuple[Control[Any], ...]:
        """The controls that its links and exports name. A page with a sidebar of its own shares only two."""
        return (REPLICATES, SEED, *self.own) if self.in_sidebar else (*SHARED, *self.own)

    def opened(self, values: Mapping[str, Any]) -> Settings:
        """Return the settings that the page opens with, given the values in its link."""
        return Settings(self.baseline(Settings(values))).updated(values)

    def link(self, settings: Settings, *more: Control[Any]) -> dict[str, str]:
        """Return the query of a link to these settings, for the page's controls and any `more`."""
        return write_link(settings, (*self.controls, *more), Settings(self.baseline(settings)))
