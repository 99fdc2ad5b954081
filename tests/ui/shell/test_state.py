"""How links, moves, presets and lessons change a visitor's settings."""

from selftrain_ui.settings.links import PIN
from selftrain_ui.settings.populations import SOURCES
from selftrain_ui.settings.presets import PRESETS
from selftrain_ui.settings.values import Settings
from selftrain_ui.shell.state import State
from selftrain_ui.views.catalogue import VIEWS
from selftrain_ui.views.learn.lesson_answers import ANSWERS, going_to

THEORY, POPULATIONS, LESSONS = VIEWS["theory"], VIEWS["populations"], VIEWS["lessons"]


def others(state):
    return [state.settings[source.h2] for source in SOURCES]


def test_moving_h2_moves_each_population_that_had_the_same():
    state = State.opened(THEORY, {"h2_3": 0.4}).changed({"h2": 0.05})
    assert others(state) == [0.05, 0.4, 0.05, 0.05]
    assert POPULATIONS.link(state.settings)["h2_2"] == "0.05"
    assert others(state.changed({"h2": 0.1, "h2_5": 0.7})) == [0.1, 0.4, 0.1, 0.7]
    assert others(state.reset_to(PRESETS["Weak signal"])) == [0.1] * 4


def test_a_link_s_h2_moves_no_other_population_even_after_a_lesson():
    state = State.opened(POPULATIONS, {"h2": 0.05})
    for later in (state, state.changed({"h2": 0.06}), state.on_page(LESSONS).on_page(POPULATIONS)):
        assert others(later) == [0.8] * 4


def test_the_link_decides_its_own_page_s_controls_and_the_tab_s_memory_the_rest():
    earlier = State.opened(THEORY, {"c": 0.5, "rho": 0.2, PIN: Settings()}).changed({"h2": 0.3}).own
    state = State.opened(THEORY, {"h2": 0.6, "h2_2": 0.6}).filled_in(earlier)
    assert [state.settings.values[key] for key in ("c", "rho", PIN)] == [0.5, 0.9, None]
    assert others(state) == [0.6] * 4


def test_a_lesson_s_link_leaves_the_remembered_settings_for_afterwards():
    state = State.opened(LESSONS, {"step": 2, "rho": 0.5}).filled_in(Settings({"h2": 0.3, "step": 4}))
    assert (state.settings.scenario.h2, state.settings.scenario.rho) == (0.8, 0.5)
    after = state.on_page(THEORY).settings
    assert (after.scenario.h2, after.scenario.rho, after.values["step"]) == (0.3, 0.9, 2)


def test_a_step_s_answer_outlasts_other_steps_and_reset():
    state = State.opened(LESSONS, {"guess": 2, "reveal": True})
    state = state.changed(going_to(state.settings, "cancel", 1)).on_page(LESSONS).reset_to({})
    assert LESSONS.link(state.settings) == {"lesson": "cancel"}
    assert ANSWERS.parse(ANSWERS.text(state.settings[ANSWERS])) == {"split.1": (2, True)}
    state = state.changed(going_to(state.settings, "split", 1)).on_page(LESSONS)
    assert LESSONS.link(state.settings) == {"guess": "2", "reveal": "1"}


def test_a_step_s_controls_are_as_they_were_left_after_a_look_at_another_page():
    away = State.opened(THEORY, {}).on_page(LESSONS).changed({"rho": 0.5}).on_page(THEORY)
    assert away.settings.scenario.rho == 0.9
    back = away.on_page(LESSONS)
    assert back.settings.scenario.rho == 0.5
    assert back.changed(going_to(back.settings, "split", 2)).on_page(LESSONS).settings.scenario.rho == 0.9
