"""Read a Parquet file in batches as tab-separated text, so that it passes the same checks as any table."""

from collections.abc import Iterator
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from .. import limits
from ..errors import InputError, printable, quoted
from .containers import check_expansion
from .names import describe

MAGIC = b"PAR1"

_CELLS_PER_BATCH = 200_000
_MAX_CELL_LENGTH = 1000  # longer text is cut: it is an annotation, or an allele that no panel has
_MAX_LIST_ITEMS = 100  # longer lists are cut too
# What the columns of a row group may hold together beyond the limits, so that a few long cells do no harm.
_SPARE_BYTES = 64_000_000
_SPARE_ITEMS = 1_000_000


def parquet_text(file: BinaryIO, name: str, size_on_disk: int) -> Iterator[tuple[bytes, float]]:
    """Yield whole lines of text, the header first, each time with the share of the rows read so far."""
    from pyarrow import parquet

    metadata = parquet.read_metadata(file)
    if metadata.num_rows > limits.MAX_ROWS:
        raise InputError(
            f"{name} has {metadata.num_rows:,} rows, and the limit is {limits.MAX_ROWS:,}. "
            "Keep only the variants that are in the panel."
        )
    # Text stays dictionary-encoded until it is cut, or one long value could be copied into every row.
    columns = [metadata.schema.column(k) for k in range(metadata.num_columns)]
    text_columns = [column.path for column in columns if column.physical_type == "BYTE_ARRAY"]
    reader = parquet.ParquetFile(file, read_dictionary=text_columns, buffer_size=2**20, pre_buffer=False)
    readable = _readable_columns(metadata, [path[0] for path in reader.reader.column_paths], name)
    _check_encodings(metadata, name)
    unpacked = sum(metadata.row_group(k).total_byte_size for k in range(metadata.num_row_groups))
    check_expansion(name, unpacked, size_on_disk)
    done, rows = 0, _CELLS_PER_BATCH // max(len(columns), 1) + 1
    for batch in reader.iter_batches(rows, columns=readable, use_threads=False):
        table = pa.Table.from_batches([batch]).flatten()
        cells = pa.table([_as_cells(column.combine_chunks()) for column in table.columns], table.column_names)
        text = pa.BufferOutputStream()
        if not done:
            text.write(("\t".join(map(printable, table.column_names)) + "\n").encode())
        csv.write_csv(cells, text, csv.WriteOptions(include_header=False, delimiter="\t", batch_size=2**14))
        done += len(batch)
        if done:
            yield text.getvalue().to_pybytes(), done / max(metadata.num_rows, done)


def _check_encodings(metadata: Any, name: str) -> None:
    """Refuse text that Arrow cannot read as a dictionary, since its error would pass for damage."""
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        for stored in map(group.column, range(group.num_columns)):
            if stored.physical_type == "BYTE_ARRAY" and any("DELTA" in kind for kind in stored.encodings):
                raise InputError(
                    f"{name} stores the text of column {quoted(stored.path_in_schema)} in a delta encoding, "
                    "which is not read. Save it with Parquet's default encodings, or as tab-separated text."
                )


def _readable_columns(metadata: Any, fields: list[str], name: str) -> list[str] | None:
    """Return the columns to read, or None for all. `fields` has the column that each stored one belongs to.

    A cell can only be read whole, so a column whose stated size allows a huge cell is not read at all.
    Usually that is an annotation. If its name says that it holds IDs or alleles, the file is refused.
    """
    groups = [metadata.row_group(k) for k in range(metadata.num_row_groups)]
    oversized = [
        field for k, field in enumerate(fields) if any(_is_oversized(g, k, metadata) for g in groups)
    ]
    for field in oversized:
        column = describe(field, [])
        if column.role in ("id", "allele") and not column.qualifier:
            raise InputError(
                f"{name} has cells in column {quoted(field)} that are too large to read: the limit is "
                f"{limits.MAX_PARQUET_CELL_BYTES} bytes or {limits.MAX_PARQUET_CELL_ITEMS} list items on "
                "average. Remove the rows with such cells, or the column if it is not needed."
            )
    return [field for field in dict.fromkeys(fields) if field not in oversized] if oversized else None


def _is_oversized(group: Any, index: int, metadata: Any) -> bool:
    """Whether a column of this row group is past a limit. A value of fixed width is copied into each row."""
    stored, width = group.column(index), metadata.schema.column(index).length
    size = max(stored.total_uncompressed_size, width * stored.num_values)
    return bool(
        size > limits.MAX_PARQUET_CELL_BYTES * group.num_rows + _SPARE_BYTES / group.num_columns
        or stored.num_values
        > limits.MAX_PARQUET_CELL_ITEMS * group.num_rows + _SPARE_ITEMS / group.num_columns
    )


def _as_cells(column: pa.Array) -> pa.Array:
    """Convert a column to numbers or to short text on one line. A list is joined with commas."""
    kind = column.type
    if pa.types.is_dictionary(kind):
        used = column.indices.dictionary_encode()  # the dictionary may be that of a million rows
        return _as_cells(column.dictionary.take(used.dictionary)).take(used.indices)
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return column
    if pa.types.is_list(kind) or pa.types.is_large_list(kind):
        column = pc.list_slice(column, 0, _MAX_LIST_ITEMS)
        items = _as_cells(column.values).cast(pa.string())
        return pc.binary_join(pa.LargeListArray.from_arrays(column.offsets, items), ",")
    try:
        text = pc.utf8_slice_codeunits(column.cast(pa.string()), 0, _MAX_CELL_LENGTH)
    except (
        pa.ArrowInvalid,
        pa.ArrowNotImplementedError,
    ):  # a nested or binary annotation, which no role can use
        return pa.nulls(len(column), pa.string())
    return pc.replace_substring_regex(text, r"[\x00-\x1f]", " ")
