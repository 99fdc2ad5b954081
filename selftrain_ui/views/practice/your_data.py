"""A score tuned on real files: an example's, or one visitor's uploads."""

from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import Any

from selftrain_core.gwas.datasets import INSTALL_COMMAND, real_example
from selftrain_core.gwas.tuning import TunedScore, tuning_csv, weights_tsv
from selftrain_core.model import MAX_SIZE, usable_h2

from ...cards import Card, Rows, Runner, View
from ...figures import gwas
from ...live.analysis import Analysis, Upload, generated_stream, installed_stream, upload_stream
from ...settings import shared
from ...settings.kinds import Choice, Control, Flag
from ...settings.values import Settings
from ...tune_report import FILE_NAMES, members_table, reading_table, report_html, summary
from ..common.words import format_count, format_r2, format_theta, sentences
from .your_data_scripts import theory_script, tuning_script

DATA = Choice(
    "data",
    "Data",
    "upload",
    {"upload": "Your files", "generated": "Run a generated example", "height": "Run real height data"},
)
WHAT_IF = Flag(
    "what_if",
    "What if? Set h², n and n_w yourself",
    False,
    help="Theorem 1 on this panel's LD then follows the sidebar, and no longer describes this trait.",
)
_WHAT_IF_CONTROLS = (shared.H2, shared.P, shared.RATIO, shared.N_W)

_INVITATION = (
    "Give GWAS results and a reference panel, and get a score that is tuned with no validation people."
)


def _answer(settings: Settings, found: Analysis) -> str:
    tuned, h2 = found.tuned, format_r2(found.tuned.readings[0].h2)
    reached = f"a pseudo-R² of {format_r2(tuned.pseudo_r2)}"
    if tuned.warnings:
        warnings = format_count(len(tuned.warnings), "warning")
        return f"The tuned score has {reached}, but read the {warnings} below before you use it."
    if found.truth:
        true = format_r2(found.truth[0])
        return f"Tuned on summary data alone, the score has {reached}. Its true R², known here, is {true}."
    if settings[DATA] == "height":
        return (
            f"One chromosome explains little of height: chromosome 22 holds h² ≈ {h2}, and its tuned score "
            f"has {reached}."
        )
    return f"The tuned score has {reached}. The variants that it could use hold h² ≈ {h2} of the trait."


def _inputs(tuned: TunedScore, upload: Upload | None) -> dict[str, str]:
    """Return what the score was tuned with, under the names of `tune`'s arguments."""
    target = tuned.readings[0]
    of_example = {"sumstats": target.sumstats, "panel": target.panel, "seed": tuned.seed}
    return {name: str(value) for name, value in (upload.arguments if upload else of_example).items()}


def _theory_cards(settings: Settings, found: Analysis, upload: Upload | None) -> list[Card]:
    read, s = found.tuned.readings[0], settings.scenario
    h2 = usable_h2(read.h2)
    study: dict[str, Any] = {"h2": float(h2), "n": min(round(read.n), MAX_SIZE), "n_w": read.people}
    theory = found.spectrum.theory(**study)
    text = (
        f"With these files' own h² ≈ {format_r2(h2)}, n = {read.n:,.0f} and n_w = {read.people:,}, "
        f"ridge's limit peaks near θ = {format_theta(theory.thetas[theory.best])} with R² = "
        f"{format_r2(theory.r2[theory.best])}."
    )
    if settings[WHAT_IF]:
        study = {"h2": s.h2, "n": s.n, "n_w": s.n_w}
        theory = found.spectrum.theory(**study)
        text = (
            f"A what-if, and not this trait: with the sidebar's h² = {s.h2:g}, n = {s.n:,} and n_w = "
            f"{s.n_w:,}, ridge on this LD would peak near θ = {format_theta(theory.thetas[theory.best])} "
            f"with R² = {format_r2(theory.r2[theory.best])}. {text}"
        )
    inputs = {f"theory_{name}": f"{value:.8g}" for name, value in study.items()}
    inputs["theory_panel"] = read.panel
    python = theory_script(upload.arguments["panel"], study) if upload else ""
    return [
        Card("panel_theory", gwas.panel_theory_chart(theory), text, inputs=inputs, python=python),
        Card("limits", text=sentences("The limits of that curve:", *theory.limits)),
    ]


