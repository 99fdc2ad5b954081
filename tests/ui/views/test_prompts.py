"""What the "Try this" prompts predict about the theory is true."""

from dataclasses import replace

import numpy as np
import pytest

from selftrain_core import Ridge, Scenario, ensemble_theory, no_ld_theory, ridge_theory
from selftrain_core.theory import marginal_r2, ridge_optimum
from selftrain_core.theory.printed import printed_theorem_2, printed_theorem_4
from selftrain_ui.settings.populations import Populations
from selftrain_ui.settings.presets import PRESETS
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.common.claimed import best_claim
from selftrain_ui.views.idea.populations import limit_of
from selftrain_ui.views.learn.replicate import latest_replicate
from selftrain_ui.views.more_theory.subsets import every, subset_limits

DEFAULT = Scenario()


def preset(name):
    return Settings(PRESETS[name])


def gain(s):
    return ridge_optimum(s)[1] - marginal_r2(s)


def test_a_tiny_panel_moves_the_peak_right_and_flattens_it_and_a_large_one_moves_it_left():
    tiny, large = preset("Tiny panel").scenario, preset("Panel larger than p").scenario
    assert ridge_optimum(tiny)[0] > 10 * ridge_optimum(DEFAULT)[0] > 10 * ridge_optimum(large)[0]
    assert gain(tiny) < 0.1 * gain(DEFAULT)


def test_a_panel_of_2000_lifts_the_peak_and_drops_both_left_ends():
    larger = replace(DEFAULT, n_w=2000)
    assert ridge_optimum(larger)[1] > ridge_optimum(DEFAULT)[1]
    assert all(theory(larger, 0.01) < theory(DEFAULT, 0.01) for theory in (ridge_theory, no_ld_theory))


def test_without_noise_a_larger_study_leaks_less_and_a_weak_signal_leaves_mostly_leak():
    def claim_and_truth(**changes):
        found = best_claim(replace(DEFAULT, **changes), Settings().thetas, 0.0)
        return np.array([found.claimed, found.true])

    default, larger, weak = claim_and_truth(), claim_and_truth(n=50_000), claim_and_truth(h2=0.2)
    assert np.ptp(larger) < 0.2 * np.ptp(default)
    assert weak[1] / default[1] < 0.5 * weak[0] / default[0] and weak[1] < 0.5 * weak[0]


def test_of_two_causal_variants_the_stronger_usually_has_the_largest_statistic():
    studies = [latest_replicate(Settings({"kappa": 0.02, "runs": runs})) for runs in range(1, 21)]
    near = [abs(np.abs(one.s).argmax() - np.abs(one.beta).argmax()) <= 2 for one in studies]
    assert np.mean(near) >= 0.8


def test_an_under_studied_population_gives_most_of_its_weight_away():
    assert limit_of(Populations.of(preset("An under-studied population"))).weights[0] < 0.5


def test_without_ld_every_fifth_variant_keeps_a_fifth_and_theorem_2_is_right_as_printed():
    s = replace(DEFAULT, rho=0)
    everything, _, _, fifth, *_ = subset_limits(s)
    assert fifth == pytest.approx(everything / 5) == printed_theorem_2(s, every(5, s.p))


def test_two_ridges_gain_nothing_and_a_small_panel_narrows_theorem_4_s_gap():
    both = ensemble_theory(DEFAULT, [Ridge(1), Ridge(10)])
    assert both.r2 == pytest.approx(both.member_r2.max())
    gaps = [
        printed_theorem_4(s, 1, np.array([0.5])) - ridge_theory(s, 1)
        for s in (DEFAULT, replace(DEFAULT, n_w=100))
    ]
    assert gaps[1] < 0.6 * gaps[0]


def test_tuning_pays_where_study_and_panel_are_both_large():
    gains = {(n, n_w): gain(replace(DEFAULT, n=n, n_w=n_w)) for n in (100, 100_000) for n_w in (30, 30_000)}
    both = gains.pop((100_000, 30_000))
    assert both > 10 * max(gains.values())
