"""The entries of a chart's export menu that the server builds. Each is built only when it is chosen."""

from collections.abc import Callable
from dataclasses import dataclass

from ..cards import Card, View
from ..settings.values import Settings
from .scripts import script
from .tables import chart_csv


@dataclass(frozen=True)
class ShownChart:
    """A card as a visitor sees it. `pending` says that its simulation is still running."""

    card: Card
    view: View
    settings: Settings
    pending: bool


@dataclass(frozen=True)
class Export:
    """An entry of the menu. One without a file `suffix` is shown on the page instead of being saved."""

    label: str
    build: Callable[[ShownChart], str]
    suffix: str = ""
    media_type: str = ""


def _csv(shown: ShownChart) -> str:
    """The text starts with a byte order mark, without which Excel misreads the Greek letters."""
    assert shown.card.chart
    stated = dict(shown.card.inputs) or shown.settings.texts(shown.view.controls)
    header = stated | ({"simulation": "unfinished"} if shown.pending else {})
    return "\ufeff" + chart_csv(shown.card.chart, header)


def _python(shown: ShownChart) -> str:
    return shown.card.python or script(shown.view, shown.card, shown.settings)


EXPORTS = {
    "csv": Export("CSV of the numbers", _csv, ".csv", "text/csv"),
    "python": Export("Python code", _python),
}
