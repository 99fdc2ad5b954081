"""The store stays within its budget without being asked to, and never drops a panel that a run is using."""

import weakref
from dataclasses import replace

import pytest

from selftrain_core import (
    Lassosum2,
    LinearEstimator,
    Ridge,
    Scenario,
    Threshold,
    simulate,
    simulate_populations,
    simulate_ridge,
)
from selftrain_core.limits import MAX_RUN_BYTES
from selftrain_core.simulation import (
    Design,
    finish,
    panel_bytes,
    panels,
    stream_accuracy,
    stream_methods,
    walk_through,
)
from selftrain_core.simulation.store import STORE

S = Scenario(p=100, n=100, n_w=20, n_blocks=2)
ONE_PANEL = panel_bytes(S.p, S.n_w)


@pytest.fixture(autouse=True)
def room_for_two_panels():
    STORE.forget_panels()
    STORE.set_budget(6 * ONE_PANEL)
    yield
    STORE.set_budget(MAX_RUN_BYTES)


@pytest.fixture
def drawn(monkeypatch):
    """A weak reference to the genotypes of each panel that is drawn."""
    references, draw = [], panels.gaussian_panel

    def recorded(*arguments):
        references.append(weakref.ref(genotypes := draw(*arguments)))
        return genotypes

    monkeypatch.setattr(panels, "gaussian_panel", recorded)
    return references


def push_out_idle_panels():
    for seed in (101, 102):
        simulate(S, Threshold([1], clump_r2=0.5), replicates=1, seed=seed)


@pytest.mark.parametrize(
    "run",
    [
        lambda design: finish(stream_accuracy(S, [Ridge(1)], design)),
        lambda design: finish(stream_methods(S, design)),
        lambda design: walk_through(S, 1, design),
    ],
    ids=["ridge", "nonlinear methods", "walkthrough"],
)
def test_new_seeds_leave_no_more_panels_in_memory_than_there_is_room_for(run, drawn):
    for seed in range(4):
        run(Design(replicates=1, seed=seed))
    in_memory = [genotypes() is not None for genotypes in drawn]
    assert in_memory[:2] == [False, False] and in_memory[3] and STORE.panel_bytes <= 2 * ONE_PANEL


def test_one_run_may_hold_more_than_the_room_up_to_the_whole_budget():
    simulate_populations([S] * 4, [1] * 4, 0.5, replicates=1)
    assert STORE.panel_bytes == 4 * ONE_PANEL
    simulate_ridge(S, [1], replicates=1, seed=1)
    assert STORE.panel_bytes == 2 * ONE_PANEL
    with pytest.raises(ValueError, match="of reference panels"):
        simulate_populations([S] * 7, [1] * 7, 0.5, replicates=1)


def test_other_runs_do_not_drop_the_panel_of_a_paused_one(drawn):
    paused = stream_accuracy(S, [Ridge(1)], Design(replicates=2, batch=1))
    next(paused)
    push_out_idle_panels()
    finish(paused)
    assert len(drawn) == 3 and drawn[0]() is not None


def test_a_run_that_is_abandoned_lets_go_of_its_panel(drawn):
    next(stream_accuracy(S, [Ridge(1)], Design(replicates=2, batch=1)))
    push_out_idle_panels()
    assert drawn[0]() is None


def test_the_genotypes_and_correlations_that_a_panel_comes_to_keep_are_counted():
    STORE.set_budget(MAX_RUN_BYTES)
    tall = replace(S, n_w=300)
    simulate_ridge(tall, [1], replicates=1)
    factor_only = STORE.panel_bytes

    class ReadsGenotypes(LinearEstimator):
        def apply(self, r, genotypes):
            return r

    simulate(tall, ReadsGenotypes(), replicates=1)
    with_genotypes = STORE.panel_bytes
    assert with_genotypes == factor_only + 8 * tall.n_w * tall.p
    simulate(tall, Lassosum2(), replicates=1)
    assert STORE.panel_bytes >= with_genotypes + 4 * 2 * 50**2


def test_the_oldest_forms_make_room_and_forms_too_large_to_store_still_give_a_result():
    def run(seed, replicates=1):
        return stream_accuracy(
            S, [Ridge(1)], Design(replicates=replicates, replicates_per_panel=1, seed=seed)
        )

    finish(run(0))
    assert run(0).is_stored()
    finish(run(1, replicates=50))
    assert not run(0).is_stored()
    assert simulate_ridge(S, range(1, 1001), replicates=2).true.shape == (2, 1000)
