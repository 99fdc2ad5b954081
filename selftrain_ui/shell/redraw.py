"""Keep a page's cards up to date while its simulations run."""

import time
from collections.abc import Callable

import streamlit as st

from ..cards import View
from ..figures.typeset import as_html
from ..live.runners import BackgroundRunner, shared_pool
from ..live.scale_models import size_in_words
from ..settings import shared
from ..settings.values import Settings
from ..views.common.pinning import build_with_pin
from . import session, text

TICK_SECONDS = 0.25
TICKS_A_SECOND = 6  # for the whole server
# A browser draws a chart only once it has laid out all that has arrived, so the rest of the page waits.
HEAD_START_SECONDS = 0.04


class Drawing:
    """The latest cards of a page, which its exports read too."""

    def __init__(self, view: View, settings: Settings) -> None:
        self.view, self.settings = view, settings
        self.runner = BackgroundRunner(session.visitor())
        self.rows = self.runner.noted(build_with_pin(view, settings, self.runner))
        self.pending = self.runner.pending


def follow(view: View, draw: Callable[[Drawing], None]) -> None:
    """Draw the theory and the first points at once, and start the rest. Only previews run during a drag."""
    drawing = st.session_state["drawing"] = Drawing(view, session.current())
    drawing.runner.start(only_quick=bool(session.dragged()))
    draw(drawing)
    if shared_pool().load <= 1:
        time.sleep(HEAD_START_SECONDS)


def latest() -> Drawing:
    """The cards that this visitor's page shows."""
    return st.session_state["drawing"]


def status(drawing: Drawing) -> None:
    """Say which size is shown and how far the simulations are. Run the page again when they have news."""
    dragging, first = bool(session.dragged()), True
    seconds = max(TICK_SECONDS, shared_pool().waiting_visitors / TICKS_A_SECOND)

    @st.fragment(run_every=seconds if drawing.pending else None)
    def line() -> None:
        nonlocal first
        if not first and drawing.runner.outdated:
            st.session_state["has_news"] = True
            st.rerun()
        first = False
        problems = "".join(
            text.notice_html(problem, verbatim=drawing.view.verbatim)
            for problem in list(drawing.runner.problems)[:2]
        )
        st.html(f'<div class="st-key-status">{_progress(drawing, dragging=dragging)}{problems}</div>')

    line()


def _progress(drawing: Drawing, *, dragging: bool) -> str:
    runner, view = drawing.runner, drawing.view
    if not runner.jobs or (runner.problems and not drawing.pending):
        return ""
    scaled = bool(runner.scale_notes)
    if not drawing.pending:
        done = view.done.format(seed=drawing.settings[shared.SEED])
        return f"<p>{as_html(f'{_finished_size(drawing)} {done}'.strip())}</p>"
    if dragging:
        return f"<p>{'Scale model. Let go for the full size.' if scaled else 'Let go to simulate.'}</p>"
    share = runner.share_done
    words = f"{'Scale model for now. ' if scaled else ''}{view.busy}… {share:.0%}"
    return f'<p>{as_html(words)} <progress value="{share:.2f}" aria-label="{view.busy}"></progress></p>'


def _finished_size(drawing: Drawing) -> str:
    """Say which size was simulated, unless the page's simulations have several."""
    if drawing.runner.scale_notes:
        return "Scale model, since the full size is past the limits."
    shown = [shown for _, shown in drawing.runner.sizes]
    shown = [s for s in shown if s.n_w > 1] or shown  # a panel of one person is not used
    sizes = {size_in_words(s) for s in shown}
    if len(sizes) != 1 or not drawing.view.states_size:
        return ""
    return f"{'Full size' if shown[0].p == drawing.settings.scenario.p else 'Size'}: {sizes.pop()}."
