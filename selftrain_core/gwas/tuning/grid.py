"""The candidates of a run: every chosen method's grid, for every population."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ... import checks
from ...estimators.method import Candidates, Grid, WholeGenome
from ...estimators.registry import METHODS
from ..errors import InputError
from ..qc.population import Population
from .pooling import POOLED, pooled_genome

# The columns that tuning.csv always has. A new method's settings come after them.
_COLUMNS = ("population", "method", "label", "theta", "clump_r2", "p_value", "delta", "lambda", "h2", "pi")


@dataclass(frozen=True, eq=False)
class Family:
    """Candidates of one method that are fitted together on one population, counted from 0, or `POOLED`."""

    population: int
    method: str
    candidates: Candidates


def checked_methods(methods: object) -> tuple[str, ...]:
    """The keys of known methods, each once, in the registry's order."""
    given = [methods] if isinstance(methods, str) else methods
    if not isinstance(given, list | tuple) or not given or any(str(m).lower() not in METHODS for m in given):
        raise InputError(
            f"methods = {checks.shown(methods)} is not a list of known methods. Give one or more of: "
            f"{', '.join(METHODS)}. The ensemble of those given is always tuned."
        )
    return tuple(method for method in METHODS if method in {m.lower() for m in given})


def families(populations: Sequence[Population], methods: Sequence[str], grid: Grid) -> list[Family]:
    """The candidates of these methods for each population and then, if there are several, for their pool."""
    genomes = {
        k: WholeGenome(one.variants["r"].to_numpy(), one.variants["n"].to_numpy(), one.h2)
        for k, one in enumerate(populations)
    }
    if len(populations) > 1:
        genomes[POOLED] = pooled_genome(populations)
    return [
        Family(k, key, candidates)
        for k, genome in genomes.items()
        for key in methods
        for candidates in METHODS[key].gwas_candidates(genome, grid)
    ]


def candidate_table(all_families: Sequence[Family]) -> pd.DataFrame:
    """One row for each candidate, in the order of the scores. Populations count from 1; the pool is 0."""
    frames = [
        pd.DataFrame(
            {"population": f.population + 1, "method": f.method, "label": f.candidates.estimator.labels}
            | dict(f.candidates.settings)
        )
        for f in all_families
    ]
    table = pd.concat(frames, ignore_index=True)
    return table.reindex(columns=list(dict.fromkeys([*_COLUMNS, *table.columns])))
