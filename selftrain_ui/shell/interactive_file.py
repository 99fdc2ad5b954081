"""The button that downloads a page as an interactive file, and the choice of its slider."""

import logging
import time
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import streamlit as st

from ..cards import View
from ..export.html import html_document
from ..export.stops import changes_page, default_stops, nearest_first
from ..export.tour import Json, stops_of
from ..figures.typeset import as_option
from ..live.runners import BackgroundRunner, Visitor, shared_pool
from ..settings import populations, shared
from ..settings.kinds import Control, Number
from ..settings.values import Settings
from ..views.common.pinning import build_with_pin
from ..views.learn import lessons
from ..views.practice import your_data
from ..views.tour import drawn_stop, single_page, single_page_html

TIME_LIMIT_SECONDS = 120  # a browser gives up on a download that takes three minutes to start


def offer(view: View, settings: Settings) -> None:
    """Draw the button and the list of sliders. The file is made when the button is pressed."""
    name = f"sweep_{view.path}"
    key = st.session_state.get(name) or st.session_state.get(f"last_{name}")
    if (control := next(sliders(view, settings, first=key), None)) is None:
        return
    key = st.session_state[f"last_{name}"] = control.key
    button = st.container(width="content")
    chooser = st.popover(f"with a slider for {as_option(control.label)}", key="sweep", on_change="rerun")
    if chooser.open:  # A closed list costs a redraw nothing.
        labels = {one.key: as_option(one.label) for one in sliders(view, settings)}
        chooser.radio(
            "The interactive file's slider", labels, list(labels).index(key), labels.__getitem__, key=name
        )
    button.download_button(
        "Download an interactive file",
        lambda: file_or_reason(view, settings, control),
        f"selftrain-{view.path}-{key}.html",
        "text/html",
        on_click="ignore",
        help="One HTML file that works offline, with a play button. Simulating its stops can take a minute.",
    )


def sliders(view: View, settings: Settings, first: str | None = None) -> Iterator[Number]:
    """Yield the sliders that change this page or lesson step: the key `first`, its own, then the shared."""
    if view.path == your_data.VIEW.path:
        return
    own = lessons.step_of(settings).controls if view is lessons.VIEW else view.own
    switches = tuple(
        (c.key, settings[c]) for c in view.own if not isinstance(c, Number) or c is populations.COUNT
    )
    for control in sorted((*own, *shared.MAIN), key=lambda control: control.key != first):
        if not isinstance(control, Number) or control in view.ignores(settings):
            continue
        if view is lessons.VIEW or control in shared.MAIN or _is_used(view, switches, control):
            yield control


@lru_cache(maxsize=2048)
def _is_used(view: View, switches: tuple[tuple[str, Any], ...], control: Number) -> bool:
    """Try one of a page's own sliders. Only the page's switches put it out of use, so visitors share this."""
    settings = view.opened(dict(switches))
    values = nearest_first(default_stops(control, settings[control]), settings[control])
    return changes_page(view, settings, control, values[:3])


def file_or_reason(view: View, settings: Settings, control: Control[Any]) -> str:
    """Return the file, or a page that says why there is none. Streamlit shows nothing if a download fails."""
    try:
        return build_file(view, settings, control)
    except ValueError as error:
        reason = str(error)
    except Exception:
        logging.getLogger(__name__).exception("The interactive file of the page %s failed.", view.path)
        reason = "The server ran out of memory or met an error. Try again, or use selftrain export."
    return html_document("The interactive file could not be made", [reason])


def build_file(view: View, settings: Settings, control: Control[Any]) -> str:
    """Simulate the stops in the server's pool, from the current one outwards, until the time is up."""
    values, deadline = default_stops(control, settings[control]), time.monotonic() + TIME_LIMIT_SECONDS
    visitor = Visitor(shared_pool())
    drawn: dict[str, Json] = {}
    pending = False
    try:
        for value in nearest_first(values, settings[control]):
            stops = stops_of([single_page(view, settings, control, [value])])
            waited = {link: _wait_for_stop(*stop, visitor, deadline) for link, stop in stops.items()}
            pending = any(is_pending for _, is_pending in waited.values())
            if not (pending and drawn):
                drawn |= {link: stop for link, (stop, _) in waited.items()}
            if pending:
                break
    finally:
        visitor.leave()
    remark = "The server ran out of time, so stops or points are missing. selftrain export makes them all."
    page = single_page(view, settings, control, values)
    return single_page_html(page, drawn, remark if pending else "", every_stop=False)


def _wait_for_stop(view: View, settings: Settings, visitor: Visitor, deadline: float) -> tuple[Json, bool]:
    """Return what the page shows, and whether its simulations were still running at the deadline."""
    while True:
        runner = BackgroundRunner(visitor)
        rows = runner.noted(build_with_pin(view, settings, runner))
        if not runner.pending or time.monotonic() > deadline:
            return drawn_stop(view, settings, rows, runner.problems), runner.pending
        runner.start()
        while not runner.outdated and time.monotonic() <= deadline:
            time.sleep(0.05)
