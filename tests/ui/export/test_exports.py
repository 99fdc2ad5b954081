import csv
import io
from functools import cache

import pandas as pd
import pytest
from plotly.graph_objects import Figure

import selftrain_ui
from selftrain_ui.export.html import html_document
from selftrain_ui.export.snippet import snippet
from selftrain_ui.export.tables import chart_csv
from selftrain_ui.figures.chart import Chart, axis, bars
from selftrain_ui.figures.style import SUMMARY
from selftrain_ui.figures.ticks import log_ticks
from selftrain_ui.settings.links import PIN
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.catalogue import VIEWS, finished_cards
from tests.ui.cards import SMALL, cards, trace

OWN = {"reveal": True, "step": 2, "c": 1.0, "members": ("all", "ridge_10"), "data": "generated", "runs": 3}


@pytest.mark.parametrize("path", [path for path in VIEWS if path != "glossary"])
def test_each_snippet_reproduces_its_chart(path, monkeypatch):
    shown = []
    monkeypatch.setattr(selftrain_ui, "charts", cache(selftrain_ui.charts))  # a page's snippets make one call
    monkeypatch.setattr(Figure, "show", lambda figure: shown.append(figure))
    settings = Settings(SMALL | OWN | {"h2": 0.55, "seed": 4})
    if path != "your-data":
        settings = settings.updated({PIN: settings.updated({"rho": 0.5})})
    drawn = [card for row in finished_cards(VIEWS[path], settings) for card in row if card.chart]
    assert len({card.name for card in drawn}) == len(drawn)
    for card in drawn:
        exec(snippet(VIEWS[path], card.name, settings), {})
    assert shown and [one.to_dict() for one in shown] == [card.chart.figure().to_dict() for card in drawn]


def test_a_csv_holds_the_settings_and_every_number():
    card = cards("theory", **SMALL)["ld"]
    text = chart_csv(card.chart, {"h2": "0.8"})
    table = pd.read_csv(io.StringIO(text), comment="#").set_index("series")
    points = trace(card, "Summary-only", "simulation")
    assert "# h2=0.8\n" in text
    assert table.loc["Summary-only", "y"].tolist() == pytest.approx(points["y"])
    assert table.loc["Summary-only", "standard_error"].tolist() == pytest.approx(points["meta"]["errors"])


@pytest.mark.parametrize(
    ("page", "chart", "kinds"),
    [
        ("theory", "ld", {"Theorem 1": "predicted", "Summary-only": "simulated"}),
        ("choice", "regret", {"No tuning": "predicted", "Simulated": "simulated"}),
        ("regimes", "map", {"R²": "predicted", "Your setting": "setting"}),
        (
            "validation",
            "published_means",
            {"LDpred2, real people": "published", "LDpred2-pseudo": "published"},
        ),
    ],
)
def test_a_csv_s_last_column_says_where_each_row_comes_from(page, chart, kinds):
    table = pd.read_csv(io.StringIO(chart_csv(cards(page, **SMALL)[chart].chart, {})), comment="#")
    assert table.columns[-1] == "kind" and table["kind"].notna().all()
    assert {name: set(table[table["series"] == name]["kind"]) for name in kinds} == {
        name: {kind} for name, kind in kinds.items()
    }


def test_the_small_charts_of_noise_have_a_legend_only_off_the_page():
    chart = cards("noise", **SMALL)["diagonal"].chart
    assert chart.figure().layout.showlegend and not chart.spec()["layout"]["showlegend"]


def test_text_stays_text_in_csv_and_html():
    nasty = '=1+1,=2</script><img src="x">'
    chart = Chart(nasty, axis("x"), axis("y"), [bars([nasty], [1], SUMMARY.named(nasty))])
    cells = [cell for row in csv.reader(io.StringIO(chart_csv(chart, {"file": nasty}))) for cell in row]
    assert not any(cell.startswith("=") for cell in cells)
    assert '<img src="x">' not in html_document(nasty, [nasty, chart, pd.DataFrame({nasty: [nasty]})])


@pytest.mark.parametrize(
    ("low", "high"), [(1, 6), (50, 5000), (0.01, 1000), (1e-12, 1), (1e-4, 1e6), (2e5, 9e6)]
)
def test_log_axes_get_a_readable_number_of_ticks(low, high):
    assert 2 <= sum(low <= tick <= high for tick in log_ticks([low, None, -1, high])["tickvals"]) <= 8
