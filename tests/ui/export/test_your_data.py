"""Your data's exports repeat its run, and state what that run used."""

import pytest

from selftrain_core.gwas.datasets import write_example
from selftrain_core.gwas.tuning import ScoreLabels, weights_tsv
from selftrain_ui.export.menu import EXPORTS, ShownChart
from selftrain_ui.export.report import page_report
from selftrain_ui.live.analysis import Corrections, Upload, UploadedStudy, upload_stream
from selftrain_ui.views.practice import your_data

# The simulator's settings, none of which a run on files uses.
SETTINGS = your_data.VIEW.opened({"h2": 0.33, "rho": 0.44, "seed": 55, "what_if": False})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("uploads")


@pytest.fixture(scope="module", params=[1, 2], ids=["one population", "two"])
def upload(request, folder):
    """A finished run that took every option of the form."""
    sources = write_example(
        folder, sizes=(20_000, 50_000)[: request.param], blocks=3, people=300, causal=0.2
    ).sources
    studies = []
    for source, corrections in zip(
        sources, [Corrections(17000, {"beta": "it's"}), Corrections()], strict=False
    ):
        if corrections.columns:
            source.sumstats.write_bytes(source.sumstats.read_bytes().replace(b"\tBETA\t", b"\tit's\t", 1))
        panel = {path.name: path.read_bytes() for path in folder.glob(f"{source.panel.name}.*")}
        studies.append(UploadedStudy(source.sumstats.name, source.sumstats.read_bytes(), panel, corrections))
    kept = b"".join(sources[0].panel.with_suffix(".bim").read_bytes().splitlines(keepends=True)[:200])
    (folder / "cohort.bim").write_bytes(kept)
    upload = Upload(studies, 3, ScoreLabels("hg38", 'A "trait"\\'), ("cohort.bim", kept))
    list(upload_stream(upload))
    return upload


def page(upload, settings=SETTINGS):
    view = your_data.with_upload(upload)
    rows = view.build(settings, lambda *_: upload.found)
    return view, rows, {card.name: ShownChart(card, view, settings, False) for row in rows for card in row}


def run_script(shown):
    names = {}
    exec(EXPORTS["python"].build(shown), names)
    return names["result"]


def test_the_script_gives_the_page_s_numbers_and_weights(upload, folder, monkeypatch):
    monkeypatch.chdir(folder)
    result, tuned = run_script(page(upload)[2]["ridge_1"]), upload.found.tuned
    assert (tuned.readings[0].n, tuned.readings[0].used, tuned.build) == (17000, 200, "GRCh38")
    assert result.to_frame()["pseudo_r2"].tolist() == pytest.approx(
        tuned.to_frame()["pseudo_r2"].tolist(), nan_ok=True
    )
    assert weights_tsv(result) == weights_tsv(tuned)
    for settings in (SETTINGS, SETTINGS.updated({"what_if": True})):
        shown = page(upload, settings)[2]["panel_theory"]
        assert run_script(shown).r2 == pytest.approx(shown.card.chart.traces[0]["y"], rel=1e-5)


def test_the_csv_and_the_report_state_the_run_s_inputs_and_none_of_the_simulator_s(upload):
    view, rows, charts = page(upload)
    header = EXPORTS["csv"].build(charts["methods"]).partition("\nseries,")[0]
    report = page_report(view, SETTINGS, rows).partition("<h2>Settings</h2>")[2].partition("</main>")[0]
    assert "# seed=3" in header and "<td>seed</td><td>3</td>" in report
    for stated in (header, report):
        assert all(word in stated for word in ("example.fastGWA", "17000", "beta", "cohort.bim", "GRCh38"))
        assert not any(word in stated for word in ("rho", "kappa", "replicates"))

    what_if = page(upload, SETTINGS.updated({"what_if": True}))[2]
    assert "# theory_h2=0.33\n" in EXPORTS["csv"].build(what_if["panel_theory"])
    assert "h2" not in EXPORTS["csv"].build(what_if["methods"])
