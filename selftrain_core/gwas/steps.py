"""Long work as generators that report after every short step, so that a run can show progress and stop."""

from collections.abc import Generator
from typing import TypeAlias, TypeVar

T = TypeVar("T")

# Yields what is being done and the share of it that is finished, and returns a T.
Steps: TypeAlias = Generator[tuple[str, float], None, T]


def part(steps: Steps[T], start: float, stop: float) -> Steps[T]:
    """The same steps as the stretch from `start` to `stop` of a longer job."""
    try:
        while True:
            text, share = next(steps)
            yield text, start + (stop - start) * share
    except StopIteration as end:
        return end.value
    finally:
        steps.close()


def complete(steps: Steps[T]) -> T:
    """Run to the end."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value
