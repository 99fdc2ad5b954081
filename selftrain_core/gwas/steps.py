"""Run the steps of work on real files to their end."""

from collections.abc import Callable
from contextlib import closing
from typing import TypeVar, cast

from threadpoolctl import threadpool_limits

from ..progress import Steps

T = TypeVar("T")


def complete(steps: Steps[T], report: Callable[[str, float], object] | None = None) -> T:
    """Return the steps' result. `report` is given each step's text and share, which is 1 only at the end."""
    # Each core fits its own stretch of the genome, and the matrices are small, so BLAS gets one thread.
    with threadpool_limits(1, user_api="blas"), closing(steps):
        for progress in steps:
            if report and progress.result is None:
                report(progress.text, min(progress.share, 0.999))
    if report:
        report("Done", 1.0)
    return cast(T, progress.result)
