"""Two yardsticks for self-training's choice of θ: a second real hold-out, and not tuning at all."""

from collections.abc import Iterator
from dataclasses import dataclass
from threading import Lock

import numpy as np
import pandas as pd
from cachetools import LRUCache, cached
from numpy.typing import ArrayLike

from ...arrays import Floats, Ints
from ...checks import MAX_THETA
from ...estimators.ridge import Ridge, RidgePath
from ...loop import Validation, self_train
from ...model.scenario import Scenario
from ..coordinates import in_coordinates
from ..design import Design
from ..engine import Progress, replicate, train_individual, train_summary
from ..seeds import RandomStream
from ..study import Study, draw_studies
from .accuracy import Simulation, simulation_arrays


@dataclass(frozen=True, eq=False)
class ChoiceComparison:
    """Both algorithms in `run`, and two more numbers for each replicate's real training set.

    `second_choice` is the θ that another n_v real people choose among the same fits. `untuned` is the true R²
    of the marginal estimator, which is ridge at θ = ∞.
    """

    run: Simulation
    second_choice: Ints
    untuned: Floats

    @property
    def scenario(self) -> Scenario:
        return self.run.scenario

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each replicate."""
        choices = {"summary_choice": self.run.summary_choice, "individual_choice": self.run.individual_choice}
        others = {"second_choice": self.second_choice, "untuned": self.untuned}
        return pd.DataFrame({"replicate": np.arange(len(self.untuned))} | choices | others)


@cached(LRUCache(1000), lambda study: (study.ld, study.kappa, study.design.seed, study.rows), Lock())
def _noise_along_effects(study: Study) -> Floats:
    """Return βᵀz/√h² for each replicate's noise vector z, (rows, 1). It depends on neither h² nor n."""
    noise = study.noise_vectors(study.design)[:, 0]
    return (study.beta * noise).sum(axis=1, keepdims=True) / np.sqrt(study.scenario.h2)


def _second_holdout_choice(path: RidgePath, study: Study) -> Ints:
    """Run Algorithm S.1 on n_v new people, whose statistics are drawn exactly as `basis.py` describes.

    Their Gaussian vector is the pseudo-split's noise, which is independent of the real split and already has
    stored forms. So this choice may be compared with the first hold-out's, and not with the pseudo-split's.
    """
    s = study.scenario
    along = _noise_along_effects(study) * np.sqrt(s.h2) / (1 + np.sqrt(1 - s.h2))
    ((ridge, stored),) = in_coordinates([(path, study)], study.design)
    yy = np.array([[rng.chisquare(s.n_v)] for rng in study.generators(RandomStream.VALIDATION)])
    xy = yy * stored.signal + np.sqrt(yy) * (stored.noise_vectors(study.design)[:, 0] - along * stored.signal)
    return self_train([(ridge, stored.real_split[0])], Validation(xy / s.n_v, s.ld, yy / s.n_v)).scores.best


def stream_choices(
    scenario: Scenario, thetas: ArrayLike, design: Design
) -> Iterator[Progress[ChoiceComparison]]:
    """Choose θ by a pseudo-split and by two real hold-outs. The design's noise must be Gaussian with Σ."""
    if (design.noise, design.entries, design.genotypes) != ("population", "gaussian", None):
        raise ValueError("The second hold-out reuses the split's noise. Leave noise, entries and genotypes.")
    path = RidgePath(thetas)

    def measure(rows: range) -> dict[str, np.ndarray]:
        (study,) = draw_studies([scenario], design, rows)
        arrays = simulation_arrays(train_individual([(path, study)]), train_summary([(path, study)], design))
        untuned = train_individual([(Ridge(MAX_THETA), study)]).true.r2[:, 0]
        return arrays | {"second_choice": _second_holdout_choice(path, study), "untuned": untuned}

    def result(panel: Ints, second_choice: Ints, untuned: Floats, **arrays: np.ndarray) -> ChoiceComparison:
        return ChoiceComparison(Simulation(scenario, path.labels, panel, **arrays), second_choice, untuned)

    # The batches are those of `stream_accuracy`, so that the two share their stored forms.
    return replicate([scenario], design, measure, result, vectors=5 * design.splits, ridge_only=True)
