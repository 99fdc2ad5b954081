"""Find a panel's files from its prefix, in which @ may stand for the chromosome."""

import os
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from .values import AUTOSOMES

# The endings of the genotypes, the variants and the people, in each kind of PLINK fileset.
PANEL_ENDINGS = (
    (".bed", ".bim", ".fam"),
    (".pgen", ".pvar", ".psam"),
    (".pgen", ".pvar.zst", ".psam"),
    (".pgen", ".bim", ".fam"),
)


@dataclass(frozen=True)
class Fileset:
    """Three PLINK files. `name` is what messages call their prefix."""

    prefix: Path
    name: str
    endings: tuple[str, str, str]

    def files(self) -> list[tuple[Path, str]]:
        """Return the path and the name of the genotypes, the variants and the people."""
        return [(Path(f"{self.prefix}{ending}"), self.name + ending) for ending in self.endings]


def split_ending(file_name: str) -> tuple[str, str]:
    """Split a file's name into its prefix and its PLINK ending, which is in lower case, or ""."""
    endings = (ending for kind in PANEL_ENDINGS for ending in kind if file_name.lower().endswith(ending))
    ending = next(endings, "")
    return file_name[: len(file_name) - len(ending)], ending


def panel_prefix(path: str | os.PathLike[str]) -> Path:
    """Return a panel's prefix, which may be given as one of its files."""
    path = Path(path)
    return path if has_any_file(path) else Path(split_ending(str(path))[0])


def find_filesets(prefix: Path, name: str) -> list[Fileset]:
    """Return the one fileset with this prefix, or one for each chromosome that has files."""
    if "@" not in str(prefix) or has_any_file(prefix):
        return [_complete_fileset(prefix, name)]
    found = []
    for number in map(str, range(1, AUTOSOMES + 1)):
        # A folder's name may have an @ of its own, or one that stands for the chromosome too.
        spellings = [str(prefix).replace("@", number), number.join(str(prefix).rsplit("@", 1))]
        spellings.append(number.zfill(2).join(str(prefix).rsplit("@", 1)))
        if path := next(filter(has_any_file, map(Path, spellings)), None):
            found.append(_complete_fileset(path, name.replace("@", number)))
    if not found:
        raise InputError(
            f"{name} matches no PLINK files when @ is replaced by 1 to {AUTOSOMES}. Check the prefix: "
            "ref/chr@ stands for ref/chr1.bed, ref/chr2.bed and so on."
        )
    return found


def has_any_file(prefix: Path) -> bool:
    """Whether any PLINK file has this prefix."""
    return any(os.path.isfile(f"{prefix}{ending}") for kind in PANEL_ENDINGS for ending in kind)  # noqa: PTH113


def _complete_fileset(prefix: Path, name: str) -> Fileset:
    def absent(endings: tuple[str, str, str]) -> list[str]:
        return [ending for ending in endings if not os.path.isfile(f"{prefix}{ending}")]  # noqa: PTH113

    endings = min(PANEL_ENDINGS, key=lambda kind: len(absent(kind)))
    if absent(endings):
        raise InputError(
            f"{name}{absent(endings)[0]} does not exist, and a panel is three PLINK files: .bed, .bim and "
            ".fam, or .pgen, .pvar and .psam. Check the prefix, or make them with plink2 --make-bed."
        )
    return Fileset(prefix, name, endings)
