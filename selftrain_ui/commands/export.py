"""`selftrain export`: write a page as one HTML file that works offline, with a slider over one control."""

import argparse
import sys
from typing import Any

from selftrain_core.gwas import quoted

from ..export.stops import changes_page, default_stops
from ..settings.kinds import Control
from ..settings.values import Settings
from ..views.tour import single_page, single_page_html
from .files import check_output, open_link, simulate_stops, swept_control, unused_key, write_output

MAX_VALUES = 100


def main(argv: list[str]) -> int:
    """Run the command on the arguments that follow `export`, and return its exit status."""
    parser = argparse.ArgumentParser(prog="selftrain export", description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "link", metavar="LINK", help="a page's address or its end, in quotes: 'theory?h2=0.5'"
    )
    parser.add_argument("--sweep", metavar="KEY", required=True, help="the link key to put on the slider")
    parser.add_argument("--out", metavar="FILE", required=True, help="the HTML file to write")
    parser.add_argument("--values", metavar="VALUE", nargs="+", help="the slider's stops, in order")
    parser.add_argument("--overwrite", action="store_true", help="replace FILE if it exists")
    options = parser.parse_args(argv)
    try:
        view, linked = open_link(options.link)
        settings = view.opened(linked)
        control = swept_control(view, settings, options.sweep, "--sweep")
        values = _stops(control, settings, options.values)
        if not changes_page(view, settings, control, values):
            raise unused_key(view, control.key, "--sweep")
        check_output(options.out, f"{view.path}.html", overwrite=options.overwrite)
        page = single_page(view, settings, control, values)
        html = single_page_html(page, simulate_stops([page]), every_stop=bool(options.values))
        write_output(options.out, html, overwrite=options.overwrite)
    except ValueError as error:
        print(f"selftrain export: {error}", file=sys.stderr)
        return 2
    return 0


def _stops(control: Control[Any], settings: Settings, texts: list[str] | None) -> list[Any]:
    if texts is None:
        return default_stops(control, settings[control])
    values: dict[Any, None] = {}
    for text in texts:
        try:
            values[control.parse(text)] = None
        except ValueError as rule:
            raise ValueError(f"--values has {quoted(text)}, but {control.key} must be {rule}.") from None
    if not 2 <= len(values) <= MAX_VALUES:
        raise ValueError(f"--values gives {len(values)} different stop(s). Give from 2 to {MAX_VALUES}.")
    return list(values)
