"""The one replicate loop. It runs in batches, so that results stream and a run can stop between any two."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, TypeVar

import numpy as np

from .. import checks
from ..arrays import Floats
from ..estimators.base import Estimator
from ..estimators.block_ridge import BlockRidge
from ..estimators.lassosum2 import Lassosum2
from ..estimators.ldpred2 import LDpred2
from ..estimators.ridge import Ridge, RidgePath
from ..estimators.threshold import Threshold
from ..model.scenario import Scenario
from ..progress import Progress, finished
from .coordinates import are_stored, in_coordinates
from .design import Design
from .size import check_entries, check_panels, check_size
from .store import STORE
from .study import Members, draw_studies

T = TypeVar("T")

# What is found in a batch, by name: arrays with a row for each replicate, or mappings or dataclasses of them.
Measured = Mapping[str, Any]

_BATCH_ENTRIES = 2_500_000
_BLOCKWISE = (BlockRidge, Lassosum2, LDpred2)
_NEED_NO_GENOTYPES = (Ridge, RidgePath, Threshold, *_BLOCKWISE)


@dataclass(frozen=True, eq=False)
class Run(Iterator[Progress[T]]):
    """A simulation's stream. `is_stored()` says whether it can finish from stored forms, with no draw."""

    steps: Iterator[Progress[T]]
    is_stored: Callable[[], bool]

    def __next__(self) -> Progress[T]:
        return next(self.steps)


def replicate(
    scenarios: Sequence[Scenario],
    estimators: Sequence[Estimator],
    design: Design,
    measure: Callable[[Members], Measured | Iterator[Progress[Measured | None]]],
    result: Callable[..., T],
    *,
    correlation: Floats | None = None,
    gram: bool = False,
    own_draws: bool = False,
    vectors: int = 1,
) -> Run[T]:
    """Check an experiment's size now, and return its stream.

    Parameters
    ----------
    scenarios, estimators
        One population with any number of estimators, or several populations with one each.
    measure
        It is given the estimators with a batch of studies, in coordinates where stored forms apply. A slow
        one may be a stream itself, whose unfinished results are shown during the first batch.
    result
        It is called as `result(panel=..., **measured)`, with all the batches so far joined.
    correlation
        The populations' genetic correlations.
    gram
        Whether `measure` tunes weights, and so needs the candidates' cross products.
    own_draws
        Whether `measure` draws more than stored forms hold. It is then given the studies as vectors.
    vectors
        How many vectors of length p a replicate holds, which bounds the memory of a batch.
    """
    _check(scenarios, estimators, design)
    check_entries(vectors * scenarios[0].p, "candidates' weights", "Use fewer candidates, splits or variants")
    size = _batch_size(scenarios[0], design, vectors)

    def members_of(rows: range) -> Members:
        studies = draw_studies(scenarios, design, rows, correlation)
        return [(e, studies[j if len(studies) > 1 else 0]) for j, e in enumerate(estimators)]

    def batches() -> Iterator[range]:
        """Each batch's replicates. Their panels stay in the store, also while the run is paused."""
        for sharing in _cut(range(design.replicates), design.replicates_per_panel):
            with STORE.using(key for _, study in members_of(sharing) for key in study.panel_keys):
                yield from _cut(sharing, size)

    def steps_of(rows: range) -> Iterable[Progress[Measured | None]]:
        found = measure(members_of(rows) if own_draws else in_coordinates(members_of(rows), gram=gram))
        return [finished(found)] if isinstance(found, Mapping) else found

    def steps() -> Iterator[Progress[T]]:
        complete: Measured | None = None
        shown: T | None = None
        for rows in batches():
            panel = np.arange(rows.stop) // design.replicates_per_panel
            for step in steps_of(rows):
                if step.done == step.total:
                    complete = _joined(complete, step.result)
                    shown = result(panel=panel, **complete)
                elif step.result is not None and complete is None:
                    shown = result(panel=panel, **step.result)
                if shown is not None:
                    done = rows.start * step.total + len(rows) * step.done
                    yield Progress(shown, done, design.replicates * step.total)

    def is_stored() -> bool:
        panels = _cut(range(design.replicates), design.replicates_per_panel)
        every_batch = (members_of(rows) for sharing in panels for rows in _cut(sharing, size))
        return not own_draws and all(are_stored(members, gram=gram) for members in every_batch)

    return Run(steps(), is_stored)


def needs_only_factors(estimators: Iterable[Estimator], design: Design) -> bool:
    """Whether a run never reads its panels' genotypes, so that they may have any size.

    That holds for the built-in methods. A subclass of one may fit in another way, so it does not count.
    """
    noise_needs_genotypes = design.entries != "gaussian" and "panel" in design.noise
    are_built_in = all(type(estimator) in _NEED_NO_GENOTYPES for estimator in estimators)
    return are_built_in and design.genotypes is None and not noise_needs_genotypes


def _check(scenarios: Sequence[Scenario], estimators: Sequence[Estimator], design: Design) -> None:
    """Refuse a run past the limits."""
    explicit, factor_only = design.genotypes is not None, needs_only_factors(estimators, design)
    blockwise = all(type(e) in _BLOCKWISE for e in estimators)
    for scenario in scenarios:
        checks.instance("scenario", scenario, Scenario)
        check_size(scenario, explicit=explicit, factor_only=factor_only, blockwise=blockwise)
    separate = [design.noise, design.norm].count("separate_panel")
    check_panels(list(scenarios) * (1 + separate), factor_only=factor_only)


def _batch_size(s: Scenario, design: Design, vectors: int) -> int:
    if design.genotypes is not None:
        vectors = max(vectors, s.n // 4)
    # Each batch reads the whole panel several times, so a large panel gets large batches.
    entries = max(min(_BATCH_ENTRIES, STORE.budget // 100), s.p * min(s.n_w, s.p) // 4)
    return min(max(entries // (vectors * s.p), 1), design.batch)


def _cut(rows: range, size: int) -> Iterator[range]:
    return (rows[start : start + size] for start in range(0, len(rows), size))


def _joined(old: Any, new: Any) -> Any:
    """Append the rows of a new batch to those of the earlier ones, in every array that was measured."""
    if old is None:
        return new
    if isinstance(old, Mapping):
        return {name: _joined(old[name], new[name]) for name in old}
    if is_dataclass(old) and not isinstance(old, type):
        return type(old)(**{f.name: _joined(getattr(old, f.name), getattr(new, f.name)) for f in fields(old)})
    return np.concatenate([old, new])
