"""The pages about real studies: Forecast, block-wise ridge, the panel's own LD, and borrowing in people."""

from dataclasses import replace

import numpy as np
import pytest

from selftrain_core import Scenario, forecast, ridge_theory, sparse_theory
from selftrain_core.simulation import Design
from selftrain_core.theory import own_people_worth
from selftrain_ui.live import scale_models
from selftrain_ui.live.scale_models import preview_of, stand_ins
from selftrain_ui.settings import forecast as controls
from selftrain_ui.settings import shared
from selftrain_ui.settings.moves import moved
from selftrain_ui.settings.presets import PRESETS
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.catalogue import VIEWS
from selftrain_ui.views.common.ridge import block_ridge_stream
from selftrain_ui.views.practice.nonlinear import methods_stream
from tests.ui.cards import assert_lands, cards, numbers, theory_only, trace

HUMAN = Settings(PRESETS["A human genome"] | {"n_w": 503, "p_over_n": 3.0}).scenario


def test_forecast_opens_on_a_trait_and_its_points_land_on_the_lines_where_the_panel_is_large_enough():
    page, study = cards("forecast"), forecast(h2=0.55, kappa=0.017, n=306_000)
    card = page["accuracy"]
    assert numbers(card.answer.replace("LDpred2", "")) == [
        round(study.sparse, 3),
        73,
        round(study.ridge, 3),
        59,
    ]
    assert trace(card, "Measured", "published")["y"] == [0.367] and not card.problem
    assert_lands(card, "Ridge, simulated", "Block-wise ridge", slack=0.004)
    points = trace(card, "LDpred2, simulated", "simulation")
    shares = points["y"] / study.r2_at(points["x"])
    holds = np.array(points["x"]) <= study.most_people
    assert abs(shares[holds].mean() - 1) < 0.1 and shares[-1] < 0.9 and 1 < holds.sum() < len(holds)
    assert f"{study.with_people(612_000).sparse:.3f}" in page["doubling"].text
    assert 1 <= numbers(page["target"].text)[1] / study.people_needed(0.44) < 1.03


def test_a_disease_s_points_stand_at_its_own_total_size():
    card = cards("forecast", disease=1, cases=2000, controls=90_000, panel_n=100, replicates=30)["accuracy"]
    study = forecast(h2=0.55, kappa=0.017, cases=2000, controls=90_000, prevalence=0.05, n_w=100)
    assert numbers(card.answer)[:2] == [round(study.auc, 2), round(study.top_decile_relative_risk, 1)]
    assert_lands(card, "Ridge, simulated", "Block-wise ridge", slack=0.004)
    assert "Measured" not in [t["name"] for t in card.chart.traces]


@pytest.mark.parametrize(
    ("values", "name", "said"),
    [
        ({"target": 0.6}, "target", "every score stays below h² = 0.55"),
        ({"target": 0.549}, "target", "Even 10,000,000 people"),
        ({"target": 0.5}, "target", "With this panel, ridge stays at"),
        ({"gwas_n": 6_000_000}, "doubling", "would pass the forecast's limit"),
        ({"gwas_n": 6_000_000}, "panel", "is too small"),
    ],
)
def test_forecast_says_why_a_number_is_out_of_reach(values, name, said):
    assert said in theory_only("forecast", **values)[name].text


def test_the_panel_that_the_notice_asks_for_removes_it():
    notice = theory_only("forecast", gwas_n=3_000_000)["accuracy"].problem
    assert not theory_only("forecast", gwas_n=3_000_000, panel_n=int(numbers(notice)[-1]))["accuracy"].problem


