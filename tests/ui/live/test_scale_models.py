"""A page shows a scale model first, the full size after, and a labelled scale model past the limits."""

from contextlib import ExitStack

import numpy as np
import pytest

from selftrain_core import Scenario, ridge_theory
from selftrain_core.simulation import Design
from selftrain_core.simulation.store import STORE
from selftrain_ui import charts
from selftrain_ui.live import pool as pool_module
from selftrain_ui.live import queue, runners
from selftrain_ui.live.finishing import FinishingRunner
from selftrain_ui.live.pool import Pool
from selftrain_ui.live.runners import BackgroundRunner, Visitor
from selftrain_ui.live.scale_models import preview_of
from selftrain_ui.settings import shared
from selftrain_ui.settings.presets import PRESETS
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.common.ridge import ridge_stream
from selftrain_ui.views.idea.population_sweeps import sweeps_stream

THETAS = (0.1, 10.0)
DESIGN = Design(replicates=10)
STOPS = [{c.key: value} for c in shared.MAIN for value in c.stops or (c.low, c.high)]


class PoolByHand(Pool):
    """It has no threads: a hurried job runs in the caller's, and the others when the test says so."""

    def __init__(self):
        super().__init__(workers=0)

    def hurry(self, owner, job, seconds):
        job = super().hurry(owner, job, 0)
        self._take_turn(self._next_hurried, self._has_hurried_job)
        return job

    def work(self):
        while self._next():
            self._take_turn(self._next, self._has_job)


@pytest.fixture
def visitor(monkeypatch):
    for module in (runners, pool_module):
        monkeypatch.setattr(module, "monotonic", lambda: 0.0)
    monkeypatch.setattr(pool_module, "GRACE_SECONDS", 0)
    STORE.forget_forms()
    return Visitor(PoolByHand())


def draw(visitor, only_quick=False, **changes):
    runner = BackgroundRunner(visitor)
    result = runner(ridge_stream, Scenario(**{"p": 2000, "n_w": 400} | changes), THETAS, DESIGN)
    runner.start(only_quick=only_quick)
    return runner, result


def test_a_scale_model_comes_first_then_the_full_size_and_then_a_new_h2_needs_no_worker(visitor):
    runner, result = draw(visitor)
    assert runner.pending and not runner.outdated
    assert runner.scale_notes == ["Points: scale model with p = 400, n = 1,000, n_w = 80"]
    visitor.pool.work()
    assert runner.outdated
    for changes in ({}, {"h2": 0.3, "n": 777}):
        runner, result = draw(visitor, **changes)
        assert result.scenario.p == 2000 and not runner.pending and not runner.scale_notes
    STORE.forget_forms()
    assert np.array_equal(
        result.summary, FinishingRunner()(ridge_stream, result.scenario, THETAS, DESIGN).summary
    )


def test_a_new_genetic_correlation_needs_no_worker_for_the_populations_sweeps(visitor):
    def is_pending(r_g):
        runner, both = BackgroundRunner(visitor), (Scenario(p=600, n_w=500), Scenario(p=600, n_w=30))
        runner(sweeps_stream, both, THETAS, ((1, r_g), (r_g, 1)), DESIGN, None, (1.0, 2.0))
        runner.start()
        visitor.pool.work()
        return runner.pending

    assert is_pending(0.5) and not is_pending(0.6)


def test_during_a_drag_only_the_scale_model_runs(visitor):
    runner, result = draw(visitor, only_quick=True)
    visitor.pool.work()
    assert result.scenario.p == 400 and not runner.outdated


def test_a_busy_server_gives_up_the_full_size_then_the_points_and_catches_up_later(visitor, monkeypatch):
    monkeypatch.setattr(queue, "LONGEST_TURN_SECONDS", 0)
    with ExitStack() as pages:
        for load, has_points in (
            (pool_module.LOAD_WITHOUT_FULL_SIZE, True),
            (pool_module.LOAD_WITHOUT_POINTS, False),
        ):
            while visitor.pool.load < load:
                pages.enter_context(visitor.pool.drawing())
            runner, result = draw(visitor, rho=load / 10)
            visitor.pool.work()
            assert (result is not None) == has_points and runner.pending and not runner.outdated
    visitor.pool.work()
    assert draw(visitor, rho=load / 10)[1].scenario.p == 2000


@pytest.mark.parametrize("values", [*STOPS, *PRESETS.values()], ids=str)
def test_every_stop_and_preset_has_a_study_to_simulate_and_its_models_keep_the_curve(values):
    s, thetas = Settings(values).scenario, np.geomspace(0.01, 1000, 6)
    arguments = (s, THETAS, DESIGN)
    admitted = FinishingRunner()._admitted(ridge_stream, arguments, "first")
    assert ridge_theory(admitted[0], thetas) == pytest.approx(ridge_theory(s, thetas), abs=0.004)
    first = (preview_of(ridge_stream, arguments) or arguments)[0]
    assert ridge_theory(first, thetas) == pytest.approx(ridge_theory(s, thetas), abs=0.01)
    assert first.p * min(first.p, first.n_w) <= 250_000 or first.n_v <= 10


def test_past_the_limits_charts_warns_and_its_figures_name_the_scale_model():
    with pytest.warns(
        UserWarning, match="past the limits.*scale model with p = 20,000, n = 10,000, n_w = 400"
    ):
        figures = charts("theory", **PRESETS["Biobank scale"], replicates=2)
    for figure in figures.values():
        assert "scale model with p = 20,000" in figure.to_json()
        assert any(trace.meta["role"] == "simulation" for trace in figure.data)


def test_charts_warns_when_no_scale_model_can_keep_the_ratios():
    with pytest.warns(UserWarning, match="Not simulated. Simulation takes p up to 100,000.* Lower p.$"):
        charts("theory", p=10**7, n_w=10)
