"""Read PLINK's lists of people (.fam and .psam) and of variants (.bim and .pvar)."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from ..errors import InputError, quoted
from . import values
from .table import Table, is_comment, split_line
from .text import Chunk, read_chunks

# For each field, its index in a file without a header, and its name in a file with one. a1 is counted.
_PERSON_FIELDS = {"person": (1, "IID")}
_VARIANT_FIELDS = {"chromosome": (0, "CHROM"), "id": (1, "ID"), "position": (3, "POS")}
_VARIANT_FIELDS |= {"a1": (4, "ALT"), "a2": (5, "REF")}
_CENTIMORGANS = 2
_HEADER_STARTS = ("#CHROM", "#FID", "#IID")


def read_people(path: Path, name: str) -> list[str]:
    """Return the individual IDs of a .fam or .psam file, in order."""
    people = [person for cells, _ in _read(path, name, _PERSON_FIELDS) for person in cells["person"].tolist()]
    return people[1:] if people and people[0].upper() == "IID" else people


def read_variants(path: Path, name: str) -> Iterator[tuple[pd.DataFrame, float]]:
    """Yield a .bim or .pvar in chunks of id, chromosome, position, a1 and a2, with the share read so far."""
    for cells, share in _read(path, name, _VARIANT_FIELDS):
        position = values.positions(cells["position"])
        wrong = cells["position"][position == 0]
        wrong = wrong[~wrong.str.fullmatch(r"0|-\d+")]
        if len(wrong):
            raise InputError(
                f"{name} has {quoted(wrong.iloc[0])} where a position in base pairs belongs. In a .bim that "
                "is the fourth column, and there is no header: use the file as PLINK wrote it."
            )
        # An ID with bytes that are not UTF-8 cannot be written back as it was, so it counts as missing.
        ids = cells["id"].mask(cells["id"].str.contains("\ufffd", regex=False), ".")
        variants = {
            "id": ids.array,
            "chromosome": values.chromosomes(cells["chromosome"]),
            "position": position,
            "a1": pd.Series(values.alleles(cells["a1"]), dtype=object),
            "a2": pd.Series(values.alleles(cells["a2"]), dtype=object),
        }
        yield pd.DataFrame(variants), share


def _read(
    path: Path, name: str, fields: Mapping[str, tuple[int, str]]
) -> Iterator[tuple[pd.DataFrame, float]]:
    table = None
    for chunk in read_chunks(path, name):
        table = table or _table(chunk, name, fields)
        cells = table.cells(chunk)[0]
        yield cells[list(fields)], chunk.share
    if table is None:
        raise InputError(f"{name} is empty. Copy it again.")


def _table(start: Chunk, name: str, fields: Mapping[str, tuple[int, str]]) -> Table:
    """Find the separator and the fields. No line may be skipped, since each stands for genotypes."""
    lines = start.data[:2_000_000].decode(errors="replace").split("\n")
    header = next((line for line in lines if line.lstrip('" ').upper().startswith(_HEADER_STARTS)), None)
    rows = [line for line in lines[:10_000] if line.strip() and not is_comment(line)][:20]
    if header:
        separator = next((s for s in "\t;," if s in header.strip()), " ")
        names = [cell.lstrip("#").upper() for cell in split_line(header, separator)]
        if absent := [field for _, field in fields.values() if field not in names]:
            raise InputError(f"{name} has no column {absent[0]}. Use the file as PLINK wrote it.")
        wanted = {role: names.index(field) for role, (_, field) in fields.items()}
        return Table(name, separator, len(names), wanted, lines.index(header) + 1, strict=True)
    widths = {s: next((n for row in rows if (n := len(split_line(row, s))) > 1), 1) for s in " \t;,"}
    separator = min(widths, key=lambda s: (widths[s] < 5, widths[s] == 1, abs(widths[s] - 6), -widths[s]))
    if rows and widths[separator] == 1:
        raise InputError(
            f"{name} starts with {quoted(rows[0])}, which is one cell, and it needs six columns. "
            "Remove any quotation marks around whole lines, or use the file as PLINK wrote it."
        )
    wanted = {"first": 0} | {role: index for role, (index, _) in fields.items()}
    if widths[separator] == 5 and "position" in fields:
        _check_lacks_centimorgans(split_line(rows[0], separator), name)
        wanted = {role: index - (index > _CENTIMORGANS) for role, index in wanted.items()}
        return Table(name, separator, 5, wanted, strict=True)
    return Table(name, separator, max(widths[separator], 6), wanted, strict=True)


def _check_lacks_centimorgans(cells: list[str], name: str) -> None:
    """plink2 reads a .bim of five columns as one without centimorgans. One without an allele is refused."""
    if cells[3].isdigit() and int(cells[3]) > 4:  # alleles may be written as 0 to 4
        raise InputError(
            f"{name} has five columns, and {quoted(cells[3])} where an allele belongs. Only the third "
            "column, the centimorgans, may be left out: use the file as PLINK wrote it."
        )
