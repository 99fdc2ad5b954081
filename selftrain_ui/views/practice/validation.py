"""How far self-training can be trusted: its error and regret beside those of real validation people."""

from dataclasses import replace
from typing import Any

from ...cards import Card, Rows, Runner, View
from ...settings import shared
from ...settings.kinds import Choice, Control
from ...settings.values import Settings
from ..common.prediction import SPLITS
from . import published
from .splits import share_card, split_cards
from .worth import size_cards
from .worth_answer import METHOD, SOURCE, source_of

TAB = Choice(
    "tab",
    "Tab",
    "worth",
    {"worth": "Against real people", "splits": "More splits", "published": "UK Biobank, as published"},
)


def _split_rows(settings: Settings, run: Runner) -> Rows:
    source = source_of(settings)
    return [split_cards(settings, run, source), [share_card(settings, run, source)]]


def build(settings: Settings, run: Runner) -> Rows:
    """Build the cards of every tab, for `charts` and the export command."""
    splits = _split_rows(settings, run) if settings[METHOD] == "ridge" else []
    return [size_cards(settings, run), *splits, [published.means_card()], *published.scatter_rows()]


def build_tab(settings: Settings, run: Runner) -> Rows:
    """Build the cards of the open tab. The caption of a later tab's first chart becomes its answer."""
    if settings[TAB] == "worth":
        return [size_cards(settings, run)]
    if settings[TAB] == "splits":
        (first, *others), *rows = _split_rows(settings, run)
    else:
        first, others, rows = published.means_card(), list[Card](), published.scatter_rows()
    return [[replace(first, text="", answer=first.text), *others], *rows]


def _ignored(settings: Settings) -> tuple[Control[Any], ...]:
    if settings[TAB] == "published":
        return shared.SHARED
    if settings[TAB] == "splits" or settings[METHOD] == "ridge":
        return (shared.KAPPA,)
    return shared.THETA_MIN, shared.THETA_MAX


VIEW = View(
    "validation", "How sure is it?", build, (METHOD, SPLITS, SOURCE, TAB), place=(TAB,), ignores=_ignored
)
ONE_TAB = replace(VIEW, build=build_tab)
