"""The Python entry point for real files."""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any, TypeAlias

from ...estimators.base import Estimator
from ..errors import InputError
from ..io.source import Source, input_files
from ..steps import complete
from .result import TunedScore
from .run import tune_steps
from .scoring_file import ScoreLabels

_Path: TypeAlias = str | os.PathLike[str]
_Columns: TypeAlias = Mapping[str, str | None]


def tune(
    sumstats: _Path | Sequence[_Path],
    panel: _Path | Sequence[_Path],
    *,
    n: float | Sequence[float | None] | None = None,
    columns: _Columns | Sequence[_Columns | None] | None = None,
    methods: Sequence[str | Estimator] = ("ridge", "threshold", "lassosum2", "ldpred2"),
    seed: int = 0,
    progress: Callable[[str, float], object] | None = None,
    extract: _Path | None = None,
    build: str | None = None,
    trait: str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    panel_people: int | Sequence[int | None] | None = None,
    test_sumstats: _Path | None = None,
    test_n: float | None = None,
    test_columns: _Columns | None = None,
) -> TunedScore:
    """Tune a genetic risk score on a GWAS file and a reference panel, with no validation cohort.

    Each variant's z becomes a correlation r with the trait. That is split into training and validation
    statistics with noise ε that has the panel's LD, where f is the share of the study used for training:

        r = z / √(N + z²),    r_tr = r ± √((1 − f) / (f N)) ε,    r_v = (r − f r_tr) / (1 − f).

    Every candidate is fitted on r_tr and scored on r_v. The best are combined, and refitted on r.

    Parameters
    ----------
    sumstats : path or list of paths
        The GWAS results: text, compressed text, a zip or tar archive, GWAS-VCF or Parquet. For several
        populations give a list, the target's first. `panel`, `n` and `columns` are then lists too.
    panel : path or list of paths
        The prefix of PLINK files of people of the study's ancestry: .bed, .bim and .fam, or .pgen, .pvar and
        .psam. An @ in it stands for the chromosome, as in "ref/chr@". Or the folder of an LD reference, as
        PRS-CS, PRS-CSx or LDpred2 publish it.
    n : float or list, optional
        The sample size, in place of the file's. For cases and controls, give 4/(1/cases + 1/controls).
    columns : dict or list of dicts, optional
        Corrections to the detected columns, such as {"effect_allele": "ALT", "frequency": None}.
    methods : sequence of str or Estimator
        The methods whose candidates are tried. Their ensemble is always tuned. An `Estimator` of your own is
        fitted on one stretch of the genome at a time, from several threads at once.
    seed : int
        The seed of all random draws.
    progress : callable, optional
        Called now and then with a description of the work and the share of it that is done.
    extract : path, optional
        A list of variant IDs, or the .bim or .pvar of the cohort to be scored. Only its variants are used.
    build : str, optional
        The genome build of the target's panel, such as "GRCh37" or "hg38". pgsc_calc needs it.
    trait : str, optional
        The trait's name, for the header of the scoring file.
    jobs : int, optional
        How many stretches of the genome are fitted at once: by default one for each core, or 32 on an
        `executor`. It does not change the result.
    executor : concurrent.futures.Executor, optional
        Where to fit them, such as Dask's `client.get_executor()`. Its workers need this package, but none
        of the files.
    panel_people : int or list, optional
        The number of people behind an LD reference. A published one is known by its name, and needs none.
    test_sumstats : path, optional
        An independent GWAS of the target's population. It is matched and checked like the others, takes no
        part in the tuning, and gives the result its `test_r2`.
    test_n, test_columns : optional
        Its `n` and `columns`.

    Returns
    -------
    TunedScore
        The weights, the chosen model and its pseudo-R², every candidate, and what became of each file.
        Read its `warnings`: they say what may have made the score worse.

    Raises
    ------
    ValueError
        If a file or a setting cannot be used. The message gives the cause and the remedy.

    Examples
    --------
    Write a small generated study into the folder "example", and tune a score on it.

    >>> from selftrain_core import tune
    >>> from selftrain_core.gwas.datasets import write_example
    >>> example = write_example("example", blocks=4, people=300, causal=0.05)
    >>> score = tune("example/example.fastGWA", "example/example_panel", methods=["ridge"], build="hg19")
    >>> score.readings[0].format, score.readings[0].used, score.build
    ('fastGWA', 400, 'GRCh37')
    >>> list(score.weights)
    ['rsID', 'chr_name', 'chr_position', 'effect_allele', 'other_allele', 'effect_weight']
    >>> example.true_r2(score.weights) > example.h2 / 2
    True
    """
    labels, files = ScoreLabels(build, trait), _as_list(sumstats)
    given = {"panel": panel, "n": n, "columns": columns, "panel_people": panel_people}
    lists = {name: [None] * len(files) if value is None else _as_list(value) for name, value in given.items()}
    for name, entries in lists.items():
        if len(entries) != len(files):
            raise InputError(
                f"{name} is given {len(entries)} time(s) for {len(files)} GWAS file(s). "
                "Give one for each file, in the same order."
            )
    # The other populations are fitted on the target's variants, so only the target needs `extract`.
    sources = [
        Source(
            file,
            prefix,
            size,
            {} if changes is None else changes,
            extract=None if k else extract,
            panel_people=people,
        )
        for k, (file, prefix, size, changes, people) in enumerate(zip(files, *lists.values(), strict=True))
    ]
    test = None
    if test_sumstats is not None and sources:
        own: dict[str, Any] = {"n": test_n, "columns": {} if test_columns is None else test_columns}
        test = Source(test_sumstats, sources[0].panel, panel_people=sources[0].panel_people, **own)
    elif sources and (test_n is not None or test_columns):
        raise InputError(
            "A sample size or a column is given for a test GWAS, and no file (--test-sumstats FILE)."
        )
    steps = tune_steps(sources, seed=seed, methods=methods, jobs=jobs, executor=executor, test=test)
    inputs = input_files([*files, extract, test_sumstats], [source.panel for source in sources])
    return replace(labels.attach(complete(steps, progress)), input_files=inputs)


def _as_list(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]
