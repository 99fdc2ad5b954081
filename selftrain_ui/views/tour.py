"""The pages of a tour: which sliders each one gets, and what it shows at a stop."""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import Any

from ..cards import Card, Rows, ScaleModel, View, answer_of
from ..export.stops import changes_page, few_stops, nearest_first
from ..export.tables import table_html
from ..export.tour import Json, Page, Scene, stops_of, tour_html
from ..figures.typeset import as_html
from ..live.finishing import FinishingRunner, Stream
from ..live.scale_models import Arguments
from ..settings import shared
from ..settings.kinds import Control, Number
from ..settings.values import Settings
from .catalogue import MENU, finished_cards
from .idea import regimes, start
from .idea.split_diagram import diagram_html
from .learn import lessons
from .learn.glossary import with_definitions
from .learn.lesson_html import screen_for_tour
from .learn.lesson_steps import Step

MOST_SLIDERS = 3
MAX_PAGE_BYTES = 8_000_000  # for a tour of one page

Sliders = Mapping[Control[Any], Sequence[Any]]

# A page gets the first of these keys that change it, and then its other sliders.
_FIRST_CHOICES = ("added", "c", "rho_w", "r_g", "n_2", "trait", "gwas_n", "trait_h2", "h2", "p_over_n", "n_w")
_MENU_ENTRIES = {view.path: title for entries in MENU.values() for title, view in entries.items()}


def pages_at(view: View, values: Mapping[str, Any], controls: Sequence[Control[Any]] = ()) -> list[Page]:
    """Return the page that a link with these values opens, with sliders for `controls` if any are given.

    A link to a lesson that names no step, prediction or reveal gives the whole lesson. Each step's own
    values then come before the link's, as they do before a preset's.
    """
    every = [view.opened(values)]
    if view is lessons.VIEW and not any(control.key in values for control in lessons.PLACE[1:]):
        screens = lessons.LESSONS[every[0][lessons.LESSON]].screens
        every = [
            Settings({**values, **screen.values, lessons.STEP.key: number})
            for number, screen in enumerate(screens, 1)
        ]
    return [_page(view, one, _sliders(view, _revealed(view, one), controls)) for one in every]


def _revealed(view: View, settings: Settings, reveal: bool = True) -> Settings:
    if view is not lessons.VIEW:
        return settings
    return settings.updated({lessons.REVEAL.key: reveal, lessons.GUESS.key: 0})


def _sliders(view: View, settings: Settings, chosen: Sequence[Control[Any]]) -> Sliders:
    stops = (
        (control, few_stops(control, settings[control])) for control in chosen or _offered(view, settings)
    )
    working = ((c, values) for c, values in stops if changes_page(view, settings, c, values))
    return dict(islice(working, len(chosen) or MOST_SLIDERS))


def _offered(view: View, settings: Settings) -> Iterator[Control[Any]]:
    """Yield the controls that may get a slider, the most telling first."""
    if view is lessons.VIEW:
        step = lessons.step_of(settings)
        yield from (*step.controls, *step.invites)
        return
    on_a_map = [control for card in unsimulated_cards(view, settings) for control in card.sets]
    unused = (*view.ignores(settings), *on_a_map)
    used = {control.key: control for control in (*view.own, *shared.MAIN) if control not in unused}
    numbers = (key for key, control in used.items() if isinstance(control, Number))
    yield from (used[key] for key in dict.fromkeys((*_FIRST_CHOICES, *numbers)) if key in used)


def unsimulated_cards(view: View, settings: Settings) -> list[Card]:
    """Return the page's cards as they are before any simulation."""
    return [card for row in view.build(settings, lambda *_, **__: None) for card in row]


def _page(view: View, settings: Settings, sliders: Sliders, *, slides_unrevealed: bool = False) -> Page:
    """Return a page, or a lesson's screen with its question. A slider over the lessons' place gets none."""
    if view is not lessons.VIEW or any(control in view.place for control in sliders):
        return Page(_MENU_ENTRIES[view.path], Scene(view, settings, sliders))
    before = Scene(view, _revealed(view, settings, False), sliders if slides_unrevealed else {})
    return Page(
        lessons.LESSONS[settings[lessons.LESSON]].title,
        Scene(view, _revealed(view, settings), sliders),
        settings.texts((lessons.LESSON, lessons.STEP)),
        before if isinstance(lessons.step_of(settings), Step) else None,
        screen_for_tour(settings),
    )


def single_page(view: View, settings: Settings, control: Control[Any], values: Sequence[Any]) -> Page:
    """Return a page with one slider. A lesson's step that is not yet revealed has it from the start."""
    return _page(view, settings, {control: values}, slides_unrevealed=not settings[lessons.REVEAL])