def test_a_trait_loads_its_values_from_a_move_or_a_link_and_another_h2_makes_it_the_visitor_s_own():
    view, ldl = VIEWS["forecast"], moved(Settings(), {"trait": "ldl"})
    assert view.link(ldl) == {"trait": "ldl"}
    assert controls.forecast_of(view.opened({"trait": "ldl"})) == forecast(h2=0.12, kappa=0.0012, n=292_000)
    assert moved(ldl, {"gwas_n": 5000})[controls.TRAIT] == "ldl"
    own = moved(ldl, {"trait_h2": 0.2})
    assert (own[controls.TRAIT], own[controls.KAPPA], controls.published_trait(own)) == ("own", 0.0012, None)
    assert controls.published_trait(view.opened({"trait": "ldl", "trait_h2": 0.2})) is None


@pytest.mark.parametrize("text", ["300,000", "300k", "3e5", " 300 000 ", "0.3M", "300 K", "300000.0"])
def test_a_size_can_be_typed_in_any_usual_way(text):
    assert controls.PEOPLE.parse(text) == 300_000 and controls.PREVALENCE.parse("1.1%") == 0.011


@pytest.mark.parametrize(
    "text", ["", "many", "20.000", "1,5M", "20,00", "-500", "99", "1e99", "nan", "500%", "9" * 999]
)
def test_an_unclear_or_impossible_size_is_refused_with_the_rule(text):
    with pytest.raises(ValueError, match="a whole number from 100 to 5,000,000, written like 20,000"):
        controls.CASES.parse(text)


@pytest.mark.parametrize(("p", "n"), [(5000, 300_000), (5000, 51), (1_054_330, 9_999_999), (20, 20_000)])
def test_a_typed_n_sets_the_ratio_and_comes_back_from_the_link(p, n):
    link = VIEWS["theory"].link(moved(Settings({"p": p}), {"n": shared.people_control(p).parse(str(n))}))
    assert set(link) <= {"p", "p_over_n"}
    assert Settings({"p": p, "p_over_n": shared.RATIO.parse(link["p_over_n"])}).scenario.n == n


def test_block_wise_points_land_on_their_own_line_and_the_paper_s_stays():
    keys = {"p": 600, "n_w": 100, "n_blocks": 6, "replicates": 60}
    page, paper = cards("theory", **keys, blockwise=1), theory_only("theory", **keys)
    for name, theorem in ("no_ld", "Corollary 1"), ("ld", "Theorem 1"):
        assert trace(page[name], theorem, "theory")["y"] == trace(paper[name], theorem, "theory")["y"]
        assert_lands(page[name], "Individual-level", "Block-wise ridge", slack=0.012)
        with pytest.raises(AssertionError):
            assert_lands(page[name], "Individual-level", theorem, slack=0.012)
    assert page["ld"].answer.startswith("Yes")


def test_kappa_moves_the_sparse_limit_on_both_charts_and_the_threshold_starts_hidden():
    page = theory_only("theory", kappa=0.01)
    for name, rho in ("no_ld", 0), ("ld", 0.9):
        limit = sparse_theory(Scenario(kappa=0.01, rho=rho))
        assert trace(page[name], "Sparse limit", "theory")["y"][0] == pytest.approx(limit)
        assert page[name].chart.y["range"][1] > limit
    threshold = trace(page["no_ld"], "Best P-value threshold", "theory")
    assert threshold["visible"] == "legendonly" and threshold["showlegend"]


def test_another_population_s_panel_takes_the_claim_and_its_points_away_from_the_truth():
    page = cards("overfit", rho_w=0.95, p=1000, n_w=200, n_blocks=4, replicates=60)
    assert_lands(page["accuracy"], "Summary-only", "Summary-only limit", slack=0.01)
    assert_lands(page["accuracy"], "Individual-level", "Theory", slack=0.01)
    assert_lands(page["terms"], "Net", "Net", slack=0.01)
    assert_lands(page["norm"], *["Measured with the panel's LD"] * 2, slack=0.01)
    assert numbers(page["waterfall"].answer) == [0.95, 0.9, 1.1, 0.561, 0.399, 0.52]
    assert "norm" not in theory_only("overfit")


