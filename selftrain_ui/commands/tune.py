"""`selftrain tune`: a score from a GWAS file and a reference panel."""

import argparse
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from selftrain_core.estimators import DEFAULT_METHODS, METHODS
from selftrain_core.gwas import InputError, quoted
from selftrain_core.gwas.io import ROLES, check_folder, input_files
from selftrain_core.gwas.tuning import TunedScore, tune

from .console import spell_out_missing_characters


class _Parser(argparse.ArgumentParser):
    """Reports a wrong option like any other bad input, in one line."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See selftrain tune --help.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="selftrain tune",
        description="Tune a genetic risk score on GWAS summary statistics and a reference panel.",
        epilog="For several populations, repeat --sumstats and --panel. The first pair is the target.",
        allow_abbrev=False,
    )

    def add_repeatable(flag: str, metavar: str, text: str, required: bool = False) -> None:
        parser.add_argument(flag, metavar=metavar, help=text, required=required, nargs="+", action="extend")

    add_repeatable(
        "--sumstats",
        "FILE",
        "GWAS results: text, gz, bz2, xz, zstd, zip, tar, GWAS-VCF or Parquet",
        required=True,
    )
    add_repeatable(
        "--panel",
        "PREFIX",
        "PLINK .bed or .pgen files of the same ancestry, where @ stands for the chromosome, as in ref/chr@; "
        "or the folder of an LD reference of PRS-CS, PRS-CSx or LDpred2",
        required=True,
    )
    add_repeatable(
        "--panel-people",
        "N",
        "the people behind an LD reference, unless its name shows a published one; one for each panel, where "
        "'file' keeps its own",
    )
    parser.add_argument(
        "--out", metavar="DIR", type=Path, required=True, help="for weights.tsv, tuning.csv and report.html"
    )
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="of all random draws (default: 0)")
    add_repeatable(
        "--n", "N", "sample size, in place of the file's; one for each GWAS, where 'file' keeps its own"
    )
    add_repeatable(
        "--methods",
        "NAME",
        f"any of {' '.join(METHODS)} (default: {' '.join(DEFAULT_METHODS)}); their ensemble is always tuned",
    )
    add_repeatable(
        "--column",
        "ROLE=NAME",
        "correct a column; ROLE= uses none, 2:ROLE=NAME is for the second GWAS and "
        f"test:ROLE=NAME for the test's. Roles: {', '.join(ROLES)}",
    )
    parser.add_argument(
        "--test-sumstats",
        metavar="FILE",
        help="an independent GWAS of the target's population, on which only the final weights are scored",
    )
    parser.add_argument("--test-n", metavar="N", help="its sample size, in place of the file's")
    parser.add_argument(
        "--extract",
        metavar="FILE",
        help="use only these variants: a list of IDs, or a cohort's .bim or .pvar",
    )
    parser.add_argument(
        "--build",
        metavar="NAME",
        help="the panel's genome build, such as GRCh37 or GRCh38; pgsc_calc needs it",
    )
    parser.add_argument("--trait", metavar="NAME", help="the trait's name, for the header of weights.tsv")
    parser.add_argument("--jobs", metavar="N", type=int, help="cores to use (default: all)")
    parser.add_argument("--overwrite", action="store_true", help="replace an earlier result in DIR")
    return parser


def _size(flag: str, text: str) -> Any:
    """Parse a number of people. The library checks its range."""
    try:
        return None if text == "file" else float(text)
    except ValueError:
        raise InputError(
            f"{flag} {quoted(text)} is not a number. Write it in digits, such as 450000."
        ) from None


def _columns(entries: list[str], files: int) -> list[dict[str, str]]:
    """Parse the --column entries into the corrections for each GWAS file, and last for the test's."""
    columns: dict[str, dict[str, str]] = {key: {} for key in (*map(str, range(1, files + 1)), "test")}
    for entry in entries:
        left, equals, name = entry.partition("=")
        number, _, role = left.rpartition(":")
        if not equals or (number or "1") not in columns:
            raise InputError(
                f"--column {quoted(entry)} cannot be read. Write ROLE=NAME, or K:ROLE=NAME for the K-th of "
                f"the {files} GWAS file(s)."
            )
        columns[number or "1"][role] = name
    return list(columns.values())