def single_page_html(page: Page, drawn: Mapping[str, Json], remark: str = "", *, every_stop: bool) -> str:
    """Return a `single_page` as a file, with those of its slider's stops that are in `drawn`.

    If it would pass MAX_PAGE_BYTES, it leaves out the farthest stops and says so. With `every_stop` it is
    refused instead.
    """
    view, settings, ((control, values),) = page.scene.view, page.scene.settings, page.scene.sliders.items()
    if not any(card["spec"] for stop in drawn.values() for row in stop["rows"] for card in row):
        raise ValueError(f"The page {view.path} has no chart at these settings. Choose another link.")

    def with_stops(kept: Sequence[Any]) -> Page:
        sliders = {control: [value for value in values if value in kept]}
        before = page.before and replace(page.before, sliders=sliders if page.before.sliders else {})
        return replace(page, scene=replace(page.scene, sliders=sliders), before=before)

    nearest = nearest_first(values, settings[control] if settings[control] in values else values[0])
    kept = [value for value in nearest if stops_of([with_stops([value])]).keys() <= drawn.keys()]
    title, limit, left_out = f"{_question(view, settings)} · selftrain", f"{MAX_PAGE_BYTES / 1e6:.0f} MB", ""
    while True:
        document = tour_html(title, [with_stops(kept)], drawn, f"{remark} {left_out}".strip())
        if (size := len(document.encode())) <= MAX_PAGE_BYTES:
            return document
        if every_stop or len(kept) <= 2:
            remedy = (
                "Give fewer with --values" if len(kept) > 2 else "Remove any pin, or use fewer replicates"
            )
            raise ValueError(
                f"With {len(kept)} stops the file would take {size / 1e6:.1f} MB, and the limit is {limit}. "
                f"{remedy}."
            )
        kept.pop()
        left_out = (
            f"To stay within {limit}, this file has only the nearest {len(kept)} of {len(values)} stops."
        )


@lru_cache(maxsize=16)
def _finished(
    stream: Stream[Any], arguments: Arguments, scale_model: ScaleModel
) -> tuple[Any, FinishingRunner]:
    runner = FinishingRunner()
    return runner(stream, *arguments, scale_model=scale_model), runner


class _RememberingRunner(FinishingRunner):
    """Reuses the latest results, because a slider that moves only theory repeats its page's simulations."""

    def __call__(
        self, stream: Stream[Any], /, *arguments: Hashable, scale_model: ScaleModel = "first"
    ) -> Any:
        result, first = _finished(stream, arguments, scale_model)
        self.sizes |= first.sizes
        self.problems |= first.problems
        return result


def finished_stop(view: View, settings: Settings) -> Json:
    """Run a stop's simulations to the end, and return what the page then shows."""
    runner = _RememberingRunner()
    return drawn_stop(view, settings, finished_cards(view, settings, runner), runner.problems)


def drawn_stop(view: View, settings: Settings, rows: Rows, problems: Iterable[str]) -> Json:
    """Return a page's words as HTML, and its charts as Plotly JSON."""
    defined: set[str] = set()
    is_start = view is start.VIEW
    return {
        "question": as_html(_question(view, settings)),
        "answer": with_definitions(answer_of(rows), defined),
        "opening": with_definitions(view.opening, defined),
        "notices": _notices([*settings.adjustments, *problems]),
        "rows": [[_card(card, defined) for card in row] for row in rows if row],
        "mainRows": view.main_rows,
        "aside": diagram_html(settings[shared.TRAIN], settings[start.ADDED_NOISE]) if is_start else "",
    }


def _question(view: View, settings: Settings) -> str:
    return regimes.question(settings) if view.path == regimes.VIEW.path else view.question


def _notices(texts: Iterable[str]) -> str:
    return "".join(f'<p class="st-notice">{as_html(text)}</p>' for text in texts if text)


def _card(card: Card, defined: set[str]) -> Json:
    # A click on a chart sets two controls at once, which a tour cannot do, so it does not invite one.
    caption = re.sub(r"Click [^.]*\. ?", "", card.text) if card.sets else card.text
    text = f'<p class="st-sentence">{with_definitions(caption, defined)}</p>' if caption else ""
    if card.table is not None:
        table = table_html(card.table, verbatim=False)
        text += f'<div class="st-table" tabindex="0" role="group" aria-label="Table">{table}</div>'
    return {
        "name": card.name,
        "short": card.short,
        "title": as_html(card.chart.title) if card.chart else "",
        "note": as_html(card.chart.note) if card.chart else "",
        "spec": card.chart.spec() if card.chart else None,
        "text": _notices([card.problem]) + text,
    }
