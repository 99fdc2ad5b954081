"""The files and settings that a user gives for one population."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import TypeAlias

from ... import checks
from .. import limits
from ..errors import InputError, printable
from .filesets import find_filesets, panel_prefix
from .ld_references import ld_reference_files

PathLike: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Source:
    """A GWAS file and its reference panel: the prefix of PLINK files, or the folder of an LD reference.

    Attributes
    ----------
    n
        The sample size, in place of the file's.
    columns
        Corrections to the detected columns: a column's name for a role, or None for no column.
    sumstats_name, panel_name, extract_name
        What messages and reports call the files. By default, the last part of each path.
    extract
        A list of variant IDs, or a cohort's .bim or .pvar. Only its variants are used.
    panel_people
        The number of people behind an LD reference, in place of a published one's documented size.
    """

    sumstats: PathLike
    panel: PathLike
    n: float | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    sumstats_name: str = ""
    panel_name: str = ""
    extract: PathLike | None = None
    extract_name: str = ""
    panel_people: int | None = None

    def __post_init__(self) -> None:
        for name in ("sumstats", "panel") if self.extract is None else ("sumstats", "panel", "extract"):
            if not isinstance(value := getattr(self, name), str | os.PathLike):
                raise TypeError(f"{name} = {checks.shown(value)} is not a path. Pass a str or a Path.")
        if not isinstance(self.columns, Mapping) or not all(
            isinstance(column, str | None) for column in self.columns.values()
        ):
            raise TypeError(f"columns = {checks.shown(self.columns)} is not a dict of role: column name.")
        if self.n is not None and not (isinstance(self.n, Real) and limits.MIN_N <= self.n <= limits.MAX_N):
            raise InputError(
                f"n = {checks.shown(self.n)} is not a usable sample size. "
                f"Give the number of people in the GWAS, from {limits.MIN_N} to {limits.MAX_N:,}."
            )
        if (people := self.panel_people) is not None:
            if not (
                isinstance(people, Real) and limits.MIN_PEOPLE <= people <= limits.MAX_N and people % 1 == 0
            ):
                raise InputError(
                    f"panel_people = {checks.shown(people)} is not a usable size. Give the whole number of "
                    f"people behind the LD reference, from {limits.MIN_PEOPLE} to {limits.MAX_N:,}."
                )
            object.__setattr__(self, "panel_people", int(people))
        object.__setattr__(self, "sumstats_name", printable(self.sumstats_name or Path(self.sumstats).name))
        object.__setattr__(
            self, "panel_name", printable(self.panel_name or panel_prefix(self.panel).absolute().name)
        )
        object.__setattr__(
            self, "extract_name", printable(self.extract_name or Path(self.extract or "").name)
        )


def input_files(files: Iterable[PathLike | None], panels: Iterable[PathLike]) -> tuple[Path, ...]:
    """Return the absolute paths of the given files and of these panels' files."""
    paths = [Path(file) for file in files if file is not None]
    for panel in panels:
        with suppress(InputError):  # An incomplete panel is reported when it is read.
            paths += (of_reference := ld_reference_files(panel))
            filesets = [] if of_reference else find_filesets(panel_prefix(panel), "")
            paths += [path for fileset in filesets for path, _ in fileset.files()]
    return tuple(path.absolute() for path in paths)
