"""How the error of self-training depends on the number of pseudo-splits and on the training share."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...arrays import Floats, Ints
from ...estimators.ridge import RidgePath
from ...model.scenario import Scenario
from ..algorithms import train_each_split, train_individual
from ..design import Design
from ..engine import Measured, Run, replicate
from ..study import Members
from .accuracy import Simulation, simulation_arrays

SPLIT_COUNTS = {False: (1, 2, 4, 8), True: (2, 4, 8, 16)}  # by whether the splits come in ± pairs
_SHARES = (0.2, 0.5, 0.7, 0.8, 0.9, 0.95)


@dataclass(frozen=True, eq=False)
class SplitComparison:
    """A simulation for each (paired, number of splits), all on the same people."""

    scenario: Scenario
    runs: dict[tuple[bool, int], Simulation]

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each way of splitting, replicate and θ."""
        frames = [run.to_frame().assign(paired=paired, splits=k) for (paired, k), run in self.runs.items()]
        return pd.concat(frames, ignore_index=True)


def stream_splits(scenario: Scenario, thetas: ArrayLike, design: Design) -> Run[SplitComparison]:
    """Tune ridge on the first few of eight ± pairs, and on their + halves, which are independent splits."""
    path, pairs = RidgePath(thetas), replace(design, splits=max(SPLIT_COUNTS[True]), paired=True)
    kept = {
        (paired, count): slice(count) if paired else slice(0, 2 * count, 2)
        for paired, counts in SPLIT_COUNTS.items()
        for count in counts
    }

    def measure(members: Members) -> Measured:
        individual, summary = train_individual(members), train_each_split(members)
        each = [simulation_arrays(individual, summary.pooled(pairs.splits, k)) for k in kept.values()]
        return {name: np.stack([arrays[name] for arrays in each], axis=1) for name in each[0]}

    def result(panel: Ints, **arrays: np.ndarray) -> SplitComparison:
        runs = {
            key: Simulation(scenario, path.labels, panel, **{name: a[:, i] for name, a in arrays.items()})
            for i, key in enumerate(kept)
        }
        return SplitComparison(scenario, runs)

    return replicate([scenario], [path], pairs, measure, result, vectors=2 * pairs.splits)


@dataclass(frozen=True, eq=False)
class ShareComparison:
    """(Estimated R² − true R²) of one split and of one ± pair, each (replicates, shares, thetas)."""

    scenario: Scenario
    shares: Floats
    panel: Ints
    single: Floats
    pair: Floats

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each replicate, training share and θ."""
        replicates, shares, candidates = np.indices(self.single.shape).reshape(3, -1)
        index = {"replicate": replicates, "train_fraction": self.shares[shares], "candidate": candidates}
        return pd.DataFrame(index | {"single": self.single.ravel(), "pair": self.pair.ravel()})


def at_training_shares(scenario: Scenario, shares: ArrayLike = _SHARES) -> list[Scenario]:
    """Return the study at each training share that leaves someone to train and someone to validate."""
    usable = [share for share in np.ravel(shares).tolist() if 0 < round(share * scenario.n) < scenario.n]
    return [replace(scenario, train_fraction=share) for share in usable]


def stream_training_shares(scenario: Scenario, thetas: ArrayLike, design: Design) -> Run[ShareComparison]:
    """Estimate ridge's R² from one split and from one ± pair, at several training shares."""
    path, pair = RidgePath(thetas), replace(design, splits=2, paired=True)
    scenarios = at_training_shares(scenario)

    def measure(members: Members) -> Measured:
        ((ridge, study),) = members
        outcomes = [train_each_split([(ridge, replace(study, scenario=s))]) for s in scenarios]

        def errors(splits: int) -> Floats:
            averaged = (outcome.pooled(2, slice(splits)) for outcome in outcomes)
            return np.stack([one.estimated.r2 - one.true.r2 for one in averaged], axis=1)

        return {"single": errors(1), "pair": errors(2)}

    result = partial(ShareComparison, scenario, np.array([s.train_fraction for s in scenarios]))
    return replicate([scenario], [path], pair, measure, result, vectors=5)
