"""Every registered method and their ensemble, tuned on individual-level data and on summary data."""

from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ... import checks
from ...arrays import Floats, Ints
from ...estimators.base import Estimator, Fits, Training, Weights
from ...estimators.method import SIMULATED_MAX_BLOCK, Method
from ...estimators.registry import METHODS, simulated_estimators
from ...limits import TooLargeError
from ...loop import Validation, self_train
from ...model.scenario import Scenario
from ...progress import Progress
from ..algorithms import Outcome
from ..design import Design
from ..engine import Measured, Run, needs_only_factors, replicate
from ..size import check_panels, check_size
from ..study import Members, Split
from ..summaries import long_frame, picked
from .accuracy import Simulation, simulation_arrays

MAX_FITTED = 50_000
ENSEMBLE = "ensemble"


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


def stream_methods(scenario: Scenario, design: Design) -> Run[MethodComparison]:
    """Compare the methods. One step fits one method in one replicate, in the registry's order.

    After the first replicate, the result changes only when a replicate is complete. A slow method yields
    the unchanged progress between its fits, so that the caller can cancel the run there.
    """
    checks.instance("scenario", scenario, Scenario)
    explicit = checks.instance("design", design, Design).genotypes is not None
    estimators = simulated_estimators()
    factor_only = needs_only_factors(estimators.values(), design)
    check_size(scenario, explicit=explicit, factor_only=factor_only)
    # The blocks' LD and the fits take about as much as a second panel.
    check_panels([scenario] * 2, factor_only=factor_only)
    check_fitted(scenario, design)

    cut = scenario.ld.largest_block > SIMULATED_MAX_BLOCK

    def result(
        panel: Ints, arrays: Measured, individual: TunedModels, summary: TunedModels
    ) -> MethodComparison:
        curves = {
            name: Simulation(scenario, estimators[name].labels, panel, **arrays[name]) for name in arrays
        }
        models = (*curves, ENSEMBLE) if len(curves) == len(estimators) else tuple(curves)
        return MethodComparison(curves, models, panel, individual, summary, cut)

    one_by_one = replace(design, batch=1)
    return replicate([scenario], list(estimators.values()), one_by_one, _measure, result, own_draws=True)


def _measure(members: Members) -> Iterator[Progress[Measured | None]]:
    """Run one replicate. Yield what is measured after each method, and no result between its pieces."""
    study = members[0][1]
    individual = _Algorithm(study.real_split, study.truth())
    summary = _Algorithm(study.pseudo_split(), study.truth(study.design.splits))
    arrays: dict[str, Measured] = {}
    for method in METHODS.values():
        pause = Progress(None, len(arrays), len(METHODS))
        held_out = individual.tune((yield from _fit_in_pieces(method, individual.training, pause)))
        pseudo = summary.tune((yield from _fit_in_pieces(method, summary.training, pause)))
        arrays = arrays | {method.name: simulation_arrays(held_out, pseudo)}
        measured = {"arrays": arrays, "individual": individual.tuned(), "summary": summary.tuned()}
        yield Progress(measured, len(arrays), len(METHODS))


class _AlreadyFitted(Estimator):
    """An estimator that returns fits which were computed earlier."""

    def __init__(self, labels: tuple[str, ...], fits: Fits) -> None:
        self._labels, self._fits = labels, fits

    @property
    def labels(self) -> tuple[str, ...]:
        return self._labels

    def fit(self, training: Training) -> Fits:
        return self._fits


def _fit_in_pieces(
    method: Method, training: Training, pause: Progress[None]
) -> Generator[Progress[None], None, Estimator]:
    """Fit a slow method one row and piece at a time, and yield `pause` after each."""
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
            yield pause
    return _AlreadyFitted(labels, Weights(beta, diverged))


class _Algorithm:
    """One algorithm in one replicate: it tunes method after method and keeps each one's chosen weights."""

    def __init__(self, split: Split, truth: Validation) -> None:
        (self.training, self.validation), self.truth = split, truth
        self.splits = len(truth.r)
        self.chosen: list[Floats] = []
        self.true: list[float] = []
        self.diverged: list[int] = []

    def tune(self, estimator: Estimator) -> Outcome:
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
