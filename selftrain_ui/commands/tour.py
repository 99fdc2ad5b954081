"""`selftrain tour`: write the main pages and the lessons, or your own pages, as one offline HTML file."""

import argparse
import sys
from collections.abc import Sequence
from urllib.parse import urlsplit

from selftrain_core.gwas import quoted

from ..export.tour import Page, tour_html
from ..shell.navigation import MAIN_PATH
from ..views.learn import glossary, lessons
from ..views.tour import pages_at, unsimulated_cards
from .files import check_output, open_link, simulate_stops, swept_control, unused_key, write_output

MAX_LINKS = 50
DEFAULT_LINKS = (
    *MAIN_PATH,
    *(f"{lessons.VIEW.path}?lesson={key}" for key in lessons.LESSONS),
    glossary.VIEW.path,
)
DEFAULT_TITLE = "Self-training of summary data"


def main(argv: list[str]) -> int:
    """Run the command on the arguments that follow `tour`, and return its exit status."""
    parser = argparse.ArgumentParser(prog="selftrain tour", description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "links",
        metavar="LINK",
        nargs="*",
        help="the pages in order, each an address or its end, in quotes: 'theory?h2=0.5'. "
        "End one with the keys of its sliders to choose them: 'theory?h2=0.5#n_w,rho'",
    )
    parser.add_argument("--out", metavar="FILE", required=True, help="the HTML file to write")
    parser.add_argument("--title", default=DEFAULT_TITLE, help="the tour's name, shown above every page")
    parser.add_argument("--overwrite", action="store_true", help="replace FILE if it exists")
    options = parser.parse_intermixed_args(argv)
    try:
        check_output(options.out, "tour.html", overwrite=options.overwrite)
        pages = planned(options.links or DEFAULT_LINKS)
        # A title in another encoding than the terminal's would otherwise fail only after the simulations.
        title = options.title.encode(errors="replace").decode().strip() or DEFAULT_TITLE
        write_output(options.out, tour_html(title, pages, simulate_stops(pages)), overwrite=options.overwrite)
    except ValueError as error:
        print(f"selftrain tour: {error}", file=sys.stderr)
        return 2
    return 0


def planned(links: Sequence[str]) -> list[Page]:
    """Check every link, and return the tour's pages. Nothing is simulated."""
    if len(links) > MAX_LINKS:
        raise ValueError(f"There are {len(links)} links, and a tour takes up to {MAX_LINKS}. Make two tours.")
    pages = []
    for number, link in enumerate(links, 1):
        try:
            pages += _pages_of(link)
        except ValueError as error:
            raise ValueError(f"Link {number}, {quoted(link)}: {error}") from None
    return pages


def _pages_of(link: str) -> list[Page]:
    view, values = open_link(link)
    keys = dict.fromkeys(filter(None, urlsplit(link).fragment.split(",")))
    revealed = view.opened({**values, lessons.REVEAL.key: True})
    controls = [swept_control(view, revealed, key, "The slider") for key in keys]
    pages = pages_at(view, values, controls)
    for scene in (page.scene for page in pages):
        cards = unsimulated_cards(view, scene.settings)
        if cards and all(card.problem and not card.chart for card in cards):
            raise ValueError(cards[0].problem)
    for control in controls:
        if not any(control in page.scene.sliders for page in pages):
            raise unused_key(view, control.key, "The slider")
    return pages
