"""The library suggests a command's options. The page names the form's fields instead."""

import pytest

from selftrain_core.gwas.errors import column_options, set_column, unset_column
from selftrain_ui.live.analysis import Upload, UploadedStudy, upload_stream
from selftrain_ui.live.form_wording import for_the_form


@pytest.mark.parametrize(
    ("message", "worded"),
    [
        (
            set_column("effect_allele", "A 1", "it's"),
            "choose the column for “Effect allele” yourself (under “Correct the columns”, "
            "try 'A 1', or 'it's')",
        ),
        (
            f"choose the column for z and p yourself {column_options([{'z': 'a=b', 'p': 'LOG(P)'}])}",
            "choose the column for “z or t statistic” and “P-value” yourself (under “Correct the columns”, "
            "try 'a=b' for “z or t statistic” with 'LOG(P)' for “P-value”)",
        ),
        (set_column("id"), "choose the column for “Variant ID” yourself (under “Correct the columns”)"),
        (unset_column("cases"), "choose no column for “Cases” (under “Correct the columns”)"),
        ("Give it yourself (--n N).", "Give it yourself (in the box “Sample size”)."),
        ("Make one with plink2 --make-bed.", "Make one with plink2 --make-bed."),
    ],
)
def test_options_become_fields(message, worded):
    assert for_the_form(message) == worded


def test_a_file_s_name_that_looks_like_options_is_no_error():
    name = 'gwas (--column "x).txt'
    assert for_the_form(name) == name
    assert for_the_form(set_column("id", 'a, or --b"')).startswith("choose the column for “Variant ID”")


def test_a_run_s_notes_name_no_option(example):
    files = example.sources[0]
    panel = {path.name: path.read_bytes() for path in files.panel.parent.glob(f"{files.panel.name}.*")}
    *_, last = upload_stream(Upload([UploadedStudy("gwas", files.sumstats.read_bytes(), panel)], 0))
    notes = " ".join(last.result.tuned.readings[0].notes)
    assert "give the panel's (under “Genome build" in notes and "--" not in notes
