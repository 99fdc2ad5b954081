"""How sure is it?, Is the same θ chosen? and Regimes: points land on their lines, and answers are true."""

import numpy as np
import pytest

from selftrain_core import (
    Scenario,
    choice_theory,
    optimal_theta,
    population_theory,
    ridge_theory,
    uncertainty_theory,
)
from selftrain_core.simulation import Simulation, ValidationWorth, peak_theta
from selftrain_ui.cards import answer_of
from selftrain_ui.settings.presets import PRESETS
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.idea.sweep import AGAINST, QUANTITY
from selftrain_ui.views.practice.validation import ONE_TAB, TAB
from selftrain_ui.views.practice.worth_answer import simulated_answer
from tests.ui.cards import SMALL, assert_lands, assert_lands_on_bars, cards, numbers, theory_only, trace

MEDIUM = {"p": 500, "n_w": 100, "n_blocks": 5, "replicates": 100}
THETAS = Settings().thetas


def answer(page, **values):
    return answer_of([list(theory_only(page, **values).values())])


@pytest.mark.parametrize(
    ("values", "splits", "subject"),
    [
        ({}, 2, "one ± pair of pseudo-splits tunes"),
        ({"splits": 1}, 1, "one pseudo-split tunes"),
        ({"splits": 8, "sigma": "panel"}, 8, "4 ± pairs of pseudo-splits tune"),
    ],
)
def test_the_answer_gives_the_library_s_worth_and_error_with_a_panel_and_then_with_ld_known(
    values, splits, subject
):
    said = answer("validation", **values).removeprefix(
        f"With LD from a panel of 1,000, {subject} as well as "
    )
    panel, known = (
        uncertainty_theory(Scenario(), THETAS, splits=splits, noise=source, norm=source)
        for source in ("separate_panel", "population")
    )
    assert numbers(said)[:2] == pytest.approx([panel.worth, known.worth], rel=0.03)
    assert said.endswith(f"off by about {panel.error_at_best:.3f} ({known.error_at_best:.3f}).")


def test_at_biobank_scale_the_panel_s_worth_leads():
    assert "48,000 held-out people (240,000 with LD known)" in answer(
        "validation", **PRESETS["Biobank scale"]
    )


def test_the_tabs_share_out_the_page_s_charts_and_each_has_an_answer():
    tabs = [ONE_TAB.build(Settings({"tab": tab}), lambda *_, **__: None) for tab in TAB.options]
    assert [card.name for rows in tabs for row in rows for card in row] == list(theory_only("validation"))
    assert len({answer_of(rows) for rows in tabs} - {""}) == 3


@pytest.mark.parametrize("sigma", ["known", "panel"])
def test_error_and_regret_land_on_their_predictions(sigma):
    page = cards("validation", **MEDIUM, sigma=sigma)
    for chart in ("worth", "error"):
        for name in ("Real people", "One ± pair"):
            assert_lands(page[chart], name, name, slack=0.0001 if chart == "worth" else 0.002)
    for name in ("Single splits", "± pairs"):
        assert_lands(page["split_error"], name, name, slack=0.002)
        assert_lands(page["split_regret"], name, name, slack=0.0001)
    for name in ("One split", "One ± pair"):
        assert_lands(page["share_error"], name, name, slack=0.004)


@pytest.mark.parametrize(("wrong", "claim"), [(10, "better than 100 "), (1, "about as well as 100 ")])
def test_self_training_is_ahead_only_beyond_the_error(wrong, claim):
    true, none = np.tile([0.5, 0.4], (10, 1)), np.zeros((10, 2), bool)
    run = Simulation(Scenario(), ("a", "b"), np.zeros(10, int), true, true, true, true, none, none)
    sampled = np.tile(true[:, None], (1, 2, 1))
    sampled[:wrong, :, 1] = 1
    result = ValidationWorth(run, np.array([50, 100]), sampled)
    assert claim in simulated_answer(Settings({"method": "LDpred2"}), result)


@pytest.mark.parametrize(
    ("values", "opening", "ending"),
    [
        ({}, "Nearly: the two θ are within 3× in 90% of studies.", "Not tuning loses 4.1%."),
        ({"h2": 0.1, "p_over_n": 2}, "Often not", "Here not tuning wins: it loses 0.52%."),
        ({"rho": 0}, "Often not", "Here not tuning at all beats both."),
    ],
)
def test_the_choice_page_says_when_not_tuning_wins(values, opening, ending):
    said = answer("choice", **values)
    assert said.startswith(opening) and said.endswith(ending)


def test_the_predicted_cost_of_each_choice_is_the_simulated_one():
    page = cards("choice", **MEDIUM | {"replicates": 500})
    points = trace(page["regret"], "Simulated", "simulation")
    predicted = [trace(page["regret"], name, "theory")["y"][0] for name in points["x"]]
    # A fixed θ also loses what the fits' own best θ varies by. The table's last row measures that.
    fixed = float(page["costs"].table.iloc[-1, -1].partition("%")[0]) / 100
    assert points["y"] == pytest.approx(np.add(predicted, [0, 0, fixed]), rel=0.15)
    assert_lands_on_bars(page["agreement"])
    summary, second = (float(t["name"].split()[-3][:-1]) for t in page["choices"].chart.traces[-2:])
    assert summary == pytest.approx(second, abs=8) and second < 80


