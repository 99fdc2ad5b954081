"""The true R² of a method as its training set grows, which a forecast predicts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...arrays import Floats, Ints
from ...estimators.base import Estimator
from ...estimators.ldpred2 import LDpred2
from ...loop import self_train
from ...model.scenario import MAX_SIZE, Scenario
from ...progress import Progress
from ..coordinates import forms_apply
from ..design import Design
from ..engine import Measured, Run, replicate
from ..study import Members

_FEWEST_PEOPLE = 5


@dataclass(frozen=True, eq=False)
class SizeSweep:
    """The true R² after training on each number of `people`, (replicates, sizes, candidates)."""

    scenario: Scenario
    people: Ints
    panel: Ints
    true: Floats

    @property
    def multiples(self) -> Floats:
        """Each size as a multiple of the scenario's own training set."""
        return self.people / self.scenario.n_tr

    @property
    def best(self) -> Floats:
        """The true R² of the candidate that is best on average at each size, (replicates, sizes)."""
        return self.true[:, np.arange(len(self.people)), self.true.mean(axis=0).argmax(axis=1)]


def informed_sampler(s: Scenario) -> LDpred2:
    """LDpred2 with the true prior, and with weaker ones that suffer less from a noisy panel."""
    return LDpred2(pis=sorted({s.kappa, min(10 * s.kappa, 1)}), h2_factors=(0.3, 1), h2=s.h2, threads=1)


def trained_sizes(scenario: Scenario, multiples: Sequence[float]) -> list[int]:
    """Return these multiples of the training set in whole people, unless they are too few or too many."""
    people = {round(multiple * scenario.n_tr) for multiple in multiples}
    return sorted(count for count in people if _FEWEST_PEOPLE <= count <= MAX_SIZE // 2)


def stream_study_sizes(
    scenario: Scenario, people: Sequence[int], estimator: Estimator, design: Design
) -> Run[SizeSweep]:
    """Train on each number of people, with the same effects and panel. A slow fit is a step of its own."""
    studies = [replace(scenario, n=2 * count, train_fraction=0.5) for count in people]
    stored = forms_apply([estimator], design)

    def steps(members: Members) -> Iterator[Progress[Measured | None]]:
        ((method, study),), true = members, []
        for resized in (replace(study, scenario=s) for s in studies):
            true.append(self_train([(method, resized.real_split.training)], resized.truth()).scores.r2)
            done = len(true) == len(studies)
            if done or not stored:
                yield Progress({"true": np.stack(true, axis=1)} if done else None, len(true), len(studies))

    result = partial(SizeSweep, scenario, np.array(people))
    batches = design if stored else replace(design, batch=1)
    return replicate([scenario], [estimator], batches, steps, result, own_draws=not stored, vectors=5)
