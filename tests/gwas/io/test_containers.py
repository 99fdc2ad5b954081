"""Compressed files, archives and Parquet give the plain file's statistics, within the same limits."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import numpy as np
import pyarrow as pa
import pytest
from pyarrow import parquet

from selftrain_core.gwas import limits
from selftrain_core.gwas.errors import InputError
from selftrain_core.gwas.io import preview
from tests.gwas.studies import assert_same_statistics, text

EXTRAS = {"README.txt": b"Columns 1 to 10\n" * 200, "notes.txt": b"On 2 cohorts.\n", "__MACOSX/._a": b"\0\1"}


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w:gz") as archive:
        for name, data in members.items():
            (member := tarfile.TarInfo(name)).size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return content.getvalue()


def zstd(data):
    """Two frames, as parallel compressors write."""
    return b"".join(pa.compress(part, "zstd", asbytes=True) for part in (data[:999], data[999:]))


def as_parquet(table):
    parquet.write_table(pa.table(table), content := io.BytesIO())
    return content.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "gzip twice": lambda data: gzip.compress(gzip.compress(data)),
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": zstd,
    "zip": lambda data: zipped(EXTRAS | {"results/gwas.txt": data}),
    "zip of gzip": lambda data: zipped({"gwas.txt.gz": gzip.compress(data)} | EXTRAS),
    "tar.gz": lambda data: tarred(EXTRAS | {"gwas.txt": data, "plot.png": b"\x89PNG"}),
}


@pytest.mark.parametrize("kind", PACKERS)
def test_a_packed_file_is_read_whole_or_refused(study, unchanged, monkeypatch, kind):
    content = PACKERS[kind](text(study.table).encode())
    assert_same_statistics(study.check(content), unchanged)
    for damaged in (content[:-5], content[: len(content) // 2]):
        with pytest.raises(InputError, match="truncated or damaged"):
            study.check(damaged)
    monkeypatch.setattr(limits, "MAX_ROWS", 399)
    with pytest.raises(InputError, match="the limit is 399"):
        study.check(content)


@pytest.mark.parametrize("kind", ["xz", "zstd", "zip", "tar.gz"])
def test_a_file_that_expands_too_much_is_refused(study, kind):
    header, row, *_ = text(study.table).encode().splitlines(keepends=True)
    with pytest.raises(InputError, match="grows more than 200 times"):
        study.check(PACKERS[kind](header + row * 100_000))


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive_may_have_a_table_for_each_chromosome_but_not_two_studies(study, unchanged, pack):
    first, second = (("A title\n" + text(rows)).encode() for _, rows in study.table.groupby("CHR"))
    population = study.check(pack({"bmi.chr1.txt": first, "bmi.chr2.txt": second}))
    assert population.ledger.rows == 400
    assert_same_statistics(population, unchanged)
    with pytest.raises(InputError, match=r"several tables, such as 'trait_1\.txt', 'trait_2\.txt'"):
        study.check(pack({"trait_1.txt": first, "trait_2.txt": second}))
    with pytest.raises(InputError, match="different headers"):
        study.check(pack({"chr1": first, "chr2": second.replace(b"A1\tA2", b"A2\tA1")}))
    with pytest.raises(InputError, match="no text table"):
        study.check(pack(EXTRAS))


def test_containers_that_are_not_read_are_named(study):
    data = text(study.table).encode()
    for content, cause in [
        (zipped({"[Content_Types].xml": b"", "xl/sheet1.xml": data}), "Excel workbook"),
        (zipped({"gwas.txt": data}, zipfile.ZIP_BZIP2), "without Deflate"),
        (gzip.compress(as_parquet(study.table)), "Decompress it first"),
        (gzip.compress(gzip.compress(PACKERS["gzip twice"](data))), "packed more than 3 times"),
    ]:
        with pytest.raises(InputError, match=cause):
            study.check(content)


def test_parquet(study, unchanged, monkeypatch):
    table = study.table.astype({"BETA": np.float32, "A1": "category"}).assign(P=None, gene='a "b"\tc\n' * 999)
    content = as_parquet(table)
    assert_same_statistics(study.check(content), unchanged)
    with pytest.raises(InputError, match="truncated or damaged"):
        study.check(content[:-20])
    monkeypatch.setattr(limits, "MAX_ROWS", 399)
    with pytest.raises(InputError, match="has 400 rows, and the limit is 399"):
        study.check(content)


def test_parquet_with_the_nested_columns_of_hail(study, unchanged):
    t = study.table
    locus = [{"contig": f"chr{c}", "position": p} for c, p in zip(t["CHR"], t["POS"], strict=True)]
    table = {"locus": locus, "alleles": t[["A2", "A1"]].to_numpy().tolist(), "fit": [[{"a": 1}]] * 400}
    table |= {"n": t["N"], "beta": t["BETA"], "standard_error": t["SE"]}
    assert_same_statistics(study.check(as_parquet(table)), unchanged)


OVERSIZED = {
    "list": lambda: pa.array([[0] * 200_000] + [[0]] * 399),
    "nested text": lambda: pa.array([{"genes": ["a"] * 200_000, "n": 1}] + [None] * 399),
    "text": lambda: pa.array([np.random.default_rng(0).bytes(100_000).hex() + "a" * 7_000_000] + ["a"] * 399),
    "fixed width": lambda: pa.array([b"a" * 20_000] * 400, pa.binary(20_000)),
}


@pytest.mark.parametrize("kind", OVERSIZED)
def test_a_parquet_column_that_may_hold_a_huge_cell_is_never_read(study, unchanged, kind):
    table, cells = pa.table(study.table), OVERSIZED[kind]()
    content = as_parquet(table.append_column("gene_id", cells))
    assert preview(study.save(content)).header == tuple(study.table)
    assert_same_statistics(study.check(content), unchanged)
    for name in ("SNP", "A1"):
        with pytest.raises(InputError, match=f"cells in column '{name}' that are too large"):
            study.check(as_parquet(table.drop_columns(name).append_column(name, cells)))


def test_parquet_text_in_a_delta_encoding_is_not_called_damage(study):
    encoding = {"use_dictionary": False, "column_encoding": {"SNP": "DELTA_BYTE_ARRAY"}}
    parquet.write_table(pa.table(study.table), content := io.BytesIO(), **encoding)
    with pytest.raises(InputError, match="column 'SNP' in a delta encoding"):
        study.check(content.getvalue())
