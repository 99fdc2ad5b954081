"""Nothing that a visitor did is lost to another page, a reload, Back or a dropped connection."""

import numpy as np
import pytest
from playwright.sync_api import expect

from selftrain_core import Scenario, ridge_theory
from tests.browser.visit import SMALL


def test_settings_travel_between_pages_and_back_and_forward(visit):
    tab = visit(f"overfit?{SMALL}&h2=0.5&c=0.5")
    own, entries = tab.query, tab.page.evaluate("history.length")
    line = tab.open_page("theory").traces("ld")[0]
    assert np.allclose(line["y"], ridge_theory(Scenario(h2=0.5, p=200, n=200, n_w=50, n_blocks=5), line["x"]))
    assert "c" not in tab.query and tab.page.evaluate("history.length") == entries + 1

    assert tab.nudge("rho").query["h2"] == "0.5"
    assert "rho" not in tab.back().query
    expect(tab.control("rho")).to_contain_text("0.9")
    assert tab.back().arrive("overfit").query == own
    tab.forward().arrive("theory").forward()
    expect(tab.control("rho")).to_contain_text("0.89")

    tab.acting(tab.page.get_by_role("link", name="Next: Why it does not overfit").click)
    assert tab.arrive("overfit").query["c"] == "0.5"
    assert tab.back().arrive("theory").query["rho"] == "0.89"


def test_a_lesson_only_borrows_the_controls_and_keeps_its_answers(visit):
    tab = visit(f"overfit?{SMALL}&h2=0.3&c=0.5&seed=7")
    own = tab.query
    expect(tab.open_page("lessons").control("h2")).to_contain_text("0.8")
    tab.acting(tab.page.get_by_test_id("stRadio").locator("label:has(input)").last.click)
    tab.acting(lambda: tab.page.get_by_role("button", name="Reveal").press("Enter"))
    expect(tab.page.get_by_role("button", name="Next")).to_be_focused()

    assert tab.press("Next").reload().press("Back").query == {"guess": "3", "reveal": "1"}
    assert tab.back().query == {"step": "2"}
    assert tab.load_preset("Tiny panel").query == {"n_w": "50", "step": "2"}
    assert tab.reconnect(expired=True).open_page("overfit").query == own


@pytest.mark.parametrize("expired", [False, True])
def test_a_move_after_a_dropped_connection_counts(visit, expired):
    tab = visit(f"?{SMALL}&h2=0.5")
    before = tab.query
    assert tab.reconnect(expired=expired).nudge("rho").query == before | {"rho": "0.89"}


def test_another_page_s_controls_and_their_pin_outlast_a_reload_but_not_a_new_link(visit):
    tab = visit(f"overfit?{SMALL}&c=0.5")
    own = tab.press("Pin").nudge("c").query
    elsewhere = tab.open_page("glossary").page.url
    assert tab.reload().open_page("overfit").query == own

    tab.page.goto(elsewhere)
    fresh = tab.settle().open_page("overfit").query
    assert "c" not in fresh and "c:0.5" in fresh["pin"]


def test_the_other_population_s_h2_follows_the_shared_one_while_it_is_dragged(visit):
    tab = visit(f"populations?{SMALL}")
    held = f"{tab.hold('h2', -90):g}"
    expect(tab.page.locator(f'.st-chart[data-revision^="{held} "]').first).to_be_visible()
    dragged = tab.traces("weight")[0]["y"]
    assert tab.acting(tab.page.mouse.up).query["h2_2"] == held
    assert tab.traces("weight")[0]["y"] == dragged
    assert tab.open_page("glossary").query["h2_2"] == held
