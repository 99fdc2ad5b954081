"""Share the server's memory between the program itself, its caches and its running simulations."""

import ctypes
import gc
import platform
import time
from dataclasses import dataclass
from threading import Thread

import pyarrow

# Python, the libraries, the compiled kernels, a few sessions and a preview. On Community Cloud, what is left
# is just enough to simulate the default study at full size.
PROGRAM_BYTES = 560_000_000
_SMALLEST_BUDGET = 20_000_000
_BYTES_FOR_A_WORKER = 250_000_000
_BYTES_FOR_A_PAUSED_RUN = 100_000_000  # lassosum2, LDpred2 and `tune` keep their LD and fits between steps
_TIGHT_BELOW_BYTES = 2_000_000_000
_TRIM_SECONDS = 0.5
_OBJECTS_BETWEEN_COLLECTIONS = 20_000
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # from glibc's malloc.h


@dataclass(frozen=True)
class MemoryPlan:
    """The library's memory budget, the limits on full-size simulations, and whether memory is scarce.

    `workers` of them run at once. `under_way` counts those that are paused between turns too.
    """

    budget: int
    workers: int
    under_way: int
    tight: bool


def plan_memory(available: int, cores: int) -> MemoryPlan:
    """Plan for `available` bytes. A run's panels get half of what the program leaves."""
    spare = available - PROGRAM_BYTES
    workers = min(max(cores - 1, 2), 4, max(spare // _BYTES_FOR_A_WORKER, 1))
    under_way = max(spare // _BYTES_FOR_A_PAUSED_RUN, 1)
    return MemoryPlan(max(spare // 2, _SMALLEST_BUDGET), workers, under_way, available < _TIGHT_BELOW_BYTES)


def return_freed_memory(*, promptly: bool) -> None:
    """Make the allocators give freed arrays back to the system: at once if `promptly`, which costs speed.

    By default glibc and Arrow keep them for reuse, separately for each thread, which counts as used.
    """
    pyarrow.set_memory_pool(pyarrow.system_memory_pool())
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(_M_ARENA_MAX, 2)
        if promptly:
            libc.mallopt(_M_MMAP_THRESHOLD, 2**18)
            Thread(target=_keep_trimming, args=(libc,), name="selftrain-trim", daemon=True).start()
        else:  # A little is kept, or each move would fault the pages of its arrays in again.
            libc.mallopt(_M_MMAP_THRESHOLD, 2**24)
            libc.mallopt(_M_TRIM_THRESHOLD, 2**26)


def collect_garbage_less_often() -> None:
    """Keep the garbage collector from scanning the imported modules again and again.

    A page makes thousands of small lists, which by default start dozens of collections at each redraw.
    """
    gc.collect()
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, 5, 5)


def _keep_trimming(libc: ctypes.CDLL) -> None:
    """Release the free pages in the middle of the heap, which glibc never does by itself."""
    while True:
        time.sleep(_TRIM_SECONDS)
        libc.malloc_trim(0)
