"""The two passes over the genome, a stretch at a time: score every candidate, then refit the chosen ones."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ...arrays import Bools, Floats
from ...estimators.base import Estimator, Training
from ...estimators.blockwise import IterativeFits
from ...estimators.method import Grid
from ...progress import Steps, finished, working
from ..qc.population import Population
from .grid import Family
from .mismatch import Mismatch
from .pooling import POOLED, pooled_stretch
from .stretches import Statistics, Stretch, read_stretches, stretch_edges
from .validation import Evidence, validate
from .workers import Workers

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Refits:
    """Fits on all the data: standardised weights for the target's variants, (candidates, p), and flags."""

    beta: Floats
    share_of_bound: Floats
    unconverged: Bools

    @property
    def diverged(self) -> Bools:
        return self.share_of_bound > 1


@dataclass(frozen=True, eq=False)
class Passes:
    """The data of a run, with the target's first, and the workers that go through them."""

    populations: Sequence[Population]
    mismatches: Sequence[Mismatch]
    seed: int
    workers: Workers

    def score_all(self, families: Sequence[Family], grid: Grid) -> Steps[Evidence]:
        """Fit and validate every candidate. The families must be in the order that `families` gives."""
        estimators = [
            [family.candidates.estimator for family in families if family.population == k]
            for k in dict.fromkeys(family.population for family in families)
        ]
        total: list[Evidence] = []

        def add(evidence: Evidence, _: slice) -> None:
            total[:] = [total[0] + evidence if total else evidence]

        yield from self._each_stretch("Tuning", 1, partial(validate, estimators=estimators, grid=grid), add)
        yield finished(total[0])

    def refit(self, members: Sequence[tuple[int, Estimator]], people: Bools | None = None) -> Steps[Refits]:
        """Fit each estimator on the full statistics and the whole panel of its population.

        `people` may mark the only ones to use in the target's panel.
        """
        count = sum(len(estimator.labels) for _, estimator in members)
        whole = Refits(
            np.zeros((count, len(self.populations[0].variants))), np.zeros(count), np.zeros(count, bool)
        )

        def add(part: Refits, variants: slice) -> None:
            whole.beta[:, variants] = part.beta
            whole.share_of_bound[:] += part.share_of_bound
            whole.unconverged[:] |= part.unconverged

        doing = "Refitting on all the data" if people is None else "Refitting on a part of the panel"
        yield from self._each_stretch(doing, 2, partial(_refit, members=members, people=people), add)
        yield finished(whole)

    def _each_stretch(
        self, doing: str, stream: int, work: Callable[[list[Stretch]], T], add: Callable[[T, slice], None]
    ) -> Steps[None]:
        """Results are added in the genome's order, so that their sum does not depend on the workers."""
        edges = stretch_edges(self.populations[0].variants)
        tasks = read_stretches(self.populations, self.mismatches, edges, (self.seed, stream))
        with closing(self.workers.map(work, tasks)) as results:
            for result, (start, stop) in zip(results, pairwise(edges), strict=True):
                add(result, slice(start, stop))
                yield working(f"{doing}: {stop:,} of {edges[-1]:,} variants", stop / edges[-1])


def _refit(
    stretches: Sequence[Stretch], members: Sequence[tuple[int, Estimator]], people: Bools | None
) -> Refits:
    if people is not None:
        stretches = [replace(stretches[0], counts=stretches[0].counts[people]), *stretches[1:]]
    parts: dict[int, Statistics] = dict(enumerate(stretches))
    genotypes, seeds = {}, {}
    for k, stretch in enumerate(stretches):
        rng = np.random.default_rng(stretch.seed)
        genotypes[k], seeds[k] = stretch.genotypes(slice(None), rng), int(rng.integers(2**62))
    if any(k == POOLED for k, _ in members):
        parts[POOLED], pooling = pooled_stretch(stretches)
        genotypes[POOLED], seeds[POOLED] = pooling.genotypes(list(genotypes.values())), seeds[0]
    trainings = {
        k: Training(part.r[None], part.n, part.panel(genotypes[k]), (seeds[k],)) for k, part in parts.items()
    }
    refits = [_refit_one(estimator, parts[k], trainings[k]) for k, estimator in members]
    return Refits(*map(np.concatenate, zip(*refits, strict=True)))


def _refit_one(estimator: Estimator, part: Statistics, training: Training) -> tuple[Floats, Floats, Bools]:
    """The fields of `Refits` for one estimator."""
    count = len(estimator.labels)
    share, unconverged = np.zeros(count), np.zeros(count, bool)
    if not len(part.r):
        return np.zeros((count, part.width)), share, unconverged
    fits = estimator.fit(training)
    if isinstance(fits, IterativeFits):
        share, unconverged = fits.share_of_bound[0], fits.unconverged[0]
    return part.on_target(fits.beta[0]), np.where(fits.diverged[0], np.inf, share), unconverged
