"""How the kernels are compiled. Importing this imports numba, so only the kernel modules do."""

from collections.abc import Callable
from typing import Any

import numba

Kernel = Callable[..., Any]


def kernel(signature: str) -> Callable[[Kernel], Kernel]:
    """Compile at import, or load from numba's cache. The compiled function releases the GIL."""

    def build(function: Kernel) -> Kernel:
        options: dict[str, Any] = {"nogil": True, "fastmath": True, "error_model": "numpy"}
        try:
            return numba.njit(signature, cache=True, **options)(function)
        except (RuntimeError, OSError):  # neither the package's folder nor the user's cache is writable
            return numba.njit(signature, **options)(function)

    return build
