"""Every page, in the order of the menu."""

from collections.abc import Mapping
from typing import Any

from ..cards import Rows, View
from ..live.finishing import FinishingRunner
from ..settings.kinds import Control
from ..settings.links import read_link
from ..settings.shared import DISPLAY
from ..settings.values import Settings
from .common.pinning import build_with_pin
from .idea import choice, overfit, populations, regimes, start, theory
from .learn import glossary, lessons, replicate
from .more_theory import ensembles, notes, random_matrices, thresholding
from .practice import forecast, noise, nonlinear, validation, your_data

MENU: dict[str, dict[str, View]] = {
    "The idea": {
        "Start": start.VIEW,
        "Theory and simulation": theory.VIEW,
        "Why it does not overfit": overfit.VIEW,
        "Is the same θ chosen?": choice.VIEW,
        "Populations": populations.VIEW,
        "Regimes": regimes.VIEW,
    },
    "Learn": {"Lessons": lessons.VIEW, "One replicate": replicate.VIEW, "Glossary": glossary.VIEW},
    "More theory": {
        "Thresholding": thresholding.VIEW,
        "Ensembles": ensembles.VIEW,
        "Random matrices": random_matrices.VIEW,
        "Notes on the paper": notes.VIEW,
    },
    "In practice": {
        "What will my study get?": forecast.VIEW,
        "Which noise?": noise.VIEW,
        "Nonlinear methods": nonlinear.VIEW,
        "How sure is it?": validation.VIEW,
        "Your data": your_data.VIEW,
    },
}

VIEWS = {view.path: view for group in MENU.values() for view in group.values()}
ALL_CONTROLS: dict[str, Control[Any]] = {
    c.key: c for view in VIEWS.values() for c in (*view.controls, *DISPLAY)
}


def script_of(view: View) -> str:
    return f"pages/{view.path.replace('-', '_')}.py"


def finished_rows(page: str, query: Mapping[str, str], runner: FinishingRunner | None = None) -> Rows:
    """The cards behind a link, with its simulations run to the end."""
    if page not in VIEWS:
        raise ValueError(f"page = {page!r} is not a page. Use one of: {', '.join(VIEWS)}.")
    values, notices = read_link(query, ALL_CONTROLS.values())
    if notices:
        raise ValueError(notices[0].fault)
    return finished_cards(VIEWS[page], VIEWS[page].opened(values), runner)


def finished_cards(view: View, settings: Settings, runner: FinishingRunner | None = None) -> Rows:
    """A view's cards with its simulations run to the end, and any scale model named on its charts."""
    runner = runner or FinishingRunner()
    return runner.noted(build_with_pin(view, settings, runner))
