"""How all long work reports its progress, in simulations and on real files alike.

The work is a stream: an iterator that yields a `Progress` after each short step, so that its caller can show
it, pause it or drop it. The last `Progress` holds the final result.
"""

from collections.abc import Generator, Iterable
from contextlib import closing
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar, cast

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Progress(Generic[T_co]):
    """The result so far, after `done` of `total` units of work. `text` may say what is being done."""

    result: T_co
    done: float
    total: float = 1
    text: str = ""

    @property
    def share(self) -> float:
        """The share of the work that is done."""
        return self.done / self.total


# A stream whose result is None until its last step.
Steps: TypeAlias = Generator[Progress[T | None], None, None]


def working(text: str, share: float) -> Progress[None]:
    """A step that has no result to show."""
    return Progress(None, share, text=text)


def finished(result: T) -> Progress[T]:
    """The last step."""
    return Progress(result, 1)


def finish(stream: Iterable[Progress[T]]) -> T:
    """Run a stream to its end, and return its result."""
    for progress in stream:
        result = progress.result
    return result


def part(steps: Steps[T], start: float = 0, stop: float = 1) -> Generator[Progress[None], None, T]:
    """Run steps inside a longer stream, as `result = yield from part(steps, start, stop)`.

    Their share of the work is rescaled to run from `start` to `stop`, and never decreases.
    """
    share = 0.0
    with closing(steps):
        for progress in steps:
            if progress.result is None:
                share = max(share, min(progress.share, 1))
                yield working(progress.text, start + (stop - start) * share)
    return cast(T, progress.result)
