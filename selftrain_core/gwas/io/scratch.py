"""A temporary file for arrays that are too large to hold. It has no name, so nothing is left of it."""

import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

import numpy as np

from ..errors import InputError, printable


class Scratch:
    """`size` is the number of bytes so far."""

    def __init__(self) -> None:
        with _as_input_error():
            self._file = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as this object)
        self.size, self.close = 0, weakref.finalize(self, _close, self._file)

    def append(self, array: np.ndarray) -> None:
        with _as_input_error():
            self._file.seek(self.size)
            self.size += self._file.write(np.ascontiguousarray(array).data)
            self._file.flush()

    def read_into(self, array: np.ndarray, offset: int) -> None:
        """Fill a contiguous array with the bytes from this offset on."""
        self._file.seek(offset)
        self._file.readinto(array.data)


def _close(file: IO[bytes]) -> None:
    with suppress(OSError):  # What could not be written has been reported.
        file.close()


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"Cannot write a temporary file in {printable(str(tempfile.tempdir))}: {error.strerror}. An LD "
            "reference needs a few gigabytes there. Make room, or set TMPDIR to another folder."
        ) from None
