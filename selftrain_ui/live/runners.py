"""Run a page's simulations in the background, and answer at once with the best result that exists."""

import os
import sys
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cache
from threading import Thread
from time import monotonic
from typing import Any, NamedTuple, TypeVar

from threadpoolctl import threadpool_limits

from selftrain_core.estimators import warm_up
from selftrain_core.limits import LARGE_PANEL_BYTES
from selftrain_core.simulation import (
    Progress,
    Run,
    memory_budget,
    panel_bytes,
    set_memory_budget,
)

from ..cards import ScaleModel
from ..hosting import available_memory
from .finishing import RecordingRunner, Stream
from .memory_plan import plan_memory, return_freed_memory
from .pool import CACHE_BYTES, LOAD_WITHOUT_POINTS, Job, Pool
from .scale_models import Arguments, preview_of, scenarios_in

T = TypeVar("T")

PATIENCE_SECONDS = 0.25  # how long a page's theory may wait for its first points
_SMALL_PANEL_ENTRIES = 250_000  # a study with no more than this in its panel's factor is its own preview


@cache
def shared_pool() -> Pool:
    """The server's pool, sized for its memory. Its workers share the cores with the pages' threads."""
    cores = os.cpu_count() or 1
    plan = plan_memory(available_memory(), cores)
    set_memory_budget(plan.budget)
    return_freed_memory(promptly=plan.tight)
    threadpool_limits(1 if plan.tight else max(cores // 4, 1), user_api="blas")
    # A page's thread waits up to this long for the GIL after each call into NumPy.
    sys.setswitchinterval(0.001)
    return Pool(plan.workers, min(CACHE_BYTES, memory_budget() // 8), plan.under_way)


@cache
def load_kernels() -> None:
    """Start compiling the nonlinear methods, while their page's first panel is being decomposed."""
    Thread(target=warm_up, daemon=True).start()


class Private:
    """An argument that holds one visitor's files. Its job is never shared or cached, and counts as heavy."""


@dataclass(eq=False)
class Visitor:
    """Owns jobs in the pool, and keeps one private job while on other pages."""

    pool: Pool
    private: Job | None = None
    runner: "BackgroundRunner | None" = None
    gone: bool = False

    def keep(self, job: Job | None) -> None:
        if self.private and self.private is not job:
            self.pool.discard(self.private)
        self.private = job

    def leave(self) -> None:
        self.gone = True
        self.pool.assign(self, [])
        self.keep(None)
        self.follow(None)

    def follow(self, runner: "BackgroundRunner | None") -> None:
        """Make this the visitor's only runner that holds jobs.

        Streamlit keeps earlier drawings and a closed tab's state for minutes, and a paused job can be large.
        """
        earlier, self.runner = self.runner, runner
        if earlier and earlier is not runner:
            earlier.forget_jobs()

    def leave_again_if_gone(self) -> None:
        """A tab can close while its page is being drawn, and that page must not keep what it asks for."""
        if self.gone:
            self.leave()


class _Awaited(NamedTuple):
    """An unfinished job, the result that the page shows of it, and whether the page shows its every step."""

    job: Job
    shown: object
    follows_steps: bool


@dataclass
class BackgroundRunner(RecordingRunner):
    """Collects one drawing's requests and answers with what is ready. `start` then runs the rest.

    The answer is the first of these that exists: the finished result, the same from stored forms, a scale
    model, and the result so far. Only the first two are final, and they are equal, so neither load nor the
    order of earlier moves changes a finished page.
    """

    visitor: Visitor
    jobs: dict[Hashable, Job] = field(default_factory=dict)
    _awaited: list[_Awaited] = field(default_factory=list)
    _deadline: float = field(default_factory=lambda: monotonic() + PATIENCE_SECONDS)

    def __call__(
        self, stream: Stream[T], /, *arguments: Hashable, scale_model: ScaleModel = "first"
    ) -> T | None:
        if any(isinstance(argument, Private) for argument in arguments):
            return self._result(self._private_job(stream, arguments))
        if (admitted := self._admitted(stream, arguments, scale_model)) is None:
            return None
        smaller = preview_of(stream, arguments)
        job = self._job(stream, admitted, quick=smaller is None and _is_small(arguments))
        if not job.finished and scale_model == "first" and smaller and _size(smaller) < _size(admitted):
            preview = self._job(stream, smaller, quick=True)
            if (result := self._result(preview)) is not None:
                self._awaited.append(_Awaited(job, shown=None, follows_steps=False))
                self._show(arguments, smaller)
                return result
        if (result := self._result(job)) is not None:
            self._show(arguments, admitted)
        return result

    @property
    def pending(self) -> bool:
        """Whether a better result than one of the answers was on its way."""
        return bool(self._awaited)

    @property
    def outdated(self) -> bool:
        """Whether drawing again would now show something new."""
        now = ((self._in_pool(awaited.job), awaited) for awaited in self._awaited)
        return any(job.finished or (old.follows_steps and _so_far(job) is not old.shown) for job, old in now)

    @property
    def share_done(self) -> float:
        jobs = [job for job in self.jobs.values() if not job.quick] or self.jobs.values()
        shares = [self._in_pool(job).share_done for job in jobs]
        return sum(shares) / max(len(shares), 1)

    def start(self, *, only_quick: bool = False) -> None:
        """Run these jobs, and stop the visitor's others."""
        self.visitor.follow(self)
        self.visitor.pool.assign(
            self.visitor, (job for job in self.jobs.values() if job.quick or not only_quick)
        )
        self.visitor.leave_again_if_gone()

    def forget_jobs(self) -> None:
        """Let go of the jobs, so that those which nobody else wants are freed."""
        self.jobs, self._awaited = {}, []

    def _in_pool(self, job: Job) -> Job:
        """The pool runs one job for each request. It may be another visitor's, who asked at the same time."""
        return self.visitor.pool.find(job.key) or job

    def _result(self, job: Job) -> Any:
        finished, result = job.finished, _so_far(job)  # if read in this order, a finished result is the last
        if not finished:
            self._awaited.append(_Awaited(job, shown=result, follows_steps=True))
        if job.error:
            self.problems[job.error] = None
        return result

    def _job(self, stream: Stream[T], arguments: Arguments, *, quick: bool) -> Job:
        key, pool = (stream, arguments), self.visitor.pool
        job = self.jobs.get(key) or pool.find(key)
        in_time = pool.load < LOAD_WITHOUT_POINTS
        if job is None and in_time and scenarios_in(arguments):
            job = self._from_stored_forms(stream, arguments)
        if job is None:
            job = Job(
                key, _when_started(stream, arguments), heavy=not quick and _is_heavy(arguments), quick=quick
            )
        if quick and in_time and not job.finished and not job.last_turn:
            job = pool.hurry(self.visitor, job, max(self._deadline - monotonic(), 0))
            self.visitor.leave_again_if_gone()
        self.jobs[key] = job
        return job

    def _from_stored_forms(self, stream: Stream[T], arguments: Arguments) -> Job | None:
        """A finished job, if the store has all that the run needs and the run takes only a moment."""
        job, deadline = Job((stream, arguments), None), monotonic() + PATIENCE_SECONDS
        try:
            run = stream(*arguments)
            if not isinstance(run, Run) or not run.is_stored():
                return None
            for job.progress in run:
                if monotonic() > deadline and job.progress.share < 1:
                    return None
        except ValueError:  # a worker will meet the same error, and report it
            return None
        self.visitor.pool.remember(job)
        return job

    def _private_job(self, stream: Stream[T], arguments: Arguments) -> Job:
        key, kept = (stream, arguments), self.visitor.private
        job = kept if kept and kept.key == key else Job(key, stream(*arguments), heavy=True, private=True)
        self.visitor.keep(job)
        self.jobs[key] = job
        return job


def _when_started(stream: Stream[T], arguments: Arguments) -> Iterator[Progress[T]]:
    """The stream, set up only if its job gets a turn. On a busy server most never do."""
    yield from stream(*arguments)


def _so_far(job: Job) -> Any:
    return job.progress.result if job.progress else None


def _size(arguments: Arguments) -> int:
    return scenarios_in(arguments)[0].p


def _is_heavy(arguments: Arguments) -> bool:
    """Whether a job's panels are too large to be kept while it is paused and other such jobs take turns."""
    sizes = [panel_bytes(s.p, s.n_w) for s in scenarios_in(arguments)]
    large = min(LARGE_PANEL_BYTES, memory_budget() // 3)
    return max(sizes, default=0) > large or sum(sizes) > 2 * large


def _is_small(arguments: Arguments) -> bool:
    scenarios = scenarios_in(arguments)
    return bool(scenarios) and all(s.p * min(s.p, s.n_w) <= _SMALL_PANEL_ENTRIES for s in scenarios)
