"""Long work as generators that report after every short step, so that a run can show progress and stop."""

from collections.abc import Callable, Generator
from contextlib import closing
from typing import TypeAlias, TypeVar

from threadpoolctl import threadpool_limits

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


def complete(steps: Steps[T], progress: Callable[[str, float], object] | None = None) -> T:
    """Run to the end. The share that `progress` is told never goes back."""
    done, tell = 0.0, progress or (lambda *_: None)
    # The solvers take a thread for each core. The matrices are small, so BLAS threads would only spin.
    with threadpool_limits(1, user_api="blas"), closing(steps):
        while True:
            try:
                text, share = next(steps)
            except StopIteration as end:
                tell("Done", 1.0)
                return end.value
            tell(text, done := max(done, min(share, 0.999)))
