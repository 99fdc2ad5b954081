import weakref

import pytest

from selftrain_core.limits import MAX_RUN_BYTES
from selftrain_core.simulation import Progress, memory_budget, set_memory_budget
from selftrain_ui.hosting import CLOUD_MEMORY_MB, MEMORY_VARIABLE
from selftrain_ui.live import runners
from selftrain_ui.live.memory_plan import plan_memory
from selftrain_ui.live.pool import Pool
from tests.ui.cards import cards


@pytest.fixture
def small_host(monkeypatch):
    monkeypatch.setenv(MEMORY_VARIABLE, str(CLOUD_MEMORY_MB))
    monkeypatch.setattr(runners, "return_freed_memory", lambda **_: None)
    monkeypatch.setattr(runners, "threadpool_limits", lambda *_, **__: None)
    runners.shared_pool.__wrapped__()
    yield
    set_memory_budget(MAX_RUN_BYTES)


def test_a_small_host_simulates_the_default_in_full_and_a_larger_panel_as_a_scale_model(small_host):
    assert memory_budget() == 65_000_000
    assert cards("start", replicates=1)["accuracy"].chart.note == ""
    assert "scale model" in cards("start", replicates=1, n_w=2000)["accuracy"].chart.note


def test_memory_and_not_the_host_s_many_cores_limits_the_workers():
    assert [plan_memory(megabytes * 10**6, 64).workers for megabytes in (600, 690, 1100, 8000)] == [
        1,
        1,
        2,
        4,
    ]
    assert plan_memory(8 * 10**9, 2).workers == 2 and not plan_memory(8 * 10**9, 2).tight


def test_memory_limits_how_many_simulations_are_half_done():
    assert [plan_memory(megabytes * 10**6, 2).under_way for megabytes in (600, 690, 1100)] == [1, 1, 5]


@pytest.mark.parametrize(
    "moving_on",
    [runners.Visitor.leave, lambda visitor: runners.BackgroundRunner(visitor).start()],
    ids=["the tab closes", "the page is drawn again"],
)
def test_a_drawing_that_streamlit_keeps_holds_no_paused_stream(moving_on):
    def stream():
        yield Progress(None, 0, 1)

    visitor = runners.Visitor(Pool(workers=0))
    kept_in_session_state = runners.BackgroundRunner(visitor)
    kept_in_session_state(stream)
    kept_in_session_state.start()
    paused = weakref.ref(kept_in_session_state.jobs[stream, ()].stream)
    assert paused() is not None
    moving_on(visitor)
    assert paused() is None
