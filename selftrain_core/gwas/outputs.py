"""The weights and the tuning table as bytes, and writing a set of files safely."""

import os
import re
import tempfile
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from .errors import InputError, printable
from .result import Tuned

_BREAKS = r"[\x00-\x1f\",;]"  # each could start a new cell or row in a spreadsheet


def weights_tsv(result: Tuned) -> bytes:
    """A PGS Catalog scoring file, format 2.0."""
    target = result.readings[0]
    facts = {
        "format_version": "2.0",
        "pgs_name": "selftrain",
        "weight_type": "beta",
        "genome_build": "NR",
        "variants_number": len(result.weights),
        "model": result.model,
        "sumstats": " and ".join(one.sumstats for one in result.readings),
        "positions_from": target.panel,
        "seed": result.seed,
    }
    header = "".join(f"#{key}={re.sub(_BREAKS, '', str(value))}\n" for key, value in facts.items())
    table = result.weights
    cells = [_as_text(table["rsID"]), table["chr_name"], table["chr_position"]]
    cells += [_as_text(table["effect_allele"]), _as_text(table["other_allele"]), table["effect_weight"]]
    rows = map("{}\t{}\t{}\t{}\t{}\t{:.7g}\n".format, *(column.tolist() for column in cells))
    return "".join(["###PGS CATALOG SCORING FILE\n", header, "\t".join(table.columns), "\n", *rows]).encode()


def _as_text(cells: pd.Series) -> pd.Series:
    """Cells that a spreadsheet will not run, nor a reader take for a comment. Real IDs are unchanged."""
    cells = cells.str.replace(r"[\x00-\x20\"]", "_", regex=True)
    cells = cells.str.replace(r"([,;])([=+\-@])", r"\1'\2", regex=True)
    return cells.where(~cells.str.match(r"[=+\-@#]."), "'" + cells)


def tuning_csv(result: Tuned) -> bytes:
    """Every candidate. It holds no text of the user's. The byte-order mark lets Excel read θ and λ."""
    return result.to_frame().to_csv(index=False, float_format="%.6g", lineterminator="\n").encode("utf-8-sig")


def check_folder(folder: Path, names: Iterable[str], *, overwrite: bool) -> None:
    """Refuse, before any work, a folder that cannot take these files. Nothing is created."""
    shown = printable(str(folder))
    try:
        for name in names:
            if (folder / name).is_dir():
                raise InputError(f"{shown} has a folder called {name}. Move it, or choose another folder.")
            if not overwrite and os.path.lexists(folder / name):
                raise InputError(
                    f"{shown} already holds {name}. Choose another folder, or ask to overwrite it "
                    "(--overwrite)."
                )
        nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(f"Cannot write to {shown}: {error.strerror}. Choose another folder.") from None


def write_files(folder: Path, files: Mapping[str, bytes], *, overwrite: bool) -> None:
    """Write all under temporary names and then rename them, so that no file is ever seen half written."""
    check_folder(folder, files, overwrite=overwrite)
    drafts = {name: folder / f".{name}.{uuid.uuid4().hex}.part" for name in files}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            for name, draft in drafts.items():
                with draft.open("xb") as file:
                    file.write(files[name])
                    file.flush()
                    os.fsync(file.fileno())
            check_folder(folder, files, overwrite=overwrite)
            for name, draft in drafts.items():
                draft.replace(folder / name)
        finally:
            for draft in drafts.values():
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write to {printable(str(folder))}: {error.strerror}. Make room, or choose another "
            "folder."
        ) from None
