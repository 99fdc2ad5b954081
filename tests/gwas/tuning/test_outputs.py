"""The three files: what they hold, how they are written, and that a user's text stays text."""

import csv
import errno
import io
import itertools
import os
import re
import signal
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from selftrain_core import tune
from selftrain_core.gwas.errors import InputError
from selftrain_core.gwas.io.outputs import write_files
from selftrain_core.gwas.io.source import Source
from selftrain_core.gwas.steps import complete
from selftrain_core.gwas.tuning.run import tune_steps
from selftrain_core.gwas.tuning.scoring_file import tuning_csv, weights_tsv
from selftrain_ui.tune_report import PLINK_LINES, report_html, save
from tests.gwas.studies import other_strand

MANUAL = Path(__file__).parents[3] / "docs" / "your-data.md"
MARKUP = "</script><img src=x onerror=f()>"


class Page(HTMLParser):
    """A report's tags, the addresses that it loads, and its visible text, cell by cell."""

    def __init__(self, content):
        super().__init__()
        self.tags, self.addresses, self.texts = [], [], []
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        if data.strip() and self.tags[-1] not in ("script", "style"):
            self.texts.append(data)

    def after(self, label):
        return self.texts[self.texts.index(label) + 1]


def test_the_weights_are_a_pgs_catalog_scoring_file(clean):
    lines = weights_tsv(clean).decode().splitlines()
    facts = dict(line[1:].split("=", 1) for line in lines[1:] if line.startswith("#"))
    header, *rows = lines[1 + len(facts) :]
    assert (facts["format_version"], facts["variants_number"], facts["seed"]) == ("2.0", str(len(rows)), "0")
    assert header == "rsID\tchr_name\tchr_position\teffect_allele\tother_allele\teffect_weight"
    assert rows[0].split("\t")[:3] == ["snp1", "1", "1000000"]


def test_the_tuning_table_lists_every_candidate(study):
    result = study.tune(methods=["ridge", "threshold", "lassosum2", "ldpred2"])
    table = pd.read_csv(io.BytesIO(tuning_csv(result)))
    counts = table["method"].value_counts().drop("ensemble", errors="ignore")
    assert counts.to_dict() == {"ridge": 25, "threshold": 22, "lassosum2": 120, "ldpred2": 84}
    assert table["pseudo_r2"].isna().tolist() == (table["status"] == "diverged").tolist()
    (chosen,) = table.index[table["status"] == "chosen"]
    assert table["pseudo_r2"][chosen] == table["pseudo_r2"].max() == pytest.approx(result.pseudo_r2, 1e-5)
    assert Page(report_html(result)).tags.count("figure") == 5


def test_the_report_accounts_for_the_file_and_loads_nothing(study):
    table = other_strand(study.table, study.table.index >= 0)
    result = study.tune(table.assign(SE=table["SE"].mask(table.index < 3, 0)), seed=17)
    page = Page(report_html(result))
    assert page.addresses == ["data:,"]
    expected = {"Rows read": "400", "Variants used": "397", "… on the other strand (flipped)": "397"}
    expected |= {"SE is zero or negative": "3", "Effect allele": "A1", "Seed": "17", "Methods": "Ridge"}
    assert {label: page.after(label) for label in expected} == expected


def test_a_users_text_stays_text(study):
    counts, variants = study.read_panel()
    odd = ["=1+1", "@SUM(A1)", "+2;=3", "#x"]
    study.write_panel(counts, variants.assign(sid=[*odd, *variants["sid"][4:]]))
    stray = study.table[:1].assign(SNP=MARKUP, POS=1)
    path = study.save(pd.concat([study.table, stray]).rename(columns={"BETA": MARKUP}))
    name = f"=f(),=g()\n{MARKUP}"
    source = Source(path, study.panel, columns={"beta": MARKUP}, sumstats_name=name, panel_name=name)
    result = complete(tune_steps([source], methods=["ridge"]))
    page = Page(report_html(result))
    assert "img" not in page.tags
    assert page.texts.count(MARKUP) == 2 and sum(MARKUP in text for text in page.texts) > 4
    weights, tuning = weights_tsv(result).decode(), tuning_csv(result).decode("utf-8-sig")
    assert len(pd.read_csv(io.StringIO(weights), sep="\t", comment="#")) == 400
    for content in (weights, tuning):
        for separator in "\t,;":
            cells = [cell for row in csv.reader(io.StringIO(content), delimiter=separator) for cell in row]
            assert not [cell for cell in cells if re.match(r"[=+@]|-\D", cell)]


@pytest.mark.parametrize("earlier", [{}, {"a": b"old", "b": b"old"}])
def test_a_full_disk_leaves_the_folder_as_it_was(tmp_path, monkeypatch, earlier):
    write_files(tmp_path, earlier, overwrite=False)
    calls = []

    def fills_up(_):
        calls.append({name: (tmp_path / name).read_bytes() for name in "ab" if (tmp_path / name).exists()})
        if len(calls) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fills_up)
    with pytest.raises(InputError, match="No space left"):
        write_files(tmp_path, {"a": b"new", "b": b"new"}, overwrite=True)
    assert calls == [earlier, earlier]
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == earlier


