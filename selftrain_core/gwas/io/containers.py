"""Unpack compressed files and archives as a stream. The kind is told by content, never by the file's name."""

import bz2
import errno
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import PurePosixPath
from typing import Any, BinaryIO

import pyarrow as pa

from .. import limits
from ..errors import InputError, quoted

# What the decompressors raise for bad data. bz2 and Arrow raise an OSError that has no errno.
DAMAGE_ERRORS = (
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
    pa.ArrowException,
)

_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": lambda stream: gzip.GzipFile(fileobj=stream),
    rb"BZh[1-9]": bz2.BZ2File,
    rb"\xfd7zXZ": lzma.LZMAFile,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": lambda stream: pa.CompressedInputStream(stream, "zstd"),
}
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_LAYERS = 3  # as in a .tar.gz of .gz files
_MAX_MEMBERS = 1000
_START_BYTES = 2**18
_DOCUMENTATION = re.compile(
    r"(?i)^\.|read_?me|licen[cs]e|md5|\.(md|pdf|docx?|xlsx?|html?|png|jpe?g|tbi|csi|log|ya?ml|json)$"
)
_CHROMOSOME_IN_NAME = re.compile(r"(?i)(chr(?:om(?:osome)?)?[._-]?)(?:\d{1,2}|XY?|Y|MT?)(?![0-9a-z])")


def decompressed(file: BinaryIO) -> BinaryIO:
    """Return a seekable file's content as a stream, through one layer of compression if it has that."""
    start = file.read(8)
    file.seek(0)
    opener = next((opener for magic, opener in _DECOMPRESSORS.items() if re.match(magic, start)), None)
    return io.BufferedReader(opener(file), 2**20) if opener else file


def is_out_of_memory(error: Exception) -> bool:
    """Tell a failed allocation from damage. Arrow reports some only in the text of an OSError."""
    return (
        isinstance(error, MemoryError)
        or getattr(error, "errno", None) == errno.ENOMEM
        or bool(re.search(r"(?i)bad_alloc|not enough memory|out of memory|alloc of size", str(error)))
    )


def check_expansion(name: str, unpacked: int, packed: float) -> None:
    """Refuse a file that decompresses to far more than any real table does."""
    if unpacked > 4_000_000 and unpacked > limits.MAX_COMPRESSION * packed:
        raise InputError(
            f"{name} grows more than {limits.MAX_COMPRESSION} times when decompressed, and no real table "
            "does. Check that it is the right file, or decompress it yourself."
        )


class _Peekable(io.RawIOBase):
    """A stream whose `start` can be examined before it is read. `count` is told the size of each read."""

    def __init__(self, stream: Any, count: Callable[[int], None]) -> None:
        self._stream, self._count = stream, count
        self.start = self.unread = self._take(_START_BYTES)

    def _take(self, size: int) -> bytes:
        data: bytes = self._stream.read(size)
        self._count(len(data))
        return data

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1, /) -> bytes:
        data, self.unread = self.unread[:size], self.unread[size:]
        return data + self._take(size - len(data)) if len(data) < size else data


