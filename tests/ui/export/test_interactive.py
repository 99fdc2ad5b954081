import json
import re

import pytest

from selftrain_ui.commands import selftrain as cli
from selftrain_ui.export.stops import default_stops
from selftrain_ui.settings import shared
from selftrain_ui.settings.kinds import Number
from selftrain_ui.settings.links import PIN
from selftrain_ui.settings.values import Settings
from selftrain_ui.shell import interactive_file
from selftrain_ui.views import tour
from selftrain_ui.views.catalogue import ALL_CONTROLS, VIEWS
from tests.ui.cards import SMALL
from tests.ui.tours import pages_in, words

QUERY = "&".join(f"{key}={value}" for key, value in SMALL.items())


def stops_in(html):
    ((slider,),) = (page["sliders"] for page in pages_in(html))
    return [{"label": stop["label"], **stop["page"]} for stop in slider["stops"]]


def test_every_slider_has_a_few_valid_stops_that_include_the_current_value():
    for control in (one for one in ALL_CONTROLS.values() if isinstance(one, Number)):
        for current in map(control.parse, map(str, (control.low, control.default, control.high))):
            stops = default_stops(control, current)
            assert current in stops and 2 <= len(stops) <= 23 and stops == sorted(set(stops)), control.key
            assert [control.parse(control.text(stop)) for stop in stops] == stops
    assert default_stops(shared.RHO, 0.93)[-4:] == [0.9, 0.93, 0.95, 0.99]


def test_the_button_and_the_command_make_the_same_file(tmp_path):
    link, out = f"https://class.example/room/theory?{QUERY}", tmp_path / "a.html"
    assert cli.main(["export", link, "--sweep", "h2", "--out", str(out)]) == 0
    by_button = interactive_file.build_file(VIEWS["theory"], Settings(SMALL), shared.H2)
    assert stops_in(by_button) == stops_in(out.read_text(encoding="utf-8"))
    assert len({stop["answer"] for stop in stops_in(by_button)}) > 10


def test_a_pinned_curve_is_stored_once_and_drawn_at_every_stop():
    pinned = Settings(SMALL | {PIN: Settings(SMALL | {"rho": 0.5})})
    html = interactive_file.build_file(VIEWS["start"], pinned, shared.N_W)
    stops = stops_in(html)
    curves = [
        [t for t in stop["rows"][0][0]["spec"]["data"] if t["name"].startswith("Pinned")] for stop in stops
    ]
    assert len(stops) == 13 and all(curves)
    assert html.count(json.dumps(curves[0][0]["y"], separators=(",", ":"))) == 1


def test_a_lesson_s_file_holds_its_question_and_slides_where_its_link_stands():
    step = VIEWS["lessons"].opened(SMALL | {"step": 2, "guess": 1})
    for reveal, stops_before in ((False, 13), (True, 1)):
        html = interactive_file.build_file(VIEWS["lessons"], step.updated({"reveal": reveal}), shared.RATIO)
        (page,) = pages_in(html)
        assert (page["lesson"]["guess"], page["lesson"]["reveal"]) == (1, reveal)
        assert page["lesson"]["options"] == ["Too low", "The same", "Too high"]
        assert [len(page[part][0]["stops"]) for part in ("before", "sliders")] == [stops_before, 13]


def test_a_slider_over_what_is_shown_still_works(tmp_path):
    for link, sweep, differing in (
        ("lessons", "step 1 3", "rows"),
        ("regimes", "show map sweep", "question"),
    ):
        (key, *values), out = sweep.split(), tmp_path / link
        assert (
            cli.main(["export", f"{link}?{QUERY}", "--sweep", key, "--values", *values, "--out", str(out)])
            == 0
        )
        first, second = stops_in(out.read_text(encoding="utf-8"))
        assert first[differing] != second[differing]


def test_a_file_that_is_too_large_keeps_the_nearest_stops_or_says_why_it_cannot(monkeypatch):
    def download():
        return interactive_file.file_or_reason(VIEWS["start"], Settings(SMALL | {"n_w": 10}), shared.N_W)

    whole = download()
    labels = [stop["label"] for stop in stops_in(whole)]
    monkeypatch.setattr(tour, "MAX_PAGE_BYTES", len(whole.encode()) - 1)
    smaller = download()
    assert [stop["label"] for stop in stops_in(smaller)] == labels[:-1]
    assert f"only the nearest {len(labels) - 1} of {len(labels)} stops" in smaller
    monkeypatch.setattr(tour, "MAX_PAGE_BYTES", 1_000_000)
    assert re.search("could not be made.*the limit is 1 MB", download(), re.DOTALL)
    monkeypatch.setattr(interactive_file, "build_file", lambda *_: 1 / 0)
    assert re.search("could not be made.*met an error", download(), re.DOTALL)


