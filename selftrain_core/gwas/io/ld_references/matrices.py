"""What every kind of LD reference has: a map of variants, and correlation matrices for each chromosome."""

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ....arrays import Floats, Ints
from ....progress import Steps, finished
from ..reference import Reference


@dataclass(frozen=True, eq=False)
class Matrix:
    """The correlations of consecutive variants. `name` is what messages call it.

    rows: each variant's row in the map, or −1 if it has none. read(start, stop): a dense square part of the
    matrix in single precision, for the alleles a1 of the map.
    """

    name: str
    rows: Ints
    read: Callable[[int, int], Floats]


@dataclass(frozen=True, eq=False)
class Release:
    """The files of one LD reference, before any is read.

    matrix_files: the file of each chromosome that has one. pattern: their name, with @ for the chromosome.
    read_map(): the columns of `Reference.variants`, and the frequency of a1.
    read_matrices(path, variants): those in one file, given the map's rows for its chromosome.
    published(variants): the title and the documented number of people, if it is a published reference.
    """

    map_file: Path
    matrix_files: Mapping[int, Path]
    pattern: str
    read_map: Callable[[], pd.DataFrame]
    read_matrices: Callable[[Path, pd.DataFrame], Generator[Matrix, None, None]]
    published: Callable[[pd.DataFrame], tuple[str, int] | None]


@dataclass(frozen=True, eq=False)
class LDReference(Reference):
    """A panel that is known only by its LD. It has no `files` of genotypes until it has been thinned.

    map: the variants with their `frequency`. size_source: the words for where `n_people` comes from.
    """

    release: Release
    map: pd.DataFrame
    size_source: str

    def summarise(self, index: Ints) -> Steps[pd.DataFrame]:
        frequency = self.map["frequency"].to_numpy()[index]
        sd = np.sqrt(2 * frequency * (1 - frequency))
        yield finished(pd.DataFrame({"panel_frequency": frequency, "sd": sd, "missing": 0.0}))
