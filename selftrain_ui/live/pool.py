"""A bounded pool of workers and a cache bounded in bytes, shared by every visitor."""

import contextlib
import itertools
import logging
import os
import pickle
import sys
import threading
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from time import monotonic, sleep
from typing import Any, NamedTuple

from cachetools import LRUCache

from selftrain_core.progress import Progress

from .queue import PageQueue

CACHE_BYTES = 48_000_000
TURN_SECONDS = 1.0
# A new job waits this long, so that its page is drawn first and a setting that changes again starts no work.
GRACE_SECONDS = 0.2

# Load is the number of pages that are being drawn or wait to be. From the first of these loads no full-size
# simulation runs, and from the second a page does not wait for its simulated points.
LOAD_WITHOUT_FULL_SIZE = 3
LOAD_WITHOUT_POINTS = 8
_MANY_WAITING_VISITORS = 4
_BYTES_BESIDE_A_RESULT = 2000  # an allowance for a cached job and its key

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Job:
    """A stream and its latest progress.

    A `heavy` job needs much memory. A `private` one is never cached. A `quick` one is what a page shows
    first: it starts at once, and goes before all others. `error` tells the visitor why it failed.
    """

    key: Hashable
    stream: Iterator[Progress[Any]] | None
    heavy: bool = False
    private: bool = False
    quick: bool = False
    progress: Progress[Any] | None = None
    error: str = ""
    owners: set[Hashable] = field(default_factory=set)
    hurried: bool = False
    running: bool = False
    discarded: bool = False
    last_turn: int = 0
    asked: float = field(default_factory=lambda: monotonic())

    @property
    def finished(self) -> bool:
        return self.stream is None

    @property
    def share_done(self) -> float:
        if self.finished:
            return 1
        return self.progress.share if self.progress else 0


class _Cached(NamedTuple):
    job: Job
    size: int