class Unpacker:
    """Finds the table in an open file, which may be plain, compressed, or a zip or tar archive.

    An archive may hold documentation beside its table, and may have one table for each chromosome.
    """

    def __init__(self, file: BinaryIO, name: str) -> None:
        self._file, self._name = file, name
        self._unpacked = [0] * (_MAX_LAYERS + 1)  # the bytes that have come out of each layer
        self._outermost: _Peekable | None = None

    @property
    def position(self) -> int:
        """The number of the file's bytes that have been used so far."""
        return max(self._file.tell() - (len(self._outermost.unread) if self._outermost else 0), 1)

    def tables(self) -> Iterator[io.RawIOBase]:
        """Yield the stream of each table. It must be read to its end before the next is asked for."""
        stream, depth = self._decompressed(self._file, 0)
        if stream.start.startswith(_ZIP) and depth == 0:
            yield from self._zip_tables()
        elif stream.start[257:262] == b"ustar":
            yield from self._tar_tables(stream, depth)
        else:
            self._check_is_text(stream.start)
            yield stream

    def _decompressed(self, source: Any, depth: int) -> tuple[_Peekable, int]:
        """Remove every layer of compression, and return the stream with the number of layers above it."""
        if depth > _MAX_LAYERS:
            raise InputError(f"{self._name} is packed more than {_MAX_LAYERS} times over. Unpack it first.")

        def count(size: int) -> None:
            self._unpacked[depth] += size
            check_expansion(self._name, self._unpacked[depth], self._file.tell())
            if self._unpacked[depth] > 2 * limits.MAX_TEXT_BYTES:  # members that are skipped count too
                raise InputError(
                    f"{self._name} unpacks to too much: the limit is {limits.MAX_TEXT_BYTES / 1e9:g} GB. "
                    "Keep only the table, with the columns and the variants that you need."
                )

        stream = _Peekable(source, count)
        if depth == 0 and not stream.start.startswith(_ZIP):
            self._outermost = stream
        for magic, decompressor in _DECOMPRESSORS.items():
            if re.match(magic, stream.start):
                return self._decompressed(decompressor(stream), depth + 1)
        return stream, depth

    def _zip_tables(self) -> Iterator[io.RawIOBase]:
        with zipfile.ZipFile(self._file) as archive:
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                raise self._workbook_error()
            self._check_member_count(len(archive.infolist()))
            members = [m for m in archive.infolist() if not m.is_dir() and not _is_documentation(m.filename)]
            for member in members:
                if member.flag_bits & 1 or member.compress_type not in (
                    zipfile.ZIP_STORED,
                    zipfile.ZIP_DEFLATED,
                ):
                    raise InputError(
                        f"{self._name} is encrypted, or is zipped without Deflate. Unpack it first."
                    )
            tables = [m for m in members if _is_table(self._decompressed(archive.open(m), 1)[0].start)]
            self._check_one_study([member.filename for member in tables])
            self._unpacked = [0] * len(self._unpacked)
            for member in tables:
                yield self._decompressed(archive.open(member), 1)[0]

    def _tar_tables(self, stream: Any, depth: int) -> Iterator[io.RawIOBase]:
        """A tar archive has no index, so a second study in it is found only after the first is read."""
        names = []
        with tarfile.open(fileobj=stream, mode="r|", bufsize=2**18) as archive:
            for number, member in enumerate(archive, 1):
                self._check_member_count(number)
                if member.isfile() and not _is_documentation(member.name):
                    table = self._decompressed(archive.extractfile(member), depth + 1)[0]
                    if _is_table(table.start):
                        names.append(member.name)
                        self._check_one_study(names)
                        yield table
        while stream.read(2**20):  # the checksum of the compression comes after the archive's end
            pass
        self._check_one_study(names)

    def _check_member_count(self, count: int) -> None:
        if count > _MAX_MEMBERS:
            raise InputError(
                f"{self._name} holds over {_MAX_MEMBERS:,} files. Unpack it, and give the table."
            )

    def _check_one_study(self, names: list[str]) -> None:
        if not names:
            raise InputError(
                f"{self._name} is an archive with no text table of {limits.MIN_VARIANTS} or more rows in it. "
                "Unpack it, and give the table itself."
            )
        if len({_CHROMOSOME_IN_NAME.sub(r"\1", name) for name in names}) > 1:
            raise InputError(
                f"{self._name} holds several tables, such as {', '.join(map(quoted, names[:5]))}, and they "
                "are not one for each chromosome. Unpack it, and give the one that you mean."
            )

    def _check_is_text(self, start: bytes) -> None:
        if start.startswith(_OLD_EXCEL):
            raise self._workbook_error()
        if start.startswith((_ZIP, b"PAR1")):
            raise InputError(f"{self._name} is a compressed zip or Parquet file. Decompress it first.")

    def _workbook_error(self) -> InputError:
        return InputError(
            f"{self._name} is an Excel workbook or another office document, which is not read. "
            "Save its table as tab-separated text."
        )


def _is_documentation(member: str) -> bool:
    return bool(_DOCUMENTATION.search(PurePosixPath(member).name))


def _is_table(start: bytes) -> bool:
    """Tell a table from prose or binary data: it has many lines, and nearly all hold a digit."""
    if start.count(b"\0") > len(start) / 3:  # UTF-16
        start = start.replace(b"\0", b"")
    lines = [line for line in start.splitlines() if line.strip()]
    with_digit = sum(bool(re.search(rb"\d", line)) for line in lines)
    long_enough = with_digit >= limits.MIN_VARIANTS or len(start) == _START_BYTES
    return b"\0" not in start and long_enough and with_digit > 0.9 * len(lines)
