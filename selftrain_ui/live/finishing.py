"""Run a view's simulations to the end, for scripts and exports, and record the sizes that were simulated."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TypeVar

from selftrain_core import Scenario
from selftrain_core.limits import SCALE_ADVICE, TooLargeError
from selftrain_core.progress import Progress, finish

from ..cards import Rows, ScaleModel
from .scale_models import Arguments, scale_note, scenarios_in, stand_ins

T = TypeVar("T")
Stream = Callable[..., Iterator[Progress[T]]]

_NONE_SIMULATED, _SOME_SIMULATED = "Not simulated.", "Some points are left out."


@dataclass
class RecordingRunner:
    """What both runners record: why a simulation is missing, and the size of each one that is shown."""

    problems: dict[str, None] = field(default_factory=dict, init=False)
    sizes: dict[tuple[Scenario, Scenario], None] = field(default_factory=dict, init=False)

    @property
    def scale_notes(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (scale_note(*pair) for pair in self.sizes))))

    def noted(self, rows: Rows) -> Rows:
        """Name the scale model on each chart that has points, unless the view has done so.

        If there are any points, a refusal is reworded to say that it concerns only the others.
        """
        if self.sizes:
            self.problems = dict.fromkeys(
                text.replace(_NONE_SIMULATED, _SOME_SIMULATED) for text in self.problems
            )
        if not (notes := self.scale_notes) or any(c.chart and c.chart.note for row in rows for c in row):
            return rows
        uniform = len(notes) == 1 and all(asked != shown for asked, shown in self.sizes)
        smallest = min(shown.p for asked, shown in self.sizes if asked != shown)
        note = notes[0] if uniform else f"Some points: scale models, down to p = {smallest:,}"
        return [
            [
                replace(c, chart=replace(c.chart, note=note)) if c.chart and c.chart.simulated else c
                for c in row
            ]
            for row in rows
        ]

    def _admitted(self, stream: Stream[T], arguments: Arguments, scale_model: ScaleModel) -> Arguments | None:
        """The arguments, or those of the first scale model that the stream accepts when it is called."""
        try:
            stream(*arguments)
        except TooLargeError as error:
            for smaller in stand_ins(stream, arguments) if scale_model != "never" else ():
                with suppress(TooLargeError):
                    stream(*smaller)
                    return smaller
            self.problems[f"{_NONE_SIMULATED} {str(error).removesuffix(SCALE_ADVICE)}"] = None
            return None
        return arguments

    def _show(self, asked: Arguments, shown: Arguments) -> None:
        if scenarios := scenarios_in(asked):
            self.sizes[scenarios[0], scenarios_in(shown)[0]] = None


class FinishingRunner(RecordingRunner):
    """Waits for each whole result. As on a page, a scale model stands in past the limits."""

    def __call__(
        self, stream: Stream[T], /, *arguments: Hashable, scale_model: ScaleModel = "first"
    ) -> T | None:
        if (admitted := self._admitted(stream, arguments, scale_model)) is None:
            return None
        self._show(arguments, admitted)
        return finish(stream(*admitted))
