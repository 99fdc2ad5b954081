import json

import numpy as np
import pytest

from selftrain_core.simulation import Mean
from selftrain_ui.cards import Card
from selftrain_ui.export.report import page_report
from selftrain_ui.export.tables import chart_csv
from selftrain_ui.figures.chart import Chart, axis, line, mark, points
from selftrain_ui.figures.labels import label_gap, label_peak, label_point, label_series
from selftrain_ui.figures.style import INDIVIDUAL, SUMMARY, THEORY
from selftrain_ui.figures.typeset import as_html, as_markdown, as_option
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.catalogue import ALL_CONTROLS, VIEWS
from selftrain_ui.views.learn.glossary import with_definitions

CURVE = line([1, 10, 100], [0.1, 0.3, np.nan], THEORY)


def chart(*traces, note=""):
    return Chart("Title", axis("Panel size n_w", log=True), axis("R²"), list(traces), note=note)


def test_labels_become_annotations_in_the_units_of_their_axes_and_add_no_data():
    labels = [label_peak(CURVE, "peak"), label_gap(100, 0.1, 0.2, "gap"), label_point(np.inf, 0.3, "nowhere")]
    labelled = chart(label_series(CURVE, at=0), label_series(mark(10, THEORY), "mark", at=0.9), *labels)
    found = {one.text: (one.x, one.y, one.yref) for one in labelled.figure().layout.annotations}
    assert found == {
        "Theory": (0, 0.1, "y"),
        "mark": (1, 0.9, "paper"),
        "peak": (1, 0.3, "y"),
        "gap": (2, pytest.approx(0.15), "y"),
    }
    assert list(labelled.rows()) == list(chart(CURVE, mark(10, THEORY)).rows())
    json.dumps(labelled.spec(), allow_nan=False)


def test_hover_names_its_numbers_and_only_one_band_is_filled():
    mean = Mean(np.array([0.1, 0.2]), np.array([0.01, 0.02]))
    drawn = chart(*points([1, 2], mean, SUMMARY), *points([1, 2], mean, INDIVIDUAL)).spec()["data"]
    assert [trace.get("fill") for trace in drawn] == ["toself", None, "none", None]
    for words in ("Summary-only", "Panel size n<sub>w</sub>: %{x", "R²: %{y", "Standard error: %{customdata"):
        assert words in drawn[1]["hovertemplate"]


def test_the_note_goes_into_figures_tables_and_reports_and_the_answer_into_reports():
    noted = chart(CURVE, note="Points: n_w = 100")
    assert noted.figure().layout.title.subtitle.text == "Points: n<sub>w</sub> = 100"
    assert "# note=Points: n_w = 100\n" in chart_csv(noted, {})
    assert noted.spec() == chart(CURVE).spec(), "on a page it stands outside the plot, which does not move"
    report = page_report(VIEWS["theory"], Settings(), [[Card("one", noted, answer="Yes, at r_g < 1.")]])
    assert as_html(noted.note) in report and "<b>Yes, at r<sub>g</sub> &lt; 1.</b>" in report


def test_symbols_are_typeset_and_link_keys_are_not():
    assert as_html("h²·n_tr/n_v, ρ_{n_w}") == "h²·n<sub>tr</sub>/n<sub>v</sub>, ρ<sub>n<sub>w</sub></sub>"
    assert as_html("p_over_n, n_w_2, n_blocks") == "p_over_n, n_w_2, n_blocks"
    assert as_markdown("θ* at n_w") == r"θ\* at n*w*"
    assert as_option("n_w · panel size") == "Panel size" and as_option("n_v people") == "nᵥ people"


@pytest.mark.parametrize("control", ALL_CONTROLS.values(), ids=lambda control: control.key)
def test_no_control_shows_a_raw_subscript(control):
    options = [as_option(label) for label in getattr(control, "options", {}).values()]
    assert "_" not in " ".join([as_markdown(control.label), as_markdown(control.help), *options])


def test_a_symbol_is_defined_at_its_first_use_on_a_page_only():
    defined = set()
    first = with_definitions("θ* beats θ, and θ again at n_w <b>. The panel's ρ_{n_w} isn't it.", defined)
    assert defined == {"θ*", "θ", "n_w", "ρ_{n_w}"} and first.count("<dfn") == 4 and "<b>" not in first
    assert "<dfn" not in with_definitions("θ and n_w", defined)