class _ProgressMeter:
    """Shows progress on standard error, as one redrawn line on a terminal or occasional lines in a log."""

    def __init__(self) -> None:
        self.is_terminal, self.stage, self.printed_at = sys.stderr.isatty(), "", 0.0

    def __call__(self, text: str, share: float) -> None:
        stage = text.partition(":")[0]
        if self.is_terminal:
            print(f"\r\x1b[K{share:4.0%} {text[:72]}", end="", file=sys.stderr, flush=True)
        elif stage != self.stage or time.monotonic() - self.printed_at > 10:
            print(f"{share:4.0%} {text}", file=sys.stderr, flush=True)
            self.stage, self.printed_at = stage, time.monotonic()

    def clear(self) -> None:
        if self.is_terminal:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _numbered(message: str, files: Sequence[str], test: str | None) -> str:
    """In a message about another GWAS file than the first, change the suggested options to that file's."""
    keys = {str(k): file for k, file in enumerate(files, 1)} | ({"test": test} if test else {})
    about = [key for key, file in keys.items() if message.startswith(f"{Path(file).name}:")]
    if len(about) != 1 or about == ["1"]:
        return message
    message = message.replace("--column ", f"--column {about[0]}:")
    return message.replace("(--n N)", "(--test-n N)") if about == ["test"] else message


def _run(argv: list[str], meter: _ProgressMeter) -> None:
    args = _parser().parse_args(argv)
    from ..tune_report import FILE_NAMES, save, summary  # here, so that --help does not wait for Plotly

    inputs = input_files([*args.sumstats, args.extract, args.test_sumstats], args.panel)
    check_folder(args.out, FILE_NAMES, overwrite=args.overwrite, inputs=inputs)
    *columns, test_columns = _columns(args.column or [], len(args.sumstats))
    try:
        result = tune(
            args.sumstats,
            args.panel,
            n=args.n and [_size("--n", text) for text in args.n],
            panel_people=args.panel_people and [_size("--panel-people", text) for text in args.panel_people],
            columns=columns,
            methods=[name for entry in args.methods or DEFAULT_METHODS for name in entry.split(",")],
            seed=args.seed,
            progress=meter,
            jobs=args.jobs,
            extract=args.extract,
            build=args.build,
            trait=args.trait,
            test_sumstats=args.test_sumstats,
            test_n=args.test_n and _size("--test-n", args.test_n),
            test_columns=test_columns,
        )
    except InputError as error:
        raise InputError(_numbered(str(error), args.sumstats, args.test_sumstats)) from None
    meter.clear()
    save(result, args.out, overwrite=args.overwrite)
    _print_readings(result)
    print(summary(result))
    for member in result.members.to_dict("records"):
        trained_on = result.trained_on(member["population"])
        print(f"  {member['weight']:.3f} × {member['label']} ({trained_on})")
    print(f"Wrote {', '.join(FILE_NAMES)} to {args.out}", flush=True)
    for warning in result.warnings:
        print(f"warning: {_numbered(warning, args.sumstats, args.test_sumstats)}", file=sys.stderr)


def _print_readings(result: TunedScore) -> None:
    """Say for each GWAS file which column was the effect allele, what was dropped and what was assumed."""
    for one in filter(None, (*result.readings, result.test_reading)):
        allele = next(
            one.columns[role] for role in ("effect_allele", "alleles", "variant") if role in one.columns
        )
        print(
            f"{one.sumstats} ({one.format} format, effect allele from {quoted(allele)}): {one.used:,} of "
            f"{one.rows:,} rows used, {one.swapped:,} swapped, {one.flipped:,} strand-flipped, "
            f"{one.ambiguous:,} A/T or C/G."
        )
        for reason, rows in zip(one.dropped["reason"], one.dropped["rows"], strict=True):
            print(f"  dropped {rows:,}: {reason}")
        for note in one.notes:
            print(f"  {note}")


def main(argv: list[str]) -> int:
    """Run the command on the arguments that follow `tune`, and return its exit status."""
    meter = _ProgressMeter()
    spell_out_missing_characters()
    try:
        _run(argv, meter)
    except SystemExit as done:  # --help
        return int(done.code or 0)
    except InputError as error:
        message, status = str(error), 2
    except MemoryError:
        message, status = (
            "Out of memory. Use fewer --jobs, or a panel of fewer variants, such as HapMap3's.",
            1,
        )
    else:
        return 0
    meter.clear()
    print(f"selftrain tune: {message}", file=sys.stderr)
    return status
