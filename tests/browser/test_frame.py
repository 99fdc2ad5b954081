"""What surrounds the charts: the main path, presentation mode, definitions and the phone's layout."""

import pytest
from playwright.sync_api import expect

from selftrain_ui.shell.navigation import MAIN_PATH, TITLES
from selftrain_ui.views.catalogue import VIEWS
from tests.browser.visit import SMALL

_OVERFLOW = """() => ['stMain', 'stSidebarContent'].map((name) => {
  const part = document.querySelector(`[data-testid=${name}]`);
  return Math.max(part.scrollHeight - part.clientHeight, part.scrollWidth - part.clientWidth);
})"""


def test_a_clicker_steps_through_the_main_path_and_every_page_fits_the_screen(visit):
    tab = visit(f"?{SMALL}&h2=0.5&present=1&formula=1")
    for path in MAIN_PATH:
        expect(tab.page.locator("h1")).to_have_text(VIEWS[path].question)
        expect(tab.page).to_have_title(f"{TITLES[path]} · selftrain")
        expect(tab.settle().page.locator(".katex").first).to_be_in_viewport()
        tab.page.wait_for_timeout(200)
        assert tab.page.evaluate(_OVERFLOW) == [0, 0], path
        assert tab.query.get("h2") == ("0.5" if path != "forecast" else None)  # Forecast has its own h².
        expect(tab.page.get_by_role("button", name="Pin")).to_be_in_viewport()
        expect(tab.page.get_by_text("Try this")).to_have_count(0)
        # Page Down must not move the focused slider.
        tab.control("rho" if path != "forecast" else "trait_h2").get_by_role("slider").focus()
        tab.page.keyboard.press("PageDown")
    tab.page.locator("h1").click()
    tab.acting(lambda: tab.page.keyboard.press("ArrowLeft"))
    expect(tab.page.locator("h1")).to_have_text(VIEWS[MAIN_PATH[-2]].question)
    assert "rho" not in tab.query and tab.query["h2"] == "0.5"

    for _ in range(3):  # None of these presses waits for its page.
        tab.page.keyboard.press("PageUp")
    expect(tab.page.locator("h1")).to_have_text(VIEWS[MAIN_PATH[-5]].question)


def test_a_phone_keeps_a_slider_and_its_chart_in_sight_and_closes_the_menu_after_a_choice(visit):
    tab = visit(f"random-matrices?{SMALL}", viewport={"width": 390, "height": 780}, has_touch=True)
    slider = tab.page.locator('[data-testid="stSlider"]:visible')
    expect(slider).to_be_in_viewport(ratio=1)
    plot = tab.page.locator(".st-chart-plot").first.bounding_box()
    assert plot["y"] + plot["height"] <= slider.bounding_box()["y"]
    before = tab.numbers
    assert tab.nudge("n_w").numbers != before

    tab.page.get_by_test_id("stExpandSidebarButton").tap()
    tab.page.get_by_test_id("stSidebarNavLink").filter(has_text="Theory and simulation").tap()
    expect(tab.arrive("theory").page.get_by_test_id("stSidebar")).to_have_attribute("data-collapsed", "true")


@pytest.mark.parametrize(
    "link",
    ["regimes?", "lessons?", "lessons?lesson=cancel&step=3&guess=2&reveal=1&"],
    ids=["map", "ask", "tell"],
)
def test_a_phone_shows_a_chart_under_many_controls_without_a_scroll(visit, link):
    tab = visit(link + SMALL, viewport={"width": 390, "height": 844}, has_touch=True)
    plot, dock = tab.page.locator(".st-chart-plot").first.bounding_box(), tab.page.get_by_test_id("stSidebar")
    assert plot["y"] + plot["height"] <= (dock.bounding_box()["y"] if link == "regimes?" else 844)


def test_a_symbol_s_first_use_shows_its_definition_to_the_keyboard(visit):
    tab = visit(f"random-matrices?{SMALL}")
    term = tab.page.locator("dfn", has_text="Ridge on a finite panel")
    expect(term.get_by_role("tooltip")).to_be_hidden()
    term.focus()
    expect(term.get_by_role("tooltip")).to_be_in_viewport(ratio=1)


def test_the_chart_stays_put_when_the_answer_changes_length(visit):
    tab = visit(f"random-matrices?{SMALL}")
    answer, plot = tab.page.locator(".st-answer"), tab.page.locator(".st-chart-plot").first
    long, top = answer.inner_text(), plot.bounding_box()["y"]
    tab.nudge("rho", "Home")
    assert len(answer.inner_text()) < 0.8 * len(long) and plot.bounding_box()["y"] == top
