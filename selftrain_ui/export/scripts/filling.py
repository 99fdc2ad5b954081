"""Fill a chart's script with the page's settings, and with the size at which the page simulates."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from string import Template
from typing import Any

import selftrain_core
from selftrain_core import Scenario
from selftrain_core.model import MAX_SIZE
from selftrain_core.simulation import Design

from ...cards import Card, ScaleModel, View
from ...figures.chart import Trace
from ...figures.style import PRINTED
from ...live.finishing import RecordingRunner, Stream
from ...live.scale_models import Arguments, scenarios_in
from ...settings.populations import Populations
from ...settings.values import MIN_PEOPLE, Settings
from ..snippet import charts_call, snippet
from . import forecast_page, populations_page, ridge_pages
from .series import blockwise_argument, expected_weight_series, optional_series

TEMPLATES = ridge_pages.TEMPLATES | populations_page.TEMPLATES


@dataclass
class _ListingRunner(RecordingRunner):
    """Lists the arguments with which a page's finished simulations run, and runs none of them."""

    requests: list[Arguments | None] = field(default_factory=list)
    asked: list[Scenario] = field(default_factory=list)

    def __call__(
        self, stream: Stream[Any], /, *arguments: Hashable, scale_model: ScaleModel = "first"
    ) -> None:
        self.asked.append(scenarios_in(arguments)[0])
        self.requests.append(self._admitted(stream, arguments, scale_model))


def script(view: View, card: Card, settings: Settings) -> str:
    """Return Python for a chart: a script to edit on the main pages, and a call of `charts` elsewhere."""
    is_forecast = (view.path, card.name) == ("forecast", "accuracy")
    # No public function gives a formula as the paper prints it, so only `charts` can draw that one.
    has_script = is_forecast or (view.path, card.name) in TEMPLATES
    if not has_script or any(t["name"] == PRINTED.name for t in _traces(card)):
        return snippet(view, card.name, settings)
    runner = _ListingRunner()
    view.build(settings, runner)
    if is_forecast:
        return _whole(forecast_page.body(settings, *runner.requests), view, card, settings)
    # Theory simulates its panel without LD first, and the one with LD last.
    index = -1 if card.name == "ld" else 0
    arguments = runner.requests[index]
    if arguments is None:  # not even a scale model is within the limits
        return snippet(view, card.name, settings)
    template, simulated = TEMPLATES[view.path, card.name], scenarios_in(arguments)
    if view.path == "populations":
        name, asked = "populations", list(Populations.of(settings).scenarios)
        values = _population_values(card, settings, arguments)
    else:
        name, asked = "scenario", [runner.asked[index]]
        if asked[0].rho_w is None and card.name != "no_ld":  # without LD, an equivalent study is simulated
            asked = [settings.scenario]
        values = _ridge_values(view, settings)
    lines, studies = [f"{name} = {_scenarios(asked)}"], '{"": scenario}'
    if simulated != asked and "$simulated" in template:
        name = "simulated_study"
        if simulated[0].p != asked[0].p:
            lines.append("# The full size is past the limits, so a scale model is simulated.")
            studies = '{"": scenario, "Scale model: ": simulated_study}'
        lines.append(f"{name} = {_scenarios(simulated)}")
    if "**options" in template:
        design = next(argument for argument in arguments if isinstance(argument, Design))
        options = {key: getattr(design, key) for key in ("replicates", "seed", "replicates_per_panel")}
        lines.append(f"options = dict({_keywords(options)})")
    assert card.chart
    own = {control.key: settings[control] for control in view.own}
    is_weights = view.path == "populations"
    series = (
        expected_weight_series(card.chart, name) if is_weights else optional_series(card.chart, own, name)
    )
    categories = card.chart.x.get("tickvals")
    calls = Template(template).substitute(
        values, simulated=name, series=series, studies=studies, categories=categories
    )
    return _whole("\n".join([*lines, "figure = go.Figure()", "", calls]), view, card, settings)


def _whole(body: str, view: View, card: Card, settings: Settings) -> str:
    return (
        f"{_imports(body)}\n{body}figure.show()\n\n# The page's own chart, with all its series and labels:\n"
        f"# selftrain_ui.{charts_call(view, card.name, settings)}.show()\n"
    )


def _traces(card: Card) -> list[Trace]:
    return card.chart.traces if card.chart else []


def _ridge_values(view: View, settings: Settings) -> dict[str, object]:
    own, thetas = {control.key: settings[control] for control in view.own}, settings.thetas
    return {
        "thetas": f"np.geomspace({thetas[0]:.12g}, {thetas[-1]:.12g}, {len(thetas)})",
        "blockwise": blockwise_argument(own),
        "theta": own.get("theta"),
        "c": own.get("c", own.get("added")),
    }


def _population_values(card: Card, settings: Settings, arguments: Arguments) -> dict[str, object]:
    """The page's last argument holds the penalties in use, which theory may have tuned."""
    assert card.chart and isinstance(arguments[-1], tuple)
    points = [trace["x"] for trace in card.chart.traces if trace["meta"]["role"] == "simulation"]
    values = points[0] if points else card.chart.traces[0]["x"][::4]  # before the points have arrived
    if card.name == "size":  # a ratio must be possible both at full size and in the scale model
        smallest, largest = MIN_PEOPLE / scenarios_in(arguments)[0].n, MAX_SIZE / settings.scenario.n
        values = [ratio for ratio in values if smallest <= ratio <= largest]
    return {
        "population_thetas": list(arguments[-1]),
        "r_g": [list(row) for row in Populations.of(settings).r_g],
        "values": values,
    }


def _keywords(values: dict[str, object]) -> str:
    return ", ".join(f"{key}={value!r}" for key, value in values.items())


def _scenarios(scenarios: list[Scenario]) -> str:
    """Return the source of one scenario, or of a list of several."""
    calls = list(map(repr, scenarios))
    if len(calls) == 1:
        return calls[0]
    return "[  # the target comes first\n" + "".join(f"    {call},\n" for call in calls) + "]"


def _imports(body: str) -> str:
    """Return the imports of the names that the body uses."""
    used = [name for name in selftrain_core.__all__ if re.search(rf"\b{name}\(", body)]
    lines = ["from dataclasses import replace\n"] if "replace(" in body else []
    lines += ["import numpy as np"] if "np." in body else []
    lines += ["import plotly.graph_objects as go", f"from selftrain_core import {', '.join(used)}\n"]
    return "\n".join(lines)
