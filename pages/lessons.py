"""The Lessons page: five guided lessons, each of five predictions and a recap."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from selftrain_ui.paths import ROOT
from selftrain_ui.shell import components, page, session, text, widgets
from selftrain_ui.views.catalogue import script_of
from selftrain_ui.views.learn.lesson_answers import ANSWERS, going_to
from selftrain_ui.views.learn.lesson_html import marked_options_html, recap_html
from selftrain_ui.views.learn.lesson_steps import Recap, Step
from selftrain_ui.views.learn.lessons import (
    GUESS,
    LESSON,
    LESSONS,
    POINTER,
    REVEAL,
    STEP,
    VIEW,
    WAY_IN,
    heading_of,
    is_entrance,
    step_of,
)

PLACES = [(key, number) for key, lesson in LESSONS.items() for number in range(1, len(lesson.screens) + 1)]

settings = session.stored()
step, place = step_of(settings), PLACES.index((settings[LESSON], settings[STEP]))
revealed = settings[REVEAL] or isinstance(step, Recap)


def go_to(lesson: str, number: int) -> None:
    session.change(going_to(session.stored(), lesson, number))


def start_again() -> None:
    go_to(*PLACES[0])
    session.change({GUESS.key: 0, REVEAL.key: False, ANSWERS.key: {}})


def draw_question(step: Step) -> None:
    """Tell the story, then take a prediction or mark the one that was made."""
    # On a projector the explanation takes the story's room. An empty element keeps the buttons' place.
    st.html(text.prose_html(step.story) if not (revealed and page.presenting()) else "<span></span>")
    if revealed:
        st.html(marked_options_html(step, settings[GUESS]))
        return
    # The browser's Back can change the prediction, and only a new widget shows that.
    key, options = f"prediction_{session.state().fresh_starts}", list(step.options)
    st.radio(
        f"**{step.question}**",
        [1, 2, 3],
        settings[GUESS] - 1 if settings[GUESS] else None,
        lambda number: options[number - 1],
        key=key,
        on_change=lambda: session.change({GUESS.key: st.session_state[key]}),
    )


def draw_buttons() -> None:
    """Draw Back, the main button and the other one.

    The main button is Reveal and then Next. It stays one widget, so that it keeps the keyboard's focus.
    """
    onward: tuple[str, Callable[[], None]] = "Start again", start_again
    if place + 1 < len(PLACES):
        lesson, number = PLACES[place + 1]
        onward = "Next" if number > 1 else "Next lesson", partial(go_to, lesson, number)
    flip = "Hide" if revealed else "Reveal", partial(session.change, {REVEAL.key: not revealed})
    main, other = (onward, flip) if revealed else (flip, onward)
    st.button("Back", "back", disabled=place == 0, on_click=go_to, args=PLACES[place - 1])
    st.button(main[0], "main", type="primary", on_click=main[1])
    if isinstance(step, Step):
        st.button(other[0], "other", on_click=other[1])


st.html(f"<style>{components.asset('lessons.css')}</style>")
page.heading(VIEW)
tabs = f"tabs_{settings[LESSON]}"
st.segmented_control(
    LESSON.label,
    list(LESSONS),
    default=settings[LESSON],
    format_func=LESSON.options.__getitem__,
    required=True,
    label_visibility="collapsed",
    key=tabs,
    on_change=lambda: go_to(st.session_state[tabs], 1),
)
story, result = st.columns([2, 3], gap="large")
with story, st.container(key="step"):
    st.header(heading_of(settings), anchor=False)
    if isinstance(step, Recap):
        st.html(recap_html(step))
        st.page_link(ROOT / script_of(step.further), label=step.invitation)
    else:
        draw_question(step)
    with st.container(horizontal=True, gap="xsmall"):
        draw_buttons()
    if revealed and step.controls:
        widgets.row(*step.controls)
    if is_entrance(settings) and not revealed:
        st.button(POINTER, "way_in", type="tertiary", on_click=go_to, args=(WAY_IN, 1))
with result, st.container(key="lesson"):
    page.cards(VIEW)
if revealed:
    page.footer()
