"""Read R's .rds files with rdata's parser, as a stream.

On its own, rdata holds a file in memory several times over, and one chromosome's LD can take gigabytes. So
some of its hooks are replaced: long vectors of numbers may go to a temporary file, and vectors of text are
read without an object for each string. The hooks are private, which is why rdata's version is pinned.
"""

import struct
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

import numpy as np
from rdata.parser import DEFAULT_ALTREP_MAP, RObject, RObjectType
from rdata.parser._xdr import ParserXDR

from ...errors import InputError
from ..containers import decompressed
from ..scratch import Scratch
from .damage import damage_refused

_LONG = 2**20  # numbers
_EXPECTED = "an R object"


class Spooled:
    """A long vector in a temporary file, of which slices can be read."""

    def __init__(self, scratch: Scratch, dtype: type[np.number], length: int) -> None:
        self._scratch, self.dtype, self._start, self._length = scratch, np.dtype(dtype), scratch.size, length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, where: slice) -> np.ndarray:
        start, stop, _ = where.indices(self._length)
        part = np.empty(stop - start, self.dtype)
        self._scratch.read_into(part, self._start + start * self.dtype.itemsize)
        return part


class _StreamParser(ParserXDR):
    def __init__(self, stream: IO[bytes], scratch: Scratch | None) -> None:
        super().__init__(memoryview(b""), expand_altrep=True, altrep_constructor_dict=DEFAULT_ALTREP_MAP)
        self._stream, self._scratch, self._ahead = stream, scratch, b""

    def parse_string(self, length: int) -> bytes:
        data, self._ahead = self._ahead + self._stream.read(length - len(self._ahead)), b""
        if len(data) != length:
            raise EOFError
        return data

    def _parse_array_values(self, dtype: Any, length: int) -> Any:
        stored = np.dtype(dtype).newbyteorder(">")
        parts = (
            np.frombuffer(self.parse_string(min(_LONG, length - start) * stored.itemsize), stored)
            for start in range(0, length, _LONG)
        )
        if self._scratch is None or length <= _LONG:
            return np.concatenate([np.empty(0, dtype), *parts], dtype=dtype)
        spooled = Spooled(self._scratch, np.float32 if stored.kind == "f" else np.int32, length)
        for part in parts:
            self._scratch.append(part.astype(spooled.dtype))
        return spooled

    def parse_nullable_int_array(self, *, fill_value: Any = None) -> Any:
        """A missing integer stays as R stores it, the most negative one."""
        return self._parse_array(np.int32)

    def _parse_vector_value(self, reference_list: Any, bytecode_rep_list: Any = None) -> list[Any]:
        length = self.parse_int()
        self._ahead = self.parse_string(4 * bool(length))  # the first item's type
        if self._ahead[3:] == bytes([RObjectType.CHAR.value]):
            return [self._parse_text() for _ in range(length)]
        return [self.parse_R_object(reference_list, bytecode_rep_list) for _ in range(length)]

    def _parse_text(self) -> str:
        length = struct.unpack(">ii", self.parse_string(8))[1]
        return self.parse_string(max(length, 0)).decode(errors="replace")

    def check_complete(self) -> None:
        self._stream.read(1)  # At its end, a compressed stream checks its checksum.


def read_rds(path: Path, name: str, scratch: Scratch | None = None) -> tuple[Any, dict[str, Any]]:
    """Return the file's object as a value and its attributes, which hold the slots of an S4 object.

    Numbers are arrays, or `Spooled` into `scratch` if they are long. Text, factors and lists are lists.
    """
    with damage_refused(name, _EXPECTED), ExitStack() as stack:
        parser = _StreamParser(
            stack.enter_context(decompressed(stack.enter_context(path.open("rb")))), scratch
        )
        if parser.parse_string(2) != b"X\n":
            raise InputError(f"{name} is not an .rds file in R's usual binary form. Write it with saveRDS().")
        found = parser.parse_all().object
        parser.check_complete()
        return _value(found), _attributes(found)


def _value(found: RObject | str) -> Any:
    if isinstance(found, str):
        return found
    found = found.referenced_object or found
    if found.info.type == RObjectType.CHAR:
        return (found.value or b"").decode(errors="replace")
    if found.info.type == RObjectType.SYM:
        return _value(found.value)
    if isinstance(found.value, list):
        return [_value(item) for item in found.value]
    if levels := _attributes(found).get("levels"):
        return np.array(["", *levels], object)[np.maximum(found.value, 0)].tolist()
    return found.value


def _attributes(found: RObject) -> dict[str, Any]:
    attributes, link = {}, found.attributes
    while link is not None and link.tag is not None:
        attributes[_value(link.tag)], link = _value(link.value[0]), link.value[1]
    return attributes
