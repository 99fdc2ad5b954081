"""Every page draws at every corner of the controls, with its answer and points, and no NaN or warning."""

import json
import re
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from selftrain_ui.export.tables import chart_csv
from selftrain_ui.settings import shared
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.catalogue import ALL_CONTROLS, VIEWS
from selftrain_ui.views.learn.lessons import LESSONS
from tests.ui.cards import SMALL, cards

PAGES = [path for path in VIEWS if path not in ("glossary", "your-data", "lessons")]
CORNERS = [
    {"rho": 0, "h2": 1, "kappa": 1, "replicates": 1},
    {"rho": 0.99, "n_blocks": 1, "h2": 0.01, "theta_min": 1e-4, "theta_max": 1e6},
    {"n_blocks": 20_000, "kappa": 1e-5, "p_over_n": 100, "train_fraction": 0.95},
    {"p": 23, "n_blocks": 5, "n_w": 23, "theta_min": 1e-4, "theta_max": 1e-3, "p_over_n": 0.001},
    {"p": 20, "n_w": 500, "theta_min": 1e5, "theta_max": 1, "train_fraction": 0.1, "replicates": 2},
]
OWN = [
    ("theory", {"printed": 1}),
    ("theory", {"blockwise": 1, "single": 1, "true": 1, "n_blocks": 60}),
    ("overfit", {"rho": 0, "rho_w": 0.99}),
    ("overfit", {"rho": 0.99, "rho_w": 0, "c": 1.5}),
    ("forecast", {"gwas_n": 1000, "trait_h2": 0.01, "trait_kappa": 1, "panel_n": 100, "target": 1}),
    ("forecast", {"gwas_n": 10**7, "trait_h2": 1, "trait_kappa": 1e-4, "panel_n": 100, "target": 0.999}),
    ("forecast", {"disease": 1, "cases": 5e6, "controls": 5e6, "prevalence": 1e-4, "panel_n": 100}),
    ("overfit", {"c": 0, "theta": 1e-4}),
    ("overfit", {"c": 1.5, "theta": 1e6}),
    ("populations", {"r_g": -1, "theta_1": 1e-4, "theta_2": 1e6}),
    ("populations", {"r_g": 1, "n_blocks_2": 7, "n_2": 20}),
    ("populations", {"pops": 5, "joint": 1}),
    ("thresholding", {"clump": 1, "rho": 0}),
    ("ensembles", {"members": ",".join(ALL_CONTROLS["members"].options)}),
    ("ensembles", {"members": "p_1e-6,clumped", "h2": 0.01}),
    ("regimes", {"x": "n_blocks", "y": "rho", "colour": "theta", "p": 20}),
    ("regimes", {"x": "h2", "y": "p_over_n", "colour": "gain"}),
    ("regimes", {"x": "h2", "y": "rho", "colour": "worth", "theta_min": 1e5, "theta_max": 1e6}),
    ("regimes", {"show": "sweep", "quantity": "theta", "against": "n_blocks", "h2": 0.01}),
    ("regimes", {"show": "sweep", "quantity": "omega", "r_g": -1, "replicates": 1}),
    ("validation", {"sigma": "panel", "splits": 5, "n_w": 10, "p_over_n": 0.001}),
    ("regimes", {"show": "convergence", "p_over_n": 10, "n_w": 10, "replicates": 2}),
    ("regimes", {"show": "convergence", "p_over_n": 0.001, "replicates": 1}),
    ("noise", {"norm": "training_panel", "entries": "uniform", "replicates": 10}),
    ("nonlinear", {"delta": 0.001, "h2_factor": 1.4, "n_w": 10}),
    *(("validation", {"method": method, "h2": 0.01}) for method in ALL_CONTROLS["method"].options),
    ("replicate", {"runs": 100, "theta": 1e6}),
]


# These charts show a standard deviation or an error, which one or two replicates cannot give.
NEED_THREE_REPLICATES = {"covariance", "error", "share_error", "split_error", "split_regret"}


def simulated_traces(card):
    return [t for t in card.chart.traces if t["meta"]["role"] == "simulation"] if card.chart else []


def with_points(found):
    return {card.name for card in found if any(trace["y"] for trace in simulated_traces(card))}


@cache
def usually_with_points(page, show=None):
    return with_points(cards(page, **SMALL, **({"show": show} if show else {})).values())


def check(found):
    assert any(card.chart for card in found)
    for card in found:
        labels = [t["meta"].get("label", {}).get("text", "") for t in card.chart.traces] if card.chart else []
        table = "" if card.table is None else card.table.to_csv()
        said = " ".join([card.answer, card.text, table, *labels])
        assert not re.search(r"\b(nan|inf)\b", said), said
        if card.chart:
            json.dumps(card.chart.spec(), allow_nan=False)
            assert chart_csv(card.chart, {})
            assert not any(None in trace["y"] for trace in simulated_traces(card))


def check_page(page, keys):
    """The page also has one answer, and points on every chart that has them at ordinary settings."""
    found = cards(page, **SMALL | keys).values()
    check(found)
    assert sum(bool(card.answer) for card in found) == 1
    expected = usually_with_points(page, keys.get("show"))
    assert expected or page == "regimes", "only the map is theory alone"
    excused = NEED_THREE_REPLICATES if (SMALL | keys)["replicates"] < 3 else set()
    if keys.get("quantity") == "theta":  # The sweep leaves out a best θ whose peak is too flat to locate.
        excused = excused | {"sweep"}
    assert (expected & {card.name for card in found}) - excused - with_points(found) == set()


@pytest.mark.parametrize("corner", CORNERS, ids=str)
@pytest.mark.parametrize("page", [page for page in PAGES if page != "forecast"])  # it has a genome of its own
def test_shared_corners(page, corner):
    check_page(page, corner)


@pytest.mark.parametrize(("page", "keys"), OWN, ids=str)
def test_a_page_s_own_corners(page, keys):
    check_page(page, keys)


@pytest.mark.parametrize("lesson", LESSONS)
def test_lessons_answer_at_any_corner(lesson):
    for step in range(1, 6):
        for corner in CORNERS:
            check(cards("lessons", lesson=lesson, step=step, reveal=1, **SMALL | corner).values())


def slider(control):
    return st.sampled_from(control.stops or (control.low, control.default, control.high))


@settings(max_examples=25)
@given(st.fixed_dictionaries({c.key: slider(c) for c in shared.SHARED}))
def test_theory_draws_wherever_the_sliders_stand(values):
    for page in ("theory", "overfit", "choice", "ensembles", "random-matrices", "replicate", "noise"):
        check([card for row in VIEWS[page].build(Settings(values), lambda *_, **__: None) for card in row])
