"""Read plain or compressed text in chunks of whole lines, normalising its encoding and its line ends."""

import codecs
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from io import RawIOBase
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .. import limits
from ..errors import InputError
from . import parquet
from .containers import DAMAGE_ERRORS, Unpacker, check_expansion, is_out_of_memory

CHUNK_BYTES = 8 * 2**20
CHUNK_LINES = 2**18  # Parsing takes memory for each line, however short it is.

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Chunk:
    """Whole lines of UTF-8, each ending in a line feed.

    Attributes
    ----------
    lines_before
        The number of lines in the earlier chunks.
    share
        The share of the file that has been read.
    unterminated
        Whether the file ends here without a line break, so that one was added.
    starts_table
        Whether this is the first chunk of the file, or of one of an archive's tables.
    """

    data: bytes
    lines_before: int
    share: float
    unterminated: bool = False
    starts_table: bool = False


def read_chunks(path: Path, name: str, size: int | None = None) -> Generator[Chunk, None, None]:
    """Yield about `size` bytes at a time, within the limits on size. Messages call the file `name`."""
    if not path.is_file():
        state = "is not a regular file" if path.exists() else "does not exist"
        raise InputError(f"{name} {state}. Check the path, and give a file on disk.")
    try:
        with path.open("rb") as file:
            size_on_disk, lines, total = path.stat().st_size, 0, 0
            for data, share, first in _text_blocks(file, name, size_on_disk, size or CHUNK_BYTES):
                unterminated, total = not data.endswith(b"\n"), total + len(data)
                chunk = Chunk(data + b"\n" if unterminated else data, lines, share, unterminated, first)
                count = chunk.data.count(b"\n")
                lines += count
                _check_size(name, total, lines, share, size_on_disk)
                yield from _split(chunk) if count > CHUNK_LINES else [chunk]
    except (*DAMAGE_ERRORS, OSError) as error:
        if is_out_of_memory(error):
            raise MemoryError(f"There is not enough memory to read {name}.") from error
        if isinstance(error, OSError) and error.errno:
            raise InputError(f"{name} cannot be read: {error.strerror}. Check its permissions.") from None
        raise InputError(
            f"{name} is truncated or damaged: its data cannot be unpacked to the end. Download or copy it "
            "again."
        ) from None


def _split(chunk: Chunk) -> Iterator[Chunk]:
    """Cut a chunk of very short lines into chunks of at most CHUNK_LINES lines."""
    codes = np.frombuffer(chunk.data, np.uint8)[:-1]
    cuts = (np.flatnonzero(codes == ord("\n"))[CHUNK_LINES - 1 :: CHUNK_LINES] + 1).tolist()
    for k, (start, stop) in enumerate(pairwise([0, *cuts, len(chunk.data)])):
        yield Chunk(
            chunk.data[start:stop],
            chunk.lines_before + k * CHUNK_LINES,
            chunk.share,
            chunk.unterminated and k == len(cuts),
            chunk.starts_table and k == 0,
        )


def _text_blocks(
    file: BinaryIO, name: str, size_on_disk: int, size: int
) -> Iterator[tuple[bytes, float, bool]]:
    """Yield blocks of text, each with the share of the file read and whether it starts a table."""
    is_parquet = file.read(4) == parquet.MAGIC
    file.seek(0)
    if is_parquet:
        for k, (data, share) in enumerate(parquet.parquet_text(file, name, size_on_disk)):
            yield data, share, k == 0
        return
    unpacker = Unpacker(file, name)
    for stream in unpacker.tables():
        for k, (data, position) in enumerate(_decode(stream, unpacker, name, size)):
            yield data, min(position / size_on_disk, 1.0), k == 0


def _decode(stream: RawIOBase, unpacker: Unpacker, name: str, size: int) -> Iterator[tuple[bytes, int]]:
    """Yield whole lines as UTF-8, with the position in the file. The last may lack its line feed."""
    block = stream.read(size)
    decoder = codecs.getincrementaldecoder(_detect_encoding(block))(errors="replace")
    partial_line = ""
    while block:
        position = unpacker.position
        text, block = partial_line + decoder.decode(block), stream.read(size)
        held = "\r" if block and text.endswith("\r") else ""  # its line feed may open the next block
        if "\r" in text:
            text = text.removesuffix(held).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            raise InputError(f"{name} holds binary data. Give a table as text, compressed text or Parquet.")
        if not block:
            text = text.rstrip("\x1a")  # the end-of-file mark of DOS
        if len(text) - text.rfind("\n") > limits.MAX_LINE_BYTES:
            raise InputError(
                f"{name} has a line of more than {limits.MAX_LINE_BYTES:,} characters. "
                "Give a table with one variant on each line."
            )
        cut = text.rfind("\n") + 1 if block else len(text)
        data, partial_line = text[:cut].replace("\ufeff", "").encode(), text[cut:] + held
        if data:
            yield data, position


def _detect_encoding(start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[:200:2], start[1:200:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    return "utf-8"


def _check_size(name: str, total: int, lines: int, share: float, size_on_disk: int) -> None:
    """Refuse a file at a limit, or as soon as the part read shows that the whole is well past one."""
    check_expansion(name, total, share * size_on_disk)
    projection = max(1.0, 0.8 / share)
    if max(total * projection, size_on_disk) > limits.MAX_TEXT_BYTES:
        raise InputError(
            f"{name} holds about {total / share / 1e9:.3g} GB of text, and the limit is "
            f"{limits.MAX_TEXT_BYTES / 1e9:g} GB. Keep only the columns and the variants that you need."
        )
    if lines * projection > limits.MAX_ROWS:
        raise InputError(
            f"{name} has about {lines / share:,.0f} rows, and the limit is {limits.MAX_ROWS:,}. "
            "Keep only the variants that are in the panel."
        )
