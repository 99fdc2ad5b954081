"""Start, Theory, Overfit and One replicate: their answers are true, and their points have a line."""

import re
from dataclasses import replace

import numpy as np
import pytest

from selftrain_core import Scenario, cancellation_theory, ridge_theory, threshold_theory
from selftrain_core.theory import error_correlation
from selftrain_ui.cards import answer_of
from selftrain_ui.live.finishing import FinishingRunner
from selftrain_ui.settings.presets import PRESETS
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.catalogue import VIEWS
from selftrain_ui.views.idea.split_diagram import diagram_html, example_splits
from tests.ui.cards import SMALL, assert_lands, numbers, trace
from tests.ui.views.test_corners import CORNERS

MEDIUM = {"p": 400, "p_over_n": 0.1, "n_w": 100, "n_blocks": 8, "replicates": 60}
FEW_PEOPLE = {"p": 1000, "p_over_n": 20, "n_w": 100, "n_blocks": 4, "replicates": 400}
EVERYWHERE = [*PRESETS.values(), *(SMALL | corner for corner in CORNERS), {"p_over_n": 100}]


def no_simulation(*_, **__):
    return None


def run_to_end(*request, **options):
    return FinishingRunner()(*request, **options)


def built(page, values, run=no_simulation):
    rows = VIEWS[page].build(Settings(values), run)
    return answer_of(rows), {card.name: card for row in rows for card in row}


def labels(card):
    return [t["meta"]["label"] for t in card.chart.traces if "label" in t["meta"]]


@pytest.mark.parametrize("values", EVERYWHERE, ids=str)
def test_start_s_answer_gives_the_claim_and_the_truth_at_the_claimed_peak(values):
    settings = Settings(values)
    thetas = np.geomspace(settings.thetas[0], settings.thetas[-1], 4000)
    for c in (0.0, 0.5, 1.0):
        claims = cancellation_theory(settings.scenario, thetas, noise_scale=c).summary_correlation ** 2
        claimed, true = claims.max(), ridge_theory(settings.scenario, thetas[claims.argmax()])[0]
        answer, _ = built("start", values | {"added": c})
        said, leaks = (
            numbers(re.sub(r"c (=|to) [\d.]+|[\d,]+ validation", "", answer)),
            claimed >= 1.02 * true,
        )
        assert said == pytest.approx([claimed, true] if leaks else [true], rel=0.05)
        assert ("only with enough noise" in answer or "Noise stops the leakage" in answer) == leaks
        assert len(answer) <= 170


def test_start_opens_on_the_problem_and_the_slider_brings_the_claim_down_onto_the_hold_out():
    answer, page = built("start", {})
    assert "wrong θ" in answer and "wrong θ" not in built("start", {"rho": 0.0})[0]
    peak, claim, gap = (label for label in labels(page["accuracy"]) if re.search(r"\d", label["text"]))
    assert (peak["text"], claim["text"], gap["text"]) == (
        "θ* = 18.8, R² = 0.502",
        "Claims 0.703 at θ ≈ 5.6",
        "0.215 above 0.488",
    )
    gaps = []
    for c in (0.0, 0.5, 1.0):
        card = built("start", MEDIUM | {"p_over_n": 0.5, "added": c}, run_to_end)[1]["accuracy"]
        assert_lands(card, "Summary-only", "Summary-only limit", slack=0.012)
        summary, real = (
            trace(card, name, "simulation")["y"] for name in ("Summary-only", "Individual-level")
        )
        gaps.append(np.mean(summary) - np.mean(real))
    assert gaps[0] > gaps[1] > 0.08 > 0.03 > abs(gaps[2])


@pytest.mark.parametrize("share", [0.3, 0.8])
def test_the_diagram_s_error_correlation_is_that_of_a_pseudo_split(share):
    error, noise = np.random.default_rng(0).normal(size=(2, 100_000))
    for c in (0, 0.5, 1):
        training = share * error + c * np.sqrt(share * (1 - share)) * noise
        assert error_correlation(share, c) == pytest.approx(
            np.corrcoef(training, error - training)[0, 1], abs=0.01
        )
        real, pseudo = example_splits(share, c)
        assert np.allclose([share, 1 - share] @ pseudo, [share, 1 - share] @ real)
        assert np.allclose(*pseudo) == (c == 0)
        assert re.findall(r"<b>(\d+)%", diagram_html(share, c)) == [f"{100 * c**2:.0f}"]


@pytest.mark.parametrize("values", EVERYWHERE, ids=str)
def test_overfit_s_answer_and_waterfall_follow_the_noise(values):
    limit = cancellation_theory(Settings(values).scenario, [1.0])
    leak = (limit.leakage / limit.signal)[0]
    for c, verdict in ((0.5, "does overfit"), (1.0, "cancels the leakage exactly"), (1.5, "too much")):
        answer, page = built("overfit", values | {"c": c})
        assert verdict in answer and len(answer) <= 170
        said = numbers(" ".join(re.findall(r"[\d,.]+%", answer)))
        assert said == pytest.approx([100 * leak, 100 * leak * c**2], rel=0.05, abs=0.1)
        heights = [bar["y"][0] for bar in page["waterfall"].chart.traces]
        assert heights == pytest.approx([1, leak, -(c**2) * leak, 1 + (1 - c**2) * leak])
    assert next(iter(page)) == "waterfall"