def test_the_panel_s_ld_follows_rho_until_it_is_set():
    view, lower = VIEWS["overfit"], moved(Settings(), {"rho": 0.5})
    assert lower[shared.RHO_W] == 0.5 and view.link(lower) == {"rho": "0.5"}
    apart = moved(lower, {"rho_w": 0.9})
    assert view.link(apart) == {"rho": "0.5", "rho_w": "0.9"}
    assert moved(moved(apart, {"rho": 0.9}), {"rho": 0.6})[shared.RHO_W] == 0.9
    assert moved(moved(apart, {"rho_w": 0.5}), {"rho": 0.6})[shared.RHO_W] == 0.6


def test_the_target_s_own_extra_people_give_what_borrowing_does():
    *_, alone, together, people = numbers(theory_only("populations")["weight"].answer)
    assert ridge_theory(Scenario(n=5000 + int(people)), 10)[0] == pytest.approx(together, abs=0.001) != alone
    assert own_people_worth(Scenario(), [10], 0.7) == np.inf
    assert own_people_worth(Scenario(), [1, 10], 0.54) < own_people_worth(Scenario(), [10], 0.54)


@pytest.mark.parametrize("stream", [methods_stream, block_ridge_stream])
@pytest.mark.parametrize("n_w", [503, 10**6])
def test_a_block_wise_scale_model_keeps_the_panel_and_the_blocks(stream, n_w):
    asked = (s := replace(HUMAN, n_w=n_w), Design())
    for model, _ in [preview_of(stream, asked), *stand_ins(stream, asked)]:
        assert model.n_w == n_w and model.p / model.n_blocks == pytest.approx(620, abs=0.5) and model.p < 5000
        assert sparse_theory(model) == pytest.approx(sparse_theory(s), rel=0.01)


def test_nonlinear_methods_past_the_limits_land_on_their_own_limits(monkeypatch):
    """One scale model cannot serve both LDpred2 and the paper's ridge."""
    monkeypatch.setattr("selftrain_ui.views.practice.nonlinear._KAPPAS", (0.03,))
    monkeypatch.setattr(
        "selftrain_ui.live.scale_models._RESULT", replace(scale_models._RESULT, blockwise_variants=1000)
    )
    keys = {"p": 200_000, "n_blocks": 2000, "n_w": 300, "h2": 0.5, "kappa": 0.03, "replicates": 4}
    page, s, thetas = cards("nonlinear", **keys), Settings(keys).scenario, np.geomspace(0.01, 1000, 21)
    bars = trace(page["models"], "Summary-only", "simulation")
    true = dict(zip(bars["x"], bars["y"], strict=True))
    assert true["LDpred2"] == pytest.approx(sparse_theory(s), rel=0.08)
    assert true["block-wise ridge"] == pytest.approx(ridge_theory(s, thetas, blockwise=True).max(), rel=0.05)
    assert true["ridge"] == pytest.approx(ridge_theory(s, thetas).max(), rel=0.05)
    assert trace(page["kappa"], "Sparse limit", "theory")["y"][0] == pytest.approx(sparse_theory(s))


def test_every_setting_has_valid_block_wise_scale_models_that_shrink():
    rng = np.random.default_rng(0)
    for _ in range(300):
        values = {
            c.key: c.stops[rng.integers(len(c.stops))]
            for c in (shared.P, shared.RATIO, shared.N_W, shared.N_BLOCKS)
        }
        s = Settings(values | {"train_fraction": float(rng.choice([0.1, 0.8, 0.95]))}).scenario
        for stream in methods_stream, block_ridge_stream:
            models = [model for model, _ in stand_ins(stream, (s, Design()))]
            preview, _ = preview_of(stream, (s, Design())) or (s, None)
            assert all(
                m.p <= s.p and m.n / m.p == pytest.approx(s.n / s.p, rel=0.1) for m in [*models, preview]
            )
            assert stream is block_ridge_stream or {m.n_w for m in [*models, preview]} == {s.n_w}
