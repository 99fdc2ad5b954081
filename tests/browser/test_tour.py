"""A small tour, opened from a disk with the network off."""

from urllib.parse import parse_qsl

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from selftrain_ui import charts
from selftrain_ui.commands import selftrain as cli
from selftrain_ui.views.learn.lessons import LESSONS
from tests.ui.cards import SMALL

QUERY = "&".join(f"{key}={value}" for key, value in SMALL.items())
LINKS = [
    f"?{QUERY}#added",
    f"theory?{QUERY}#h2,n_w",
    "lessons?lesson=basics&step=1#rho",
    f"lessons?{QUERY}#c",
    "glossary",
]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    out = tmp_path_factory.mktemp("tour") / "tour.html"
    assert cli.main(["tour", *LINKS, "--out", str(out)]) == 0
    return out


@pytest.fixture
def opened(browser, file):
    """Opens the tour in a new tab. Any script error, or any request but for the file itself, fails."""
    contexts, faults = [], []

    def open_tour(address="", **options):
        contexts.append(
            browser.new_context(offline=True, **{"viewport": {"width": 1366, "height": 768}} | options)
        )
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda r: r.url.startswith((file.as_uri(), "data:")) or faults.append(r.url))
        page.goto(file.as_uri() + address)
        return page

    yield open_tour
    for context in contexts:
        context.close()
    assert faults == []


def arrive(page, address):
    expect(page.locator("#cards")).to_have_attribute("data-drawn", address)
    assert page.evaluate("location.hash") == address


def assert_shows(page, link):
    """Every number of every chart is that of `charts()`."""
    path, _, query = link.partition("?")
    expected = charts(path, **SMALL | dict(parse_qsl(query)))
    assert page.locator(".st-chart-plot:visible").count() == len(expected)
    for name, figure in expected.items():
        drawn = page.locator(f"#card-{name} .st-chart-plot").evaluate("plot => plot.data")
        for ours, theirs in zip(drawn, figure.data, strict=True):
            assert ours["name"] == theirs.name
            assert ours["x"] + ours["y"] == pytest.approx([*theirs.x, *theirs.y], rel=1e-5)


def serious_violations(page):
    found = Axe().run(page).response["violations"]
    return [(v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")]


def test_pages_and_sliders_give_the_dashboard_s_numbers_and_the_address_keeps_the_place(opened):
    page = opened()
    expect(page.locator(".st-diagram")).to_contain_text("Exact copies")
    page.get_by_role("slider").press("End")
    arrive(page, "#start?added=1")
    expect(page.locator(".st-diagram .leak b")).to_have_text(["", "100%"])
    assert_shows(page, "start?added=1")

    page.keyboard.press("PageDown")
    expect(page.locator("h1")).to_be_focused()
    page.get_by_role("slider").press("ArrowLeft")
    arrive(page, "#theory?h2=0.7")
    assert_shows(page, "theory?h2=0.7")
    page.get_by_role("radio", name="reference panel size").click()
    page.get_by_role("slider").press("ArrowRight")
    arrive(page, "#theory?n_w=50")
    page.reload()
    arrive(page, "#theory?n_w=50")
    assert_shows(page, "theory?n_w=50")
    expect(page.locator("footer")).to_contain_text("h² = 0.8")

    page.locator("summary").click()
    page.get_by_role("link", name="Glossary").click()
    expect(page.get_by_role("cell", name="Heritability, h²")).to_be_visible()
    for move, address in (
        (page.go_back, "#theory?n_w=50"),
        (page.go_back, "#start?added=1"),
        (page.go_forward, "#theory?n_w=50"),
    ):
        move()
        arrive(page, address)

    for address, named in (
        ("#theory?h2=0.55", "h2=0.55"),
        ("#theory?h2=0.5&n_w=50", "n_w=50"),
        ("#<i>", "i"),
    ):
        page.evaluate("address => location.hash = address", address)
        expect(page.locator("#missing")).to_contain_text(named)
        expect(page.locator("#missing")).to_be_visible()
    page.evaluate("location.hash = '#start'")
    expect(page.locator("#missing")).to_be_hidden()


def test_a_lesson_works_whole_and_fits_a_projector(opened):
    page, steps = opened("#lessons"), LESSONS["split"].screens
    expect(page.locator("#story")).to_contain_text(steps[0].story, use_inner_text=True)
    page.get_by_role("link", name="New to genetics?").click()
    arrive(page, "#lessons?lesson=basics&step=1")
    page.get_by_role("button", name="Next lesson").click()
    page.get_by_role("button", name="Next", exact=True).click()

    page.get_by_role("radio", name="The same").click()
    arrive(page, "#lessons?lesson=split&step=2&guess=2")
    assert_shows(page, "lessons?step=2")
    expect(page.locator("#answers")).to_have_text("")
    expect(page.get_by_role("slider")).to_be_hidden()
    page.get_by_role("button", name="Reveal").press("Enter")
    expect(page.get_by_role("button", name="Next", exact=True)).to_be_focused()
    page.get_by_role("slider").press("End")
    arrive(page, "#lessons?lesson=split&step=2&guess=2&reveal=1&c=1.5")
    assert_shows(page, "lessons?step=2&reveal=1&c=1.5")
    expect(page.locator("#answers p:visible")).to_contain_text("At your settings: “Too low”")
    expect(page.locator(".verdict.wrong")).to_contain_text(steps[1].options["The same"])
    assert serious_violations(page) == []

    page.get_by_role("button", name="Present").click()
    for _ in range(7):  # three more steps, each with its reveal, and then the recap
        page.keyboard.press("PageDown")
        assert page.evaluate("document.documentElement.scrollHeight") <= 768
    arrive(page, "#lessons?lesson=split&step=6&present=1")
    expect(page.locator("#story li")).to_have_text(list(steps[5].points))
    for _ in range(4):
        page.keyboard.press("ArrowLeft")
    arrive(page, "#lessons?lesson=split&step=2&guess=2&reveal=1&c=1.5&present=1")


def test_a_phone_in_the_dark_shows_the_slider_with_a_light_chart(opened):
    page = opened("#theory", viewport={"width": 390, "height": 844}, has_touch=True, color_scheme="dark")
    arrive(page, "#theory")
    plot = page.locator(".st-chart-plot").first
    for part in (plot, page.get_by_role("slider")):
        expect(part).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert plot.evaluate("plot => plot.layout.font.color") == "#f2f4f6"
    assert serious_violations(page) == []

    page.get_by_role("slider").press("Home")
    arrive(page, "#theory?h2=0.01")
    assert_shows(page, "theory?h2=0.01")  # The second chart is below the screen, and was drawn later.
    expect(page.locator(".waiting .st-chart-plot:visible")).to_have_count(0)
    page.emulate_media(color_scheme="light")
    page.wait_for_function("document.querySelector('.st-chart-plot').layout.font.color === '#22262b'")
