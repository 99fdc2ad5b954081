"""Python that reproduces a chart."""

import json

from ..cards import View
from ..settings.links import PIN
from ..settings.values import Settings


def snippet(view: View, name: str, settings: Settings) -> str:
    """A call of `selftrain_ui.charts` with the settings that are not at their defaults."""
    return (
        "from selftrain_ui import charts\n\n"
        f"figure = {charts_call(view, name, settings)}\n"
        "figure.show()  # a Plotly figure, with the numbers in figure.data\n"
    )


def charts_call(view: View, name: str, settings: Settings) -> str:
    """The expression that gives this chart as a Plotly figure."""
    values = {control.key: settings[control] for control in view.controls}
    arguments = [json.dumps(view.path)]
    for key, text in view.link(settings).items():
        plain = key != PIN and isinstance(values[key], int | float)
        arguments.append(f"{key}={values[key]!r}" if plain else f"{key}={json.dumps(text)}")
    return f'charts({", ".join(arguments)})["{name}"]'
