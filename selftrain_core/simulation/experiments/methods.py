"""Every registered method and their ensemble, tuned on individual data and on summary data."""

from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass, replace
from time import monotonic

import numpy as np
import pandas as pd

from ... import checks
from ...arrays import Floats, Ints
from ...estimators import registry
from ...estimators.base import Estimator, Fits, Training, Weights
from ...estimators.method import SIMULATED_MAX_BLOCK, Method
from ...limits import TooLargeError
from ...loop import Validation, self_train
from ...model.scenario import Scenario
from ..design import Design
from ..engine import Outcome, Progress
from ..size import check_panels, check_size
from ..study import Split, draw_studies
from ..summaries import long_frame, picked
from .accuracy import Simulation, simulation_arrays

MAX_FITTED = 50_000
PAUSE_SECONDS = 0.25
ENSEMBLE = "ensemble"


class _EstimatorsByName(Mapping[str, Estimator]):
    """The registry's simulated estimators, by the names that the dashboard shows."""

    def __getitem__(self, name: str) -> Estimator:
        return {method.name: method.candidates.estimator for method in registry.METHODS.values()}[name]

    def __iter__(self) -> Iterator[str]:
        return (method.name for method in registry.METHODS.values())

    def __len__(self) -> int:
        return len(registry.METHODS)


METHODS = _EstimatorsByName()


@dataclass(frozen=True, eq=False)
class TunedModels:
    """What one algorithm's tuning ends with, (replicates, models) in the order of `MethodComparison.models`.

    true: the true R² of the tuned model, as fitted on that algorithm's own training statistics.
    diverged: how many of the method's candidates diverged. It is 0 for the ensemble.
    """

    true: Floats
    diverged: Ints


@dataclass(frozen=True, eq=False)
class MethodComparison:
    """Each method's tuning curves, by its name, and the models that each algorithm's tuning ends with.

    While the first replicate runs, it holds only the methods that are done, and `models` has no ensemble.
    `blocks_cut`: lassosum2 and LDpred2 saw the LD blocks cut into parts of at most 500 variants.
    """

    curves: Mapping[str, Simulation]
    models: tuple[str, ...]
    panel: Ints
    individual: TunedModels
    summary: TunedModels
    blocks_cut: bool

    @property
    def scenario(self) -> Scenario:
        """The study that was simulated."""
        return next(iter(self.curves.values())).scenario

    def to_frame(self) -> pd.DataFrame:
        """One row for each replicate and tuned model. Each of `curves` has a frame of its own."""
        return long_frame(
            "model",
            self.models,
            individual_true=self.individual.true,
            summary_true=self.summary.true,
            individual_diverged=self.individual.diverged,
            summary_diverged=self.summary.diverged,
        )


def check_fitted(scenario: Scenario, design: Design) -> None:
    """Refuse a run that is too large for lassosum2 and LDpred2."""
    if (fitted := scenario.p * (1 + design.splits)) > MAX_FITTED:
        raise TooLargeError(
            f"lassosum2 and LDpred2 are simulated for p × (1 + splits) up to {MAX_FITTED:,}, and it is "
            f"{fitted:,}. Lower p or splits."
        )


def stream_methods(scenario: Scenario, design: Design) -> Iterator[Progress[MethodComparison]]:
    """Compare the methods. One step fits one method in one replicate, in the registry's order.

    After the first replicate, the result changes only when a replicate is complete. A slow method yields
    the unchanged progress between its fits, so that the caller can cancel the run there.
    """
    checks.instance("scenario", scenario, Scenario)
    check_size(scenario, explicit=checks.instance("design", design, Design).genotypes is not None)
    check_panels([scenario] * 2)  # the blocks' LD and the fits take about as much as a second panel
    check_fitted(scenario, design)

    def run() -> Iterator[Progress[MethodComparison]]:
        done, total, resumed = 0, design.replicates * len(METHODS), monotonic()
        for row in range(design.replicates):
            for part in _replicate(scenario, design, row):
                if part is not None:
                    done += 1
                    if row == 0:
                        result = part
                    elif ENSEMBLE in part.models:
                        result = _joined(result, part)
                elif monotonic() - resumed < PAUSE_SECONDS:
                    continue
                yield Progress(result, done, total)
                resumed = monotonic()

    return run()


class _AlreadyFitted(Estimator):
    """An estimator that returns fits which were computed earlier."""

    def __init__(self, labels: tuple[str, ...], fits: Fits) -> None:
        self._labels, self._fits = labels, fits

    @property
    def labels(self) -> tuple[str, ...]:
        return self._labels

    def fit(self, training: Training) -> Fits:
        return self._fits


