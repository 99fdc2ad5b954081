"""The tutorial notebook and the README's example run, and what they say is true."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parent.parent
NOTEBOOK = ROOT / "docs" / "tutorial.ipynb"

CLAIMS = """
assert np.corrcoef(estimated, true)[0, 1] > 0.99 and (without_noise - estimated).min() > 0.1
assert np.abs(run.summary.mean(axis=0) - theory).max() < 0.03
assert np.abs(run.individual.mean(axis=0) - theory).max() < 0.03
assert np.abs(own.summary.mean(axis=0) - limits).max() < 0.03 < np.ptp(limits)
assert 0.6 * example.h2 < example.true_r2(tuned.weights) < example.h2
assert planned.ridge < planned.sparse < 0.2 <= enough.sparse < 0.2001
"""


def test_the_tutorial_runs_and_shows_what_it_claims(tmp_path):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "stored outputs would go stale"
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()


def test_the_readme_s_python_runs_and_its_estimates_meet_the_theory():
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.S)[1], names)
    theory = names["ridge_theory"](names["study"], names["thetas"])
    for estimates in (names["run"].summary, names["run"].individual):
        assert estimates.mean(axis=0) == pytest.approx(theory, abs=0.015)
