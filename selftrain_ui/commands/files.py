"""What `export` and `tour` share: reading a link, checking the output's name, and simulating the stops."""

import os
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from threadpoolctl import threadpool_limits

from selftrain_core.gwas import quoted
from selftrain_core.gwas.io import check_folder, write_files

from ..cards import View
from ..export.tour import Json, Page, stops_of
from ..settings.kinds import Control
from ..settings.links import read_link
from ..settings.values import Settings
from ..views.catalogue import ALL_CONTROLS, VIEWS
from ..views.practice import your_data
from ..views.tour import finished_stop

_THREADS = 2  # One draws charts while the other is in NumPy. More would mostly wait for the interpreter.


def open_link(link: str) -> tuple[View, dict[str, Any]]:
    """Read a link's page and values. Its server is never contacted."""
    address = urlsplit(link)
    page = address.path.rstrip("/").rpartition("/")[2] or "start"
    if page not in VIEWS:
        raise ValueError(f"The link leads to {quoted(page)}, which is not a page. Use: {', '.join(VIEWS)}.")
    if VIEWS[page] is your_data.VIEW:
        raise ValueError(f"No link holds the files of the page {page}. selftrain tune writes their report.")
    values, notices = read_link(dict(parse_qsl(address.query, keep_blank_values=True)), ALL_CONTROLS.values())
    if notices:
        raise ValueError(notices[0].fault)
    return VIEWS[page], values


def swept_control(view: View, settings: Settings, key: str, source: str) -> Control[Any]:
    """Return the page's control with this key. `source` says where the key was given."""
    usable = {control.key: control for control in view.controls if control not in view.ignores(settings)}
    if key not in usable:
        raise ValueError(
            f"{source} {quoted(key)} changes nothing on the page {view.path}. "
            f"Use one of: {', '.join(usable)}."
        )
    return usable[key]


def unused_key(view: View, key: str, source: str) -> ValueError:
    """Return the error for a control that the page has, but does not use at a link's settings."""
    return ValueError(
        f"{source} {quoted(key)} changes nothing on the page {view.path} at this link's settings. Choose "
        "another key, or a link at which the page uses this one."
    )


def check_output(text: str, example: str, *, overwrite: bool) -> None:
    """Refuse a file that cannot be written. A folder is judged as typed, since Path drops a final slash."""
    if text.replace(os.sep, "/").rpartition("/")[2] in ("", ".", "..") or os.path.isdir(text):  # noqa: PTH112
        raise ValueError(
            f"--out {quoted(text)} names a folder, and it must name a file. "
            f"Give one such as {quoted(str(Path(text, example)))}."
        )
    check_folder(Path(text).parent, [Path(text).name], overwrite=overwrite)


def write_output(text: str, html: str, *, overwrite: bool) -> None:
    """Write the file whole or not at all, and say so."""
    content = html.encode()
    write_files(Path(text).parent, {Path(text).name: content}, overwrite=overwrite)
    print(f"Wrote {text} ({len(content) / 1e6:.1f} MB)")


def simulate_stops(pages: Sequence[Page]) -> dict[str, Json]:
    """Finish every stop of these pages, and report each one to standard error."""
    stops, drawn = stops_of(pages), {}
    with (
        threadpool_limits(max((os.cpu_count() or 1) // _THREADS, 1), "blas"),
        ThreadPoolExecutor(_THREADS) as pool,
    ):
        results = pool.map(lambda stop: finished_stop(*stop), stops.values())
        for number, (link, (view, _)) in enumerate(stops.items(), 1):
            end = "\r" if sys.stderr.isatty() and number < len(stops) else "\n"
            print(f"Stop {number} of {len(stops)}: {view.path:<16}", end=end, file=sys.stderr, flush=True)
            drawn[link] = next(results)
    return drawn
