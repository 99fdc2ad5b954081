"""Draw pages one at a time. Threads that draw at once compete for the GIL, and delay the connections."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Lock
from time import monotonic

LONGEST_TURN_SECONDS = 0.3  # after this, a slow page no longer holds up the next


class PageQueue:
    """First come, first served. Each page waits only for the one before it."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._pages: deque[_Page] = deque()

    def __len__(self) -> int:
        """How many pages are being drawn or wait to be."""
        return len(self._pages)

    @contextmanager
    def turn(self) -> Iterator[None]:
        page = _Page()
        with self._lock:
            before = self._pages[-1] if self._pages else None
            self._pages.append(page)
        try:
            if before:
                before.started.wait()
                before.finished.wait(max(before.start + LONGEST_TURN_SECONDS - monotonic(), 0))
            page.start = monotonic()
            page.started.set()
            yield
        finally:
            with self._lock:
                self._pages.remove(page)
            page.started.set()
            page.finished.set()


class _Page:
    def __init__(self) -> None:
        self.start, self.started, self.finished = 0.0, Event(), Event()
