"""The manual's examples run, its links open, and its answers are right."""

import re
from pathlib import Path

import pytest

from selftrain_ui.views.catalogue import ALL_CONTROLS, VIEWS

ROOT = Path(__file__).parent.parent
DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def run_examples(name):
    names = {}
    for code in re.findall(r"```python\n(.*?)```", read(name), re.S):
        exec(code, names)
    return names


def test_the_library_s_examples_run_and_an_estimator_of_one_s_own_meets_its_limit():
    names = run_examples("library.md")
    assert names["gap"] < 0.012
    assert names["simulated"] == pytest.approx(names["limit"], abs=0.004)
    assert names["limit"] != pytest.approx(names["limit_r2"](names["s"], names["Sharpen"](0, 250)), abs=0.01)


def test_the_nonlinear_example_runs():
    assert run_examples("nonlinear.md")["result"].summary_true.max() > 0.5


def test_the_manual_lists_every_page_and_every_key_but_the_numbered_ones():
    manual = read("dashboard.md")
    assert [key for key in ALL_CONTROLS if f"`{key}`" not in manual and not re.search(r"_\d+$", key)] == []
    assert [path for path in VIEWS if f"`/{path}`" not in manual] == ["start"]


@pytest.mark.parametrize("doc", DOCS, ids=lambda doc: doc.name)
def test_links_between_docs_lead_somewhere(doc):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", doc.read_text(encoding="utf-8")):
        target = doc.parent / name if name else doc
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
