"""Running replicates in batches, so that results stream and a run can stop between any two."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from .. import checks
from ..loop import self_train
from ..model.scenario import Scenario
from ..score import Scores
from .coordinates import Members, in_coordinates
from .design import Design
from .panels import trim_panels
from .size import check_panels, check_size
from .store import memory_budget

T = TypeVar("T")

_BATCH_ENTRIES = 2_500_000


@dataclass(frozen=True)
class Progress(Generic[T]):
    """The result so far, after `done` of `total` steps."""

    result: T
    done: int
    total: int


def finish(stream: Iterable[Progress[T]]) -> T:
    """Run a stream to its end."""
    for progress in stream:
        result = progress.result
    return result


def replicate(
    scenarios: Sequence[Scenario],
    design: Design,
    measure: Callable[[range], Mapping[str, np.ndarray]],
    result: Callable[..., T],
    *,
    vectors: int = 1,
    ridge_only: bool = False,
) -> Iterator[Progress[T]]:
    """Call `measure` on batches of replicates, and yield `result(panel=..., **arrays so far)` after each.

    `vectors` is how many vectors of length p a replicate holds, and bounds a batch's memory. Sizes are
    checked at the call, and a run that is `ridge_only` may have any number of people in its panels. Between
    batches nothing large is held.
    """
    explicit = design.genotypes is not None
    ridge_only &= not explicit and (design.entries == "gaussian" or "panel" not in design.noise)
    for scenario in scenarios:
        check_size(checks.instance("scenario", scenario, Scenario), explicit=explicit, ridge_only=ridge_only)
    separate = [design.noise, design.norm].count("separate_panel")
    needed = check_panels(list(scenarios) * (1 + separate), ridge_only=ridge_only)
    vectors = max(vectors, scenarios[0].n // 4) if explicit else vectors
    # Each batch reads the whole panel several times, so a large panel gets large batches.
    usual = min(_BATCH_ENTRIES, memory_budget() // 100)
    entries = max(usual, scenarios[0].p * min(scenarios[0].n_w, scenarios[0].p) // 4)
    size = int(np.clip(entries // (vectors * scenarios[0].p), 1, design.batch))

    def run() -> Iterator[Progress[T]]:
        so_far: dict[str, np.ndarray] = {}
        start, per_panel = 0, design.replicates_per_panel
        while start < design.replicates:
            stop = min(start + size, design.replicates, (start // per_panel + 1) * per_panel)
            for name, values in measure(range(start, stop)).items():
                so_far[name] = np.concatenate([so_far[name], values]) if start else values
            trim_panels(needed)
            yield Progress(result(panel=np.arange(stop) // per_panel, **so_far), stop, design.replicates)
            start = stop

    return run()


@dataclass(frozen=True, eq=False)
class Outcome:
    """One algorithm's scores of its candidates, and their true scores."""

    estimated: Scores
    true: Scores


def train_individual(members: Members, *, gram: bool = False) -> Outcome:
    """Algorithms S.1 to S.3: tune on people who are really held out. The first study is the target."""
    members = in_coordinates(members, members[0][1].design, gram=gram)
    target = members[0][1]
    tuning = self_train([(e, study.real_split[0]) for e, study in members], target.real_split[1], gram=gram)
    return Outcome(tuning.scores, tuning.score(target.truth()))


def train_summary(members: Members, design: Design, *, gram: bool = False, pool: bool = True) -> Outcome:
    """Algorithms 1 to 3: tune on pseudo-splits. Unless `pool` is off, a replicate's splits are averaged."""
    members = in_coordinates(members, design, gram=gram)
    target = members[0][1]
    splits = {study: study.pseudo_split(design) for study in dict.fromkeys(study for _, study in members)}
    tuning = self_train([(e, splits[study][0]) for e, study in members], splits[target][1], gram=gram)
    true = tuning.score(target.truth(design.splits))
    if not pool:
        return Outcome(tuning.scores, true)
    return Outcome(tuning.scores.pooled(design.splits), true.pooled(design.splits))