@pytest.mark.parametrize(
    ("page", "values", "own"),
    [
        ("lessons", {"lesson": "split", "step": 1}, []),
        ("lessons", {"lesson": "split", "step": 2}, ["c"]),
        ("lessons", {"lesson": "borrow", "step": 2}, ["r_g", "n_2"]),
        ("regimes", {"show": "sweep"}, []),
        ("thresholding", {}, []),
        ("thresholding", {"clump": True}, ["clump_r2"]),
    ],
)
def test_only_the_sliders_in_use_are_offered(page, values, own):
    view = VIEWS[page]
    offered = list(interactive_file.sliders(view, view.opened(values | {"reveal": True})))
    assert [control.key for control in offered if control not in shared.MAIN] == own
    assert shared.H2 in offered


@pytest.mark.parametrize(("count", "key"), [(2, "pops"), (3, "n_3")])
def test_the_last_slider_chosen_stays_only_while_it_is_in_use(count, key):
    assert next(interactive_file.sliders(VIEWS["populations"], Settings({"pops": count}), "n_3")).key == key


@pytest.mark.parametrize("ending", ["/new/", "/new/.", ""])
def test_a_folder_is_not_taken_for_the_file(tmp_path, capsys, ending):
    assert cli.main(["export", "theory", "--sweep", "h2", "--out", f"{tmp_path}{ending}"]) == 2
    assert "names a folder" in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_a_file_that_the_server_had_no_time_to_finish_says_so(monkeypatch):
    monkeypatch.setattr(interactive_file, "TIME_LIMIT_SECONDS", 0)
    html = interactive_file.build_file(VIEWS["theory"], Settings({"p": 2000, "seed": 812}), shared.RHO)
    assert [stop["label"] for stop in stops_in(html)] == ["0.9"] and "ran out of time" in html


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("thoery --sweep h2", "thoery.*not a page. Use: start"),
        ("theory?h2=7 --sweep rho", "h2=7, but h2 must be a number from 0.01 to 1"),
        ("theory --sweep c", "changes nothing on the page theory. Use one of: h2"),
        ("start --sweep kappa", "changes nothing on the page start"),
        ("populations --sweep n_3", "'n_3' changes nothing on the page populations at this link's"),
        ("lessons?reveal=1 --sweep r_g", "'r_g' changes nothing on the page lessons"),
        ("ensembles --sweep members", "holds a list"),
        ("your-data --sweep data", "selftrain tune writes their report"),
        ("lessons --sweep guess --values 0 0", "Give from 2 to 100"),
        ("theory --sweep h2 --values 0.5 2", "--values has .2., but h2 must be"),
        (f"theory?{QUERY} --sweep h2 --values 0.4 0.5 0.6", "the limit is 1 MB. Give fewer"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(tmp_path, capsys, monkeypatch, arguments, message):
    monkeypatch.setattr(tour, "MAX_PAGE_BYTES", 1_000_000)
    assert cli.main(["export", *arguments.split(), "--out", str(tmp_path / "a.html")]) == 2
    assert re.search(message, capsys.readouterr().err)
    assert not list(tmp_path.iterdir())


def test_an_earlier_file_is_kept_unless_asked(tmp_path, capsys):
    (out := tmp_path / "a.html").write_text("mine")
    command = ["export", f"?{QUERY}", "--sweep", "added", "--values", "1", "0", "--out", str(out)]
    assert cli.main(command) == 2 and out.read_text() == "mine"
    assert "Stop 1" not in capsys.readouterr().err
    assert cli.main([*command, "--overwrite"]) == 0
    assert [stop["label"] for stop in stops_in(out.read_text(encoding="utf-8"))] == ["1", "0"]


def test_the_slider_of_h2_moves_the_other_population_s_too_and_the_footnote_does_not_call_it_fixed():
    settings = Settings(SMALL | {"h2": 0.5, "h2_2": 0.5, "h2_3": 0.5, "replicates": 1})
    html = interactive_file.build_file(VIEWS["populations"], settings, shared.H2)
    assert all(f"h²\u00a0=\u00a0{stop['label']}," in words(stop["answer"]) for stop in stops_in(html))
    fixed = pages_in(html)[0]["sliders"][0]["fixed"]
    assert fixed.startswith("Fixed:") and "h2_" not in fixed