def test_the_prompts_about_tuning_and_regret_are_true():
    usual, large = (list(choice_theory(Scenario(n=n), THETAS).losses.values()) for n in (5000, 50_000))
    assert large[0] < usual[0] / 10
    regret = np.array(theory_only("regimes", colour="regret")["map"].chart.traces[0]["meta"]["z"])
    assert regret.max(axis=0).argmax() == regret.shape[1] - 1


@pytest.mark.parametrize(
    ("values", "pattern"),
    [
        ({}, "R² is highest with a large study (low p/n) and a large panel, where it reaches 0.766."),
        ({"colour": "gain"}, "is largest with a large study (low p/n) and a large panel,"),
        ({"colour": "theta", "x": "rho", "y": "h2"}, "is largest with weak LD, where it reaches ∞."),
        ({"x": "n_w", "y": "n_blocks", "rho": 0}, "reaches 0.312, and neither control changes that much."),
    ],
)
def test_the_map_s_answer_names_the_region_where_it_is_highest(values, pattern):
    assert pattern in answer("regimes", **values)


def test_the_map_holds_each_cell_s_worth():
    cells = theory_only("regimes", x="h2", y="rho", colour="worth", splits=1)["map"].chart.traces[0]
    cell = uncertainty_theory(Scenario(h2=cells["x"][9], rho=cells["y"][12]), THETAS)
    assert cells["meta"]["z"][12][9] == pytest.approx(cell.worth, rel=0.04)


@pytest.mark.parametrize(
    ("quantity", "against", "slack"), [("r2", "h2", 0.012), ("r2", "r_g", 0.015), ("omega", "r_g", 0.04)]
)
def test_a_sweep_s_points_land_on_its_line(quantity, against, slack):
    card = cards(
        "regimes",
        **MEDIUM,
        n_w_2=100,
        n_2=2000,
        n_blocks_2=5,
        show="sweep",
        quantity=quantity,
        against=against,
    )["sweep"]
    for name in ("Summary-only", "Individual-level"):
        assert len(trace(card, name, "simulation")["x"]) == 6
        assert_lands(card, name, "Theory", slack=slack)


@pytest.mark.parametrize("rho", [0.3, 0.6, 0.9])
def test_a_lopsided_peak_is_located_wherever_the_grid_falls(rho):
    s = Scenario(p=500, n=2500, n_w=100, n_blocks=5, rho=rho)
    for shift in (1, 1.1, 1.25, 1.4):
        grid = shift * np.geomspace(1e-4, 1e7, 56)
        peak = peak_theta(np.tile(ridge_theory(s, grid), (10, 1)), np.arange(10), grid)
        assert peak.value == pytest.approx(optimal_theta(s), rel=0.01)


def test_the_simulated_best_penalty_follows_theory_and_is_absent_without_ld(monkeypatch):
    # The page's 40 replicates locate θ* to about 10%, which chance would take past the bound. 500 give 2–7%.
    monkeypatch.setattr("selftrain_ui.views.idea.sweep._MOST_REPLICATES", 500)
    keys = MEDIUM | {"p_over_n": 0.2, "replicates": 500}
    card = cards("regimes", **keys, show="sweep", quantity="theta", against="rho")["sweep"]
    points = trace(card, "Summary-only", "simulation")
    assert min(points["x"]) > 0 and len(points["x"]) == 5
    theory = [optimal_theta(Scenario(p=500, n=2500, n_w=100, n_blocks=5, rho=rho)) for rho in points["x"]]
    # At ρ = 0.99 this small Σ has too few effective dimensions for the limit.
    assert points["y"][:-1] == pytest.approx(theory[:-1], rel=0.2)
    assert "∞ at ρ = 0" in card.answer


def test_the_weight_sweep_is_corollary_2():
    line = trace(
        theory_only("regimes", show="sweep", quantity="omega", against="n_2")["sweep"], "Theory", "theory"
    )
    both = [Scenario(), Scenario(n=line["x"][5], rho=0.8)]
    assert line["y"][5] == pytest.approx(population_theory(both, [10, 10], 0.8).weights[0])


@pytest.mark.parametrize("against", AGAINST.options)
def test_every_sweep_has_a_line_and_an_answer(against):
    for quantity in QUANTITY.options:
        card = theory_only("regimes", **SMALL, show="sweep", quantity=quantity, against=against)["sweep"]
        assert len(trace(card, "Theory", "theory")["x"]) > 10 and "nan" not in card.answer
        assert ("stays at" in card.answer) >= (against == "kappa")


@pytest.mark.parametrize(("h2", "p_over_n", "too_weak"), [(0.01, 10, True), (0.8, 1, False)])
def test_no_worth_is_stated_where_the_predicted_regret_is_far_too_low(h2, p_over_n, too_weak):
    page = cards("validation", **MEDIUM, h2=h2, p_over_n=p_over_n)
    (predicted,), (simulated,) = (
        set(trace(page["worth"], "One ± pair", role)["y"]) for role in ("theory", "simulation")
    )
    assert (simulated > 2 * predicted) == too_weak
    assert ("held-out people" in page["worth"].answer) != too_weak
    assert ("the lines are too low" in page["worth"].text) == too_weak
