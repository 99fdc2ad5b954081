"""`selftrain tune`: its files, its exit status and its messages."""

import errno
import io
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from selftrain_core.gwas.tuning import run
from selftrain_ui.commands.tune import main
from tests.gwas.studies import relabelled

ROOT = Path(__file__).parents[3]
FILES = ["report.html", "tuning.csv", "weights.tsv"]


def arguments(study, *more):
    files = ["--sumstats", study.save(), "--panel", study.panel, "--out", study.folder / "out"]
    return [str(word) for word in (*files, "--methods", "ridge", *more)]


def written(study):
    return {path.name: path.read_bytes() for path in sorted((study.folder / "out").iterdir())}


def messages(capsys):
    """Standard error without the progress lines."""
    return [line for line in capsys.readouterr().err.splitlines() if line[3:4] != "%"]


def test_it_writes_what_python_returns_and_shows_progress(study, clean, capsys):
    assert main(arguments(study)) == 0
    assert list(written(study)) == FILES
    weights = pd.read_csv(study.folder / "out" / "weights.tsv", sep="\t", comment="#")
    pd.testing.assert_frame_equal(weights, clean.weights, check_dtype=False, rtol=1e-6, atol=0)
    out, err = capsys.readouterr()
    assert "400 of 400 rows used" in out and "effect allele from 'A1'" in out and clean.model in out
    shares = [int(line[:3]) for line in err.splitlines()]
    assert shares == sorted(shares) and len(set(shares)) > 3 and shares[-1] == 100


def test_an_earlier_result_is_kept_unless_asked_and_a_seed_repeats(study, capsys):
    assert main(arguments(study)) == 0
    first = written(study)
    capsys.readouterr()
    assert main(arguments(study, "--seed", 1)) == 2
    (message,) = capsys.readouterr().err.splitlines()  # before any progress
    assert "--overwrite" in message and written(study) == first
    assert main(arguments(study, "--seed", 1, "--overwrite")) == 0
    assert written(study)["tuning.csv"] != first["tuning.csv"]
    assert main(arguments(study, "--overwrite")) == 0
    assert written(study) == first


def test_n_and_columns_reach_the_reader_and_warnings_the_user(study, capsys):
    study.table = study.table.drop(columns="N").rename(columns={"BETA": "gradient"}).assign(POS=5)
    assert main(arguments(study, "--n", "2e4", "--column", "beta=gradient")) == 0
    (warning,) = messages(capsys)
    assert warning.startswith("warning: gwas.txt") and "genome builds" in warning


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--n", "many"], "--n 'many' is not a number"),
        (["--n", "3"], "not a usable sample size"),
        (["--n", "2000", "3000"], "n is given 2 time(s) for 1 GWAS"),
        (["--seed", "x"], "invalid int value: 'x'"),
        (["--seed", "-1"], "seed = -1"),
        (["--methods", "lasso"], "ridge, threshold, lassosum2, ldpred2"),
        (["--column", "beta"], "Write ROLE=NAME"),
        (["--column", "2:beta=BETA"], "K-th of the 1 GWAS"),
        (["--sumstats", "second.txt"], "panel is given 1 time(s) for 2 GWAS"),
        (["--sumstats", "absent.txt", "--panel", "absent"], "absent.txt does not exist"),
        (["--sumstats", ROOT / "tests", "--panel", "absent"], "tests is not a regular file"),
        (["--out", ROOT / "pyproject.toml"], "Cannot write to"),
        (["--jobs", "0"], "jobs = 0"),
        (["--build", "39"], "not a known genome build"),
        (["--extract", "absent.txt"], "absent.txt does not exist"),
        (["--fast"], "unrecognized arguments: --fast"),
    ],
)
def test_bad_input_gets_one_message_and_no_files(study, capsys, more, cause):
    assert main(arguments(study, *more)) == 2
    (message,) = messages(capsys)
    assert message.startswith("selftrain tune: ") and cause in message
    assert not (study.folder / "out").exists()


@pytest.mark.parametrize("option", ["--sumstats", "--extract", "--panel"])
def test_an_input_is_never_overwritten(study, capsys, option):
    words, output = arguments(study, "--overwrite"), study.folder / "out" / "tuning.csv"
    output.parent.mkdir()
    if option == "--panel":
        output.symlink_to(f"{study.panel}.bim")
    else:
        output.write_bytes(study.save().read_bytes())
        words += [option, str(output.parent / ".." / "out" / "tuning.csv")]
    before = written(study)
    assert main(words) == 2 and written(study) == before
    (message,) = capsys.readouterr().err.splitlines()  # before any progress
    assert "tuning.csv in" in message and "is an input of this run" in message


def test_a_run_that_is_out_of_memory_leaves_nothing(study, capsys, monkeypatch):
    def stopped(*_):
        raise MemoryError

    monkeypatch.setattr(run.Passes, "score_all", stopped)
    assert main(arguments(study)) == 1
    (message,) = messages(capsys)
    assert "Out of memory" in message and not (study.folder / "out").exists()


def test_as_a_process_it_fails_without_a_traceback(study):
    study.table = relabelled(study.table, study.table.index >= 0)
    command = [sys.executable, "-m", "selftrain_ui", "tune", *arguments(study)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Traceback" not in done.stderr and "alleles may be swapped" in done.stderr.splitlines()[-1]


def test_importing_the_library_loads_no_solver_or_genotype_reader():
    code = "import sys; from selftrain_core import tune; print({'numba', 'bed_reader'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"


def test_extract_build_and_trait_reach_the_weights(study):
    keep = study.save("\n".join(study.table["SNP"][:150]), "keep.txt")
    assert main(arguments(study, "--extract", keep, "--build", "38", "--trait", "Standing height")) == 0
    lines = set(written(study)["weights.tsv"].decode().splitlines())
    assert {"#genome_build=GRCh38", "#trait_reported=Standing height", "#variants_number=150"} <= lines


def test_a_refusal_of_the_second_file_numbers_its_options(study, capsys):
    second = study.save(study.table.rename(columns={"BETA": "x y"}), "second.txt")
    assert main(arguments(study, "--sumstats", second, "--panel", study.panel)) == 2
    assert "(--column 2:'beta=x y')" in messages(capsys)[0]


def test_a_console_without_greek_letters_gets_their_names(study, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    assert main(arguments(study, "--methods", "lassosum2")) == 0
    printed = console.buffer.getvalue().decode("cp1252")
    assert "delta=" in printed and "lambda=" in printed and "?" not in printed


def test_a_folder_without_write_permission_is_tried_once(study, capsys, monkeypatch):
    words, tries, really_open = arguments(study), [], Path.open

    def denied(path, mode="r", *more, **options):
        if "x" not in mode:
            return really_open(path, mode, *more, **options)
        tries.append(path)
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "open", denied)
    assert main(words) == 2 and len(tries) == 1
    assert "Permission denied" in messages(capsys)[0]
