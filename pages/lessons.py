"""Three guided lessons."""

import streamlit as st

from selftrain_ui.shell import page, session, text, widgets
from selftrain_ui.views.lesson_steps import LESSONS
from selftrain_ui.views.lessons import GUESS, LESSON, REVEAL, STEP, VIEW, step_of

PLACES = [(key, number) for key, (_, steps) in LESSONS.items() for number in range(1, len(steps) + 1)]


def go(lesson: str | None, number: int) -> None:
    session.change(
        {
            LESSON.key: lesson or st.session_state["lesson_tabs"],
            STEP.key: number,
            GUESS.key: 0,
            REVEAL.key: False,
        }
    )


def predict() -> None:
    session.change({GUESS.key: st.session_state["prediction"]})


settings = session.stored()
step, place = step_of(settings), PLACES.index((settings[LESSON], settings[STEP]))

page.heading(VIEW)
st.session_state["lesson_tabs"], st.session_state["prediction"] = settings[LESSON], settings[GUESS] or None
st.segmented_control(
    LESSON.label,
    list(LESSONS),
    format_func=LESSON.options.__getitem__,
    required=True,
    label_visibility="collapsed",
    key="lesson_tabs",
    on_change=go,
    args=(None, 1),
)
story, result = st.columns([2, 3], gap="large")
with story:
    st.header(f"Step {settings[STEP]} of {STEP.high}", anchor=False)
    text.paragraph(step.story)
    st.radio(
        f"**{step.question}**",
        [1, 2, 3],
        None,
        lambda i: step.options[i - 1],
        key="prediction",
        on_change=predict,
        disabled=settings[REVEAL],
    )
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Back", disabled=place == 0, on_click=go, args=PLACES[place - 1])
        st.button(
            "Reveal",
            type="primary",
            disabled=settings[REVEAL],
            on_click=session.change,
            args=({REVEAL.key: True},),
        )
        following = PLACES[(place + 1) % len(PLACES)]
        label = "Next" if following[1] > 1 else "Next lesson"
        st.button(label, disabled=following == PLACES[0], on_click=go, args=following)
    if settings[REVEAL]:
        for control in step.controls:
            widgets.widget(control)
with result:
    if not settings[REVEAL]:
        st.html('<p class="st-covered">Make your prediction, then press Reveal.</p>')
    page.cards(VIEW)
if settings[REVEAL]:
    page.footer()
