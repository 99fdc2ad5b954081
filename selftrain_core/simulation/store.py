"""The one store of what simulations reuse (panels, ridge's forms and small draws) and its memory budget."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from threading import Lock
from typing import Any

from cachetools import LRUCache

from .. import checks
from ..arrays import Floats
from ..limits import MAX_RUN_BYTES
from .panels import PanelKey, SimulatedPanel

_SMALLEST_BUDGET = 20_000_000
_MOST_PANEL_BYTES = 150_000_000
_MOST_FORM_BYTES = 100_000_000
_MOST_DRAW_BYTES = 16_000_000


class Store:
    """Panels and forms, shared by all threads. The least recently used are dropped to make room.

    A run whose panels need more than `budget` bytes is refused. Panels and forms each get up to a third of
    it, but a panel that a run is `using` is never dropped. A cache of cachetools can neither skip such an
    entry nor hold one that is larger than itself, so only the forms are in one.
    """

    def __init__(self) -> None:
        self._lock = Lock()
        self._panels: OrderedDict[PanelKey, SimulatedPanel] = OrderedDict()
        self._sizes: dict[PanelKey, int] = {}
        self._in_use: list[frozenset[PanelKey]] = []
        self.panel_bytes = 0
        self.set_budget(MAX_RUN_BYTES)

    def set_budget(self, size: int) -> None:
        """Set the budget in bytes, and drop the stored forms."""
        with self._lock:
            self.budget = size
            self._forms: LRUCache[Hashable, Any] = LRUCache(
                min(_MOST_FORM_BYTES, size // 3), lambda forms: forms.bytes_in_use()
            )
            self._draws: LRUCache[Hashable, Floats] = LRUCache(
                min(_MOST_DRAW_BYTES, size // 12), lambda draws: draws.nbytes + 1000
            )

    @contextmanager
    def using(self, keys: Iterable[PanelKey]) -> Iterator[None]:
        """Keep these panels during this block. Afterwards they stay until another run needs the room."""
        held = frozenset(keys)
        with self._lock:
            self._in_use.append(held)
            self._make_room()
        try:
            yield
        finally:
            # No lock is taken, because the garbage collector may close a dropped run while it is held.
            self._in_use.remove(held)

    def panel(self, key: PanelKey) -> SimulatedPanel:
        """The panel with this key, with whatever has already been drawn and decomposed."""
        with self._lock:
            if key in self._panels:
                self._panels.move_to_end(key)
                return self._panels[key]
            panel = self._panels[key] = SimulatedPanel(key, self._recount)
        self._recount(key)
        return panel

    def forms(self, key: Hashable) -> Any:
        """The forms with this key, or None if they are not stored."""
        with self._lock:
            return self._forms.get(key)

    def add_forms(self, key: Hashable, forms: Any) -> None:
        """Keep the forms, unless they are larger than all the room that there is."""
        with self._lock:
            if forms.bytes_in_use() <= self._forms.maxsize:
                self._forms[key] = forms

    def draws(self, key: Hashable, draw: Callable[[], Floats]) -> Floats:
        """Return `draw()`, which the key must determine. A small result is kept, and must not be changed.

        Most of a small study's random numbers stay the same when its LD or its panel changes.
        """
        with self._lock:
            if (kept := self._draws.get(key)) is not None:
                return kept
        if 8 * (found := draw()).nbytes <= self._draws.maxsize:
            found.flags.writeable = False
            with self._lock:
                self._draws[key] = found
        return found

    def forget_panels(self) -> None:
        with self._lock:
            self._panels.clear()
            self._sizes.clear()
            self.panel_bytes = 0

    def forget_forms(self) -> None:
        with self._lock:
            self._forms.clear()
            self._draws.clear()

    def _recount(self, key: PanelKey) -> None:
        """Measure a panel that is new or has grown, and drop others to make room for it."""
        with self._lock:
            if key in self._panels:
                size = self._panels[key].bytes_in_use()
                self.panel_bytes += size - self._sizes.get(key, 0)
                self._sizes[key] = size
                self._make_room(key)

    def _make_room(self, *also_in_use: PanelKey) -> None:
        in_use = set(also_in_use).union(*self._in_use)
        while self.panel_bytes > min(_MOST_PANEL_BYTES, self.budget // 3):
            oldest = next((key for key in self._panels if key not in in_use), None)
            if oldest is None:
                return
            del self._panels[oldest]
            self.panel_bytes -= self._sizes.pop(oldest, 0)


STORE = Store()


def set_memory_budget(size: int) -> None:
    """Refuse runs whose panels need more than `size` bytes, and shrink the store in proportion."""
    STORE.set_budget(min(checks.whole("size", size, _SMALLEST_BUDGET, 10**15), MAX_RUN_BYTES))


def memory_budget() -> int:
    """The bytes that the panels of one run may take."""
    return STORE.budget
