"""Each main chart's exported script runs on the public library alone, and draws the page's numbers."""

import math
import re

import pytest
from plotly.graph_objects import Figure

from selftrain_core.limits import MAX_RUN_BYTES
from selftrain_core.simulation import set_memory_budget
from selftrain_ui.export.scripts import script
from selftrain_ui.export.scripts.filling import TEMPLATES
from selftrain_ui.views.catalogue import VIEWS, finished_cards

MAIN_PAGES = ["start", "theory", "overfit", "choice", "populations"]
STUDY = {"p": 100, "n_w": 30, "n_blocks": 4, "replicates": 12, "h2": 0.55, "seed": 4, "theta_min": 0.1}
CASES = {
    "moved": STUDY | {"added": 0.4, "c": 1.3, "theta": 3.0, "r_g": 0.5, "p_over_n": 0.5, "true": True},
    "corner": STUDY | {"rho": 0.0, "pops": 3, "joint": True, "replicates": 2, "single": True},
    "real": STUDY | {"blockwise": True, "rho_w": 0.95, "p_over_n": 2.0},
    "scale model": STUDY | {"p": 1_000_000, "n_w": 20_000, "n_blocks": 2000, "replicates": 2},
    "scale model, overlays": STUDY
    | {"p": 100_000, "p_over_n": 100.0, "n_w": 5000, "replicates": 2, "single": True, "blockwise": True},
}


@pytest.fixture(autouse=True)
def small_scale_models():
    set_memory_budget(20_000_000)
    yield
    set_memory_budget(MAX_RUN_BYTES)


def same_place(a, b):
    return a == b if isinstance(a, str) else math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-12)


def series(trace):
    """A series by its name and by whether it is points. A legend's name may end in a share after a colon."""
    return re.sub(r": [^:]*within 3×$", "", trace["name"]), "mode" in trace and trace["mode"] == "markers"


def assert_on_page(drawn, shown, chart):
    """Every simulated point of the script is the page's, and so is its line wherever the two share an x."""
    if shown["meta"]["role"] == "simulation":
        assert len(drawn["x"]) >= min(len(shown["x"]), 2) and all(map(same_place, drawn["x"], shown["x"]))
    if shown["meta"]["role"] == "simulation" or "band" in shown["name"]:
        assert list(drawn["y"]) == pytest.approx(shown["y"][: len(drawn["y"])], rel=1e-6, abs=1e-9)
        return
    pairs = [
        (y, page_y)
        for x, y in zip(drawn["x"], drawn["y"], strict=True)
        for page_x, page_y in zip(shown["x"], shown["y"], strict=True)
        if same_place(x, page_x)
    ]
    assert len(pairs) >= (3 if chart == "size" else len(drawn["x"]))
    assert [y for y, _ in pairs] == pytest.approx([y for _, y in pairs], rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("page", MAIN_PAGES)
def test_each_script_draws_the_page_s_numbers(page, case, monkeypatch):
    monkeypatch.setattr(Figure, "show", lambda figure: None)
    view = VIEWS[page]
    settings = view.opened(CASES[case])
    charts = [card for row in finished_cards(view, settings) for card in row if card.chart]
    only_with_rho_w = set() if "rho_w" in CASES[case] else {"norm"}
    assert {card.name for card in charts} == {
        name for path, name in TEMPLATES if path == page
    } - only_with_rho_w
    for card in charts:
        code, names = script(view, card, settings), {}
        exec(code, names)
        assert "Scenario(" in code and "import selftrain_ui" not in code and "selftrain_core." not in code
        assert len(code.splitlines()) < 50
        assert ("scale model" in code) == (case.startswith("scale model") and "**options" in code)
        shown = {series(t): t for t in card.chart.traces if t["meta"]["role"] in ("theory", "simulation")}
        drawn = {series(t): t for t in names["figure"].data}
        assert set(drawn) == set(shown)
        for key in shown:
            assert_on_page(drawn[key], shown[key], card.name)


@pytest.mark.parametrize(
    "values", [{"trait": "ldl"}, {"disease": True, "trait": "own", "prevalence": 0.01}], ids=str
)
def test_the_forecast_s_script_draws_the_page_s_numbers(values, monkeypatch):
    monkeypatch.setattr(Figure, "show", lambda figure: None)
    view, names = VIEWS["forecast"], {}
    settings = view.opened(values | {"panel_n": 100, "replicates": 3, "seed": 4})
    card = finished_cards(view, settings)[0][0]
    exec(code := script(view, card, settings), names)
    assert "import selftrain_ui" not in code and "selftrain_core." not in code and len(code.splitlines()) < 50
    shown = {series(t): t for t in card.chart.traces if t["meta"]["role"] not in ("guide", "mark")}
    drawn = {series(t): t for t in names["figure"].data}
    assert set(drawn) == set(shown)
    for key in shown:
        assert_on_page(drawn[key], shown[key], card.name)


def test_a_chart_with_the_printed_formula_exports_a_call_of_charts():
    view = VIEWS["theory"]
    settings = view.opened(STUDY | {"printed": True})
    ((no_ld, with_ld),) = view.build(settings, lambda *_, **__: None)
    assert "printed=True" in script(view, no_ld, settings).partition("figure = charts(")[2]
    assert "simulate_ridge(" in script(view, with_ld, settings)


def test_other_pages_export_a_call_of_charts():
    view = VIEWS["ensembles"]
    card = next(
        card for row in view.build(view.opened({}), lambda *_, **__: None) for card in row if card.chart
    )
    assert f'figure = charts("ensembles")["{card.name}"]' in script(view, card, view.opened({}))
