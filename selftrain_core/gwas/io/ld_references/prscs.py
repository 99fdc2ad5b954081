"""The references of PRS-CS and PRS-CSx: HDF5 files of dense LD blocks, and a text map called snpinfo."""

import re
from collections.abc import Generator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ....arrays import Floats, Ints
from ...errors import InputError, printable, quoted
from .. import values
from ..header import find_header
from ..layout import first_lines
from ..table import Table
from ..text import read_chunks
from .damage import damage_refused
from .folders import find_matrix_files
from .matrices import Matrix, Release

# 1000 Genomes phase 3, and the UK Biobank samples that the authors of PRS-CSx assigned to each ancestry.
_PEOPLE = {
    "1kg": {"afr": 661, "amr": 347, "eas": 504, "eur": 503, "sas": 489},
    "ukbb": {"afr": 7507, "amr": 687, "eas": 2181, "eur": 375_120, "sas": 8412},
}
_SOURCES = {"1kg": "1000 Genomes", "ukbb": "UK Biobank"}
_COLUMNS = {"chromosome": "CHR", "id": "SNP", "position": "BP", "a1": "A1", "a2": "A2"}
_EXPECTED = "an HDF5 file whose groups blk_1, blk_2 and so on each have an ldblk and a snplist"
_MOST_UNMAPPED = 0.01  # of a chromosome's variants, in the map that PRS-CSx shares among its ancestries


def find(folder: Path, chosen: Path | None) -> Release | None:
    """The folder's own map is preferred to that of PRS-CSx, which lies beside the ancestries' folders."""
    if not (found := find_matrix_files(folder, ".hdf5", chosen)):
        return None
    pattern, files = found
    folder = next(iter(files.values())).parent
    source = next((key for key in _SOURCES if key in pattern.lower()), "")
    maps = [
        path
        for place, names in ((folder, "snpinfo*"), (folder.parent, "snpinfo_mult*"))
        for path in sorted(place.glob(names))
        if source in path.name or not any(key in path.name for key in _SOURCES)
    ]
    if not maps:
        raise InputError(
            f"{quoted(folder.name)} has no map of its variants: snpinfo_{source or '1kg'}_hm3 in it, or "
            f"snpinfo_mult_{source or '1kg'}_hm3 beside it. Unpack the whole download again."
        )
    map_file = chosen if chosen and chosen in maps else min(maps, key=lambda path: "mult" in path.name)
    ancestry, name = folder.name.rpartition("_")[2].lower(), printable(map_file.name)
    published = None
    if folder.name.lower() == f"ldblk_{source}_{ancestry}" and ancestry in _PEOPLE.get(source, {}):
        published = f"PRS-CS's {_SOURCES[source]} {ancestry.upper()} reference", _PEOPLE[source][ancestry]
    read_map = partial(_read_map, map_file, name, ancestry.upper())
    return Release(
        map_file, files, pattern, read_map, partial(_read_blocks, map_name=name), lambda _: published
    )


def _read_map(path: Path, name: str, ancestry: str) -> pd.DataFrame:
    """MAF and FRQ are the frequency of A1. FLP, the `sign`, is −1 where the blocks are for A2."""
    table, numbers, parts = _map_table(path, name, ancestry), values.NumberParser(name), []
    for chunk in read_chunks(path, name):
        cells = table.cells(chunk)[0].reset_index(drop=True)
        numbers.detect_decimal_mark([cells["frequency"]])
        part = cells.assign(
            chromosome=values.chromosomes(cells["chromosome"]),
            position=values.positions(cells["position"]),
            **{a: pd.Series(values.alleles(cells[a]), dtype=object) for a in ("a1", "a2")},
            **{c: numbers.real(cells[c], c) for c in ("frequency", "sign") if c in cells},
        )
        parts.append(part[part["frequency"] != 0] if "sign" in part else part)
    variants = pd.concat(parts, ignore_index=True)
    if "sign" in variants and not (variants["sign"].abs() == 1).all():
        raise InputError(
            f"{name} has an FLP_{ancestry} that is not 1 or −1. Use the map as it was published."
        )
    return variants


