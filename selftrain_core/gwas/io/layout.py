"""Preview a GWAS file: find its table and its columns' roles from the first megabyte."""

import os
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from ..errors import InputError, printable
from . import formats, vcf
from .detect import detect
from .header import Header, find_header, rows_below
from .names import Column, describe
from .problems import find_problems, sample_size_candidates
from .text import Chunk, read_chunks

_START_BYTES = 2**20
_SEARCHED_LINES = 10_000
_SAMPLE_ROWS = 200
_MAX_COLUMNS = 2000


@dataclass(frozen=True, eq=False)
class Preview:
    """How a GWAS file would be read. It can be read if `problems` is empty, and `has_n` or N is given.

    Attributes
    ----------
    header
        The name of each cell in a row, followed by the names in `packed`.
    columns
        The column of each role in `ROLES` that has one.
    guessed
        The roles whose column was found only by the words in its name.
    rows
        The first rows, as text.
    header_line
        Where the header was found, with its separator and its names as the file has them.
    packed
        For GWAS-VCF, the FORMAT key and the study's cell from which each further column is unpacked.
    counts
        The numbers of cases and controls, if the header or the lines above it state them. A number that
        is not stated is 0, so a total alone counts as controls.
    other_effects, n_candidates
        Unused columns that hold another analysis's effects, and those that could hold the sample size.
    """

    format: str
    header: tuple[str, ...]
    columns: dict[str, str]
    guessed: frozenset[str]
    rows: pd.DataFrame
    problems: tuple[str, ...]
    header_line: Header
    packed: dict[str, tuple[str, int]]
    counts: tuple[int, int] | None
    other_effects: tuple[str, ...]
    n_candidates: tuple[str, ...]

    @property
    def has_n(self) -> bool:
        """Whether the file gives a sample size."""
        has = self.columns.keys()
        return bool(has & {"n", "half_n"} or has >= {"cases", "controls"} or (self.counts and self.counts[1]))


def preview(
    path: str | os.PathLike[str], *, name: str | None = None, columns: Mapping[str, str | None] | None = None
) -> Preview:
    """Look at the start of a file. Raise InputError only if it holds no table, or if `columns` is wrong."""
    name = printable(name or Path(path).name)
    with closing(read_chunks(Path(path), name, _START_BYTES)) as chunks:
        start = next(chunks, None)
    if start is None or not start.data.strip():
        raise InputError(f"{name} is empty. Give a table of GWAS results with a header line.")
    lines = first_lines(start)
    found = find_header(lines, name)
    if len(found.names) > _MAX_COLUMNS:
        raise InputError(
            f"{name} has {len(found.names):,} columns, and the limit is {_MAX_COLUMNS:,}. "
            "Keep only the columns of one analysis."
        )
    rows = rows_below(lines, found.line, found.separator, _SAMPLE_ROWS)
    cells = pd.DataFrame([row for row in rows if len(row) == len(found.names)], dtype=object)
    header, counts, packed = list(found.names), formats.counts_in_names(found.names), {}
    if formats.recognise(header).name == formats.VCF:
        if [column.upper() for column in header[vcf.FORMAT_INDEX :]][:1] != ["FORMAT"]:
            raise InputError(f"{name} is a VCF whose ninth column is not FORMAT. Use it as it was published.")
        packed = vcf.packed_columns(header, lines[found.line + 1 :], found.separator)
        text = cells.astype(vcf.TEXT)
        cells[vcf.ID_INDEX] = vcf.with_rsids(text[vcf.ID_INDEX], text[vcf.INFO_INDEX])
        unpacked = [vcf.unpack(text[vcf.FORMAT_INDEX], text[study], key) for key, study in packed.values()]
        cells = pd.DataFrame(dict(enumerate([*(cells[k] for k in range(len(header))), *unpacked])))
        header += packed
    described = [describe(column, cells[k].tolist()) for k, column in enumerate(header)]
    if studies_cells := {study for _, study in packed.values()}:
        described = _without_study_names(described, packed, cells, studies_cells)
    detection = detect(described, columns or {}, name)
    in_use = [detection.columns.get(role) for role in formats.EFFECT_ROLES]
    if studies := [packed[column][1] for column in in_use if column in packed]:
        is_alone = len(studies_cells) == 1
        counts = vcf.stated_counts(lines[: found.line], header[studies[0]], is_alone=is_alone)
    labels = [f"{c} ({k + 1})" if header.count(c) > 1 or not c else c for k, c in enumerate(header)]
    return Preview(
        format=detection.format,
        header=tuple(header),
        columns=detection.columns,
        guessed=detection.guessed,
        rows=cells.head(20).astype(str).set_axis(labels, axis=1),
        problems=find_problems(detection, described),
        header_line=found,
        packed=packed,
        counts=counts,
        other_effects=tuple(column.name for column in detection.analyses if column.name not in in_use),
        n_candidates=sample_size_candidates(detection, described),
    )


def _without_study_names(
    described: list[Column], packed: Mapping[str, tuple[str, int]], cells: pd.DataFrame, studies: set[int]
) -> list[Column]:
    """Describe a GWAS-VCF's columns so that a study called B or N is not taken for an effect or a size."""
    for k, column in enumerate(described):
        if k in studies:
            described[k] = describe("", [])
        elif len(studies) > 1 and column.name in packed:
            key, study = packed[column.name]
            plain = describe(vcf.COLUMN_NAMES[key], cells[k].tolist())
            described[k] = replace(plain, name=column.name, qualifier=(str(study),))
    return described


def first_lines(start: Chunk) -> list[str]:
    """Return the lines of a table's first chunk in which its header is looked for."""
    return start.data.decode().split("\n", _SEARCHED_LINES)[:-1]
