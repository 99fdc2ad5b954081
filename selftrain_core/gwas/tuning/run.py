"""A whole run of `tune`, as steps that report their progress: read, check, validate, choose and refit."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from itertools import combinations

import pandas as pd

from ... import checks
from ...arrays import Floats
from ...estimators.base import Estimator
from ...estimators.method import Grid, Method
from ...estimators.registry import DEFAULT_METHODS
from ...limits import MAX_SEED
from ...progress import Steps, finished, part, working
from .. import limits
from ..errors import InputError
from ..io import values
from ..io.source import Source
from ..qc.population import Population, check_h2, checked_layout, prepare
from .choice import choose_and_refit
from .grid import checked_methods, families
from .independent import independent_r2, load_independent
from .mismatch import measure_mismatch
from .noise import check_overlap
from .passes import Passes
from .result import TunedScore, reading
from .transfer import as_target, matched_to_target
from .workers import Workers, checked_workers


def tune_steps(
    sources: Sequence[Source],
    *,
    seed: int = 0,
    methods: Sequence[str | Estimator] = DEFAULT_METHODS,
    grid: Grid | None = None,
    jobs: int | None = 1,
    executor: Executor | None = None,
    test: Source | None = None,
) -> Steps[TunedScore]:
    """Tune a score for the first source's population. Settings are checked at the call, files as it runs.

    `test` is an independent GWAS with the first source's panel, on which the final weights are scored.
    """
    if not 1 <= len(sources) <= limits.MAX_POPULATIONS:
        raise InputError(
            f"{len(sources)} GWAS files were given. Give 1 to {limits.MAX_POPULATIONS}, the target's first."
        )
    try:
        seed = checks.whole("seed", seed, 0, MAX_SEED)
    except ValueError as error:
        raise InputError(str(error)) from None
    return _run(
        sources, seed, checked_methods(methods), grid or Grid(), checked_workers(jobs, executor), test
    )


def load(sources: Sequence[Source], seed: int) -> Steps[list[Population]]:
    """Read every population and match it to the target. All headers are checked before any file is read."""
    layouts = [checked_layout(source) for source in sources]
    populations: list[Population] = []
    for k, (source, layout) in enumerate(zip(sources, layouts, strict=True)):
        found = yield from part(prepare(source, layout, seed), k / len(sources), (k + 1) / len(sources))
        check_h2(found)
        end = (k + 1) / len(sources)
        found = (
            (yield from part(matched_to_target(found, populations[0]), end, end)) if k else as_target(found)
        )
        populations.append(found)
    yield finished(populations)


def prepare_passes(sources: Sequence[Source], seed: int, workers: Workers) -> Steps[Passes]:
    """Load the populations, and measure each one's mismatch with its panel."""
    populations = yield from part(load(sources, seed), 0, 0.95)
    mismatches = []
    for population in populations:
        mismatches.append((yield from part(measure_mismatch(population, seed), 0.95, 1)))
    for first, second in combinations(populations, 2):
        yield from part(check_overlap(first, second, seed), 1, 1)
    yield finished(Passes(populations, mismatches, seed, workers))


def _run(
    sources: Sequence[Source],
    seed: int,
    methods: Sequence[Method],
    grid: Grid,
    workers: Workers,
    test: Source | None,
) -> Steps[TunedScore]:
    yield working("Opening the files", 0)
    layout = test and checked_layout(test)
    passes = yield from part(prepare_passes(sources, seed, workers), 0, 0.1 if test else 0.15)
    study = (yield from part(load_independent(test, layout, passes), 0.1, 0.15)) if test and layout else None
    populations, target = passes.populations, passes.populations[0]
    tried = families(populations, methods, grid)
    yield working("Tuning", 0.15)
    evidence = yield from part(passes.score_all(tried, grid), 0.15, 0.85)
    choice = yield from part(choose_and_refit(passes, tried, evidence, grid), 0.85, 0.9 if test else 1)
    tuned = TunedScore(
        weights=per_allele(target, choice.beta),
        model=str(choice.table["label"][choice.table["status"] == "chosen"].iloc[0]),
        pseudo_r2=choice.pseudo_r2,
        warnings=tuple(dict.fromkeys(text for one in populations for text in one.ledger.warnings)),
        readings=tuple(
            reading(one, mismatch.ratio) for one, mismatch in zip(populations, passes.mismatches, strict=True)
        ),
        methods=tuple(method.key for method in methods),
        seed=seed,
        grid=grid,
        _candidates=choice.table,
        pseudo_r2_se=choice.error,
    )
    if study:
        r2, error = yield from part(independent_r2(study, passes, choice), 0.9, 1)
        warnings = (*tuned.warnings, *study.population.ledger.warnings)
        read = reading(study.population, study.mismatch.ratio)
        tuned = replace(tuned, test_r2=r2, test_r2_se=error, test_reading=read, warnings=warnings)
    yield finished(tuned)


def per_allele(target: Population, beta: Floats) -> pd.DataFrame:
    """Standardised weights as weights per copy of the panel's a1. Variants of weight 0 are left out."""
    used = target.variants.assign(weight=beta / target.variants["sd"])[beta != 0]
    if used.empty:
        raise target.ledger.error(
            "the chosen model selects no variant on the full data, so the GWAS has too little signal for it. "
            "Add ridge to the methods, or use a larger study."
        )
    every = target.reference.variants["id"]
    unusable = every.duplicated(keep=False).to_numpy()[used["variant"]] | used["id"].str.lower().isin(
        values.MISSING
    )
    names = used["id"].astype(str)
    if unusable.any():
        odd = used[unusable]
        names[unusable] = [
            ":".join(map(str, row)) for row in odd[["chromosome", "position", "a2", "a1"]].to_numpy()
        ]
        target.ledger.warn(
            f"{len(odd):,} variants have a missing or duplicate ID in the panel, so the weights call them "
            "chr:pos:other:effect. Match those by position when you score, or give the panel unique IDs."
        )
    columns = {"rsID": names, "chr_name": used["chromosome"], "chr_position": used["position"]}
    columns |= {"effect_allele": used["a1"].astype(str), "other_allele": used["a2"].astype(str)}
    return pd.DataFrame(columns | {"effect_weight": used["weight"]}).reset_index(drop=True)