def test_a_result_that_appears_during_the_writing_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (tmp_path / "a").write_bytes(b"theirs"))
    with pytest.raises(InputError, match="already holds a"):
        write_files(tmp_path, {"a": b"ours"}, overwrite=False)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"theirs"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("earlier", [{"b": b"old"}, {"a": b"old", "b": b"old"}])
@pytest.mark.parametrize("failing", [1, 2, 3])
def test_a_rename_that_fails_leaves_the_folder_as_it_was(tmp_path, monkeypatch, earlier, failing):
    write_files(tmp_path, earlier, overwrite=False)
    renames, really_replace = itertools.count(1), Path.replace

    def locked(path, target):
        if next(renames) == failing:
            raise PermissionError(errno.EACCES, "In use")
        return really_replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="In use"):
        write_files(tmp_path, {"a": b"new", "b": b"new"}, overwrite=True)
    assert contents(tmp_path) == earlier


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize(("owner", "step"), [(os, "fsync"), (Path, "replace")])
def test_a_signal_waits_until_every_file_is_in_place(tmp_path, monkeypatch, stop, owner, step):
    write_files(tmp_path, {"a": b"old", "b": b"old"}, overwrite=False)
    really, seen, new = getattr(owner, step), [], {"a": b"new", "b": b"new"}
    monkeypatch.setattr(owner, step, lambda *arguments: (really(*arguments), signal.raise_signal(stop)))
    usual = signal.signal(stop, lambda *_: seen.append(contents(tmp_path)))
    try:
        write_files(tmp_path, new, overwrite=True)
    finally:
        signal.signal(stop, usual)
    assert seen and all(folder == new for folder in seen)


@pytest.mark.skipif(os.name == "nt", reason="Windows has other permissions, and restricts links.")
def test_overwriting_keeps_permissions_and_links(tmp_path):
    out, store = tmp_path / "out", tmp_path / "store"
    write_files(out, {"a": b"old"}, overwrite=False)
    write_files(store, {"kept": b"old"}, overwrite=False)
    (out / "b").symlink_to("../store/kept")
    (out / "a").chmod(0o600)
    (store / "kept").chmod(0o640)
    write_files(out, {"a": b"1", "b": b"2"}, overwrite=True)
    assert contents(out) == {"a": b"1", "b": b"2"} and contents(store) == {"kept": b"2"}
    assert [(out / name).stat().st_mode & 0o777 for name in "ab"] == [0o600, 0o640]

    (out / "c").symlink_to("a")
    os.mkfifo(out / "d")
    for name, cause in (("c", "linked to the same file"), ("d", "a special file called d")):
        with pytest.raises(InputError, match=cause):
            write_files(out, {"a": b"3", name: b"4"}, overwrite=True)
    assert (out / "a").read_bytes() == b"1"


def test_saving_never_replaces_the_file_that_was_tuned(study, monkeypatch):
    source = study.save(name="weights.tsv")
    before = source.read_bytes()
    monkeypatch.chdir(study.folder)
    result = tune("weights.tsv", study.panel, methods=["ridge"])
    monkeypatch.chdir(study.folder.parent)
    with pytest.raises(InputError, match="is an input of this run"):
        save(result, study.folder, overwrite=True)
    assert source.read_bytes() == before


def test_the_manual_gives_the_reports_plink2_lines():
    assert "\n".join(PLINK_LINES) in MANUAL.read_text(encoding="utf-8")


@pytest.mark.usefixtures("plink2")
def test_plink2_gives_our_scores(study):
    result = tune(study.save(), study.panel, methods=["ridge", "threshold"])
    save(result, study.folder)
    counts, variants = study.read_panel()
    at = pd.Index(variants["sid"]).get_indexer(result.weights["rsID"])
    ours = counts[:, at] @ result.weights["effect_weight"].to_numpy()
    turn = np.arange(400) % 2 == 0  # the people to score list some alleles the other way round
    first, second = variants["allele_1"], variants["allele_2"]
    variants = variants.assign(allele_1=first.mask(turn, second), allele_2=second.mask(turn, first))
    study.write_panel(np.where(turn, 2 - counts, counts), variants)
    for line in PLINK_LINES:
        command = line.replace("PEOPLE", study.panel.name)
        subprocess.run(command, shell=True, cwd=study.folder, check=True, capture_output=True)
    theirs = pd.read_csv(study.folder / "scores.sscore", sep="\t")["SCORE1_SUM"]
    assert ours.std() > 0.1
    assert_allclose(theirs, ours, rtol=1e-5, atol=1e-5)
