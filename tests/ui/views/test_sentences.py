"""A sentence stays true away from the settings that it was written for."""

import re
from dataclasses import replace

import numpy as np
import pytest

from selftrain_core import Scenario
from selftrain_core.progress import finish
from selftrain_core.simulation import Design
from selftrain_ui.live.analysis import generated_stream
from selftrain_ui.live.finishing import FinishingRunner
from selftrain_ui.settings.presets import PRESETS
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.common.ridge import ridge_stream
from selftrain_ui.views.common.words import format_percent
from selftrain_ui.views.learn.replicate import latest_replicate
from selftrain_ui.views.practice import your_data
from tests.ui.cards import SMALL, cards, numbers, theory_only, trace


@pytest.fixture(scope="module")
def analysis():
    return finish(generated_stream(0))


@pytest.mark.parametrize(("ratio", "factor"), [(1, 5), (50, 10)])
def test_one_replicate_states_how_far_it_enlarged_the_study(ratio, factor):
    assert f" {factor} times the sidebar's" in cards("replicate", p_over_n=ratio)["size"].text


def test_the_waterfall_has_no_negative_zero():
    labels = [trace["text"] for trace in cards("overfit", **SMALL, c=0)["waterfall"].chart.traces]
    assert labels[2] == ["0%"]


@pytest.mark.parametrize(
    ("keys", "opening"),
    [
        ({}, "Noise stops the leakage, but 10 validation people are too few"),
        ({"added": 1.0}, "No worse than"),
    ],
)
def test_start_promises_no_cure_that_ten_validation_people_cannot_show(keys, opening):
    assert theory_only("start", p_over_n=100.0, **keys)["accuracy"].answer.startswith(opening)


def test_ensembles_does_not_say_yes_above_a_simulated_loss():
    page = cards("ensembles", p=1000, n_w=200, n_blocks=4, p_over_n=20)
    predicted, *simulated = (bar["y"][0] for bar in page["gain"].chart.traces)
    assert min(simulated) < 0 < predicted and page["weight"].answer.startswith("Only in theory")
    assert numbers(page["weight"].answer)[-1] == pytest.approx(-min(simulated), rel=0.05)


def test_noise_says_why_an_r2_passes_1():
    page = cards("noise", **SMALL | {"replicates": 20}, norm="training_panel")
    assert numbers(page["population"].answer)[-1] > 10 and "variance too low" in page["population"].answer
    assert "R² passes ±1 because the training panel" in page["population"].text
    assert "validated on its own errors" in cards("noise", **SMALL | {"p": 200}, p_over_n=10)["none"].text


def test_the_map_s_panel_axis_reaches_the_panels_that_help_and_holds_the_visitor_s_setting():
    cells = theory_only("regimes", **PRESETS["Biobank scale"], x="h2")["map"].chart.traces[0]
    column = np.array(cells["z"])[:, cells["x"].index(0.49)]
    assert cells["y"][-1] == 10**7 and column[-1] > 1.05 * column[0]
    cells, marker = theory_only("regimes", p_over_n=0.001, n_w=10**6)["map"].chart.traces
    assert [cells["x"][0], cells["y"][-1]] == [*marker["x"], *marker["y"]] == [0.001, 10**6]


def test_a_refusal_above_simulated_points_concerns_only_the_others():
    def refusals(*sizes):
        runner = FinishingRunner()
        for p in sizes:
            runner(ridge_stream, Scenario(p=p, n_w=10), (1.0,), Design(replicates=1), scale_model="never")
        runner.noted([])
        return [problem.partition(".")[0] for problem in runner.problems]

    assert refusals(10**6) == ["Not simulated"]
    assert refusals(10**6, 20) == ["Some points are left out"]


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ({"rho": 0.0}, "Raise ρ to"),
        ({"rho": 0.99, "n_blocks": 5000}, "Use fewer LD blocks to"),
        ({"rho": 0.0, "n_blocks": 5000}, "Raise ρ and use fewer LD blocks to"),
    ],
)
def test_without_ld_a_chart_of_the_best_penalty_says_what_would_give_some(keys, advice):
    assert advice in theory_only("random-matrices", **keys)["panel_size"].answer
    layout = theory_only("regimes", show="sweep", quantity="theta", **keys)["sweep"].chart.spec()["layout"]
    assert advice in layout["annotations"][0]["text"].replace("<br>", " ") and not layout["xaxis"]["visible"]


def test_nearly_all_is_not_all():
    assert "4,990 eigenvalues, 99.8% of all" in theory_only("random-matrices", n_w=10)["spectrum"].text
    assert [format_percent(share) for share in (0.99999, 1)] == ["over 99.9%", "100%"]


def test_one_replicate_labels_the_factor_on_the_true_effects_and_says_which_number_is_a_limit():
    page, beta = cards("replicate", runs=100), latest_replicate(Settings({"runs": 100})).beta
    effects = page["weights"].chart.traces[1]
    factor = float(effects["meta"]["label"]["text"].removeprefix("True β × "))
    assert effects["y"] == pytest.approx(factor * beta[beta != 0]) and factor != 1
    assert re.search(r"Theory gives [\d.]+\. That is a limit", page["mean"].text)


def test_diverged_fits_are_counted_for_the_chart_that_is_shown():
    card = cards("nonlinear", p=200, n_w=10, n_blocks=1, replicates=2, delta=0.001)["lassosum2"]
    crosses, (diverged, fits) = trace(card, "Diverged", "simulation")["x"], numbers(card.text)[1:]
    assert fits == 2 * 2 * 30 and len(crosses) <= diverged <= 4 * len(crosses)


@pytest.mark.parametrize(("estimate", "used"), [(-0.02, "0.001"), (1.3, "1.000")])
def test_your_data_is_drawn_when_the_heritability_estimate_is_out_of_range(estimate, used, analysis):
    reading = replace(analysis.tuned.readings[0], h2=estimate)
    found = replace(analysis, tuned=replace(analysis.tuned, readings=(reading,)))
    rows = your_data.build(Settings({"data": "generated"}), lambda *_: found)
    (card,) = (card for row in rows for card in row if card.name == "panel_theory")
    assert f"own h² ≈ {used}," in card.text
