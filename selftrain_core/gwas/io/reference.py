"""A reference panel in PLINK files. Its variants are held in memory, and its genotypes are read on demand."""

import os
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...progress import Steps, finished, working
from .. import limits
from ..errors import InputError, printable
from .filesets import Fileset, find_filesets, panel_prefix
from .genotypes import BedFile, GenotypeFile, PgenFile
from .plink_text import read_people, read_variants

MIN_MAF = 0.01
MAX_MISSING = 0.1

_ENTRIES_AT_ONCE = 20_000_000


@dataclass(frozen=True, eq=False)
class Reference:
    """A reference panel.

    Attributes
    ----------
    files
        Its genotypes, in one file or in one for each chromosome.
    variants
        The columns id, chromosome, position, a1 and a2, in the order of the files.
    n_people
        The number of people in the files.
    people
        The sorted indices of the people in use.
    """

    name: str
    files: tuple[GenotypeFile, ...]
    variants: pd.DataFrame
    n_people: int
    people: Ints

    def counts(self, index: Ints) -> np.ndarray:
        """Read the copies of a1, (people, variants), with a negative number for a missing genotype."""
        if len(self.files) == 1:
            return self.files[0].read(self.people, index)
        counts, start = np.empty((len(self.people), len(index)), np.int8, order="F"), 0
        for file in self.files:
            if (inside := (index >= start) & (index < start + file.n_variants)).any():
                counts[:, inside] = file.read(self.people, index[inside] - start)
            start += file.n_variants
        return counts

    def summarise(self, index: Ints) -> Steps[pd.DataFrame]:
        """Compute each variant's frequency of a1, the SD of its count and its share of missing calls."""
        parts = [np.empty((0, 3))]
        size = _ENTRIES_AT_ONCE // len(self.people)
        for start in range(0, len(index), size):
            counts = self.counts(index[start : start + size])
            absent, ones, twos = (np.count_nonzero(x, axis=0) for x in (counts < 0, counts == 1, counts == 2))
            called = np.maximum(len(counts) - absent, 1)
            mean = (ones + 2 * twos) / called
            sd = np.sqrt(np.maximum((ones + 4 * twos) / called - mean**2, 0))
            parts.append(np.column_stack([mean / 2, sd, absent / len(counts)]))
            yield working(f"Checking the genotypes of {self.name}", start / len(index))
        yield finished(pd.DataFrame(np.concatenate(parts), columns=["panel_frequency", "sd", "missing"]))


def is_rare(summary: pd.DataFrame) -> "pd.Series[bool]":
    """Mark the variants of `Reference.summarise` that are monomorphic or rarer than MIN_MAF."""
    return ((summary["panel_frequency"] - 0.5).abs() > 0.5 - MIN_MAF + 1e-12) | (summary["sd"] == 0)


def standardised(counts: np.ndarray, dtype: type[np.floating] = np.float64) -> Floats:
    """Scale each column to mean 0 and variance 1. Missing genotypes and constant columns become 0."""
    called = counts >= 0
    x = (counts * called).astype(dtype)
    x -= x.sum(axis=0) / np.maximum(np.count_nonzero(called, axis=0), 1).astype(dtype)
    x *= called
    sd = np.sqrt(np.einsum("ij,ij->j", x, x) / len(x))
    x /= np.where(sd > 0, sd, 1)
    return x


def open_reference(path: str | os.PathLike[str], name: str | None = None, seed: int = 0) -> Steps[Reference]:
    """Read a panel's people and variants, and check that its genotype files belong to them."""
    prefix = panel_prefix(path)
    name = printable(name or prefix.name)
    filesets = find_filesets(prefix, name)
    n_people = _count_people(filesets, name)
    parts: list[pd.DataFrame] = []
    files: list[GenotypeFile] = []
    for k, fileset in enumerate(filesets):
        genotype_file, variant_file, _ = fileset.files()
        first_part = len(parts)
        for variants, share in read_variants(*variant_file):
            parts.append(variants)
            if sum(map(len, parts)) > limits.MAX_PANEL_VARIANTS:
                raise InputError(
                    f"{name} has more than {limits.MAX_PANEL_VARIANTS:,} variants, which is the limit. "
                    "Keep the common ones, with plink2 --maf 0.01 --make-bed."
                )
            yield working(f"Reading {variant_file[1]}", (k + share) / len(filesets))
        if fileset.endings[0] == ".bed":
            files.append(BedFile(*genotype_file, n_people, sum(map(len, parts[first_part:]))))
        else:
            alleles = [
                2 + alt.count(",") for variants in parts[first_part:] for alt in variants["a1"].tolist()
            ]
            files.append(PgenFile(*genotype_file, n_people, np.array(alleles, int)))
    people = np.sort(np.random.default_rng(seed).permutation(n_people)[: limits.MAX_PEOPLE_USED])
    variants = pd.concat(parts, ignore_index=True)
    check_placed(variants, name)
    yield finished(Reference(name, tuple(files), variants, n_people, people))


def check_placed(variants: pd.DataFrame, name: str) -> None:
    """Refuse a panel that does not say where its variants are, since LD blocks follow the genome's order."""
    autosomal = variants["chromosome"] > 0
    if not autosomal.any():
        raise InputError(
            f"{name} has no variant on chromosomes 1 to 22: all are on chromosome 0 or on others, and only "
            "the autosomes are used. Give its variants their chromosomes; in PLINK files, with plink2 "
            "--update-chr FILE."
        )
    if not variants["position"][autosomal].any():
        raise InputError(
            f"The positions in {name} are all 0. Matching IDs are not enough, because LD blocks and the "
            "weights need each variant's place. Add the positions; in PLINK files, with plink2 "
            "--update-map FILE --make-bed."
        )


def _count_people(filesets: list[Fileset], name: str) -> int:
    first, *others = (fileset.files()[2] for fileset in filesets)
    people = read_people(*first)
    if len(people) < limits.MIN_PEOPLE:
        raise InputError(
            f"{name} has {len(people)} people, and cutting a panel into three groups takes at least "
            f"{limits.MIN_PEOPLE}. Use a larger panel: {limits.ADVISED_PEOPLE} or more is advised."
        )
    for other in others:
        if read_people(*other) != people:
            raise InputError(
                f"{other[1]} and {first[1]} do not list the same people in the same order. Make them alike, "
                "with plink2 --keep FILE --indiv-sort natural --make-bed for each chromosome."
            )
    return len(people)
