import subprocess
import sys
from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest

from selftrain_core import Scenario, ridge_theory
from selftrain_ui.commands import reproduce, serve
from selftrain_ui.commands import selftrain as cli
from selftrain_ui.views.practice import your_data
from tests.ui.cards import cards


def test_reproduce_writes_both_figures_at_full_size_and_keeps_earlier_ones(tmp_path, capsys):
    command = ["reproduce", "--out", str(tmp_path), "--replicates", "2"]
    assert cli.main(command) == 0
    assert "Figure 2: simulation 25 of 25" in capsys.readouterr().err
    left = (
        pd.read_csv(tmp_path / "figure1_left.csv", comment="#").query("series == 'Theory'").dropna(subset="y")
    )
    assert np.allclose(left["y"], ridge_theory(Scenario(), left["x"]))
    for number in "12":
        right = pd.read_csv(tmp_path / f"figure{number}_right.csv", comment="#")
        assert len(right) == 24 and np.abs(right["x"] - right["y"]).max() < 0.04
        assert (tmp_path / f"figure{number}.html").read_text(encoding="utf-8").count("<figure>") == 2
    assert cli.main(command) == 2
    assert "--overwrite" in capsys.readouterr().err


def test_bad_commands_and_options_are_named(tmp_path, capsys):
    assert cli.main(["tnue"]) == 2
    assert "'tnue' is not a command" in capsys.readouterr().err
    with pytest.raises(SystemExit, match="2"):
        cli.main(["reproduce", "--out", str(tmp_path), "--replicates", "0"])
    assert "--replicates '0' must be a whole number from 1 to 1,000" in capsys.readouterr().err


# Presses Ctrl+C at the first import of a large library, which reports it as NumPy can: as a failed import.
INTERRUPTED_START = """
import signal, sys

class Interrupt:
    def find_spec(self, name, *_):
        if name in ("numpy", "psutil", "streamlit"):
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError(name)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupt())
import selftrain_ui.__main__
"""


@pytest.mark.parametrize("command", [*cli.SUBCOMMANDS, ""])
def test_ctrl_c_during_start_up_prints_one_line(command):
    done = subprocess.run([sys.executable, "-c", INTERRUPTED_START, *command.split()], capture_output=True)
    assert (done.returncode, done.stderr.decode().strip()) == (
        130,
        f"selftrain {command}".strip() + ": Interrupted.",
    )


def test_running_out_of_memory_prints_one_line(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(reproduce, "_figure_files", lambda *_: np.empty(2**59, np.uint8))
    assert cli.main(["reproduce", "--out", str(tmp_path)]) == 1
    assert capsys.readouterr().err.startswith("selftrain reproduce: Out of memory.")


def test_serve_announces_this_machine_s_address(monkeypatch):
    monkeypatch.setattr(serve, "network_addresses", lambda: ["192.0.2.7", "198.51.100.2"])
    said = serve.announcement("0.0.0.0", 8501, "", uploads=False)
    assert said.startswith("Hand out this address:\n    http://192.0.2.7:8501/\n")
    assert "http://198.51.100.2:8501/" in said and "Uploads are off" in said


def test_the_real_example_gives_its_install_command_when_it_is_missing(monkeypatch):
    monkeypatch.setattr(your_data, "real_example", lambda: None)
    assert cards("your-data", data="height")["problem"].problem.endswith("pip install --no-deps magenpy")


@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("selftrain_core", ["streamlit", "plotly", "numba"]),
        ("selftrain_ui.shell.page", ["numba", "bed_reader"]),
    ],
)
def test_imports_stay_light(module, heavy):
    code = f"import sys, {module}; print([name for name in {heavy} if name in sys.modules])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


def test_the_version_is_the_installed_package_s(capsys):
    assert cli.main(["--version"]) == 0
    assert capsys.readouterr().out == f"selftrain {version('selftrain')}\n"
