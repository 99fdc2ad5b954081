"""The upload form. It takes the files, previews their columns for correction, and deletes them later."""

from pathlib import Path
from tempfile import TemporaryDirectory

import streamlit as st
from streamlit.typing import UploadedFile

from selftrain_core.gwas import MAX_N, MIN_N, InputError
from selftrain_core.gwas.io import ROLES, Preview, preview
from selftrain_core.gwas.tuning import BUILDS, ScoreLabels

from ..live.analysis import FOLDER_PREFIX, Corrections, Upload, UploadedStudy, arrange_panel
from ..live.form_wording import COLUMNS_SECTION, OPTIONS_SECTION, for_the_form
from ..settings import shared
from . import session, text
from .held_files import held_files

MOST_STUDIES = 3

_COMMON_ROLES = ("id", "effect_allele", "other_allele", "beta", "se", "z", "p", "n")
_LOST = "The connection was lost, so your files were deleted from the server. Please choose them again."


def form() -> Upload | None:
    """Draw the form, and return the run that was last asked for. When it succeeds, the files are deleted."""
    state, held = st.session_state, held_files()
    upload: Upload | None = state.get("upload")
    if upload and upload.found:
        if held.file_ids or held.lost:
            held.delete()
        st.button("Start again with other files", on_click=_start_again)
        return upload
    notices = st.container()
    count = st.number_input(
        "Populations",
        1,
        MOST_STUDIES,
        key="studies",
        persist_state="session",
        width=200,
        help="Each has its GWAS file and its panel. The first is the target.",
    )
    studies = []
    for k in range(count):
        # Each study has its own container. Otherwise a new preview would move the later uploaders, and
        # Streamlit would lose a file that is still being uploaded.
        with st.container(border=count > 1):
            studies.append(_study(k, several=count > 1))
    ready = [study for study in studies if study]
    labels, extract = _options()
    if held.lost:
        with notices:
            text.notice(_LOST)
    entered = held.file_ids, [study and study.corrections for study in studies], labels
    job = session.visitor().private
    if upload and (not job or job.error) and entered != state["entered"]:
        _forget_run()  # Its error was about files or corrections that have changed since.
    with st.container(horizontal=True):
        if st.button("Tune", type="primary", disabled=len(ready) < count) and len(ready) == count:
            _forget_run()
            variants = (extract.name, extract.getvalue()) if extract else None
            state["entered"] = entered
            state["upload"] = Upload(ready, session.stored()[shared.SEED], labels, variants)
        st.button("Delete my files", on_click=_start_again)
    return state.get("upload")


def _options() -> tuple[ScoreLabels, UploadedFile | None]:
    """Ask for the genome build, the trait's name and a list of variants, all of which may be left out."""
    key = held_files().prefix
    with st.expander(OPTIONS_SECTION):
        left, right = st.columns(2)
        build = left.selectbox(
            "The panel's genome build",
            BUILDS,
            None,
            key=f"{key}_build",
            persist_state="session",
            placeholder="Not stated",
            help="It goes into weights.tsv. pgsc_calc and the PGS Catalog need it, and plink2 does not.",
        )
        trait = right.text_input(
            "The trait's name", max_chars=200, key=f"{key}_trait", persist_state="session"
        )
        extract = held_files().ask(
            "extract", "Use only these variants: a list of IDs, or the .bim or .pvar of the people to score"
        )
    return ScoreLabels(build, trait.strip()[:200] or None), extract[0] if extract else None


def _study(k: int, *, several: bool) -> UploadedStudy | None:
    """Draw one population's uploaders, and return its study once that is complete and readable."""
    whose = "" if not several else ", target" if k == 0 else f", population {k + 1}"
    left, right = st.columns(2)
    with left:
        sumstats = held_files().ask(f"{k}_gwas", f"GWAS results{whose}: text, compressed, VCF or Parquet")
    with right:
        panel = held_files().ask(
            f"{k}_panel",
            f"Reference panel{whose}: three PLINK files",
            several=True,
            help="A .bed, .bim and .fam, or a .pgen, .pvar and .psam. Each chromosome may have its own.",
        )
    try:
        corrections = _corrections(sumstats[0]) if sumstats else None
        if panel:
            arrange_panel([file.name for file in panel])
    except InputError as error:
        text.notice(for_the_form(str(error)))
        return None
    if not (panel and corrections):
        return None
    contents = {file.name: file.getvalue() for file in panel}
    return UploadedStudy(sumstats[0].name, sumstats[0].getvalue(), contents, corrections)


def _corrections(file: UploadedFile) -> Corrections | None:
    """Preview the file. Return the user's corrections to it, or None while it cannot be read."""
    detected = _preview(file, {})
    text.paragraph(
        f"{file.name}: {detected.format} format. Check the effect allele above all: the other one turns "
        "the score backwards."
    )
    text.table(detected.rows.head(3), "The first rows")
    changes = st.session_state.setdefault(f"{held_files().prefix}_{file.file_id}_changes", {})
    layout = _preview(file, changes)
    problems = st.container()
    with st.expander(COLUMNS_SECTION, expanded=bool(detected.problems)):
        _column_menus(file, layout, changes)
    text.paragraph("; ".join(f"{ROLES[role]}: {name}" for role, name in layout.columns.items()) + ".")
    n = st.number_input(
        "Sample size, in place of the file's" if layout.has_n else "Sample size: the file gives none",
        MIN_N,
        MAX_N,
        None,
        key=f"{file.file_id}_size",
        persist_state="session",
        width=300,
        help="For cases and controls, give 4/(1/cases + 1/controls). For MTAG, give the GWAS-equivalent "
        "sample size in its log.",
    )
    with problems:
        for problem in layout.problems:
            text.notice(for_the_form(problem))
    return None if layout.problems or not (n or layout.has_n) else Corrections(n, dict(changes))


def _column_menus(file: UploadedFile, layout: Preview, changes: dict[str, str | None]) -> None:
    """Draw a menu for each role. Each shows the column in use, which may follow from another choice."""

    def record(role: str, key: str) -> None:
        changes[role] = st.session_state[key] or None

    names = ["", *dict.fromkeys(name for name in layout.header if name)]
    roles = list(dict.fromkeys([*_COMMON_ROLES, *ROLES]))
    for start in range(0, len(roles), 4):
        for column, role in zip(
            st.columns(4, vertical_alignment="bottom"), roles[start : start + 4], strict=False
        ):
            key = f"{file.file_id}_{role}"
            st.session_state[key] = layout.columns.get(role, "")
            column.selectbox(
                ROLES[role],
                names,
                format_func=lambda name: name or "(none)",
                key=key,
                on_change=record,
                args=(role, key),
            )


def _preview(file: UploadedFile, changes: dict[str, str | None]) -> Preview:
    """Preview the file with these corrections, once for each set of them."""
    seen = held_files().previews
    if (key := (file.file_id, *changes.items())) not in seen:
        with TemporaryDirectory(prefix=FOLDER_PREFIX) as folder:
            (path := Path(folder, "sumstats")).write_bytes(file.getbuffer())
            seen[key] = preview(path, name=file.name, columns=changes)
    return seen[key]


def _start_again() -> None:
    held_files().delete()
    _forget_run()


def _forget_run() -> None:
    session.visitor().keep(None)
    st.session_state["upload"] = None
