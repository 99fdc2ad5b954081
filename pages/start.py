"""The Start page: the problem, then the fix, under one slider."""

import streamlit as st

from selftrain_ui.paths import ROOT
from selftrain_ui.settings.shared import TRAIN
from selftrain_ui.shell import components, page, session, widgets
from selftrain_ui.views.catalogue import script_of
from selftrain_ui.views.idea import overfit
from selftrain_ui.views.idea.split_diagram import diagram_html
from selftrain_ui.views.idea.start import ADDED_NOISE, VIEW
from selftrain_ui.views.learn import lessons

PAPER = (
    "selftrain shows the method of Su, Huang, Jin and Zhao, [On self-training of summary data with genetic "
    "applications](https://arxiv.org/abs/2503.12155) (arXiv:2503.12155)."
)

TRIES = [
    "With c at 0, lower h² to 0.2. The truth falls much further than the claim: most of the claim is false.",
    "With c at 1, move any other slider. Public and private data stay on one curve.",
    "Set ρ to 0. Without LD the true curve has no peak, and a larger θ is always better.",
]

FORMULAS = r"""
With $s = X^\top y$ from $n$ people and a training share $f = n_{tr}/n$, the pseudo-split is

$$
s_{tr} = f\,s + c\,z, \qquad s_v = s - s_{tr}, \qquad \operatorname{Cov}(z) = \frac{n_{tr} n_v}{n}\,\Sigma.
$$

Ridge on a panel $W$ fits $\hat\beta = (W^\top W/n_w + \theta I)^{-1} s_{tr}/n_{tr}$, and its score is

$$
R^2 = \frac{\langle s_v, \hat\beta\rangle^2}{n_v^2\,\|\hat\beta\|_\Sigma^2 \operatorname{var}(y)}.
$$
"""

page.heading(VIEW)
chart, diagram = st.columns([3, 2], gap="large")
with chart:
    widgets.widget(ADDED_NOISE)
    page.cards(VIEW)
settings = session.current()
diagram.html(
    f"<style>{components.asset('start.css')}</style>{diagram_html(settings[TRAIN], settings[ADDED_NOISE])}"
)
if not page.presenting():
    st.caption(PAPER)
    with st.container(horizontal=True, key="onward"):
        for title, view in (
            ("Why it does not overfit", overfit.VIEW),
            ("Lessons for students", lessons.VIEW),
        ):
            st.page_link(ROOT / script_of(view), label=title)
page.footer(TRIES, FORMULAS, r"s_{tr} = \frac{n_{tr}}{n}\,s + c\,z, \qquad s_v = s - s_{tr}")
