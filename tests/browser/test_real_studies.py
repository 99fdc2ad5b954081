"""Typed numbers, named traits, and the controls for real studies."""

from playwright.sync_api import expect

from selftrain_core import forecast
from tests.browser.visit import SMALL


def type_in(tab, key, text):
    tab.control(key).get_by_role("textbox").fill(text)
    tab.page.keyboard.press("Enter")


def test_a_typed_size_moves_the_forecast_and_one_that_cannot_be_used_leaves_it(visit):
    tab = visit("forecast?panel_n=100&replicates=1")
    tab.acting(lambda: type_in(tab, "gwas_n", "50k"))
    answer = tab.page.locator(".st-answer").inner_text()
    assert (
        tab.query["gwas_n"] == "50000" and f"{forecast(h2=0.55, kappa=0.017, n=50_000).sparse:.3f}" in answer
    )

    type_in(tab, "gwas_n", "<b>lots</b>")
    expect(tab.page.locator(".st-notice").first).to_contain_text("“<b>lots</b>” cannot be used")
    assert tab.settle().query["gwas_n"] == "50000" and tab.page.locator(".st-answer").inner_text() == answer

    tab.control("trait").get_by_role("combobox").click()
    tab.acting(tab.page.get_by_role("option", name="Body mass index").click)
    assert tab.query == {"trait": "bmi", "panel_n": "100", "replicates": "1"}
    expect(tab.control("gwas_n").get_by_role("textbox")).to_have_value("305,000")
    expect(tab.chart("accuracy")).to_contain_text("Measured in UK Biobank: 0.125")


def test_n_can_be_typed_the_threshold_can_be_shown_and_the_panel_s_ld_follows_a_held_slider(visit):
    tab = visit(f"theory?{SMALL}")
    is_drawn = "plot => plot._fullData.find((trace) => trace.name.includes('threshold')).visible"
    plot = tab.chart("no_ld").locator(".st-chart-plot")
    assert plot.evaluate(is_drawn) == "legendonly"
    plot.locator(".legendtoggle").last.click()
    tab.page.wait_for_function(f"plot => ({is_drawn})(plot) === true", arg=plot.element_handle())
    tab.acting(lambda: type_in(tab, "n", "3,000"))
    assert tab.query["p_over_n"] == "0.06667" and "n" not in tab.query and plot.evaluate(is_drawn) is True

    value = tab.open_page("overfit").hold("rho_w", -60)
    expect(tab.page.locator(".st-answer")).to_contain_text(f"= {value:g} for")
    assert "rho_w" not in tab.query
    assert tab.acting(tab.page.mouse.up).query["rho_w"] == f"{value:g}"
