"""GWAS-VCF, whose statistics are packed into one cell for each study, in the order that FORMAT gives."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from .table import split_line

ID_INDEX, INFO_INDEX, FORMAT_INDEX = 2, 7, 8
TEXT = pd.ArrowDtype(pa.large_string())

# The name of the column that each FORMAT key is shown as. NS and NE are those of bcftools +munge.
COLUMN_NAMES = {
    "ES": "beta",
    "SE": "se",
    "LP": "neg_log10_p",
    "EZ": "z",
    "AF": "alt_frequency",
    "SI": "imputation_info",
    "SS": "n",
    "NS": "n_samples",
    "NE": "n_eff",
    "NC": "n_cases",
}


def packed_columns(header: Sequence[str], lines: Sequence[str], separator: str) -> dict[str, tuple[str, int]]:
    """Name a column for each study and each key in use, and map it to the key and the study's index."""
    rows = (split_line(line, separator) for line in lines)
    keys = {key for row in rows if len(row) > FORMAT_INDEX for key in row[FORMAT_INDEX].split(":")}
    studies = [k for k in range(FORMAT_INDEX + 1, len(header)) if header[k]]
    return {
        name + (f"_{header[study]}" if len(studies) > 1 else ""): (key, study)
        for study in studies
        for key, name in COLUMN_NAMES.items()
        if key in keys
    }


def unpack(formats: pd.Series, packed: pd.Series, key: str) -> pd.Series:
    """Return each row's value for the key. It is empty where the row has none, or has several ALTs."""
    codes, layouts = pd.factorize(formats)
    places = np.array([keys.index(key) if key in (keys := text.split(":")) else -1 for text in layouts], int)[
        codes
    ]
    parts = pc.split_pattern(pa.chunked_array(pa.array(packed)).combine_chunks(), ":")
    offsets = parts.offsets.to_numpy()
    absent = (places < 0) | (places >= np.diff(offsets))
    found = parts.values.take(pa.array(offsets[:-1] + places, mask=absent)).fill_null("")
    values = pd.Series(found, index=packed.index, dtype=packed.dtype)
    return values.mask(values.str.contains(",", regex=False), "")


def with_rsids(ids: pd.Series, info: pd.Series) -> pd.Series:
    """Return the rsID in INFO, where version 1.1 of the specification has it, or else the row's own ID."""
    rsids = info.str.extract(r"(?:^|;)RSID=(?P<rsid>[^;.][^;]*)")["rsid"]
    return rsids.mask(rsids.isna() | ids.str.match(r"rs\d"), ids)


def stated_counts(preamble: Sequence[str], study: str, *, is_alone: bool) -> tuple[int, int] | None:
    """Return the cases and controls in a study's ##trait or ##SAMPLE line, with 0 for what it lacks.

    `study` is the name of its column. If that `is_alone` in the file, its line may have another ID.
    """
    lines = [
        {key: value.strip('"') for key, value in re.findall(r'(\w+)=("[^"]*"|[^,<>]*)', found[1])}
        for line in preamble
        if (found := re.match(r"(?i)##(?:trait|sample)=<(.*)", line))
    ]
    own = [fields for fields in lines if fields.get("ID") == study]
    stated = {counts for fields in own or lines * is_alone if (counts := _counts(fields))}
    return stated.pop() if len(stated) == 1 else None


def _counts(fields: Mapping[str, str]) -> tuple[int, int] | None:
    cases, controls, total = (
        round(float(text)) if re.fullmatch(r"\d{1,9}(\.\d*)?([eE]\+?0?\d)?", text) else 0
        for text in (fields.get(f"Total{kind}", "") for kind in ("Cases", "Controls", "Samples"))
    )
    controls = max(controls or total - cases, 0)
    return (cases, controls) if cases or controls else None
