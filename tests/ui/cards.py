"""Reading a view's cards in tests."""

import re

import numpy as np

from selftrain_ui.views.catalogue import finished_rows

SMALL = {"p": 60, "n_w": 20, "n_blocks": 3, "replicates": 3}


def cards(page, **keys):
    return {
        card.name: card for row in finished_rows(page, {k: str(v) for k, v in keys.items()}) for card in row
    }


def numbers(sentence):
    return [float(found.replace(",", "")) for found in re.findall(r"\d[\d,]*(?:\.\d+)?(?:e-\d+)?", sentence)]


def trace(card, name, role):
    (found,) = (t for t in card.chart.traces if t["name"] == name and t["meta"]["role"] == role)
    return found


def assert_lands(card, simulated, theory, *, slack, errors=4):
    """Every point is within so many standard errors, plus `slack` for finite size, of its line."""
    points, line = trace(card, simulated, "simulation"), trace(card, theory, "theory")
    scale = np.log if card.chart.x.get("type") == "log" else np.asarray
    expected = np.interp(scale(points["x"]), scale(line["x"]), np.array(line["y"], float))
    assert (np.abs(points["y"] - expected) <= errors * np.array(points["meta"]["errors"]) + slack).all()


def assert_lands_on_bars(card, prefix="", *, errors=4):
    """Each simulated point is within so many standard errors of the predicted bar that it stands on."""
    points = trace(card, "Simulated", "simulation")
    predicted = [trace(card, prefix + name, "theory") for name in points["x"]]
    assert {bar["offsetgroup"] for bar in predicted} == {points["offsetgroup"]}
    gaps = np.abs(np.array(points["y"]) - [bar["y"][0] for bar in predicted])
    assert (gaps <= errors * np.array(points["meta"]["errors"])).all()