def test_theory_s_answer_gives_the_largest_gap_on_either_panel():
    answer, page = built("theory", MEDIUM, run_to_end)
    gaps = [
        np.array(trace(page[name], algorithm, "simulation")["y"])
        - trace(page[name], limit, "theory")["y"][::3]
        for name, limit in (("no_ld", "Corollary 1"), ("ld", "Theorem 1"))
        for algorithm in ("Summary-only", "Individual-level")
    ]
    assert answer.startswith("Yes")
    assert numbers(answer) == pytest.approx([np.abs(gaps).max()], abs=5e-4)


def test_theory_does_not_say_yes_to_a_simulation_that_misses_or_to_too_few_studies():
    def shrunk(*request):
        result = run_to_end(*request)
        return replace(result, summary_correlation=0.9 * result.summary_correlation)

    assert built("theory", MEDIUM, shrunk)[0].startswith("Only roughly")
    assert built("theory", MEDIUM | {"single": True}, shrunk)[0].startswith("Only on average. Just")
    assert built("theory", MEDIUM | {"replicates": 2}, run_to_end)[0].startswith("It takes more than 2")
    assert built("theory", {})[0].startswith("They should")


def test_with_few_people_estimates_land_on_their_expected_value_and_the_true_r2_on_the_limit():
    answer, page = built("theory", FEW_PEOPLE | {"true": True}, run_to_end)
    assert "upward bias" in answer
    for name, limit in (("no_ld", "Corollary 1"), ("ld", "Theorem 1")):
        assert_lands(page[name], "True R²", limit, slack=0.002)
        for algorithm in ("Summary-only", "Individual-level"):
            expected = next(t["name"] for t in page[name].chart.traces if t["name"].startswith("Expected"))
            own = expected if "," not in expected else f"Expected, {algorithm.lower()}"
            assert_lands(page[name], algorithm, own, slack=0.003)
            with pytest.raises(AssertionError):
                assert_lands(page[name], algorithm, limit, slack=0.003)


def test_a_scale_model_s_points_get_an_expected_line_of_their_own():
    def smaller(stream, s, *rest):
        return run_to_end(stream, s.scaled(250), *rest)

    card = built("theory", {"replicates": 5}, smaller)[1]["no_ld"]
    bias = np.array(trace(card, "Scale model: expected", "theory")["y"]) - card.chart.traces[0]["y"]
    assert "scale model with p = 250" in card.chart.note
    assert bias == pytest.approx(1 / 50, rel=0.25)


def test_the_band_for_one_study_holds_about_95_percent_of_them():
    answer, page = built("theory", FEW_PEOPLE | {"p_over_n": 1, "single": True}, run_to_end)
    assert 91 <= numbers(answer)[0] <= 97 and "Just" not in answer
    studies = [t["y"] for t in page["ld"].chart.traces if t["name"].startswith("Study")]
    assert len({tuple(curve) for curve in studies}) == 5


def test_kappa_moves_the_best_threshold_and_not_ridge():
    sparse, dense = (built("theory", {"kappa": kappa})[1]["no_ld"] for kappa in (0.01, 1.0))
    assert trace(sparse, "Corollary 1", "theory") == trace(dense, "Corollary 1", "theory")
    best = threshold_theory(Scenario(rho=0, kappa=0.01), np.geomspace(1e-20, 1, 1000)).max()
    assert trace(sparse, "Best P-value threshold", "theory")["y"][0] == pytest.approx(best, abs=2e-4)
    assert sparse.chart.y["range"][1] > best
    assert trace(dense, "Best P-value threshold", "theory")["y"][0] == pytest.approx(0.8 / (1 + 1 / 0.64))


def test_a_sparse_limit_far_above_ridge_is_named_without_flattening_ridge():
    card = built("theory", {"h2": 0.05, "p_over_n": 2, "kappa": 1e-5, "rho": 0.0})[1]["no_ld"]
    assert any(label["text"].startswith("↑ Sparse limit 0.0") for label in labels(card))
    assert card.chart.y["range"][1] < 1.5 * max(trace(card, "Expected at this size", "theory")["y"]) < 0.005


@pytest.mark.parametrize("corner", CORNERS, ids=str)
def test_theory_answers_in_every_corner_with_every_overlay(corner):
    for flags in ({"true": True, "printed": True}, {"single": True}):
        answer, page = built("theory", SMALL | corner | flags, run_to_end)
        assert 0 < len(answer) <= 170 and "nan" not in answer
        assert not any(None in t["y"] for t in page["ld"].chart.traces)


def test_one_replicate_leads_with_its_six_steps_and_answers_with_their_numbers():
    answer, page = built("replicate", {"runs": 7}, run_to_end)
    assert list(page)[:6] == ["s", "noise", "training", "validation", "weights", "score"]
    scores = trace(page["mean"], "Each score", "simulation")["y"]
    replicate, reported, _, count, mean = numbers(answer)
    assert (replicate, count) == (7, 7)
    assert (reported, mean) == pytest.approx((scores[-1], np.mean(scores)), abs=5e-4)
