"""Split lines into columns of text. A row with too few or too many cells is an error, never a guess."""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from ..errors import InputError, quoted
from .text import Chunk

_SPREADSHEET_ERRORS = ("#NA", "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!")
_STARTS_WITH_HASH = re.compile(rb"(?m)^ *#.*")


def split_line(line: str, separator: str) -> list[str]:
    """Split one line into trimmed cells. A space as the separator stands for any run of white space."""
    if separator == " ":
        line = " ".join(line.split())
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def is_comment(line: str) -> bool:
    """Whether the line starts with #, and not with a missing value such as #NA."""
    start = line.lstrip(' \t"')
    return start.startswith("#") and not start.upper().startswith(_SPREADSHEET_ERRORS)


@dataclass(frozen=True)
class Table:
    """How to parse the chunks of one file.

    Attributes
    ----------
    width
        The number of cells in each row.
    wanted
        The columns to return: a name for each, and its index in the row.
    skipped
        The number of lines above the first row.
    strict
        Whether a line with one cell is an error. Otherwise it is counted and skipped.
    """

    name: str
    separator: str
    width: int
    wanted: Mapping[str, int]
    skipped: int = 0
    strict: bool = False

    def cells(self, chunk: Chunk) -> tuple[pd.DataFrame, int]:
        """Return the wanted cells and the number of one-cell lines. Blanks and comments are skipped."""
        above = max(self.skipped - chunk.lines_before, 0)
        data = chunk.data.split(b"\n", above)[-1]
        data = _collapse_spaces(data) if self.separator == " " else data
        data = _blank_comments(data) if b"#" in data else data
        bad_lines: list[str] = []
        one_cell = blank = 0

        def on_wrong_width(row: arrow_csv.InvalidRow) -> str:
            nonlocal one_cell, blank
            filled = sum(map(bool, split_line(row.text, self.separator)))
            is_cut_off = chunk.unterminated and data.endswith(f"\n{row.text}\n".encode())
            if filled > 1 or (filled and (self.strict or is_cut_off)):
                bad_lines.append(row.text)
                return "error"
            one_cell, blank = one_cell + filled, blank + 1 - filled
            return "skip"

        indices = sorted({0, *self.wanted.values()})
        try:
            table = arrow_csv.read_csv(
                pa.BufferReader(data or b"\n"),
                arrow_csv.ReadOptions(
                    column_names=[str(i) for i in range(self.width)], use_threads=False, block_size=2**30
                ),
                arrow_csv.ParseOptions(
                    delimiter=self.separator, ignore_empty_lines=True, invalid_row_handler=on_wrong_width
                ),
                arrow_csv.ConvertOptions(
                    column_types={str(i): pa.large_string() for i in indices},
                    include_columns=[str(i) for i in indices],
                ),
            )
        except pa.ArrowInvalid:
            table = None
        if bad_lines and "\n" not in bad_lines[0]:
            raise self._wrong_width_error(bad_lines[0], data, chunk.lines_before + above, chunk.unterminated)
        if table is None or table.num_rows + one_cell + blank != _count_filled_lines(data):
            raise InputError(
                f"{self.name} has a quotation mark that is not closed on its line, after line "
                f"{chunk.lines_before + above:,}. Remove it, or the line break inside the cell."
            )
        text = {i: pd.Series(table[str(i)], dtype=pd.ArrowDtype(pa.large_string())) for i in indices}
        frame = pd.DataFrame({role: text[i].str.strip(' \t"\xa0') for role, i in self.wanted.items()})
        filled = np.logical_or.reduce([(frame[role] != "").to_numpy(bool) for role in frame])
        return (frame if filled.all() else frame[filled]), one_cell

    def _wrong_width_error(self, text: str, data: bytes, lines_before: int, unterminated: bool) -> InputError:
        offset = (b"\n" + data).find(f"\n{text}\n".encode())
        line = lines_before + data.count(b"\n", 0, max(offset, 0)) + 1
        count = len(split_line(text, self.separator))
        is_last = count < self.width and (unterminated or data.endswith(f"{text}\n".encode()))
        remedy = (
            "The file looks truncated: download or copy it again." if is_last else "Mend or remove that line."
        )
        return InputError(
            f"{self.name}: line {line:,} has {count} cell{'' if count == 1 else 's'} where {self.width} are "
            f"expected: {quoted(text)}. {remedy}"
        )


def _count_filled_lines(data: bytes) -> int:
    """Count the lines that are not empty. The parser skips the others, or each would take a row of cells."""
    ends_line = np.frombuffer(data, np.uint8) == ord("\n")
    return int(np.count_nonzero(ends_line[1:] > ends_line[:-1]))


def _collapse_spaces(data: bytes) -> bytes:
    """Leave one space between cells, and none at either end of a line."""
    codes = np.frombuffer(data.replace(b"\t", b" "), np.uint8)
    spare = codes == ord(" ")
    spare[1:] &= (codes[:-1] == ord(" ")) | (codes[:-1] == ord("\n"))
    return (codes[~spare] if spare.any() else codes).tobytes().replace(b" \n", b"\n")


def _blank_comments(data: bytes) -> bytes:
    """Make comment lines blank, so that the other lines keep their numbers."""
    return _STARTS_WITH_HASH.sub(lambda line: b"" if is_comment(line[0].decode()) else line[0], data)
