"""How and when the kernels are compiled. numba is imported with the first kernel, and no sooner."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

Kernel = Callable[..., Any]


def kernel(signature: str) -> Callable[[Kernel], Kernel]:
    """Compile at import, or load from numba's cache. The compiled function releases the GIL."""
    import numba

    def build(function: Kernel) -> Kernel:
        options: dict[str, Any] = {"nogil": True, "fastmath": True, "error_model": "numpy"}
        try:
            return numba.njit(signature, cache=True, **options)(function)
        except (RuntimeError, OSError):  # neither the package's folder nor the user's cache is writable
            return numba.njit(signature, **options)(function)

    return build


def warm_up() -> None:
    """Load or compile every kernel now, so that no fit has to. Any thread may call it at any time."""
    for name in (".lassosum2_kernel", ".ldpred2_kernel"):
        import_module(name, __package__)
