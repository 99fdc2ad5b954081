import numpy as np
from playwright.sync_api import expect

from selftrain_core import Scenario, ridge_theory
from tests.browser.visit import SMALL

STUDY = {"p": 200, "n": 200, "n_w": 50, "n_blocks": 5}


def test_theory_follows_a_slider_that_is_still_held(visit):
    tab = visit(f"?{SMALL}")
    held = tab.hold("h2", -90)
    assert held < 0.6
    expect(tab.page.locator(f'.st-chart[data-revision^="{held} "]')).to_be_visible()
    line = tab.traces("accuracy")[0]
    assert np.allclose(line["y"], ridge_theory(Scenario(h2=held, **STUDY), line["x"]))
    assert "h2" not in tab.query
    assert float(tab.acting(tab.page.mouse.up).query["h2"]) == held
    assert "Summary-only" in [trace["name"] for trace in tab.traces("accuracy")]


def test_an_unusable_value_is_named_as_text(visit):
    tab = visit(f"theory?{SMALL}&rho=<b>**x**</b>")
    expect(tab.page.locator(".st-notice")).to_contain_text(
        "rho=<b>**x**</b>, but rho must be a number from 0 to 0.99"
    )
    assert tab.traces("ld")


def test_presets_pin_seed_and_reset(visit):
    tab = visit(f"?{SMALL}")
    first = tab.traces("accuracy")
    pinned = [t for t in tab.press("Pin").nudge("h2").traces("accuracy") if t["name"] == "Pinned: Theory"]
    assert pinned[0]["y"] == first[0]["y"]
    assert tab.numbers == tab.from_its_link_alone().numbers

    before = tab.press("Unpin").traces("accuracy")
    after = tab.press("New seed").traces("accuracy")
    moved = {old["meta"]["role"] for old, new in zip(before, after, strict=True) if old["y"] != new["y"]}
    assert "simulation" in moved and "theory" not in moved

    tab.load_preset("Biobank scale")
    expect(tab.page.locator(".st-key-status")).to_contain_text("Scale model, since the full size is past")
    expect(tab.control("n_w")).to_contain_text("20,000")
    assert "simulation" in [trace["meta"]["role"] for trace in tab.traces("accuracy")]

    assert tab.press("Reset").query == {}
    expect(tab.control("n_w")).to_contain_text("1,000")


def test_a_click_on_the_map_loads_that_cell(visit):
    tab = visit("regimes?x=h2&y=rho")
    box = tab.chart("map").locator(".nsewdrag").bounding_box()
    x, y = box["x"] + box["width"] / 4, box["y"] + box["height"] / 2
    tab.page.mouse.move(x, y)
    expect(tab.page.locator(".hovertext")).to_be_visible()
    query = tab.acting(lambda: tab.page.mouse.click(x, y)).query
    assert 0.15 < float(query["h2"]) < 0.35 and 0.4 < float(query["rho"]) < 0.6
    expect(tab.control("h2")).to_contain_text(query["h2"])


def test_the_map_works_by_keyboard(visit):
    tab = visit("regimes?x=h2&y=rho")
    tab.chart("map").locator("summary").focus()
    for key in ("Tab", "ArrowLeft", "ArrowLeft", "ArrowDown"):
        tab.page.keyboard.press(key)
    expect(tab.chart("map").locator("[aria-live]")).to_contain_text("h² = 0.73, ρ = 0.85. R²: 0.")
    query = tab.acting(lambda: tab.page.keyboard.press("Enter")).query
    assert (query["h2"], query["rho"]) == ("0.73", "0.85")
    expect(tab.chart("map").locator(".st-chart-plot")).to_be_focused()


def test_once_and_100_times_extend_the_running_mean(visit):
    tab = visit("replicate")
    two = tab.press("Once").traces("mean")[-1]["y"]
    many = tab.press("100 times").traces("mean")[-1]["y"]
    assert len(two) == 2 and len(many) == 102
    assert np.allclose(many[:2], two)


def test_the_keyboard_goes_on_from_a_new_step_and_a_new_page(visit):
    tab = visit(f"?{SMALL}")
    tab.acting(lambda: tab.page.get_by_role("link", name="Lessons").last.press("Enter"))
    expect(tab.page.get_by_test_id("stMainBlockContainer")).to_be_focused()
    tab.acting(lambda: tab.page.get_by_role("button", name="Next").press("Enter"))
    for _ in range(1 + tab.page.locator(".st-key-step dfn").count()):  # The story's symbols come first.
        tab.page.keyboard.press("Tab")
    expect(tab.page.get_by_role("radio", name="Too low")).to_be_focused()
    expect(tab.page.locator("label:has(input:focus)")).to_have_css("outline-style", "solid")
