"""Write LD references in the layouts of PRS-CS and LDpred2, from a panel's genotypes."""

import gzip
import struct
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
from scipy import sparse

from selftrain_core.arrays import Floats
from selftrain_core.gwas.io.reference import open_reference, standardised
from selftrain_core.gwas.io.source import PathLike
from selftrain_core.gwas.qc.blocks import edges_within, ld_blocks
from selftrain_core.gwas.steps import complete

Block = tuple[pd.DataFrame, Floats]  # the columns of a panel's variants with a frequency, and their LD


def blocks_of(panel: PathLike, joined: int | None = 2) -> Iterator[Block]:
    """The panel's LD in blocks, each of which joins this many of `tune`'s, or in whole chromosomes.

    As plink writes them, the correlations have six digits.
    """
    reference = complete(open_reference(panel))
    variants = reference.variants.assign(variant=reference.variants.index).sort_values(
        ["chromosome", "position"]
    )
    edges = set(edges_within(variants["chromosome"].to_numpy()).tolist())
    if joined:
        edges |= set([block.where.start for block in ld_blocks(reference, variants)][::joined])
    for index in np.split(np.arange(len(variants)), sorted(edges)[1:-1]):
        counts = reference.counts(variants["variant"].to_numpy()[index])
        x = standardised(counts)
        yield variants.iloc[index].assign(frequency=counts.mean(axis=0) / 2), (x.T @ x / len(x)).round(6)


def changed(blocks: Iterable[Block], change: Callable[[Floats], Floats]) -> Iterator[Block]:
    return ((variants, change(correlation)) for variants, correlation in blocks)


def windowed(correlation: Floats, width: int) -> Floats:
    """Zero for the pairs that are more than `width` variants apart."""
    return np.triu(np.tril(correlation, width), -width)


def _by_chromosome(blocks: Iterable[Block]) -> Iterator[tuple[int, Iterator[Block]]]:
    return groupby(blocks, lambda block: int(block[0]["chromosome"].iloc[0]))


def write_prscs(folder: Path, blocks: Iterable[Block]) -> Path:
    """The blocks must be in the order of the chromosomes. As in the published files, one is empty."""
    folder.mkdir(parents=True, exist_ok=True)
    for earlier in folder.glob("ldblk_1kg_chr*.hdf5"):
        earlier.unlink()
    maps = []
    for number, own in _by_chromosome(blocks):
        with h5py.File(folder / f"ldblk_1kg_chr{number}.hdf5", "w") as file:
            file["blk_1/ldblk"], file["blk_1/snplist"] = [], []
            for k, (variants, correlation) in enumerate(own, 2):
                file[f"blk_{k}/ldblk"] = correlation
                file[f"blk_{k}/snplist"] = np.array(variants["id"].tolist(), "S")
                maps.append(variants)
    names = {"chromosome": "CHR", "id": "SNP", "position": "BP", "a1": "A1", "a2": "A2", "frequency": "MAF"}
    pd.concat(maps)[list(names)].rename(columns=names).to_csv(
        folder / "snpinfo_1kg_hm3", sep="\t", index=False
    )
    return folder


def write_ldpred2(folder: Path, blocks: Iterable[Block]) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    maps = []
    for number, own in _by_chromosome(blocks):
        rows, entries, counts, size = [], [], [], 0
        for variants, correlation in own:
            upper = sparse.csc_array(np.triu(correlation))
            rows.append(upper.indices + size)
            entries.append(upper.data)
            counts.append(np.diff(upper.indptr))
            maps.append(variants)
            size += len(variants)
        slots = {"i": np.concatenate(rows), "p": np.append(0, np.concatenate(counts).cumsum())}
        more = {
            "Dim": np.array([size, size]),
            "x": np.concatenate(entries),
            "uplo": ["U"],
            "class": ["dsCMatrix"],
        }
        write_rds(folder / f"LD_with_blocks_chr{number}.rds", None, slots | more)
    names = {
        "chromosome": "chr",
        "position": "pos",
        "a2": "a0",
        "a1": "a1",
        "id": "rsid",
        "frequency": "af_UKBB",
    }
    write_map(folder / "map.rds", pd.concat(maps)[list(names)].rename(columns=names))
    return folder


def write_map(path: Path, table: pd.DataFrame) -> None:
    columns = [cells.to_numpy() if cells.dtype.kind in "if" else cells.tolist() for _, cells in table.items()]
    write_rds(path, tuple(columns), {"names": list(table), "class": ["data.frame"]})


def write_rds(path: Path, value: tuple[Any, ...] | None, attributes: Mapping[str, Any]) -> None:
    """Write a list, or with None an S4 object, in version 2 of R's serialisation. rdata writes no S4."""

    def integers(*numbers: int) -> bytes:
        return struct.pack(f">{len(numbers)}i", *numbers)

    def text(string: str) -> bytes:
        return integers(0x40009, len(string)) + string.encode("ascii")

    def vector(items: list[str] | np.ndarray) -> bytes:
        if isinstance(items, list):
            return integers(16, len(items)) + b"".join(map(text, items))
        kind, dtype = (14, ">f8") if items.dtype.kind == "f" else (13, ">i4")
        return integers(kind, len(items)) + items.astype(dtype).tobytes()

    with gzip.open(path, "wb", compresslevel=1) as file:
        file.write(b"X\n" + integers(2, 0x40202, 0x20300))
        file.write(integers(0x10319) if value is None else integers(0x313, len(value)))
        for column in value or ():
            file.write(vector(column))
        for name, items in attributes.items():
            file.write(integers(0x402, 1) + text(name) + vector(items))
        file.write(integers(254))
