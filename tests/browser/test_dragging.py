"""Theory and simulated points follow a slider that is still held."""

import pytest
from playwright.sync_api import expect

_POINTS = """(name) => JSON.stringify(document.querySelector(`.st-key-chart_${name} .st-chart-plot`).data
  .filter((trace) => trace.meta?.role === 'simulation').map((trace) => trace.y))"""


def wait_for_new_points(tab, chart, before):
    tab.page.wait_for_function(
        f"([name, old]) => ![old, '[]'].includes(({_POINTS})(name))", arg=[chart, before]
    )


@pytest.mark.parametrize(
    ("path", "keys", "chart"),
    [("overfit", ["c", "n_w"], "accuracy"), ("populations", ["r_g", "n_2"], "weight")],
)
def test_points_follow_a_held_slider(visit, path, keys, chart):
    tab = visit(f"{path}?p=200&n_w=200&n_blocks=5&replicates=6")
    for key in keys:
        before, link = tab.page.evaluate(_POINTS, chart), tab.page.url
        tab.hold(key, -45)
        wait_for_new_points(tab, chart, before)
        assert tab.page.url == link
        tab.acting(tab.page.mouse.up)


def test_a_held_slider_gets_a_named_scale_model_and_its_release_the_full_size(visit):
    tab = visit("theory?p=2000&n_w=500&replicates=6")
    before = tab.page.evaluate(_POINTS, "ld")
    tab.hold("rho", -60)
    wait_for_new_points(tab, "ld", before)
    expect(tab.chart("ld")).to_contain_text("scale model with p = 400")
    expect(tab.chart("no_ld")).not_to_contain_text("scale model")
    tab.acting(tab.page.mouse.up)
    expect(tab.chart("ld")).not_to_contain_text("scale model")
    expect(tab.page.locator(".st-key-status")).to_contain_text("Full size: p = 2,000")
    expect(tab.page.locator("progress")).to_have_count(0)
    assert tab.numbers == tab.from_its_link_alone().numbers
