"""A page as a self-contained report."""

import pandas as pd

from ..cards import Rows, View, answer_of
from ..figures.typeset import as_option
from ..settings.values import Settings
from .html import Heading, Part, Prose, TypesetTable, html_document

CITATION = "Su, Huang, Jin and Zhao, “On self-training of summary data with genetic applications”"


def page_report(view: View, settings: Settings, rows: Rows, *, pending: bool = False) -> str:
    """The page's answer, charts, sentences and tables, then its settings."""
    parts: list[Part] = ["The simulations were still running when this report was made."] if pending else []
    own_words = str if view.verbatim else Prose
    if answer := answer_of(rows):
        parts.append(answer if view.verbatim else Prose(answer, bold=True))
    for card in (card for row in rows for card in row):
        parts += [own_words(card.problem)] if card.problem else []
        parts += [card.chart] if card.chart else []
        parts += [own_words(card.text)] if card.text else []
        if card.table is not None:
            parts.append(card.table if view.verbatim else TypesetTable(card.table))
    if inputs := {name: value for row in rows for card in row for name, value in card.inputs.items()}:
        table = pd.DataFrame(inputs.items(), columns=["Input", "Value"])
        return html_document(view.question, [*parts, Heading("Settings"), table, f"Method: {CITATION}."])
    # A key is typed into links as it stands, so only the names beside the keys are typeset.
    listed = [(as_option(c.label), c.key, c.text(settings[c])) for c in view.controls]
    parts += [
        Heading("Settings"),
        *map(Prose, settings.adjustments),
        pd.DataFrame(listed, columns=["Control", "Key in links", "Value"]),
        f"Bands are ±2 standard errors. Method: {CITATION}.",
    ]
    return html_document(view.question, parts)
