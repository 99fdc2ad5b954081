"""One budget for the memory that simulations take, and the caches that live within it."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import RLock
from typing import Generic, TypeVar

from .. import checks
from ..limits import MAX_RUN_BYTES

T = TypeVar("T")

_SMALLEST_BUDGET = 20_000_000
_budget = MAX_RUN_BYTES


def set_memory_budget(size: int) -> None:
    """Refuse runs whose panels need more than `size` bytes, and shrink the caches in proportion."""
    global _budget
    _budget = min(checks.whole("size", size, _SMALLEST_BUDGET, 10**15), MAX_RUN_BYTES)


def memory_budget() -> int:
    return _budget


class Cache(Generic[T]):
    """A thread-safe cache that drops the least recently used entries when it passes its capacity.

    The capacity is `most` bytes, or a third of the budget if that is less. Adding and trimming are separate
    steps, so that a run can hold panels that pass the capacity until it ends.
    """

    def __init__(self, most: int, size_of: Callable[[T], int]) -> None:
        self._most, self._size_of = most, size_of
        self._entries: OrderedDict[Hashable, T] = OrderedDict()
        self._sizes: dict[Hashable, int] = {}
        self._total, self._lock = 0, RLock()

    def __len__(self) -> int:
        return len(self._entries)

    @property
    def capacity(self) -> int:
        return min(self._most, _budget // 3)

    def get(self, key: Hashable) -> T | None:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
            return self._entries.get(key)

    def add(self, key: Hashable, value: T) -> T:
        """Keep the value, unless the key already has one. Return the one that is kept."""
        with self._lock:
            kept = self._entries.setdefault(key, value)
            self.recount(key)
            return kept

    def recount(self, key: Hashable) -> None:
        """Measure an entry again, after it has grown."""
        with self._lock:
            if key in self._entries:
                size = self._size_of(self._entries[key])
                self._total += size - self._sizes.get(key, 0)
                self._sizes[key] = size

    def trim(self, keep: int = 0) -> None:
        """Drop old entries down to the capacity, or to `keep` bytes if that is more."""
        with self._lock:
            while self._total > max(self.capacity, keep):
                self._total -= self._sizes.pop(self._entries.popitem(last=False)[0])

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self._sizes.clear()
            self._total = 0
