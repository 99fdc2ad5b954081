"""`selftrain export`: write a page as one HTML file that works offline, with a slider over one control."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from selftrain_core.gwas import quoted
from selftrain_core.gwas.io import check_folder, write_files

from ..cards import Rows, View
from ..export.interactive import interactive_html
from ..export.stops import changes_page, default_stops
from ..settings.kinds import Control
from ..settings.links import read_link
from ..settings.moves import moved
from ..settings.values import Settings
from ..views.catalogue import ALL_CONTROLS, VIEWS, finished_cards
from ..views.practice import your_data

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
        view, settings = _open_link(options.link)
        control = _swept_control(view, settings, options.sweep)
        values = _stops(control, settings, options.values)
        if not changes_page(view, settings, control, values):
            raise ValueError(
                f"--sweep {quoted(control.key)} changes nothing on the page {view.path} at this link's "
                "settings. Choose another key, or a link at which the page uses this one."
            )
        out = _output_file(options.out, view)
        check_folder(out.parent, [out.name], overwrite=options.overwrite)
        stops: dict[Any, Rows] = {}
        for number, value in enumerate(values, 1):
            print(f"Stop {number} of {len(values)}: {control.key} = {control.text(value)}", file=sys.stderr)
            stops[value] = finished_cards(view, moved(settings, {control.key: value}))
        content = interactive_html(view, settings, control, stops, every_stop=bool(options.values)).encode()
        write_files(out.parent, {out.name: content}, overwrite=options.overwrite)
    except ValueError as error:
        print(f"selftrain export: {error}", file=sys.stderr)
        return 2
    print(f"Wrote {options.out} ({len(content) / 1e6:.1f} MB)")
    return 0


def _output_file(text: str, view: View) -> Path:
    """Refuse the name of a folder. It is judged as it was typed, since Path drops a final slash."""
    if text.replace(os.sep, "/").rpartition("/")[2] in ("", ".", "..") or os.path.isdir(text):  # noqa: PTH112
        raise ValueError(
            f"--out {quoted(text)} names a folder, and it must name a file. "
            f"Give one such as {quoted(str(Path(text, f'{view.path}.html')))}."
        )
    return Path(text)


def _open_link(link: str) -> tuple[View, Settings]:
    """Read a link's page and settings. Its server is never contacted."""
    address = urlsplit(link)
    page = address.path.rstrip("/").rpartition("/")[2] or "start"
    if page not in VIEWS:
        raise ValueError(f"The link leads to {quoted(page)}, which is not a page. Use: {', '.join(VIEWS)}.")
    if VIEWS[page] is your_data.VIEW:
        raise ValueError(f"No link holds the files of the page {page}. selftrain tune writes their report.")
    values, notices = read_link(dict(parse_qsl(address.query, keep_blank_values=True)), ALL_CONTROLS.values())
    if notices:
        raise ValueError(notices[0].fault)
    return VIEWS[page], VIEWS[page].opened(values)


def _swept_control(view: View, settings: Settings, key: str) -> Control[Any]:
    usable = {control.key: control for control in view.controls if control not in view.ignores(settings)}
    if key not in usable:
        raise ValueError(
            f"--sweep {quoted(key)} changes nothing on the page {view.path}. Use one of: {', '.join(usable)}."
        )
    return usable[key]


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
