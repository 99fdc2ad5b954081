"""Find the matrices of an LD reference, one file for each chromosome, in its folder."""

import re
from pathlib import Path

from ...errors import InputError, quoted
from ..values import AUTOSOMES


def find_matrix_files(folder: Path, ending: str, chosen: Path | None) -> tuple[str, dict[int, Path]] | None:
    """Return the files' name with @ for the chromosome, and each chromosome's file.

    They may be in the one subfolder that has any. Among several sets, `chosen` decides if it is of one.
    """
    sets = _sets(folder, ending)
    if not sets:
        inner = [one for one in sorted(folder.iterdir()) if one.is_dir()][:100]
        sets = {f"{one.name}/{name}": files for one in inner for name, files in _sets(one, ending).items()}
    own = {name: files for name, files in sets.items() if chosen in [folder / name, *files.values()]}
    if len(sets := own or sets) > 1:
        listed = ", ".join(map(quoted, list(sets)[:10]))
        raise InputError(
            f"The folder {quoted(folder.name)} holds several LD references: {listed}. Add the one of the "
            "GWAS's ancestry to the panel's path."
        )
    return next(((name.rpartition("/")[2], files) for name, files in sets.items()), None)


def _sets(folder: Path, ending: str) -> dict[str, dict[int, Path]]:
    sets: dict[str, dict[int, Path]] = {}
    for path in sorted(folder.glob("[!.]*")):  # macOS leaves a hidden twin beside each file that it unpacks
        found = re.fullmatch(rf"(?i)(.*chr)(\d\d?)(\D*{re.escape(ending)})", path.name)
        if found and 1 <= int(found[2]) <= AUTOSOMES:
            sets.setdefault(f"{found[1]}@{found[3]}", {})[int(found[2])] = path
    return sets
