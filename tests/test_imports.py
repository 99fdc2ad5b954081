"""The library imports no heavy package, and loads the code for real files only when it is used."""

import subprocess
import sys

import pytest

import selftrain_core

SCRIPT = """
import sys
import selftrain_core as core

def loaded():
    return [name for name in sys.modules if name.startswith("selftrain_core.gwas")]

core.simulate_ridge(core.Scenario().scaled(50), [1], replicates=1)
assert {"tune", "TunedScore"} <= set(dir(core)) and loaded() == [], loaded()
from selftrain_core import *
from selftrain_core.gwas import tuning
assert (tune, TunedScore) == (tuning.tune, tuning.TunedScore)
assert not {"streamlit", "plotly", "numba", "bed_reader"} & set(sys.modules)
"""


def test_theory_and_simulation_load_no_file_reader_and_a_star_import_gives_tune_but_nothing_heavy():
    run = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="'selftrain_core' has no attribute 'tunes'"):
        selftrain_core.tunes  # noqa: B018
