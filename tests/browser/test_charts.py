"""What every chart does in the browser: held axes, placed labels, hover text and exports."""

import pytest
from playwright.sync_api import expect

from selftrain_ui.export.html import html_document
from selftrain_ui.figures.chart import Chart, axis, line
from selftrain_ui.figures.labels import label_peak, label_point
from selftrain_ui.figures.style import THEORY
from tests.browser.visit import SMALL

_DRAW = """async ([spec, revision, pending]) => {
  const plot = document.querySelector('.chart');
  await selftrain.drawChart(plot, spec, {revision, pending});
  return plot._fullLayout.yaxis.range;
}"""


def ramp(height, title="y", *more):
    return Chart(
        "Ramp", axis("x"), axis(title, rangemode="tozero"), [line([0, 1], [0, height], THEORY), *more]
    )


@pytest.fixture
def report(browser):
    """An offline report, which has the dashboard's drawing code and needs no server."""
    page = browser.new_page()
    page.set_content(html_document("Report", [ramp(1)]))
    page.locator(".js-plotly-plot").wait_for()
    yield page
    page.close()


def test_an_axis_is_rescaled_only_when_the_data_leave_it_or_become_unreadable(report):
    def top(height, revision, title="y", pending=False):
        return report.evaluate(_DRAW, [ramp(height, title).spec(), revision, pending])[1]

    first = top(1, "a")
    assert [top(0.6, "b"), top(0.3, "c"), top(1.05, "d")] == [first] * 3
    grown = top(1.5, "e")
    assert grown > 1.5 and top(1.8, "f") == grown
    assert 0.1 < top(0.1, "g") < 0.15
    assert top(0.05, "h", title="another quantity") < 0.06

    # An early, noisy result stretches the axis only until the simulation has finished.
    settled = top(1, "i", pending=True)
    assert top(3, "i", pending=True) > 3 and top(1, "i") == settled


def test_an_axis_of_r2_passes_1_only_while_its_data_do(report):
    def top(height, revision):
        return report.evaluate(_DRAW, [ramp(height, "R²").spec(), revision, False])[1]

    assert top(0.5, "a") < 0.6 and top(0.85, "b") == 1
    assert top(2, "c") > 2 and top(0.8, "d") == 1


def test_labels_on_one_spot_stand_apart_and_inside_the_plot(report):
    labels = [label_point(1, 1, f"A long label, number {i}") for i in range(3)]
    report.evaluate(
        _DRAW, [ramp(1, "y", label_peak(ramp(1).traces[0], "The peak"), *labels).spec(), "a", False]
    )
    area = report.locator(".nsewdrag").bounding_box()
    boxes = [label.bounding_box() for label in report.locator(".annotation-text").all()]
    assert len(boxes) == 4
    for i, a in enumerate(boxes):
        assert area["x"] <= a["x"] and a["x"] + a["width"] <= area["x"] + area["width"] + 1
        assert area["y"] - 1 <= a["y"]
        for b in boxes[:i]:
            assert any(
                a[start] >= b[start] + b[size] - 1 or b[start] >= a[start] + a[size] - 1
                for start, size in (("x", "width"), ("y", "height"))
            )


def test_the_curve_moves_and_the_plot_area_does_not(visit):
    tab = visit(f"theory?{SMALL}")
    area = tab.chart("ld").locator(".nsewdrag")
    before = area.bounding_box(), tab.axis_range("ld"), max(tab.traces("ld")[0]["y"])
    for _ in range(3):
        tab.nudge("h2", "PageDown")
    assert max(tab.traces("ld")[0]["y"]) < 0.7 * before[2]
    assert (area.bounding_box(), tab.axis_range("ld")) == before[:2]
    assert tab.axis_range("no_ld") == before[1]

    tab.export("ld", "Fit the axes").click()
    tab.page.wait_for_function(
        "top => document.querySelector('.st-key-chart_ld .st-chart-plot').layout.yaxis.range[1] < top",
        arg=before[1][1],
    )


def test_a_preset_refits_the_held_axes(visit):
    tab = visit(f"theory?{SMALL}&h2=1&p_over_n=0.2")
    held = tab.axis_range("ld")
    tab.load_preset("Small and quick")
    fitted = tab.chart("ld").locator(".st-chart").evaluate("chart => chart.state.spec.layout.yaxis.range")
    assert tab.axis_range("ld") == fitted and 0.3 * held[1] < fitted[1] < held[1]


def test_exports_and_the_offline_report(visit, tmp_path):
    tab = visit(f"theory?{SMALL}&h2=0.5")
    assert tab.download(tab.export("ld", "PNG")).startswith(b"\x89PNG")
    assert b"Ridge penalty" in tab.download(tab.export("ld", "SVG"))
    for _ in range(2):
        assert "# h2=0.5\n" in tab.download(tab.export("ld", "CSV")).decode("utf-8-sig")

    tab.chart("ld").locator("summary").press("Enter")
    tab.page.keyboard.press("Tab")
    expect(tab.page.get_by_role("button", name="PNG")).to_be_focused()
    tab.page.get_by_role("button", name="Python code").press("Enter")
    expect(tab.chart("ld").locator("pre")).to_contain_text('charts("theory", h2=0.5')

    drawn, report = tab.settle().traces("ld"), tmp_path / "report.html"
    charts = tab.page.locator(".st-chart").count()
    report.write_bytes(tab.download_page("Download a report"))
    tab.page.context.set_offline(True)
    tab.page.goto(report.as_uri())
    expect(tab.page.locator(".js-plotly-plot")).to_have_count(charts)
    saved = tab.page.locator(".js-plotly-plot").evaluate_all(
        "plots => plots.map((plot) => plot.data.map((t) => t.y))"
    )
    assert [trace["y"] for trace in drawn] in saved
