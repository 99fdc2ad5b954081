from urllib.parse import parse_qsl

import pytest
from playwright.sync_api import expect

from tests.browser.visit import SMALL
from tests.ui.cards import cards, trace


def test_one_click_gives_a_file_that_slides_and_plays_with_the_network_off(visit, tmp_path):
    tab, file = visit(f"overfit?{SMALL}"), tmp_path / "overfit.html"
    file.write_bytes(tab.download_page("Download an interactive file"))
    assert file.stat().st_size < 8_000_000
    page, requests = tab.page, []
    page.context.set_offline(True)
    page.goto(file.as_uri())
    page.on("request", lambda request: requests.append(request.url))
    page.reload()
    slider, plot, ranges = page.get_by_role("slider"), page.locator("#card-accuracy .st-chart-plot"), []

    for key, c in (("Shift", 1), ("ArrowLeft", 0.9), ("Home", 0)):
        slider.press(key)
        expect(page.locator("output")).to_have_text(f"{c:g}")
        expect(page.locator("#cards")).to_have_attribute("data-seen", f"#overfit?c={c}".removesuffix("?c=1"))
        expected = cards("overfit", **dict(parse_qsl(SMALL)), c=c)
        expect(page.locator("#answers p:visible")).to_have_text(
            expected["waterfall"].answer, use_inner_text=True
        )
        drawn = {(one["name"], one["meta"]["role"]): one["y"] for one in plot.evaluate("plot => plot.data")}
        for series in (("Summary-only limit", "theory"), ("Summary-only", "simulation")):
            assert drawn[series] == pytest.approx(trace(expected["accuracy"], *series)["y"], rel=1e-5)
        ranges.append(plot.evaluate("plot => plot.layout.yaxis.range"))
    assert ranges[0] == ranges[1] == ranges[2], "the axis holds still"

    page.get_by_role("button", name="Play").click()
    page.wait_for_function("document.querySelector('#stop').value >= 2")
    page.get_by_role("button", name="Pause").click()
    paused = slider.input_value()
    page.wait_for_timeout(1000)
    assert slider.input_value() == paused
    assert requests == [file.as_uri()]