def _fit_in_pieces(method: Method, training: Training) -> Generator[None, None, Estimator]:
    """Fit a slow method one row and piece at a time, with a chance to pause after each."""
    if not method.pieces:
        return method.candidates.estimator
    labels, (rows, p) = method.candidates.estimator.labels, training.r.shape
    beta, diverged = np.empty((rows, len(labels), p)), np.empty((rows, len(labels)), bool)
    var_y = np.broadcast_to(training.var_y, (rows, 1))
    for row in range(rows):
        at, columns = slice(row, row + 1), slice(0, 0)
        one = replace(training, r=training.r[at], seeds=training.seeds[at], var_y=var_y[at])
        for piece in method.pieces:
            fits, columns = piece.fit(one), slice(columns.stop, columns.stop + len(piece.labels))
            beta[at, columns], diverged[at, columns] = fits.beta, fits.diverged
            yield None
    return _AlreadyFitted(labels, Weights(beta, diverged))


class _Algorithm:
    """One algorithm in one replicate: it tunes method after method and keeps each one's chosen weights."""

    def __init__(self, split: Split, truth: Validation) -> None:
        (self.training, self.validation), self.truth = split, truth
        self.splits = len(truth.r)
        self.chosen: list[Floats] = []
        self.true: list[float] = []
        self.diverged: list[int] = []

    def tune(self, method: Method) -> Generator[None, None, Outcome]:
        estimator = yield from _fit_in_pieces(method, self.training)
        tuning = self_train([(estimator, self.training)], self.validation)
        estimated, true = tuning.scores.pooled(self.splits), tuning.score(self.truth).pooled(self.splits)
        best = estimated.best
        self.chosen.append(tuning.fits[0].beta[:, best] * ~estimated.diverged[0, best])
        self.true.append(picked(true.r2, best)[0])
        self.diverged.append(estimated.diverged.sum())
        return Outcome(estimated, true)

    def tuned(self) -> TunedModels:
        if len(self.chosen) < len(METHODS):
            return TunedModels(np.array([self.true]), np.array([self.diverged]))
        members = _AlreadyFitted(tuple(METHODS), Weights(np.concatenate(self.chosen, axis=1)))
        tuning = self_train([(members, self.training)], self.validation, gram=True)
        estimated, true = tuning.scores.pooled(self.splits), tuning.score(self.truth).pooled(self.splits)
        ensemble = true.combined(estimated.best_weights()).r2[0, 0]
        return TunedModels(np.array([[*self.true, ensemble]]), np.array([[*self.diverged, 0]]))


def _replicate(scenario: Scenario, design: Design, row: int) -> Iterator[MethodComparison | None]:
    """Run one replicate. Yield its result after each method, and None wherever the run may be cancelled."""
    (study,) = draw_studies([scenario], design, range(row, row + 1))
    individual = _Algorithm(study.real_split, study.truth())
    summary = _Algorithm(study.pseudo_split(), study.truth(design.splits))
    panel = np.array([row // design.replicates_per_panel])
    cut = scenario.ld.largest_block > SIMULATED_MAX_BLOCK
    curves: dict[str, Simulation] = {}
    for method in registry.METHODS.values():
        held_out = yield from individual.tune(method)
        arrays = simulation_arrays(held_out, (yield from summary.tune(method)))
        labels = method.candidates.estimator.labels
        curves = curves | {method.name: Simulation(scenario, labels, panel, **arrays)}
        models = (*curves, ENSEMBLE) if len(curves) == len(METHODS) else tuple(curves)
        yield MethodComparison(curves, models, panel, individual.tuned(), summary.tuned(), cut)


def _joined(old: MethodComparison, new: MethodComparison) -> MethodComparison:
    """Concatenate the replicates of two comparisons."""

    def arrays(*parts: object) -> dict[str, np.ndarray]:
        names = [k for k, value in vars(parts[0]).items() if isinstance(value, np.ndarray)]
        return {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}

    return MethodComparison(
        {
            name: Simulation(curve.scenario, curve.labels, **arrays(curve, new.curves[name]))
            for name, curve in old.curves.items()
        },
        old.models,
        np.concatenate([old.panel, new.panel]),
        TunedModels(**arrays(old.individual, new.individual)),
        TunedModels(**arrays(old.summary, new.summary)),
        old.blocks_cut,
    )
