"""What a release has promised still holds. Nothing is ever removed from `ui/promised.json`."""

import json
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

import selftrain_core
from selftrain_core.gwas.datasets.example import write_example
from selftrain_ui.views.catalogue import ALL_CONTROLS, VIEWS
from tests import interface
from tests.ui.cards import SMALL, cards

PROMISED = json.loads((Path(__file__).parent / "ui" / "promised.json").read_text(encoding="utf-8"))
MEANINGS = json.loads((Path(__file__).parent / "ui" / "chart_meanings.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def tuned(tmp_path_factory):
    files = write_example(tmp_path_factory.mktemp("example"), blocks=4, people=300, causal=0.05).sources[0]
    return selftrain_core.tune(files.sumstats, files.panel, methods=["ridge"])


def test_exports_pages_and_link_keys():
    assert set(PROMISED["exports"]) <= set(selftrain_core.__all__)
    assert set(PROMISED["pages"]) <= set(VIEWS)
    for key, (default, *others) in PROMISED["keys"].items():
        control = ALL_CONTROLS[key]
        assert control.parse(default) == control.default
        assert [control.text(control.parse(text)) for text in others] == others


@pytest.mark.parametrize("name", PROMISED["arguments"])
def test_arguments_keep_their_names_order_and_defaults_and_new_ones_are_optional(name):
    released, now = PROMISED["arguments"][name], interface.arguments(name)
    positional = [argument for argument in released if not argument.startswith("*")]
    assert now[: len(positional)] == positional and set(released) <= set(now)
    assert all("=" in argument for argument in set(now) - set(released))


def test_results_keep_their_attributes(tuned):
    now = {name: interface.attributes(value) for name, value in interface.results(tuned).items()}
    assert [
        (k, name) for k, names in PROMISED["attributes"].items() for name in names if name not in now[k]
    ] == []


def test_tables_keep_their_columns_in_order(tuned):
    now = interface.columns(tuned)
    for table, released in PROMISED["columns"].items():
        assert [name for name in now[table] if name in released] == released, table


@pytest.mark.parametrize("command", PROMISED["flags"])
def test_commands_keep_their_flags(command):
    assert set(PROMISED["flags"][command]) <= set(interface.flags(command))


@pytest.mark.parametrize("link", PROMISED["charts"])
def test_charts_keep_their_names_axes_order_of_series_and_units(link):
    """A new series may follow the released ones. A chart with a new meaning needs a new name."""
    page, _, query = link.partition("?")
    drawn = cards(page, **SMALL | dict(parse_qsl(query)))
    assert set(PROMISED["charts"][link]) <= {name for name, card in drawn.items() if card.chart}
    for name in PROMISED["charts"][link]:
        released, now = MEANINGS[link][name], interface.meaning(drawn[name].chart)
        assert now["axes"] == released["axes"], name
        if page != "your-data":  # Its series are named after the estimates of one draw.
            assert now["series"][: len(released["series"])] == released["series"], name
            highest = {series: now["highest"][series] for series in released["highest"]}
            assert highest == pytest.approx(released["highest"], rel=0.002), name
