"""`selftrain reproduce`: the paper's Figures 1 and 2 at their full size."""

import argparse
import sys
from collections.abc import Callable, Hashable, Iterator
from pathlib import Path
from typing import TypeVar

from selftrain_core.gwas import InputError
from selftrain_core.gwas.io import check_folder, write_files
from selftrain_core.simulation import Progress, finish

from ..cards import Rows, Runner, View
from ..export.report import page_report
from ..export.tables import chart_csv
from ..settings import shared
from ..settings.values import Settings
from ..views.idea import choice, paper_settings
from ..views.more_theory import thresholding

T = TypeVar("T")


def _figure_1(settings: Settings, run: Runner) -> Rows:
    return [[choice.curve_card(settings, run), paper_settings.ridge_card(settings, run)]]


def _figure_2(settings: Settings, run: Runner) -> Rows:
    return [[thresholding.ld_card(settings, run), paper_settings.threshold_card(settings, run)]]


_FIGURES = (
    View("figure1", "Figure 1: ridge, tuned on summary and on individual-level data", _figure_1),
    View("figure2", "Figure 2: thresholding, tuned on summary and on individual-level data", _figure_2),
)
_ENDINGS = (".html", "_left.csv", "_right.csv")


def _figure_files(view: View, settings: Settings) -> list[bytes]:
    """Simulate one figure, reporting progress, and return its files in the order of `_ENDINGS`."""
    requests: list[object] = []
    view.build(settings, lambda *request, **_: requests.append(request))  # only counts the simulations
    counter = iter(range(1, len(requests) + 1))

    def run(
        stream: Callable[..., Iterator[Progress[T]]], /, *arguments: Hashable, scale_model: object = None
    ) -> T:
        print(
            f"{view.question.partition(':')[0]}: simulation {next(counter)} of {len(requests)}",
            file=sys.stderr,
        )
        return finish(stream(*arguments))

    rows = view.build(settings, run)
    tables = [chart_csv(card.chart, settings.texts(view.controls)) for card in rows[0] if card.chart]
    return [page_report(view, settings, rows).encode(), *(table.encode("utf-8-sig") for table in tables)]


def main(argv: list[str]) -> int:
    """Run the command on the arguments that follow `reproduce`, and return its exit status."""
    parser = argparse.ArgumentParser(prog="selftrain reproduce", description=__doc__, allow_abbrev=False)
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="for the HTML and CSV files")
    parser.add_argument("--replicates", metavar="N", default="100", help="of each setting (default: 100)")
    parser.add_argument("--seed", metavar="N", default="0", help="default: 0")
    parser.add_argument("--overwrite", action="store_true", help="replace earlier figures in DIR")
    options, values = parser.parse_args(argv), {}
    for control in (shared.REPLICATES, shared.SEED):
        try:
            values[control.key] = control.parse(given := getattr(options, control.key))
        except ValueError as rule:
            parser.error(f"--{control.key} {given!r} must be {rule}")
    names = [view.path + ending for view in _FIGURES for ending in _ENDINGS]
    try:
        check_folder(options.out, names, overwrite=options.overwrite)
        contents = [content for view in _FIGURES for content in _figure_files(view, Settings(values))]
        write_files(options.out, dict(zip(names, contents, strict=True)), overwrite=options.overwrite)
    except InputError as error:
        print(f"selftrain reproduce: {error}", file=sys.stderr)
        return 2
    print(f"Wrote {', '.join(names)} to {options.out}")
    return 0
