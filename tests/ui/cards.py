"""Reading a view's cards in tests."""

import numpy as np

from selftrain_ui.views.catalogue import finished_rows

SMALL = {"p": 60, "n_w": 20, "n_blocks": 3, "replicates": 3}


def cards(page, **keys):
    return {
        card.name: card for row in finished_rows(page, {k: str(v) for k, v in keys.items()}) for card in row
    }


def trace(card, name, role):
    (found,) = (t for t in card.chart.traces if t["name"] == name and t["meta"]["role"] == role)
    return found


def assert_lands(card, simulated, theory, *, slack, errors=4):
    """Every point is within so many standard errors, plus `slack` for finite size, of its line."""
    points, line = trace(card, simulated, "simulation"), trace(card, theory, "theory")
    scale = np.log if card.chart.x.get("type") == "log" else np.asarray
    expected = np.interp(scale(points["x"]), scale(line["x"]), np.array(line["y"], float))
    assert (np.abs(points["y"] - expected) <= errors * np.array(points["meta"]["errors"]) + slack).all()