def _map_table(path: Path, name: str, ancestry: str) -> Table:
    with closing(read_chunks(path, name, 2**20)) as chunks:
        start = next(chunks, None)
    if start is None:
        raise InputError(f"{name} is empty. Download or copy it again.")
    header = find_header(first_lines(start), name)
    names = [column.upper().lstrip("#") for column in header.names]
    columns = _COLUMNS | {"frequency": "MAF"}
    if ancestries := [column[4:] for column in names if column.startswith("FRQ_")]:
        if ancestry not in ancestries:
            raise InputError(
                f"{name} describes the ancestries {printable(', '.join(ancestries))}, and the name of the "
                "blocks' folder ends in none of them. Keep its published name, such as ldblk_1kg_eur."
            )
        columns |= {"frequency": f"FRQ_{ancestry}", "sign": f"FLP_{ancestry}"}
    if absent := [column for column in columns.values() if column not in names]:
        raise InputError(f"{name} has no column {absent[0]}. Use the map as it was published.")
    wanted = {role: names.index(column) for role, column in columns.items()}
    return Table(name, header.separator, len(names), wanted, header.line + 1, strict=True)


def _read_blocks(path: Path, variants: pd.DataFrame, map_name: str) -> Generator[Matrix, None, None]:
    import h5py

    name = printable(path.name)
    with damage_refused(name, _EXPECTED), h5py.File(path, "r", locking=False) as file:
        keys = sorted((key for key in file if re.fullmatch(r"blk_\d+", key)), key=lambda key: int(key[4:]))
        blocks = {key: ids for key in keys if (ids := [_text(one) for one in np.ravel(file[key]["snplist"])])}
        at = _places([one for ids in blocks.values() for one in ids], variants, name, map_name)
        rows = np.append(variants.index.to_numpy(), -1)[at]
        signs = np.append(variants["sign"] if "sign" in variants else np.ones(len(variants)), 1)[at]
        start = 0
        for key, ids in blocks.items():
            own, data = slice(start, start := start + len(ids)), file[key]["ldblk"]
            if data.shape != (len(ids), len(ids)) and (data.size, len(ids)) != (1, 1):
                raise InputError(
                    f"{printable(key)} of {name} lists {len(ids):,} variants and has a matrix of shape "
                    f"{data.shape}. The file is damaged: download it again."
                )
            yield Matrix(f"{key} of {name}", rows[own], partial(_read_part, data, signs[own], name))


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _places(listed: list[str], variants: pd.DataFrame, name: str, map_name: str) -> Ints:
    """Find the blocks' variants among the map's for their chromosome, and refuse a map that does not fit."""
    mapped = variants["id"].tolist()
    if listed == mapped:
        return np.arange(len(listed))
    place = {variant: k for k, variant in enumerate(mapped)}
    at = np.array([place.get(variant, -1) for variant in listed], int)
    uses = np.bincount(at[at >= 0], minlength=len(mapped))
    if (at < 0).sum() > _MOST_UNMAPPED * len(at) * ("sign" in variants):
        problem = (
            f"it lacks {(at < 0).sum():,} of that file's variants, such as {quoted(listed[at.argmin()])}"
        )
    elif (odd := uses != 1).any():
        problem = f"{odd.sum():,} of its variants are not in exactly one block, such as "
        problem += quoted(mapped[odd.argmax()])
    else:
        return at
    raise InputError(
        f"{map_name} does not fit {name}: {problem}. One of them is truncated or from another reference: "
        "unpack the whole download again."
    )


def _read_part(data: Any, signs: Floats, name: str, start: int, stop: int) -> Floats:
    with damage_refused(name, _EXPECTED):
        part = np.array(data[start:stop, start:stop] if data.ndim == 2 else data, np.float32, ndmin=2)
    if (signs < 0).any():
        part *= signs[start:stop]
        part *= signs[start:stop, None]
    return part
