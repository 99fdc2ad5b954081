"""A file past a limit is refused after its first chunk, and not after reading it all."""

import errno
import gzip

import pyarrow as pa
import pytest

from selftrain_core.gwas import limits
from selftrain_core.gwas.errors import InputError
from selftrain_core.gwas.io import text as text_module
from selftrain_core.gwas.io.table import Table
from selftrain_core.gwas.io.text import Chunk, read_chunks
from tests.gwas.studies import assert_same_statistics, text

# A pool must outlive every array that it allocated.
COUNTING_POOL = pa.proxy_memory_pool(pa.default_memory_pool())


def test_twenty_million_rows_of_a_wide_format_are_within_the_limits():
    assert limits.MAX_ROWS > 20_000_000
    assert limits.MAX_TEXT_BYTES > 20_000_000 * 500


@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["plain", "gzipped"])
@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MAX_ROWS", 10_000, "rows, and the limit is 10,000"),
        ("MAX_TEXT_BYTES", 10**6, "the limit is 0.001 GB"),
    ],
)
def test_the_first_chunk_shows_that_a_file_is_too_large(study, monkeypatch, pack, limit, value, message):
    table = study.table.sample(40_000, replace=True, random_state=0)
    path = study.save(pack(text(table).encode()))
    first = next(read_chunks(path, "gwas.txt", 500_000))
    assert len(first.data) < 10**6 and first.data.count(b"\n") < 10_000
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=message):
        next(read_chunks(path, "gwas.txt", 500_000))


def test_a_file_at_the_row_limit_is_read_and_one_more_row_is_not(study, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 401)  # with the header
    assert study.tune().readings[0].rows == 400
    monkeypatch.setattr(limits, "MAX_ROWS", 400)
    with pytest.raises(InputError, match="Keep only the variants that are in the panel"):
        study.tune()


def test_a_file_that_is_mostly_air_is_refused(study):
    header, row, *_ = text(study.table).splitlines(keepends=True)
    with pytest.raises(InputError, match="grows more than 200 times"):
        study.tune(gzip.compress((header + row * 200_000).encode()))


def test_blank_lines_take_no_memory_in_the_parser():
    table, usual = Table("gwas.txt", "\t", 3, {"id": 0, "p": 2}), pa.default_memory_pool()
    pa.set_memory_pool(COUNTING_POOL)
    try:
        cells, _ = table.cells(Chunk(b"rs1\tA\t0.5\n" + b"\n" * 10**6, 0, 1.0))
    finally:
        pa.set_memory_pool(usual)
    assert cells.to_numpy().tolist() == [["rs1", "0.5"]]
    assert 0 < COUNTING_POOL.max_memory() < 5 * 10**6


def test_short_lines_come_in_small_chunks_and_keep_their_numbers(study, unchanged, monkeypatch):
    monkeypatch.setattr(text_module, "CHUNK_LINES", 300)
    content = text(study.table) + "##\n \n\n" * 200
    chunks = list(read_chunks(study.save(content + "end"), "gwas.txt"))
    assert [(c.lines_before, c.starts_table, c.unterminated) for c in chunks] == [
        (0, True, False),
        (300, False, False),
        (600, False, False),
        (900, False, True),
    ]
    assert_same_statistics(study.check(content), unchanged)
    with pytest.raises(InputError, match="line 1,002 has 2 cells"):
        study.check(content + "a\tb\n")


@pytest.mark.parametrize(
    "error",
    [
        pa.ArrowMemoryError("malloc of size 64 failed"),
        OSError(errno.ENOMEM, "Cannot allocate memory"),
        OSError("ZSTD decompress failed: Allocation error : not enough memory"),
    ],
)
def test_running_out_of_memory_is_not_called_damage(study, monkeypatch, error):
    def fails(*_):
        raise error

    monkeypatch.setattr(gzip.GzipFile, "read", fails)
    with pytest.raises(MemoryError, match=r"not enough memory to read gwas\.txt"):
        study.tune(gzip.compress(text(study.table).encode()))


def test_an_endless_line_is_refused(study):
    with pytest.raises(InputError, match="a line of more than 1,000,000 characters"):
        study.tune("SNP " * 600_000)


def test_too_few_variants(study):
    with pytest.raises(InputError, match="at least 100"):
        study.tune(study.table[:99])


def test_too_many_panel_variants(study, monkeypatch):
    monkeypatch.setattr(limits, "MAX_PANEL_VARIANTS", 399)
    with pytest.raises(InputError, match="more than 399 variants"):
        study.tune()


def test_a_large_panel_is_sampled(study, monkeypatch):
    monkeypatch.setattr(limits, "MAX_PEOPLE_USED", 240)
    assert "A random 240 of the panel's people were used." in study.tune().readings[0].notes
