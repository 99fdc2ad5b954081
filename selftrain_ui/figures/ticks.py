"""Ticks for log axes. Plotly's own crowd into each other over one to five decades."""

from functools import lru_cache
from typing import Any

import numpy as np

_MOST_TICKS = 7


def log_ticks(values: list[Any]) -> dict[str, Any]:
    """Return the axis properties that put about seven round ticks, or fewer, across these values."""
    positive = [value for value in values if value is not None and value > 0] or [1]
    return _ticks_between(min(positive), max(positive))


@lru_cache(maxsize=256)
def _ticks_between(smallest: float, largest: float) -> dict[str, Any]:
    low, high = np.log10(smallest) - 0.01, np.log10(largest) + 0.01
    if high - low < 0.7:
        return {"nticks": 4, "tickformat": ",.3~g"}
    steps = [1, 2, 5] if high - low < 2.2 else [1]
    decades_per_tick = int(np.ceil((high - low) / _MOST_TICKS))
    spare = int(high - low) + 1  # A held axis can reach past the values.
    powers = [
        power
        for power in range(int(np.floor(low)) - spare, int(high) + 1 + spare)
        if power % decades_per_tick == 0
    ]
    plain = low > -3.5 and high < 4.5
    ticks = {float(f"{step}e{power}"): _label(step, power, plain) for power in powers for step in steps}
    return {"tickvals": list(ticks), "ticktext": list(ticks.values())}


def _label(step: int, power: int, plain: bool) -> str:
    if plain or power == 0:
        return f"{float(f'{step}e{power}'):,.8g}"
    return f"{'' if step == 1 else f'{step}×'}10<sup>{power}</sup>".replace("-", "−")
