"""All that a visitor has set, and how a link, a preset and a lesson change it.

A state is replaced whole, because a new run can interrupt the current one between any two stores.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..cards import View
from ..settings import shared
from ..settings.kinds import Control
from ..settings.links import PIN, Notice
from ..settings.moves import moved
from ..settings.populations import SOURCES
from ..settings.values import Settings
from ..views.learn import lessons
from ..views.learn.lesson_answers import ANSWERS
from ..views.learn.lesson_steps import Screen

# The second population's h² moves with the shared one, so every page's link holds it.
IN_EVERY_LINK = (SOURCES[0].h2, *shared.DISPLAY)
_KEPT_ON_RESET = (PIN, *(control.key for control in (*shared.DISPLAY, *lessons.PLACE, ANSWERS)))


@dataclass(frozen=True)
class State:
    """One visitor's settings.

    Attributes
    ----------
    opened_on
        The page whose link was read last.
    notices
        What was wrong with that link. They stay until a control moves.
    step
        The lesson's step that has borrowed the controls. Meanwhile the visitor's own are in `put_aside`.
    left
        The step from which the visitor went to another page, with its settings as they were then.
    fresh_starts
        How often all controls have been set at once: by a link, a preset, Reset or a lesson's step.
    """

    settings: Settings
    opened_on: View
    notices: Sequence[Notice] = ()
    step: Screen | None = None
    put_aside: Settings = field(default_factory=Settings)
    left: tuple[Screen, Settings] | None = None
    fresh_starts: int = 0

    @classmethod
    def opened(cls, view: View, values: Mapping[str, Any], notices: Sequence[Notice] = ()) -> "State":
        """Return the state that a link with these values opens."""
        settings = view.opened(values)
        return cls(settings, view, notices, _step_on(view, settings), Settings(values))

    @property
    def own(self) -> Settings:
        """The settings that the visitor has outside the lessons."""
        return self._with_kept(self.put_aside.values) if self.step else self.settings

    def changed(self, changes: Mapping[str, Any]) -> "State":
        return replace(self, settings=moved(self.settings, changes), notices=())

    def reset_to(self, values: Mapping[str, Any]) -> "State":
        """Put every control back to its default, then set these. A lesson's step keeps its own values."""
        return self._restarted(
            moved(self._with_kept({}), {**values, **(self.step.values if self.step else {})})
        )

    def on_page(self, view: View) -> "State":
        """Set a step's controls on reaching it. Leaving the lessons brings the visitor's own back."""
        step = _step_on(view, self.settings)
        if step is self.step:
            return self
        if step is None:
            left = (self.step, self.settings) if self.step else None
            return replace(self._restarted(self.own), step=None, left=left)
        values = self.left[1].values if self.left and self.left[0] is step else step.values
        return replace(self._restarted(self._with_kept(values)), step=step, put_aside=self.own, left=None)

    def filled_in(self, earlier: Settings) -> "State":
        """Give their earlier values to the controls that the opened link says nothing about."""
        linked: tuple[Control[Any], ...] = (*self.opened_on.controls, *IN_EVERY_LINK)
        if self.opened_on is lessons.VIEW:  # The other values in its link belong to the step.
            linked = (*lessons.PLACE, *shared.DISPLAY)
        now = self.own
        own = moved(earlier, {control.key: now[control] for control in linked} | {PIN: now.values.get(PIN)})
        if self.step:
            return replace(self, settings=self.settings.updated({ANSWERS.key: own[ANSWERS]}), put_aside=own)
        return replace(self, settings=own)

    def _restarted(self, settings: Settings) -> "State":
        return replace(self, settings=settings, notices=(), fresh_starts=self.fresh_starts + 1)

    def _with_kept(self, values: Mapping[str, Any]) -> Settings:
        """Return these values with the current pin, mode, place in the lessons and answers."""
        kept = {key: value for key, value in self.settings.values.items() if key in _KEPT_ON_RESET}
        return Settings({key: value for key, value in values.items() if key not in _KEPT_ON_RESET} | kept)


def _step_on(view: View, settings: Settings) -> Screen | None:
    return lessons.step_of(settings) if view is lessons.VIEW else None
