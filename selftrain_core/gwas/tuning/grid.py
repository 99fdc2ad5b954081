"""The candidates of a run: every chosen method's grid, for every population."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
import pandas as pd

from ... import checks
from ...estimators.base import Estimator, Fits, Training, Weights
from ...estimators.blockwise import IterativeFits
from ...estimators.method import Candidates, Grid, Hyperparameter, Method, WholeGenome
from ...estimators.registry import METHODS
from ...limits import MAX_CANDIDATES
from ..errors import InputError
from ..qc.population import Population
from .pooling import POOLED, pooled_genome

# The columns that tuning.csv always has. A new method's settings come after them.
_COLUMNS = ("population", "method", "label", "theta", "clump_r2", "p_value", "delta", "lambda", "h2", "pi")
# The setting of a user's own estimator.
CANDIDATE = Hyperparameter("candidate", "Candidate, in the order of its labels", "candidate")


@dataclass(frozen=True, eq=False)
class Family:
    """Candidates of one method that are fitted together on one population, counted from 0, or `POOLED`."""

    population: int
    method: str
    candidates: Candidates


class _UsersEstimator(Estimator):
    """A user's estimator, which gets statistics of its own to change, and whose weights are checked."""

    def __init__(self, estimator: Estimator) -> None:
        self._estimator = estimator

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(map(str, self._estimator.labels))

    def fit(self, training: Training) -> Fits:
        fits = self._estimator.fit(replace(training, r=training.r.copy()))
        shape = (len(training.r), len(self.labels), training.r.shape[1])
        if not isinstance(fits, Fits) or fits.beta.shape != shape or not np.isfinite(fits.beta).all():
            raise InputError(
                f"{type(self._estimator).__name__}.fit must return self.weights_of(beta), with finite "
                f"weights of shape {shape}. It is given one stretch of the genome at a time, so take the "
                "number of variants from training.r."
            )
        return fits if isinstance(fits, IterativeFits) else Weights(fits.beta, fits.diverged)


def checked_methods(methods: object) -> tuple[Method, ...]:
    """Known methods, each once and in the registry's order, and then the user's own estimators."""
    given = [methods] if isinstance(methods, str | Estimator) else methods
    if (
        not isinstance(given, list | tuple)
        or not given
        or any(not isinstance(m, Estimator) and str(m).lower() not in METHODS for m in given)
    ):
        raise InputError(
            f"methods = {checks.shown(methods)} is not a list of known methods. Give one or more of: "
            f"{', '.join(METHODS)} or, in Python, an instance of an Estimator. The ensemble of those given "
            "is always tuned."
        )
    names = {m.lower() for m in given if isinstance(m, str)}
    found = [method for key, method in METHODS.items() if key in names]
    for estimator in (m for m in given if isinstance(m, Estimator)):
        found.append(_as_method(estimator, [method.key for method in found]))
    return tuple(found)


def _as_method(estimator: Estimator, taken: Sequence[str]) -> Method:
    """Its key is the name of its class, with a number if another method has that."""
    name, labels = type(estimator).__name__, estimator.labels
    if not isinstance(labels, list | tuple) or not 1 <= len(labels) <= MAX_CANDIDATES:
        raise InputError(
            f"{name}.labels = {checks.shown(labels)} is not a tuple of 1 to {MAX_CANDIDATES:,} names. Give "
            "one name for each candidate."
        )
    keys = (name if k == 1 else f"{name} {k}" for k in count(1))
    key = next(key for key in keys if key not in (*taken, *METHODS, "ensemble"))
    candidates = Candidates(_UsersEstimator(estimator), {CANDIDATE.column: np.arange(1, len(labels) + 1)})
    return Method(key=key, name=key, candidates=candidates, axes=(CANDIDATE,))


def families(populations: Sequence[Population], methods: Sequence[Method | str], grid: Grid) -> list[Family]:
    """The candidates of these methods for each population and then, if there are several, for their pool."""
    genomes = {
        k: WholeGenome(one.variants["r"].to_numpy(), one.variants["n"].to_numpy(), one.h2)
        for k, one in enumerate(populations)
    }
    if len(populations) > 1:
        genomes[POOLED] = pooled_genome(populations)
    return [
        Family(k, method.key, candidates)
        for k, genome in genomes.items()
        for method in (METHODS[one] if isinstance(one, str) else one for one in methods)
        for candidates in method.gwas_candidates(genome, grid)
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
