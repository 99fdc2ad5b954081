import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from selftrain_ui.views.catalogue import VIEWS
from tests.browser.visit import SMALL

LINKS = {path: f"{path}?{SMALL}" for path in VIEWS if path != "glossary"} | {
    "start": f"?{SMALL}",
    "lessons": f"lessons?{SMALL}&reveal=1",
    "forecast": "forecast?panel_n=100&replicates=6",
    "your-data": f"your-data?{SMALL}&data=generated",
}
NUDGED = {"random-matrices": ("n_w", "30"), "forecast": ("trait_h2", "0.54")}
OURS = ".st-heading, .st-chart, .st-sentence, .st-notice, .st-table, .st-diagram, .st-lesson"


def serious_violations(page):
    found = Axe().run(page, context=OURS).response["violations"]
    return [(v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")]


@pytest.mark.parametrize("path", LINKS)
def test_a_cold_link_opens_and_a_control_changes_the_chart(visit, path):
    tab = visit(LINKS[path])
    expect(tab.page.locator("h1")).to_have_text(VIEWS[path].question)
    before = tab.numbers
    assert before and all(before.values())
    assert tab.page.locator(".st-chart-plot").first.bounding_box()["y"] < 480, (
        "the main chart is on the first screen"
    )
    assert serious_violations(tab.page) == []
    expect(tab.page.locator(".st-answer")).to_be_in_viewport()
    if path != "your-data":  # Its text is shown as it is, since it may hold a user's words.
        assert not re.findall(r"\b[nsrρ]_(?:w|v|tr|g)\b", tab.page.locator("body").inner_text())
        for control in VIEWS[path].ignores(VIEWS[path].opened({"reveal": True})):
            expect(tab.control(control.key)).to_be_hidden()

    key, value = NUDGED.get(path, ("h2", "0.79"))
    assert tab.nudge(key).query[key] == value
    assert (moved := tab.numbers) != before
    copy = visit(tab.page.url) if path == "start" else tab.from_its_link_alone()
    assert copy.numbers == moved, "a copied link gives the same numbers"

    if (formulas := tab.page.get_by_text("The formulas")).count():
        formulas.click()
        expect(tab.page.locator(".katex").first).to_be_visible()
        assert tab.page.locator(".katex-error").count() == 0

    tab.page.set_viewport_size({"width": 390, "height": 844})
    tab.page.wait_for_function(
        """() => [...document.querySelectorAll('.st-chart .main-svg, .st-sentence, .st-table')].every(
             (part) => part.getBoundingClientRect().right <= innerWidth)"""
    )


@pytest.mark.parametrize("link", ["glossary", "glossary?present=1"])
def test_the_glossary_opens(visit, link):
    tab = visit(link)
    expect(tab.page.get_by_role("cell", name="Heritability, h²")).to_be_visible()
    for unused in ("Pin", "Reset", "More settings"):
        expect(tab.page.get_by_text(unused, exact=True)).to_be_hidden()
    assert serious_violations(tab.page) == []


def test_the_dark_theme_has_light_lines_and_enough_contrast(visit):
    tab = visit(f"?{SMALL}&h2=7", color_scheme="dark")
    assert tab.traces("accuracy")[0]["line"]["color"] == "#f2f4f6"
    assert serious_violations(tab.page) == []


def test_the_ensemble_picker_shows_the_members_of_the_link(visit):
    tab = visit(f"ensembles?{SMALL}&members=all,ridge_10")
    expect(tab.control("members")).to_contain_text("All variants")
    assert tab.traces("weights")[0]["x"] == ["All variants", "Ridge θ = 10"]