class Pool:
    """Runs the jobs that some visitor still wants, in turns of about a second, fairly among visitors.

    Heavy jobs run one at a time, which bounds memory and leaves a worker for everyone else. As many further
    threads give each quick job its first turn, so that it never waits for a long step of another. A paused
    job holds memory too, so no further full-size job starts while `under_way` of them are half done.
    """

    def __init__(self, workers: int, cache_bytes: int = CACHE_BYTES, under_way: int = sys.maxsize) -> None:
        self._lock = threading.RLock()
        # Each kind of thread sleeps on its own condition, so that a change wakes only one that can use it.
        self._has_job, self._has_hurried_job, self._turn_ended = (
            threading.Condition(self._lock) for _ in range(3)
        )
        self._wanted: dict[Hashable, Job] = {}
        self._results: LRUCache[Hashable, _Cached] = LRUCache(cache_bytes, lambda cached: cached.size)
        self._served: dict[Hashable, int] = {}
        self._turns = itertools.count(1)
        self._heavy_running, self._most_under_way = False, under_way
        self._pages, self._workers, self._working = PageQueue(), workers, 0
        for work in [self._work, self._start_quick_jobs] * workers:
            threading.Thread(target=work, name="selftrain-worker", daemon=True).start()

    @contextlib.contextmanager
    def drawing(self) -> Iterator[None]:
        """Draw a page inside this block, when its turn has come."""
        try:
            with self._pages.turn():
                yield
        finally:
            if self.load < LOAD_WITHOUT_FULL_SIZE:
                with self._lock:
                    self._wake()

    @property
    def load(self) -> int:
        """How many pages are being drawn or wait to be."""
        return len(self._pages)

    def hurry(self, owner: Hashable, job: Job, seconds: float) -> Job:
        """Start a quick job now and wait a little for it. Return it, or an equal one that was under way."""
        with self._lock:
            job = self._wanted.setdefault(job.key, job)
            job.owners, job.hurried = job.owners | {owner}, True
            self._wake()
            self._turn_ended.wait_for(lambda: job.finished, seconds)
            return job

    def remember(self, job: Job) -> None:
        """Cache a finished job. If that fails, only those who asked for it get its result."""
        with _reporting_failure(job, "The server could not save this result, so it may be simulated again."):
            arrays: list[pickle.PickleBuffer] = []  # They are counted without being copied.
            size = len(pickle.dumps(job.progress, 5, buffer_callback=arrays.append)) + _BYTES_BESIDE_A_RESULT
            size += sum(array.raw().nbytes for array in arrays)
            with self._lock:
                if size <= self._results.maxsize:
                    self._results[job.key] = _Cached(job, size)

    def find(self, key: Hashable) -> Job | None:
        """The job for a request, if it is under way or cached."""
        with self._lock:
            cached = self._results.get(key)
            return self._wanted.get(key) or (cached.job if cached else None)

    def assign(self, owner: Hashable, jobs: Iterable[Job]) -> None:
        """Make these the owner's only jobs. A job that nobody wants any more stops after its current step."""
        with self._lock:
            kept = {self._wanted.setdefault(job.key, job) for job in jobs}
            for job in list(self._wanted.values()):
                job.owners = job.owners | {owner} if job in kept else job.owners - {owner}
                if not job.owners:
                    del self._wanted[job.key]
            if not kept:
                self._served.pop(owner, None)
            self._wake()

    def discard(self, job: Job) -> None:
        """End a private job for good, so that its stream deletes what it holds."""
        with self._lock:
            job.discarded = True
            if not job.running:
                _close(job)

    @property
    def waiting_visitors(self) -> int:
        """How many owners have an unfinished job."""
        with self._lock:
            return len({owner for job in self._wanted.values() if not job.finished for owner in job.owners})

    def _next(self) -> Job | None:
        # While many visitors wait, one worker stays idle so that a core is free to draw pages. A private job,
        # which tunes a visitor's own files, runs at any load.
        crowded = (
            self._working >= max(self._workers - 1, 1) and self.waiting_visitors > _MANY_WAITING_VISITORS
        )
        busy = crowded or self.load >= LOAD_WITHOUT_FULL_SIZE
        unfinished = [job for job in self._wanted.values() if not job.finished and (job.private or not busy)]
        if unfinished and sum(map(_is_under_way, self._wanted.values())) >= self._most_under_way:
            unfinished = [job for job in unfinished if job.quick or job.private or job.last_turn]
        heavy = None if self._heavy_running else next((job for job in unfinished if job.heavy), None)
        ready = [job for job in unfinished if not job.running and (not job.heavy or job is heavy)]
        # A quick job's first turn comes first, and then the visitor who has waited longest for a turn.
        return min(
            (job for job in ready if not _awaits_first_turn(job)),
            key=lambda job: (
                not (job.quick and not job.last_turn),
                min(self._served.get(owner, 0) for owner in job.owners),
                not job.quick,
                job.last_turn,
            ),
            default=None,
        )

    def _next_hurried(self) -> Job | None:
        return next(filter(_awaits_first_turn, self._wanted.values()), None)

    def _wake(self) -> None:
        """Wake a thread of each kind that has a job to take. When it has taken one, it wakes the next."""
        if self._next_hurried():
            self._has_hurried_job.notify()
        if self._next():
            self._has_job.notify()

    def _work(self) -> None:
        if sys.platform == "linux":  # only there can one thread lower its priority, in favour of the pages
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
        while True:
            self._take_turn(self._next, self._has_job)

    def _start_quick_jobs(self) -> None:
        while True:
            self._take_turn(self._next_hurried, self._has_hurried_job)

    def _take_turn(self, choose: Callable[[], Job | None], ready: threading.Condition) -> None:
        with self._lock:
            while (job := choose()) is None:
                ready.wait()
            job.running, job.last_turn = True, next(self._turns)
            if not job.hurried or job.progress:
                self._served.update(dict.fromkeys(job.owners, job.last_turn))
            self._heavy_running |= job.heavy
            self._working += not job.quick
            self._wake()
        if not job.quick:
            sleep(max(job.asked + GRACE_SECONDS - monotonic(), 0))
        _advance(job)
        if job.finished and not job.error and not job.private:
            self.remember(job)
        with self._lock:
            job.running = False
            if job.discarded:
                _close(job)
            self._heavy_running &= not job.heavy
            self._working -= not job.quick
            self._turn_ended.notify_all()
            self._wake()


def _is_under_way(job: Job) -> bool:
    return job.last_turn > 0 and not job.finished and not job.quick


def _awaits_first_turn(job: Job) -> bool:
    return job.hurried and not job.last_turn and not job.finished


@contextlib.contextmanager
def _reporting_failure(job: Job, message: str) -> Iterator[None]:
    """Log an unexpected error and leave a message for the job's visitors, so that the thread carries on."""
    try:
        yield
    except Exception:
        _log.exception(message)
        job.error = message


def _close(job: Job) -> None:
    stream, job.stream = job.stream, None
    if isinstance(stream, Generator):
        with _reporting_failure(job, "The server could not clean up after this run."):
            stream.close()


def _advance(job: Job) -> None:
    """Take steps until the turn is over, the job ends, or nobody wants it."""
    deadline = monotonic() + TURN_SECONDS
    while job.stream is not None and job.owners and not job.discarded and monotonic() < deadline:
        try:
            job.progress = next(job.stream)
        except StopIteration:
            job.stream = None
        except ValueError as error:  # the library's refusals are written for users
            job.error, job.stream = f"Stopped. {error}", None
        except MemoryError:
            _log.exception("A run used up the memory")
            job.error, job.stream = "Stopped. The server ran out of memory. Try a smaller study.", None
        except Exception:
            _log.exception("A simulation failed")
            job.error, job.stream = "Stopped. Try another setting or seed.", None
