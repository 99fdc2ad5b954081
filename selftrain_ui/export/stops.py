"""Choose the values at which a tour's slider stops, and tell whether they differ."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..cards import View
from ..settings import forecast, shared
from ..settings.kinds import Choice, Control, Flag, Number
from ..settings.moves import moved
from ..settings.values import Settings

_LOG_STOPS = 13
_LINEAR_STOPS = 21
_FEW_LOG_STOPS = 9
_FEW_LINEAR_STOPS = 16


def default_stops(control: Control[Any], current: Any, most_linear: int = _LINEAR_STOPS) -> list[Any]:
    """Return the stops in order. The current value is always one of them.

    A logarithmic slider gives its stops nearest to the current value, and a linear one its whole range.
    """
    if isinstance(control, Flag):
        return [False, True]
    if isinstance(control, Choice):
        return list(control.options)
    if not isinstance(control, Number):
        raise ValueError(f"{control.key} holds a list, so no slider can set it. Choose another key.")
    if control.stops:
        return _window(sorted({*control.stops, current}), current, _LOG_STOPS)
    steps = (control.high - control.low) / control.step
    if steps > 1000:  # a seed or a count, whose neighbours say more than its far ends
        near = range(
            max(current - _LOG_STOPS, int(control.low)), min(current + _LOG_STOPS, int(control.high)) + 1
        )
        return _window(list(near), current, _LOG_STOPS)
    spacing = control.step * next(k for k in (1, 2, 5, 10, 20, 50, 100) if steps / k < most_linear)
    multiples = spacing * np.arange(np.floor(control.low / spacing), np.ceil(control.high / spacing) + 1)
    values = np.clip(multiples, control.low, control.high)
    return sorted({current, *(control.parse(control.text(value)) for value in values)})


def few_stops(control: Control[Any], current: Any) -> list[Any]:
    """Return fewer stops, for one slider of many. A logarithmic one keeps 1, 2 and 5 times a power of ten."""
    if control is forecast.TRAIT:  # Nobody can type a trait of their own into a file.
        return list(dict.fromkeys((*forecast.TRAITS, current)))
    if not isinstance(control, Number):
        return default_stops(control, current)
    if not control.stops:
        # LD changes fastest as ρ nears 1, so its sliders get one more stop there.
        near_one = [0.95] if control.high == shared.RHO.high else []
        return sorted({*default_stops(control, current, _FEW_LINEAR_STOPS), *near_one})
    round_stops = (stop for stop in control.stops if f"{stop:.1e}"[:3] in ("1.0", "2.0", "5.0"))
    return _window(sorted({*round_stops, current}), current, _FEW_LOG_STOPS)


def nearest_first(values: Sequence[Any], current: Any) -> list[Any]:
    """Order the stops from the current one outwards."""
    return sorted(values, key=lambda value: abs(values.index(value) - values.index(current)))


def changes_page(view: View, settings: Settings, control: Control[Any], values: Sequence[Any]) -> bool:
    """Whether the page differs between any of these values of the control. Nothing is simulated."""
    if isinstance(control, Flag) and not view.place:  # It may only show or hide simulated points.
        return True
    first, *others = (moved(settings, {control.key: value}) for value in values)
    shown = _page_before_simulation(view, first)
    return any(_page_before_simulation(view, other) != shown for other in reversed(others))


def _page_before_simulation(view: View, settings: Settings) -> list[object]:
    """Return the simulations that the page asks for, followed by what each card shows without them."""
    found: list[object] = []
    for row in view.build(settings, lambda *request, **_: found.append(request)):
        for card in row:
            table = None if card.table is None else card.table.to_csv()
            found.append((card.answer, card.text, card.problem, table, card.chart and card.chart.spec()))
    return found


def _window(values: list[Any], current: Any, length: int) -> list[Any]:
    start = max(min(values.index(current) - length // 2, len(values) - length), 0)
    return values[start : start + length]