def _curve_card(tuned: TunedScore, method: str, population: int, caption: str) -> Card:
    chart = gwas.tuning_curve(tuned, method, population)
    gaps = sum(trace["y"].count(None) for trace in chart.traces)
    diverged = f"Missing points are fits that diverged: {gaps} here." if gaps else None
    return Card(f"{method}_{population}", chart, sentences(caption, diverged))


def _rows(settings: Settings, found: Analysis | None, upload: Upload | None = None) -> Rows:
    if found is None:
        return [[Card("invitation", answer=_INVITATION, inputs=settings.texts([DATA]))]]
    tuned = found.tuned
    files = {
        name: partial(write, tuned)
        for name, write in zip(FILE_NAMES, (weights_tsv, tuning_csv, report_html), strict=True)
    }
    captions = iter(["Each point is one candidate score. Higher is better."])
    exports: dict[str, Any] = {
        "inputs": _inputs(tuned, upload),
        "python": tuning_script(upload.arguments) if upload else "",
    }
    curves = [_curve_card(tuned, method, k, next(captions, "")) for method, k in gwas.best_first(tuned)]
    curves = [replace(card, **exports) for card in curves]
    pairs = [curves[i : i + 2] for i in range(0, len(curves), 2)]
    return [
        *([Card("warning", problem=warning)] for warning in tuned.warnings),
        pairs[0],
        [Card("result", text=summary(tuned), files=files, answer=_answer(settings, found))],
        *pairs[1:],
        [Card("methods", gwas.best_by_method(tuned), **exports)],
        [Card("members", text="What the chosen model is made of.", table=members_table(tuned))],
        *(
            [
                Card("read", text=f"What was read from {one.sumstats}.", table=reading_table(one)),
                Card("dropped", text=sentences(*one.notes), table=one.dropped if len(one.dropped) else None),
            ]
            for one in tuned.readings
        ),
        _theory_cards(settings, found, upload),
    ]


def build(settings: Settings, run: Runner) -> Rows:
    seed = settings[shared.SEED]
    if settings[DATA] == "upload":
        return _rows(settings, None)
    if settings[DATA] == "generated":
        return _rows(settings, run(generated_stream, seed))
    if source := real_example():
        return _rows(settings, run(installed_stream, str(source.sumstats), str(source.panel), seed))
    missing = (
        "The UK Biobank height statistics and the 1000 Genomes panel are not installed. To get them, run "
        "this and reload: "
    )
    command = INSTALL_COMMAND if find_spec("pip") else f"uv {INSTALL_COMMAND}"
    return [[replace(_rows(settings, None)[0][0], name="problem", problem=missing + command)]]


def _ignored(settings: Settings) -> list[Control[Any]]:
    used = list(_WHAT_IF_CONTROLS) if settings[WHAT_IF] else []
    if settings[DATA] != "upload":
        used.append(shared.SEED)
    return [control for control in shared.SHARED if control not in used]


def _baseline(settings: Settings) -> dict[str, bool]:
    """A link that sets h², n or n_w asks for the what-if, unless it says otherwise."""
    return {WHAT_IF.key: any(settings[control] != control.default for control in _WHAT_IF_CONTROLS)}


VIEW = View(
    "your-data",
    "Does it work on your trait?",
    build,
    (DATA, WHAT_IF),
    main_rows=2,
    baseline=_baseline,
    ignores=_ignored,
    place=(DATA,),
    busy="Working",
    done="Tuned with seed {seed}.",
)


def with_upload(upload: Upload) -> View:
    """The page as one visitor sees it."""
    return replace(
        VIEW,
        build=lambda settings, run: _rows(settings, run(upload_stream, upload), upload),
        done=f"Tuned with seed {upload.seed}. Your files have been deleted from the server.",
        verbatim=True,
    )
