"""Keep what a scale model shows apart from what is predicted for the visitor's own size."""

from selftrain_core import Scenario

from ...figures.chart import Trace
from ...live.scale_models import scale_model_of as scale_model_of

SCALE_MODEL = "Scale model"


def in_scale_model(asked: Scenario, simulated: Scenario) -> str:
    """Return the words that qualify a simulated number, which are empty at full size."""
    return " in a scale model" if scale_model_of(asked, simulated) else ""


def whose(asked: Scenario, simulated: Scenario) -> str:
    """Return the words that go before a size of the simulated study, which are empty at full size."""
    return "the scale model's " if scale_model_of(asked, simulated) else ""


def validation_people(asked: Scenario, simulated: Scenario) -> str:
    """Name a simulation's validation set, such as "the scale model's 25 validation people"."""
    return (
        f"{whose(asked, simulated)}{simulated.n_v:,} validation "
        f"{'person' if simulated.n_v == 1 else 'people'}"
    )


def for_scale_model(prediction: Trace) -> Trace:
    """Mark a predicted line or bar as the scale model's own: a line is dotted, and a bar is hatched."""
    name = f"{SCALE_MODEL}: {prediction['name']}"
    marked = prediction | {
        "name": name,
        "legendgroup": name,
        "meta": prediction["meta"] | {"scale_model": True},
    }
    if prediction["type"] == "bar":
        hatching = {"shape": "/", "fillmode": "replace", "fgcolor": prediction["marker"]["color"]}
        return marked | {
            "marker": prediction["marker"] | {"pattern": hatching | {"bgcolor": "rgba(0,0,0,0)"}}
        }
    return marked | {"line": prediction["line"] | {"dash": "dot", "width": 1.8}}
