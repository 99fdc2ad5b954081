from tests.ui.cards import SMALL, cards, trace

PIN = ";".join(f"{key}:{value}" for key, value in SMALL.items())


def pinned_names(card):
    return [t["name"] for t in card.chart.traces if t["name"].startswith("Pinned")]


def test_the_pinned_theory_is_drawn_on_an_axis_that_both_panels_still_share():
    page, before = cards("theory", **SMALL, h2=0.2, pin=PIN), cards("theory", **SMALL)
    ghost = trace(page["ld"], "Pinned: Theorem 1", "theory")
    assert ghost["y"] == trace(before["ld"], "Theorem 1", "theory")["y"]
    assert page["ld"].chart.y["range"] == page["no_ld"].chart.y["range"]
    assert page["ld"].chart.y["range"][1] > max(ghost["y"])


def test_where_theory_has_not_moved_the_simulation_is_pinned():
    card = cards("theory", **SMALL, seed=1, pin=PIN)["ld"]
    assert pinned_names(card) == ["Pinned: Summary-only", "Pinned: Individual-level"]


def test_published_results_get_no_counterpart():
    page = cards("validation", **SMALL, h2=0.5, pin=PIN)
    pinned = [name for name, card in page.items() if card.chart and pinned_names(card)]
    assert pinned == ["worth", "error", "split_error", "split_regret", "share_error"]


def test_pinned_bars_stand_beside_the_others():
    bars = cards("ensembles", **SMALL, h2=0.5, pin=PIN)["weights"].chart.traces
    assert len({bar["offsetgroup"] for bar in bars}) == len(bars) == 4
    steps = cards("overfit", **SMALL, h2=0.5, pin=PIN)["waterfall"].chart.traces
    assert len({bar["offsetgroup"] for bar in steps}) == 2


def test_a_pin_follows_the_lesson_s_place_and_the_map_s_axes():
    card = cards("lessons", **SMALL, step=2, reveal=1, c=1.5, pin=f"{PIN};c:0")["accuracy"]
    assert pinned_names(card) == ["Pinned: Summary-only limit"]
    assert pinned_names(cards("regimes", x="h2", y="rho", h2=0.5, pin="defaults")["map"]) == [
        "Pinned: Your setting"
    ]
