"""The HTML report of a run on real files, and the writing of all three output files."""

import os
from collections.abc import Iterator
from math import isnan
from pathlib import Path

import pandas as pd

from selftrain_core.gwas.io import ROLES, write_files
from selftrain_core.gwas.tuning import (
    FITTING_SHARE,
    NOISE_SHARE,
    Reading,
    TunedScore,
    method_title,
    tuning_csv,
    weights_tsv,
)

from .export.html import Heading, Part, html_document
from .figures.gwas import best_by_method, tuning_curves

FILE_NAMES = ("weights.tsv", "tuning.csv", "report.html")
PLINK_LINES = (
    "grep -v '^#' weights.tsv > score.tsv",
    "plink2 --bfile PEOPLE --score score.tsv 1 4 6 header cols=+scoresums --out scores",
)


def save(result: TunedScore, folder: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Write weights.tsv, tuning.csv and report.html. An earlier result is kept unless `overwrite` is set."""
    write_files(Path(folder), result_files(result), overwrite=overwrite, inputs=result.input_files)


def result_files(result: TunedScore) -> dict[str, bytes]:
    return dict(zip(FILE_NAMES, (weights_tsv(result), tuning_csv(result), report_html(result)), strict=True))


def report_html(result: TunedScore) -> bytes:
    return html_document(f"A score for {result.readings[0].sumstats}", _parts(result)).encode()


def summary(result: TunedScore) -> str:
    """The outcome in two sentences, and a third for a test GWAS."""
    text = (
        f"Chosen: {result.model}, with weights for {len(result.weights):,} variants and a pseudo-R² of "
        f"{result.pseudo_r2:.3g} (standard error {result.pseudo_r2_se:.2g}). That is an estimate for tuning, "
        "and the true R² may differ."
    )
    if result.test_reading:
        text += (
            f" In {result.test_reading.sumstats}, which took no part in the tuning, the weights have an R² "
            f"of {result.test_r2:.3g} (standard error {result.test_r2_se:.2g})."
        )
    return text


def members_table(result: TunedScore) -> pd.DataFrame:
    """What the chosen model is made of."""
    members = result.members
    return pd.DataFrame(
        {
            "Trained on": [result.trained_on(k) for k in members["population"]],
            "Candidate": members["label"],
            "Pseudo-R² alone": members["pseudo_r2"],
            "Weight ω": members["weight"],
            "Share of variance": members["variance_share"],
        }
    )


def reading_table(one: Reading) -> pd.DataFrame:
    """What was read and matched."""
    facts = {
        "Format": one.format,
        "Panel": f"{one.panel}: {one.people:,} people, {one.panel_variants:,} variants",
        "Rows read": f"{one.rows:,}",
        "Rows dropped": f"{one.rows - one.used:,}",
        "Variants used": f"{one.used:,}",
        "… found by position, not by ID": f"{one.by_position:,}",
        "… with alleles swapped against the panel (sign reversed)": f"{one.swapped:,}",
        "… on the other strand (flipped)": f"{one.flipped:,}",
        "… A/T or C/G": f"{one.ambiguous:,}",
        "LD blocks": f"{one.blocks:,}",
        "Median N": f"{one.n:,.0f}",
        "h² of these variants, by LD scores": f"{one.h2:.3g}",
        "LD mismatch (up to about 1 if matched)": "not measurable"
        if isnan(one.ld_mismatch)
        else f"{one.ld_mismatch:.2f}",
    }
    return pd.DataFrame(facts.items(), columns=["What", "Value"])


def _parts(result: TunedScore) -> Iterator[Part]:
    yield summary(result)
    if result.warnings:
        yield Heading("Warnings")
        yield from result.warnings
    yield Heading("The chosen model")
    yield members_table(result)
    yield best_by_method(result)
    yield (
        "Its members were refitted on the full statistics and the whole panel. The weights are in standard "
        "deviations of the trait per copy of the effect allele. To score people, run these two lines:"
    )
    yield from PLINK_LINES
    for k, one in enumerate(result.readings):
        which = f"Population {k + 1}{' (the target)' if k == 0 else ''}: " if len(result.readings) > 1 else ""
        yield from _reading_parts(which or "What was read from ", one)
    if result.test_reading:
        yield from _reading_parts("The test GWAS: ", result.test_reading)
    yield Heading("Tuning curves")
    yield "All are scored in the target population. A gap is a fit that diverged; tuning.csv lists every fit."
    yield from tuning_curves(result)
    yield Heading("Settings")
    table = result.to_frame()
    settings = {
        "Seed": result.seed,
        "Methods": ", ".join(map(method_title, result.methods)),
        "Candidates": int((table["method"] != "ensemble").sum()),
        "Training share": result.grid.train_fraction,
        "Pseudo-splits": f"{result.grid.splits}, in ± pairs",
        "The panel's people": f"{FITTING_SHARE:.0%} fit, {NOISE_SHARE:.0%} draw the noise, the rest evaluate",
    }
    yield pd.DataFrame([(key, str(value)) for key, value in settings.items()], columns=["Setting", "Value"])


def _reading_parts(heading: str, one: Reading) -> Iterator[Part]:
    yield Heading(heading + one.sumstats)
    yield reading_table(one)
    yield pd.DataFrame(
        [(ROLES[role], name) for role, name in one.columns.items()], columns=["Role", "Column"]
    )
    if len(one.dropped):
        yield one.dropped.set_axis(["Dropped because", "Rows", "For example"], axis=1)
    yield from one.notes
