"""The references of LDpred2: a sparse correlation matrix for each chromosome, and a map, as .rds files."""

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
from ..scratch import Scratch
from ..vcf import TEXT
from .folders import find_matrix_files
from .matrices import Matrix, Release

_PEOPLE = 362_320  # the Europeans of UK Biobank behind both releases
_PUBLISHED_NAMES = {"map_hm3_plus.rds", "map_hm3_ldpred2.rds", "ldref_hm3_plus"}
_PUBLISHED_VARIANTS = (1_054_330, 1_444_196)  # HapMap3, whose map is just called map.rds, and HapMap3+
_COLUMNS = {
    "id": "rsid marker.id snp id",
    "chromosome": "chr chromosome",
    "position": "pos physical.pos",
    "a1": "a1 allele1",
    "a2": "a0 allele2",
    "frequency": "af_ukbb af freq frequency",
}
_ENTRIES_AT_ONCE = 4_000_000


def find(folder: Path, chosen: Path | None) -> Release | None:
    """The map is the file that was chosen, or the one map*.rds in the matrices' folder or else beside it."""
    if not (found := find_matrix_files(folder, ".rds", chosen)):
        return None
    pattern, files = found
    folder = next(iter(files.values())).parent
    maps = sorted(folder.glob("map*.rds")) or sorted(folder.parent.glob("map*.rds"))
    if chosen and chosen.is_file() and chosen not in files.values():
        maps = [chosen]
    if len(maps) != 1:
        has = f"several maps ({printable(', '.join(path.name for path in maps))})" if maps else "no map"
        raise InputError(
            f"{quoted(folder.name)} has {has} in it or beside it, and the matrices do not name their "
            "variants. Put the one that was published with them, such as map_hm3_plus.rds, into that folder."
        )
    name = printable(maps[0].name)

    def published(variants: pd.DataFrame) -> tuple[str, int] | None:
        is_known = {name, folder.name} & _PUBLISHED_NAMES or len(variants) in _PUBLISHED_VARIANTS
        return (
            ("LDpred2's UK Biobank reference", _PEOPLE) if is_known and variants.attrs["is_of_ukbb"] else None
        )

    read_map, read_matrix = partial(_read_map, maps[0], name), partial(_read_matrix, map_name=name)
    return Release(maps[0], files, pattern, read_map, read_matrix, published)


def _read_map(path: Path, name: str) -> pd.DataFrame:
    from .rds import read_rds

    content, attributes = read_rds(path, name)
    if "data.frame" not in attributes.get("class", []):
        raise InputError(f"{name} is not a data frame of variants. Use the map as it was published.")
    table = {column.lower(): cells for column, cells in zip(attributes["names"], content, strict=True)}
    columns = {}
    for role, names in _COLUMNS.items():
        known = [*names.split(), *(key for key in table if role == "frequency" and key.startswith("af_"))]
        if not (found := next((key for key in known if key in table), None)):
            raise InputError(
                f"{name} has no column {known[0].replace('ukbb', 'UKBB')}, and a map needs chr, pos, a0, a1, "
                "rsid and the frequency of a1. Use the map as it was published."
            )
        columns[role] = pd.Series(table[found])
    text = {
        role: columns[role].astype(str).astype(TEXT) for role in ("id", "chromosome", "position", "a1", "a2")
    }
    variants = pd.DataFrame(text).assign(
        chromosome=values.chromosomes(text["chromosome"]),
        position=values.positions(text["position"]),
        frequency=pd.to_numeric(columns["frequency"], errors="coerce"),
        **{a: pd.Series(values.alleles(text[a]), dtype=object) for a in ("a1", "a2")},
    )
    variants.attrs["is_of_ukbb"] = "af_ukbb" in table
    return variants


def _read_matrix(path: Path, variants: pd.DataFrame, map_name: str) -> Generator[Matrix, None, None]:
    from .rds import read_rds

    name = printable(path.name)
    with closing(Scratch()) as scratch:
        slots = read_rds(path, name, scratch)[1]
        kind = slots.get("class", ["plain R object"])[0]
        if kind not in ("dsCMatrix", "dgCMatrix") or not slots.keys() >= {"i", "p", "x", "Dim"}:
            raise InputError(
                f"{name} holds a {printable(kind)}, and LDpred2's LD is a sparse matrix of class dsCMatrix. "
                "Use the file as it was published, or as bigsnpr's snp_cor() gives it."
            )
        starts = slots["p"][:].astype(np.int64)
        problem = ""
        if slots["Dim"].tolist() != [len(variants)] * 2:
            problem = f"it has {len(variants):,} variants there, and the matrix has {slots['Dim'][0]:,}"
        elif not variants["position"].is_monotonic_increasing:
            problem = "its variants are not in the order of their positions, as those of the matrix are"
        if problem:
            raise InputError(
                f"{map_name} does not fit {name}: {problem}. Use the map that was published with the "
                "matrices, with all its rows in their order."
            )
        if len(starts) != len(variants) + 1 or not starts[-1] == len(slots["i"]) == len(slots["x"]):
            raise InputError(f"{name} is damaged: its entries do not fit its columns. Download it again.")
        read = partial(_read_part, starts, slots["i"], slots["x"], kind == "dsCMatrix")
        yield Matrix(name, variants.index.to_numpy(), read)


def _read_part(starts: Ints, rows: Any, entries: Any, is_triangle: bool, start: int, stop: int) -> Floats:
    """Expand compressed sparse columns, a few at a time since each may reach far outside the part."""
    size = stop - start
    part = np.zeros((size, size + 1), np.float32)  # the last column takes the entries that lie outside
    step = max(_ENTRIES_AT_ONCE // max(int(np.diff(starts[start : stop + 1]).max()), 1), 1)
    for first in range(start, stop, step):
        edges = starts[first : min(first + step, stop) + 1]
        stored = slice(edges[0], edges[-1])
        inside = np.minimum((rows[stored] - np.int32(start)).view(np.uint32), size)
        offsets = np.repeat((first - start + np.arange(len(edges) - 1)) * (size + 1), np.diff(edges))
        part.ravel()[offsets + inside] = entries[stored]
    square = part[:, :size]
    if is_triangle:
        square = square + square.T
        square[np.diag_indices(size)] /= 2
    return square
