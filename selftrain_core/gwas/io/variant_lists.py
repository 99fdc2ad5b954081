"""Read a list of variants: plain IDs, or a table with a column of them. Comments are skipped."""

import re
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import pandas as pd
import pyarrow as pa

from ..errors import InputError
from . import values
from .formats import COMMON_NAMES, count_known_names
from .header import rows_below
from .layout import first_lines
from .names import plain
from .table import Table, is_comment, split_line
from .text import read_chunks
from .vcf import TEXT

_ID_NAMES = {*COMMON_NAMES["id"].split(), "snps", "variant", "predictor", "rsnumber", "snpname", "hmrsid"}
_VARIANT_OR_NUMBER = re.compile(r"(?i)rs\d|(chr)?\d+[:_]\d|[\d.]+$")  # not the names 1000G_AF or chr38
_COMMENT = re.compile(r'(?m)(^"|^|[ \t])#.*')

_ONE_WORD = re.compile(r'(?m)^[ "]*([^\s,;|"#]+)[ \t,;|"]*$')

# A .pvar's header, or a row of a .bim: chromosome, ID, centimorgans if any, position and two alleles.
_GAP = r'[ \t,;"]+'
_BIM_ROW = (
    rf"(chr)?(\d\d?|[xym]\w?){_GAP}[^\s,;]+{_GAP}"
    rf"([-\d.e]+(,\d+)?{_GAP}[\d.,]+{_GAP}[^\s,;]+{_GAP}\w|\d+{_GAP}[acgt0.]+{_GAP}[acgt]+\W*$)"
)
_PVAR_HEADER = re.compile(r'(?i)[ \t"]*#CHROM\W(?=.*\bREF\b)(?=.*\bALT\b)')
_BIM_LINE = re.compile(rf'(?i)[ \t"]*{_BIM_ROW}')


def is_plink_list(path: Path, name: str) -> bool:
    """Tell a .bim or .pvar from other lists by its first lines. An unreadable file is refused."""
    lines = _start(path, name)
    if any(_PVAR_HEADER.match(line[:200]) for line in lines):
        return True
    return _find_table(lines, name) is None and any(_BIM_LINE.match(line[:200]) for line in lines)


def read_ids(path: Path, name: str) -> Iterator[tuple[pd.Series, float]]:
    """Yield the IDs in chunks, with the share read so far. Without a known header, every word is one."""
    table = _find_table(_start(path, name), name)
    for chunk in read_chunks(path, name):
        if table is None:
            words = re.sub(r"[,;|\"']", " ", _COMMENT.sub("", chunk.data.decode())).split()
            yield pd.Series(pa.array(words, pa.large_string()), dtype=TEXT), chunk.share
        elif "position" in table.wanted:
            cells = table.cells(chunk)[0]
            numbers = values.chromosomes(cells["chromosome"]), values.positions(cells["position"])
            yield (
                values.join_with_colon(*(pd.Series(x).astype(str).astype(TEXT) for x in numbers)),
                chunk.share,
            )
        else:
            cells, short_rows = table.cells(chunk)
            alone = _ONE_WORD.findall(chunk.data.decode()) if short_rows else []
            parts = [*(cells[column] for column in cells), pd.Series(alone, dtype=TEXT)]
            yield pd.concat(parts, ignore_index=True), chunk.share


def _start(path: Path, name: str) -> list[str]:
    with closing(read_chunks(path, name, 2**20)) as chunks:
        start = next(chunks, None)
    if start is None or not start.data.strip():
        raise InputError(f"{name} is empty. Give a list of variant IDs, or a .bim or .pvar file.")
    return first_lines(start)


def _find_table(lines: list[str], name: str) -> Table | None:
    """Find a header above the first variant that names a column of IDs, or else chromosome and position.

    A header that does not fit its rows gives a table too, which refuses them: its other columns are no IDs.
    """
    table = unfitting = None
    for at, line in enumerate(lines[:200]):
        if not is_comment(line) and any(map(_VARIANT_OR_NUMBER.match, re.split(r'[\s,;|"]+', line)[:2])):
            break
        for separator in "\t,;| ":
            names = split_line(line.lstrip("# "), separator)
            is_prose = line.startswith("# ") and count_known_names(names) < 2
            wanted = _wanted_columns(names)
            if not wanted or is_prose or line.startswith("##") or any(map(_VARIANT_OR_NUMBER.match, names)):
                continue
            rows = rows_below(lines, at, separator, 5)
            row = sorted(rows, key=len)[len(rows) // 2] if rows else []
            # R writes no name above its row names, so its rows have one more cell than its header.
            if (shift := len(row) - len(names)) == 0 or (shift == 1 and row[0].isdigit()):
                shifted = {role: k + shift * bool(row[-1]) for role, k in wanted.items()}
                table = Table(name, separator, len(row), shifted, at + 1)
                break
            is_title = separator == " " and all(re.search(r"\d", cell) for cell in row)
            is_header = len(names) > 1 and not is_comment(line) and not is_title
            if is_header and row and not _BIM_LINE.match(separator.join(row)[:200]):
                unfitting = unfitting or Table(name, separator, len(names), wanted, at + 1)
        if table and not is_comment(line):
            break
    return table or unfitting


def _wanted_columns(names: list[str]) -> dict[str, int]:
    keys = [plain(name) for name in names]
    ids = {f"id {k}": k for k, key in enumerate(keys) if key in _ID_NAMES}
    place = {
        role: keys.index(known)
        for role in ("chromosome", "position")
        for known in reversed(COMMON_NAMES[role].split())
        if known in keys
    }
    return ids or (place if len(place) == 2 else {})
