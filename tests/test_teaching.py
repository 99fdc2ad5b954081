"""The course's addresses are in the default tour, and the homework's answers are right."""

import re
from itertools import pairwise
from urllib.parse import parse_qsl

import numpy as np
import pytest

from selftrain_core import cancellation_theory, forecast, optimal_theta, uncertainty_theory
from selftrain_ui.commands.files import open_link
from selftrain_ui.commands.tour import DEFAULT_LINKS, planned
from selftrain_ui.settings.forecast import TRAITS
from selftrain_ui.views.tour import unsimulated_cards
from tests.test_docs import read, run_examples

HOMEWORK, ANSWER_PAGE = read("homework.md"), read("homework-answers.md")
ANSWERS = dict(re.findall(r"^\| ([\d.]+) \| (\S+) \|", ANSWER_PAGE, re.M))


def addresses(text):
    return re.findall(r"`#(\w[^`]*)`", text)


def opened(address):
    view, values = open_link(address)
    return view, view.opened(values)


def shown_at(address):
    """The page's sentences and labels."""
    cards = unsimulated_cards(*opened(address))
    labels = (t["meta"].get("label", {}).get("text", "") for c in cards if c.chart for t in c.chart.traces)
    return " ".join([*(f"{card.answer} {card.text}" for card in cards), *labels])


def test_every_address_is_a_stop_of_the_default_tour():
    listed = dict.fromkeys(addresses(read("teaching.md") + HOMEWORK))
    assert len(listed) > 12
    for address in listed:
        path, _, query = address.partition("?")
        keys = dict(parse_qsl(query))
        link = f"{path}?lesson={keys.pop('lesson')}" if "lesson" in keys else path
        assert link in DEFAULT_LINKS
        if moved := {(key, text) for key, text in keys.items() if key != "reveal"}:
            sliders = planned([link])[0].scene.sliders
            assert len(moved) == 1 and moved <= {
                (c.key, c.text(v)) for c, stops in sliders.items() for v in stops
            }


def test_the_dashboard_s_links_open_without_a_notice():
    links = re.findall(r"\((http://127\.0\.0\.1[^)]*)\)", read("teaching.md"))
    assert len([open_link(link) for link in links]) == 4


def test_each_lecture_fills_50_minutes_with_three_for_a_step():
    lectures = read("teaching.md").split("## Lecture")[1:]
    assert len(lectures) == 2
    for lecture in lectures:
        parts = [[int(n or 0) for n in row] for row in re.findall(r"^\| (\d+)–(\d+) \| (\d*)", lecture, re.M)]
        assert (parts[0][0], parts[-1][1]) == (0, 50) and all(a[1] == b[0] for a, b in pairwise(parts))
        assert all(end - start >= 3 * steps for start, end, steps in parts)


def claimed(s):
    limit = cancellation_theory(s, np.geomspace(0.01, 1000, 500), noise_scale=0)
    return f"{limit.summary_correlation.max() ** 2:.3f}"


def taken_away(s):
    limit = cancellation_theory(s, [1])
    return f"{(limit.leakage / limit.signal)[0] * 0.5**2:.1%}"


SOLUTIONS = [
    lambda s: f"{optimal_theta(s):.3g}",
    lambda s: f"{optimal_theta(s):.3g}",
    lambda s: f"{s.h2 / (1 + s.p / (s.n_tr * s.h2)):.3f}",
    claimed,
    taken_away,
    lambda s: f"{uncertainty_theory(s, [optimal_theta(s)]).sd[0]:.3f}",
]


def test_each_reading_exercise_s_answer_is_right_and_is_on_its_page():
    links = addresses(HOMEWORK.partition("## 7.")[0])
    for number, (address, solve) in enumerate(zip(links, SOLUTIONS, strict=True), 1):
        answer = ANSWERS[str(number)]
        assert solve(opened(address)[1].scenario) == answer
        assert answer in shown_at(address) and answer not in HOMEWORK


def test_the_planned_study_s_answers_are_right_and_are_on_its_page():
    bmi = TRAITS["bmi"]
    study = forecast(h2=bmi.h2, kappa=bmi.kappa, n=bmi.n)
    now, doubled, people, panel = (ANSWERS[f"7.{part}"] for part in range(1, 5))
    assert (now, doubled) == (f"{study.sparse:.3f}", f"{study.with_people(2 * bmi.n).sparse:.3f}")
    planned_study = study.with_people(study.people_needed(0.21))
    for printed, exact in ((people, planned_study.n), (panel, planned_study.panel_needed)):
        assert exact <= int(printed.replace(",", "")) < 1.1 * exact
    assert not planned_study.sparse_holds and study.people_needed(0.3) == np.inf
    shown = shown_at("forecast?trait=bmi")
    assert [text for text in ("R² = 0.21,", now, doubled, people, panel) if text not in shown] == []


def test_the_coding_exercise_s_check_passes_the_solution_and_fails_the_wrong_noises():
    names = run_examples("homework.md")
    (solution,) = re.findall(r"```python\n(.*?)```", ANSWER_PAGE, re.S)
    for part, noise in enumerate(("root @", "0 *", ""), 1):
        exec(solution.replace("root @", noise), names)
        reported = names["mean_r2"](names["pseudo_split"])
        assert reported == pytest.approx(float(ANSWERS[f"8.{part}"]), abs=0.01)
        assert (abs(reported - names["library"]) < 0.03) == (part == 1)
