"""The parts that a page script is made of: its heading, its live cards and its footer."""

import re
from collections.abc import Sequence
from contextlib import nullcontext
from html import escape
from typing import Any

import streamlit as st

from ..cards import Card, View, answer_of
from ..export.menu import ShownChart
from ..export.report import page_report
from ..figures.typeset import as_html
from ..settings import shared
from ..settings.links import PIN
from ..views.common.pinning import pin_differences
from ..views.learn.glossary import with_definitions
from . import components, interactive_file, navigation, redraw, session, text


def presenting() -> bool:
    return session.stored()[shared.PRESENT]


def heading(view: View) -> None:
    """The page's question, a slot for its answer, any notices about the settings, and an opening sentence."""
    settings = session.current()
    slot = f'<p class="st-answer" data-page="{view.path}"></p>'  # answer.js fills it.
    st.html(f'<div class="st-heading"><h1>{as_html(view.question)}</h1>{slot}</div>')
    parts = [text.notice_html(message) for message in session.link_notices()]
    parts += [text.notice_html(message, verbatim=False) for message in settings.adjustments]
    if settings.values.get(PIN):
        differences = pin_differences(view, settings)
        pinned = (
            f"Pinned, drawn pale: {differences}." if differences else "Pinned. Move a control to compare."
        )
        parts.append(f'<p class="st-sentence">{as_html(pinned)}</p>')
    if view.opening and not presenting():
        parts.append(text.prose_html(view.opening))
    # Always one element, so that Streamlit does not rebuild what follows when a notice comes or goes.
    st.html(f'<div class="st-opening">{"".join(parts)}</div>')


def cards(view: View) -> None:
    """Draw the view's cards, and keep them up to date while its simulations run."""
    redraw.follow(view, _draw)


def _draw(drawing: redraw.Drawing) -> None:
    view, answer = drawing.view, answer_of(drawing.rows)
    defined: set[str] = set()
    answer_html = escape(answer) if view.verbatim else with_definitions(answer, defined)
    payload = components.page_payload(view, drawing.settings, pending=drawing.pending)
    redraw.status(drawing)
    for row in drawing.rows[: view.main_rows] if presenting() else drawing.rows:
        columns: Sequence[Any] = st.columns(len(row), gap="medium") if len(row) > 1 else [nullcontext()]
        for column, card in zip(columns, row, strict=True):
            with column:
                # On a projector the answer stands in for the charts' captions.
                _draw_card(
                    card, drawing, payload, defined, caption=not (presenting() and answer and card.chart)
                )
    if answer:
        components.answer(answer_html, len(answer), view)


def _draw_card(
    card: Card, drawing: redraw.Drawing, payload: dict[str, Any], defined: set[str], *, caption: bool
) -> None:
    view = drawing.view
    if card.chart and (drawing.pending or not card.chart.empty):
        components.chart(ShownChart(card, view, drawing.settings, drawing.pending), payload)
    elif card.chart:
        text.prose(f"“{card.chart.title}” needs a simulation.")
    if card.problem:
        text.notice(card.problem, verbatim=view.verbatim)
    if card.text and caption:
        if view.verbatim:
            text.paragraph(card.text)
        else:
            st.html(text.prose_html(card.text, defined))
    if card.files:
        with st.container(horizontal=True):
            for name, content in card.files.items():
                st.download_button(f"Download {name}", content, name, on_click="ignore")
    if card.table is not None:
        text.table(card.table, card.chart.title if card.chart else view.question, verbatim=view.verbatim)


def footer(tries: Sequence[str] = (), formulas: str = "", formula: str = "") -> None:
    """Prompts, links along the main path, formulas (Markdown with LaTeX) and downloads.

    Presentation mode keeps the links and, on request, one line of LaTeX: `formula`, or else the first
    displayed equation of `formulas`.
    """
    drawing = redraw.latest()
    if presenting():
        navigation.previous_and_next(drawing.view)
        first = re.search(r"\$\$(.+?)\$\$", formulas, re.DOTALL)
        if drawing.settings[shared.FORMULA] and (
            latex := formula or (first and first[1].strip().rstrip(",."))
        ):
            st.latex(latex)
        return
    if tries:
        prompts = "".join(f"<li>{as_html(prompt)}</li>" for prompt in tries)
        st.html(f'<h2>Try this</h2><ul class="st-prompts">{prompts}</ul>')
    navigation.previous_and_next(drawing.view)
    if formulas:
        folded = st.expander("The formulas", key="formulas", on_change="rerun")
        if folded.open:  # The browser would otherwise lay them out again at every redraw.
            folded.markdown(formulas)
    with st.container(horizontal=True):
        _download_buttons(drawing)


def _download_buttons(drawing: redraw.Drawing) -> None:
    def report() -> str:
        return page_report(drawing.view, drawing.settings, drawing.rows, pending=drawing.pending)

    name = f"selftrain-{drawing.view.path}.html"
    st.download_button("Download a report", report, name, "text/html", on_click="ignore")
    if any(card.chart for row in drawing.rows for card in row):
        interactive_file.offer(drawing.view, drawing.settings)
