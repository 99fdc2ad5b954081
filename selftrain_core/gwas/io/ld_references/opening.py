"""Open a panel of any kind: PLINK genotypes, or an LD reference with the number of people behind it."""

import os
import re
from pathlib import Path

import numpy as np

from ....progress import Steps, finished, part, working
from ... import limits
from ...errors import InputError, printable, quoted
from ..filesets import has_any_file, panel_prefix
from ..reference import Reference, check_placed, open_reference
from . import ldpred2, prscs
from .matrices import LDReference, Release

_FILE_OF_A_REFERENCE = re.compile(r"(?i)\.(rds|hdf5)$|^snpinfo_")


def open_panel(
    path: str | os.PathLike[str], name: str | None = None, seed: int = 0, people: int | None = None
) -> Steps[Reference]:
    """Read a panel's variants. `people` is the size of an LD reference, whose matrices are not read yet."""
    name = printable(name or panel_prefix(path).name)
    release = _find_release(Path(path), name)
    if release is None:
        reference = yield from part(open_reference(path, name, seed))
        if people not in (None, reference.n_people):
            raise InputError(
                f"{name} has the genotypes of {reference.n_people:,} people, and its size was given as "
                f"{people:,}. Give a size only for an LD reference (--panel-people file)."
            )
        yield finished(reference)
        return
    yield working(f"Reading {printable(release.map_file.name)}", 0)
    table = release.read_map()
    if len(table) > limits.MAX_PANEL_VARIANTS:
        raise InputError(
            f"{name} has more than {limits.MAX_PANEL_VARIANTS:,} variants, which is the limit. Use a "
            "reference of common variants, such as HapMap3's."
        )
    _check_map(table["frequency"].to_numpy(), table["chromosome"].to_numpy(), release)
    check_placed(table, printable(release.map_file.name))
    source = "as given"
    if people is None:
        if not (published := release.published(table)):
            raise InputError(
                f"{name} is an LD reference, and neither its files nor its name say how many people it was "
                "computed from. The split depends on that number: look it up, and give it (--panel-people N)."
            )
        source, people = f"the documented size of {published[0]}", published[1]
    used = np.arange(min(people, limits.MAX_THINNED_PEOPLE))
    variants = table[["id", "chromosome", "position", "a1", "a2"]]
    yield finished(LDReference(name, (), variants, people, used, release, table, source))


def ld_reference_files(path: str | os.PathLike[str]) -> list[Path]:
    """Return the map and the matrices of an LD reference, or nothing for another kind of panel."""
    release = _find_release(Path(path), "")
    return [release.map_file, *release.matrix_files.values()] if release else []


def _find_release(path: Path, name: str) -> Release | None:
    """An LD reference is given by its folder, by one of its files, or by their name with an @."""
    if has_any_file(path):
        return None
    path = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps its own name, and `..` is resolved)
    if os.path.isdir(path):  # noqa: PTH112 (it does not raise for a name that is too long)
        folder, chosen = path, None
    elif _FILE_OF_A_REFERENCE.search(path.name):
        folder, chosen = path.parent, path
        if "@" not in path.name and not os.path.isfile(path):  # noqa: PTH113
            raise InputError(f"{name} does not exist. Check the path of the LD reference.")
    elif path.name.lower().endswith((".tar.gz", ".tgz", ".tar", ".zip")):
        raise InputError(f"{name} is an archive. Unpack it, and give the folder or the PLINK prefix inside.")
    else:
        return None
    try:
        kinds = (
            [prscs, ldpred2] if chosen is None else [ldpred2 if chosen.suffix.lower() == ".rds" else prscs]
        )
        release = next(filter(None, (kind.find(folder, chosen) for kind in kinds)), None)
    except OSError as error:
        raise InputError(
            f"{name} cannot be read: {error.strerror}. Check its path and permissions."
        ) from None
    if release is None:
        raise InputError(
            f"The folder {quoted(folder.name)} holds no LD reference: no files like ldblk_1kg_chr1.hdf5, of "
            "PRS-CS, or LD_with_blocks_chr1.rds, of LDpred2. Unpack the download and give its folder, or "
            "give the prefix of PLINK files."
        )
    return release


def _check_map(frequency: np.ndarray, chromosome: np.ndarray, release: Release) -> None:
    name = printable(release.map_file.name)
    if (wrong := ~((frequency >= 0) & (frequency <= 1))).any():
        raise InputError(
            f"{name} has the frequency {frequency[wrong][0]:g} for its variant {wrong.argmax() + 1:,}, and a "
            "frequency is from 0 to 1. It may be truncated: use the map as it was published."
        )
    if absent := sorted(release.matrix_files.keys() - set(np.unique(chromosome).tolist())):
        raise InputError(
            f"{name} has no variant on chromosome {absent[0]}, so it does not fit "
            f"{printable(release.matrix_files[absent[0]].name)}. It is truncated or from another reference: "
            "use the map that was published with the matrices."
        )
