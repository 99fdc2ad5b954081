"""Read genotypes from one .bed or .pgen file, checking that it fits its people and its variants."""

import os
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from ...arrays import Ints
from ..errors import InputError

_BED_MAGIC = b"\x6c\x1b\x01"


class GenotypeFile(Protocol):
    n_variants: int

    def read(self, people: Ints, variants: Ints) -> np.ndarray:
        """Return int8 counts of a1, (people, variants), negative where missing. `people` is sorted."""


class BedFile:
    """PLINK 1 genotypes, read with bed-reader."""

    def __init__(self, path: Path, name: str, n_people: int, n_variants: int) -> None:
        self.path, self.name, self.n_people, self.n_variants = path, name, n_people, n_variants
        row_bytes = (n_people + 3) // 4
        try:
            with path.open("rb") as file:
                magic, start, size = file.read(3), file.read(1000 * row_bytes), path.stat().st_size
        except OSError as error:
            raise InputError(f"{name} cannot be read: {error.strerror}. Check its permissions.") from None
        if magic != _BED_MAGIC:
            raise InputError(f"{name} is not a PLINK genotype file. Make one with plink2 --make-bed.")
        if size != 3 + row_bytes * n_variants or not n_variants:
            raise InputError(
                f"{name} has {size:,} bytes, and the {n_people:,} people of the .fam with the {n_variants:,} "
                f"variants of the .bim take {3 + row_bytes * n_variants:,}. One of the files is truncated or "
                "from another panel: copy all three again."
            )
        # Four people share a byte, so up to three lost lines of the .fam show only in the unused bits.
        padding = np.frombuffer(start, np.uint8)[row_bytes - 1 :: row_bytes] >> 2 * (n_people % 4)
        if n_people % 4 and len(np.unique(padding & 3)) > 2:
            raise InputError(
                f"{name} holds genotypes for more than the {n_people:,} people of the .fam, which is "
                "truncated or from another panel. Copy all three files again."
            )

    def read(self, people: Ints, variants: Ints) -> np.ndarray:
        from bed_reader import open_bed

        try:
            with open_bed(self.path, iid_count=self.n_people, sid_count=self.n_variants) as bed:
                return bed.read(np.s_[people, variants], dtype="int8", num_threads=1)
        except (OSError, ValueError):
            raise InputError(f"{self.name} changed or vanished during the run. Run it again.") from None


class PgenFile:
    """PLINK 2 genotypes, read with Pgenlib. Dosages are rounded. Multiallelic variants are missing."""

    def __init__(self, path: Path, name: str, n_people: int, allele_counts: Ints) -> None:
        self.path, self.name, self.n_people, self.n_variants = path, name, n_people, len(allele_counts)
        self._multiallelic = allele_counts > 2
        self._offsets = (
            np.append(0, allele_counts.cumsum()).astype(np.uintp) if self._multiallelic.any() else None
        )
        self._reader: Any = None
        self.read(np.arange(1), np.arange(self.n_variants)[-1:])

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_reader": None}

    def read(self, people: Ints, variants: Ints) -> np.ndarray:
        counts = np.full((len(variants), len(people)), -1, np.int8)
        dosages = np.empty(len(people), np.float32)
        try:
            self._reader = self._reader or self._open()  # kept open, because opening reads an index
            self._reader.change_sample_subset(people.astype(np.uint32))
            for k in np.flatnonzero(~self._multiallelic[variants]):
                self._reader.read_dosages(variants[k], dosages)
                counts[k] = np.rint(dosages)
        except RuntimeError:
            raise InputError(
                f"{self.name} is not a PLINK 2 file for the {self.n_people:,} people and the "
                f"{self.n_variants:,} variants that its other two files list. One of the files is truncated "
                "or from another panel: copy all three again."
            ) from None
        return counts.T

    def _open(self) -> Any:
        try:
            from pgenlib import PgenReader
        except ImportError:
            raise InputError(
                f"{self.name} needs Pgenlib, which is not installed and has no build for Windows. "
                "Convert the panel with plink2 --pfile PREFIX --max-alleles 2 --make-bed."
            ) from None
        return PgenReader(os.fsencode(self.path), self.n_people, self.n_variants, None, self._offsets)
