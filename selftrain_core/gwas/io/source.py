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

PathLike: TypeAlias = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Source:
    """A GWAS file and the prefix of its reference panel's PLINK files.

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
    """

    sumstats: PathLike
    panel: PathLike
    n: float | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    sumstats_name: str = ""
    panel_name: str = ""
    extract: PathLike | None = None
    extract_name: str = ""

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
        object.__setattr__(self, "sumstats_name", printable(self.sumstats_name or Path(self.sumstats).name))
        object.__setattr__(self, "panel_name", printable(self.panel_name or panel_prefix(self.panel).name))
        object.__setattr__(
            self, "extract_name", printable(self.extract_name or Path(self.extract or "").name)
        )


def input_files(files: Iterable[PathLike | None], panels: Iterable[PathLike]) -> tuple[Path, ...]:
    """Return the absolute paths of the given files and of these panels' PLINK files."""
    paths = [Path(file) for file in files if file is not None]
    for panel in panels:
        with suppress(InputError):  # An incomplete panel is reported when it is read.
            filesets = find_filesets(panel_prefix(panel), "")
            paths += [path for fileset in filesets for path, _ in fileset.files()]
    return tuple(path.absolute() for path in paths)
