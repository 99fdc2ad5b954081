"""What `selftrain tour` puts in its file, and what it refuses. tests/browser/test_tour.py opens one."""

import re

import pytest

from selftrain_ui.commands import files, tour
from selftrain_ui.commands import selftrain as cli
from selftrain_ui.export.stops import few_stops
from selftrain_ui.settings.kinds import Number
from selftrain_ui.shell.navigation import MAIN_PATH
from selftrain_ui.views.catalogue import ALL_CONTROLS, VIEWS
from selftrain_ui.views.learn.lessons import LESSONS
from selftrain_ui.views.tour import finished_stop
from tests.ui.cards import SMALL
from tests.ui.tours import pages_in

QUERY = "&".join(f"{key}={value}" for key, value in SMALL.items())


@pytest.fixture(scope="module")
def default():
    return tour.planned(tour.DEFAULT_LINKS)


def keys_of(page):
    return [control.key for control in page.scene.sliders]


def test_the_default_tour_has_the_main_pages_every_screen_of_every_lesson_and_the_glossary(default):
    main, screens, glossary = default[: len(MAIN_PATH)], default[len(MAIN_PATH) : -1], default[-1]
    assert [page.scene.view.path for page in main] == list(MAIN_PATH)
    assert [len(keys_of(page)) for page in main] == [3] * len(MAIN_PATH)
    assert [keys_of(page)[0] for page in main] == ["added", "h2", "c", "h2", "r_g", "h2", "trait"]
    assert [page.place for page in screens] == [
        {"lesson": k, "step": str(n)} for k in LESSONS for n in range(1, 7)
    ]
    assert all(keys_of(page) and (page.before is None) == (page.place["step"] == "6") for page in screens)
    assert (glossary.menu, keys_of(glossary)) == ("Glossary", [])


@pytest.mark.parametrize(
    ("lesson", "step", "key", "value"),
    [("basics", 2, "rho", 0), ("cancel", 1, "h2", 0.1), ("cancel", 2, "rho", 0), ("sure", 5, "n_w", 10_000)],
)
def test_what_a_lesson_invites_students_to_try_is_on_a_slider(default, lesson, step, key, value):
    (page,) = (one for one in default if one.place == {"lesson": lesson, "step": str(step)})
    assert value in page.scene.sliders[ALL_CONTROLS[key]]


def test_every_slider_has_a_few_stops_that_include_the_current_value():
    for control in (one for one in ALL_CONTROLS.values() if isinstance(one, Number)):
        for current in map(control.parse, map(str, (control.low, control.default, control.high))):
            stops = few_stops(control, current)
            assert current in stops and 2 <= len(stops) <= 18 and stops == sorted(set(stops)), control.key


def test_a_link_to_a_lesson_gives_all_of_it_unless_it_names_a_step():
    whole = tour.planned(["lessons?lesson=cancel&h2=0.5&theta=7"])
    assert [page.scene.settings.values["theta"] for page in whole] == [0.1, 0.1, 0.1, 7, 7, 7]
    assert {page.scene.settings.scenario.h2 for page in whole} == {0.5}
    (one,) = tour.planned(["lessons?lesson=cancel&step=3&c=0.7&guess=2&reveal=1"])
    assert (one.scene.settings.values["c"], one.lesson["guess"], one.lesson["reveal"]) == (0.7, 2, True)


def test_an_author_s_pages_keep_their_order_settings_and_sliders(tmp_path, capsys):
    links = [f"http://127.0.0.1:8501/theory?{QUERY}&h2=0.37#true", "glossary", f"theory?{QUERY}#single,true"]
    assert cli.main(["tour", *links, "--title", "A <b>talk</b> {0}", "--out", str(tmp_path / "a.html")]) == 0
    said, html = capsys.readouterr(), (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "Stop 6 of 6" in said.err and re.fullmatch(r"Wrote \S+ \(\d\.\d MB\)\n", said.out)
    assert html.count("A &lt;b&gt;talk&lt;/b&gt; {0}") == 2
    pages = pages_in(html)
    assert [page["path"] for page in pages] == ["theory", "glossary", "theory-2"]
    assert [[slider["key"] for slider in page["sliders"]] for page in pages] == [
        ["true"],
        [""],
        ["single", "true"],
    ]
    assert "h²\u00a0=\u00a00.37" in pages[0]["sliders"][0]["fixed"]


def test_a_map_does_not_invite_a_click_that_does_nothing():
    view = VIEWS["regimes"]
    ((card,),) = finished_stop(view, view.opened({}))["rows"]
    assert card["spec"] and "click" not in card["text"].lower()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["theory", "thoery"], "Link 2, .thoery.: .*not a page. Use: start"),
        (["theory", "theory?h2=7"], "Link 2.*h2=7, but h2 must be a number from 0.01 to 1"),
        (["theory?hh=1"], "no control has that key"),
        (["your-data"], "selftrain tune writes their report"),
        (["http://[bad"], "Link 1"),
        (["theory#c"], "The slider 'c' changes nothing on the page theory. Use one of: h2"),
        (["populations#n_3"], "'n_3' changes nothing on the page populations at this link's"),
        (["ensembles#members"], "holds a list"),
        (["populations?pops=3&r_g=-1#h2"], "Link 1.*not positive semi-definite"),
        (["theory"] * 51, "There are 51 links, and a tour takes up to 50"),
    ],
)
def test_a_bad_link_is_named_before_any_simulation(tmp_path, capsys, monkeypatch, arguments, message):
    monkeypatch.setattr(files, "finished_stop", lambda *_: pytest.fail("A stop was simulated."))
    assert cli.main(["tour", *arguments, "--out", str(tmp_path / "a.html")]) == 2
    assert re.search(message, capsys.readouterr().err) and not list(tmp_path.iterdir())


def test_an_earlier_file_is_kept_unless_asked(tmp_path, capsys):
    (out := tmp_path / "a.html").write_text("mine")
    assert cli.main(["tour", "glossary", "--out", str(out)]) == 2 and out.read_text() == "mine"
    assert "--overwrite" in capsys.readouterr().err
    assert cli.main(["tour", "glossary", "--out", str(out), "--overwrite"]) == 0 and out.stat().st_size > 1e6
