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
from typing import Any

from cachetools import LRUCache

from selftrain_core.simulation import Progress

from .queue import PageQueue

CACHE_BYTES = 48_000_000
TURN_SECONDS = 1.0
GRACE_SECONDS = 0.2  # a new job lets the page be drawn first, and never starts if the control moves on

# An overloaded server gives up full size first, then points. Load is the number of pages being drawn.
LOAD_WITHOUT_FULL_SIZE = 3
LOAD_WITHOUT_POINTS = 8
_FULL_ROOM = 4  # visitors who wait for a simulation

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Job:
    """A stream and its latest progress.

    A `heavy` job needs much memory. A `private` one is never cached. A `quick` one is what a page shows
    first: it starts at once, and goes before all others.
    """

    key: Hashable
    stream: Iterator[Progress[Any]] | None
    heavy: bool = False
    private: bool = False
    quick: bool = False
    progress: Progress[Any] | None = None
    error: Exception | None = None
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
        return 1 if self.finished else self.progress.done / self.progress.total if self.progress else 0


class Pool:
    """Runs the jobs that some visitor still wants, in turns of about a second, fairly among visitors.

    Heavy jobs run one at a time, which bounds memory and leaves a worker for everyone else. As many further
    threads give each quick job its first turn, so that it never waits for a long step of another. A paused
    job holds memory too, so no further full-size job starts while `under_way` of them are half done.
    """

    def __init__(self, workers: int, cache_bytes: int = CACHE_BYTES, under_way: int = sys.maxsize) -> None:
        self._changed = threading.Condition()
        self._wanted: dict[Hashable, Job] = {}
        self._results: LRUCache[Hashable, tuple[Job, int]] = LRUCache(cache_bytes, lambda entry: entry[1])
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
                with self._changed:
                    self._changed.notify_all()

    @property
    def load(self) -> int:
        """How many pages are being drawn or wait to be."""
        return len(self._pages)

    def hurry(self, owner: Hashable, job: Job, seconds: float) -> Job:
        """Start a quick job now and wait a little for it. Return it, or an equal one that was under way."""
        with self._changed:
            job = self._wanted.setdefault(job.key, job)
            job.owners, job.hurried = job.owners | {owner}, True
            self._changed.notify_all()
            self._changed.wait_for(lambda: job.finished, seconds)
            return job

    def remember(self, job: Job) -> None:
        """Cache a finished job."""
        size = len(pickle.dumps(job.progress)) + 2000
        with self._changed:
            if size <= self._results.maxsize:
                self._results[job.key] = (job, size)

    def find(self, key: Hashable) -> Job | None:
        """The job for a request, if it is under way or cached."""
        with self._changed:
            return self._wanted.get(key) or self._results.get(key, (None,))[0]

    def assign(self, owner: Hashable, jobs: Iterable[Job]) -> None:
        """Make these the owner's only jobs. A job that nobody wants any more stops after its current step."""
        with self._changed:
            kept = {self._wanted.setdefault(job.key, job) for job in jobs}
            for job in list(self._wanted.values()):
                job.owners = job.owners | {owner} if job in kept else job.owners - {owner}
                if not job.owners:
                    del self._wanted[job.key]
            if not kept:
                self._served.pop(owner, None)
            self._changed.notify_all()

    def discard(self, job: Job) -> None:
        """End a private job for good, so that its stream deletes what it holds."""
        with self._changed:
            job.discarded = True
            if not job.running:
                _close(job)

    @property
    def waiting_visitors(self) -> int:
        """How many owners have an unfinished job."""
        with self._changed:
            return len({owner for job in self._wanted.values() if not job.finished for owner in job.owners})

    def _next(self) -> Job | None:
        # In a full room one worker rests, which leaves a core to the pages. Users' files are always tuned.
        crowded = self._working >= max(self._workers - 1, 1) and self.waiting_visitors > _FULL_ROOM
        busy = crowded or self.load >= LOAD_WITHOUT_FULL_SIZE
        unfinished = [job for job in self._wanted.values() if not job.finished and (job.private or not busy)]
        if unfinished and sum(map(_is_under_way, self._wanted.values())) >= self._most_under_way:
            unfinished = [job for job in unfinished if job.quick or job.private or job.last_turn]
        heavy = None if self._heavy_running else next((job for job in unfinished if job.heavy), None)
        ready = [job for job in unfinished if not job.running and (not job.heavy or job is heavy)]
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

    def _work(self) -> None:
        if sys.platform == "linux":  # where priority belongs to a thread: pages are drawn first
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
        while True:
            self._take_turn(self._next)

    def _start_quick_jobs(self) -> None:
        while True:
            self._take_turn(self._next_hurried)

    def _take_turn(self, choose: Callable[[], Job | None]) -> None:
        with self._changed:
            while (job := choose()) is None:
                self._changed.wait()
            job.running, job.last_turn = True, next(self._turns)
            if not job.hurried or job.progress:
                self._served.update(dict.fromkeys(job.owners, job.last_turn))
            self._heavy_running |= job.heavy
            self._working += not job.quick
        if not job.quick:
            sleep(max(job.asked + GRACE_SECONDS - monotonic(), 0))
        _advance(job)
        if job.finished and not job.error and not job.private:
            self.remember(job)
        with self._changed:
            job.running = False
            if job.discarded:
                _close(job)
            self._heavy_running &= not job.heavy
            self._working -= not job.quick
            self._changed.notify_all()


def _is_under_way(job: Job) -> bool:
    return job.last_turn > 0 and not job.finished and not job.quick


def _awaits_first_turn(job: Job) -> bool:
    return job.hurried and not job.last_turn and not job.finished


def _close(job: Job) -> None:
    stream, job.stream = job.stream, None
    if isinstance(stream, Generator):
        stream.close()


def _advance(job: Job) -> None:
    """Take steps until the turn is over, the job ends, or nobody wants it."""
    deadline = monotonic() + TURN_SECONDS
    while job.stream is not None and job.owners and not job.discarded and monotonic() < deadline:
        try:
            job.progress = next(job.stream)
        except StopIteration:
            job.stream = None
        except Exception as error:
            if not isinstance(error, ValueError):
                _log.exception("A simulation failed")
            job.error, job.stream = error.with_traceback(None), None
