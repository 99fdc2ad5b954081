"""Write a tuned score as a PGS Catalog scoring file, and its candidates as a table."""

import re
from dataclasses import dataclass, replace

import pandas as pd

from ... import checks
from ..errors import InputError, printable
from .result import TunedScore

BUILDS = ("GRCh37", "GRCh38", "NCBI36")

_BUILD_NAMES = {
    name: build
    for build, names in zip(
        BUILDS, ("grch37 hg19 b37 37", "grch38 hg38 b38 38", "ncbi36 hg18 b36 36"), strict=True
    )
    for name in names.split()
}
_MAX_TRAIT_LENGTH = 200
_CELL_BREAKS = r"[\x00-\x1f\",;]"  # each could start a new cell or row in a spreadsheet
_NO_BUILD = (
    "weights.tsv states no genome build. plink2 needs none, but pgsc_calc and the PGS Catalog will: "
    "give the panel's (--build GRCh37, or --build GRCh38)."
)


@dataclass(frozen=True)
class ScoreLabels:
    """What a scoring file says of the score besides its weights: the panel's genome build and the trait."""

    build: str | None = None
    trait: str | None = None

    def __post_init__(self) -> None:
        if self.build is not None:
            if str(self.build).lower() not in _BUILD_NAMES:
                raise InputError(
                    f"build = {checks.shown(self.build)} is not a known genome build. Give that of the "
                    "panel's positions: GRCh37 (hg19), GRCh38 (hg38) or NCBI36 (hg18)."
                )
            object.__setattr__(self, "build", _BUILD_NAMES[str(self.build).lower()])
        if self.trait is not None and not (
            isinstance(self.trait, str) and 0 < len(self.trait.strip()) <= _MAX_TRAIT_LENGTH
        ):
            raise InputError(
                f"trait = {checks.shown(self.trait)} is not a trait's name. Give text of 1 to "
                f"{_MAX_TRAIT_LENGTH} characters, such as 'Standing height'."
            )

    def attach(self, result: TunedScore) -> TunedScore:
        """Return the result with these labels, and with a note if the build is missing."""
        target, *others = result.readings
        target = target if self.build else replace(target, notes=(*target.notes, _NO_BUILD))
        return replace(result, build=self.build, trait=self.trait, readings=(target, *others))


def weights_tsv(result: TunedScore) -> bytes:
    """Return a PGS Catalog scoring file, in format 2.0. NR stands for "not reported"."""
    target = result.readings[0]
    # pgsc_calc tells scores apart by their ID, and uses it in the names of columns.
    subject = "_".join(re.findall(r"[A-Za-z0-9]+", result.trait or target.sumstats))[:60]
    facts = {
        "format_version": "2.0",
        "pgs_id": f"selftrain_{subject}".rstrip("_"),
        "pgs_name": "selftrain",
        "trait_reported": result.trait or "NR",
        "weight_type": "beta",
        "genome_build": result.build or "NR",
        "variants_number": len(result.weights),
        "model": result.model,
        "sumstats": " and ".join(one.sumstats for one in result.readings),
        "positions_from": target.panel,
        "seed": result.seed,
    }
    header = "".join(f"#{key}={_header_value(value)}\n" for key, value in facts.items())
    table = result.weights
    cells = [_as_text(table["rsID"]), table["chr_name"], table["chr_position"]]
    cells += [_as_text(table["effect_allele"]), _as_text(table["other_allele"]), table["effect_weight"]]
    rows = map("{}\t{}\t{}\t{}\t{}\t{:.7g}\n".format, *(column.tolist() for column in cells))
    return "".join(["###PGS CATALOG SCORING FILE\n", header, "\t".join(table.columns), "\n", *rows]).encode()


def _header_value(value: object) -> str:
    """Keep a value in one cell of one line. The Catalog's reader fails on a second = in a line."""
    return re.sub(_CELL_BREAKS, "", printable(str(value), 2000)).replace("=", ":").strip()


def _as_text(cells: pd.Series) -> pd.Series:
    """Escape cells that a spreadsheet would run or a reader take for a comment. Real IDs are unchanged."""
    cells = cells.str.replace(r"[\x00-\x20\"]", "_", regex=True)
    cells = cells.str.replace(r"([,;])([=+\-@])", r"\1'\2", regex=True)
    return cells.where(~cells.str.match(r"[=+\-@#]."), "'" + cells)


def tuning_csv(result: TunedScore) -> bytes:
    """Return every candidate as CSV, in which no label is a formula. The byte-order mark is for Excel."""
    table = result.to_frame()
    table["label"] = table["label"].mask(table["label"].str.match(r"\s*[=+\-@]"), "'" + table["label"])
    return table.to_csv(index=False, float_format="%.6g", lineterminator="\n").encode("utf-8-sig")
