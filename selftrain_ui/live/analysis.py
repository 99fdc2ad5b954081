"""The job behind the Your data page: tune a score, then estimate its panel's spectrum."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from selftrain_core.gwas import InputError, quoted
from selftrain_core.gwas.datasets import write_example
from selftrain_core.gwas.io import PANEL_ENDINGS, Source, split_ending
from selftrain_core.gwas.tuning import PanelSpectrum, ScoreLabels, TunedScore, spectrum_steps, tune_steps
from selftrain_core.progress import Steps, finished, part

from .form_wording import for_the_form
from .runners import Private

FOLDER_PREFIX = "selftrain-upload-"


@dataclass(frozen=True, eq=False)
class Analysis:
    """A tuned score and its panel's spectrum. For the generated example, `truth` is the true R² and h²."""

    tuned: TunedScore
    spectrum: PanelSpectrum
    truth: tuple[float, float] | None = None


@dataclass(frozen=True)
class Corrections:
    """What a user says about a GWAS file in place of what was detected: its sample size and its columns.

    `columns` gives a role the name of its column, or None for no column.
    """

    n: float | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class UploadedStudy:
    """One uploaded GWAS file, and its panel's files by name. Names are for messages, never for paths."""

    name: str
    sumstats: bytes
    panel: Mapping[str, bytes]
    corrections: Corrections = field(default_factory=Corrections)

    def write(self, folder: Path) -> Source:
        """Write the files into a new folder, under fixed names."""
        panel_name, suffixes = arrange_panel(list(self.panel))
        folder.mkdir()
        (folder / "sumstats").write_bytes(self.sumstats)
        for name, content in self.panel.items():
            (folder / f"panel{suffixes[name]}").write_bytes(content)
        prefix = folder / ("panel@" if len(self.panel) > 3 else "panel")
        n, columns = self.corrections.n, self.corrections.columns
        return Source(folder / "sumstats", prefix, n, columns, self.name, panel_name)


@dataclass(eq=False)
class Upload(Private):
    """What a visitor asked to tune. The run takes the files out of it, so that none outlives the run.

    `studies` has the target's first. `extract` is the name and the content of a list of variants.
    `arguments` are those with which `tune` repeats the run, on files of the same names. `found` keeps the
    result, so that it outlasts a lost connection.
    """

    studies: list[UploadedStudy]
    seed: int
    labels: ScoreLabels = field(default_factory=ScoreLabels)
    extract: tuple[str, bytes] | None = None
    arguments: dict[str, Any] = field(init=False)
    found: Analysis | None = field(init=False, default=None)

    def __post_init__(self) -> None:
        for_each: dict[str, list[Any]] = {
            "sumstats": [study.name for study in self.studies],
            "panel": [arrange_panel(list(study.panel))[0] for study in self.studies],
            "n": [study.corrections.n for study in self.studies],
            "columns": [dict(study.corrections.columns) for study in self.studies],
        }
        several = len(self.studies) > 1
        given = {name: each if several else each[0] for name, each in for_each.items() if any(each)}
        optional = {"extract": self.extract and self.extract[0], **asdict(self.labels)}
        self.arguments = (
            given | {name: value for name, value in optional.items() if value} | {"seed": self.seed}
        )


def arrange_panel(names: Sequence[str]) -> tuple[str, dict[str, str]]:
    """Check that the files make one panel. Return its name, and for each file a suffix such as 22.bed."""
    parts = {name: split_ending(name) for name in names}
    if len(names) == 3:
        panel_name, numbers = parts[names[0]][0], dict.fromkeys(names, "")
    else:
        panel_name, numbers = _chromosome_numbers({name: prefix for name, (prefix, _) in parts.items()})
    filesets = [
        sorted(parts[name][1] for name in names if numbers.get(name) == k) for k in set(numbers.values())
    ]
    if not filesets or any(endings not in map(sorted, PANEL_ENDINGS) for endings in filesets):
        given = ", ".join(map(quoted, names[:6])) + (", …" if len(names) > 6 else "") or "none"
        raise InputError(
            "A panel is one .bed, one .bim and one .fam file, or a .pgen, a .pvar and a .psam, or three such "
            f"files for each of chromosomes 1 to 22. These are: {given}. Upload those of one panel. "
            "An LD reference of PRS-CS or LDpred2 needs the command selftrain tune."
        )
    return panel_name, {name: numbers[name] + parts[name][1] for name in names}


def _chromosome_numbers(prefixes: Mapping[str, str]) -> tuple[str, dict[str, str]]:
    """Find the one number in which the prefixes differ. Return the prefix with @ for it, and each file's."""
    first = next(iter(prefixes.values()), "")
    for digits in re.finditer(r"\d+", first):
        before, after = first[: digits.start()], first[digits.end() :]
        pattern = rf"{re.escape(before)}0?([1-9]|1[0-9]|2[0-2]){re.escape(after)}"
        matches = {
            name: match[1] for name, prefix in prefixes.items() if (match := re.fullmatch(pattern, prefix))
        }
        if len(matches) == len(prefixes) and len(set(matches.values())) > 1:
            return f"{before}@{after}", matches
    return "", {}


def upload_stream(upload: Upload) -> Steps[Analysis]:
    """Tune a score on uploaded files, which are on disk only while this runs."""
    studies, extracts = upload.studies, [upload.extract] if upload.extract else []
    upload.studies, upload.extract = [], None

    def steps() -> Steps[Analysis]:
        if upload.found:
            yield finished(upload.found)
            return
        if not studies:
            raise InputError("The connection was lost, and the run ended with it.")
        with TemporaryDirectory(prefix=FOLDER_PREFIX) as folder:
            sources = [study.write(Path(folder, str(k))) for k, study in enumerate(studies)]
            studies.clear()
            if extracts:
                sources[0] = replace(sources[0], extract=Path(folder, "extract"), extract_name=extracts[0][0])
                Path(folder, "extract").write_bytes(extracts.pop()[1])
            upload.found = yield from part(_analyse(sources, upload.seed, upload.labels))
        yield finished(upload.found)

    return steps()


def generated_stream(seed: int) -> Steps[Analysis]:
    """Generate a study with a known truth, and tune a score on it."""
    with TemporaryDirectory(prefix="selftrain-example-") as folder:
        example = write_example(folder, seed=seed)
        found = yield from part(_analyse(example.sources, seed))
    yield finished(replace(found, truth=(example.true_r2(found.tuned.weights), example.h2)))


def installed_stream(sumstats: str, panel: str, seed: int) -> Steps[Analysis]:
    """Tune a score on the files of the installed real example."""
    return _analyse([Source(sumstats, panel)], seed)


def _analyse(sources: Sequence[Source], seed: int, labels: ScoreLabels | None = None) -> Steps[Analysis]:
    """Tune a score and estimate its panel's spectrum. Errors, warnings and notes are worded for the page."""
    try:
        tuned = yield from part(tune_steps(sources, seed=seed), 0, 0.9)
        spectrum = yield from part(spectrum_steps(sources[0].panel, sources[0].panel_name), 0.9, 1)
    except InputError as error:
        raise InputError(for_the_form(str(error))) from None
    tuned = labels.attach(tuned) if labels else tuned
    readings = tuple(replace(one, notes=tuple(map(for_the_form, one.notes))) for one in tuned.readings)
    warnings = tuple(map(for_the_form, tuned.warnings))
    yield finished(Analysis(replace(tuned, readings=readings, warnings=warnings), spectrum))
