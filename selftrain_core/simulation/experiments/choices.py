"""Two yardsticks for self-training's choice of θ: a second hold-out, and not tuning at all."""

from dataclasses import dataclass
from threading import Lock

import numpy as np
import pandas as pd
from cachetools import LRUCache, cached
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Floats, Ints
from ...checks import MAX_THETA
from ...estimators.ridge import Ridge, RidgePath
from ...loop import Validation, self_train
from ...model.scenario import Scenario, shared_ld
from ...progress import finish
from ...theory.choice import agreement_of
from ..algorithms import train_individual, train_summary
from ..coordinates import in_coordinates
from ..design import Design
from ..engine import Measured, Run, replicate
from ..seeds import RandomStream
from ..study import Members, Study
from .accuracy import Simulation, simulation_arrays
from .validation_size import summary_regret


@dataclass(frozen=True, eq=False)
class ChoiceComparison:
    """The θ that each replicate chooses in several ways, as `simulate_choices` returns it.

    Attributes
    ----------
    run : Simulation
        Both algorithms' accuracies and choices.
    second_choice : ndarray
        The index of the θ that another n_v real people choose among the same fits as the first hold-out.
    untuned : ndarray
        The true R² of the marginal estimator, which is ridge at θ = ∞.
    thetas : ndarray
        The penalties θ.
    regrets : dict
        The true R² that each replicate loses against the best θ for the same fits, with the keys of
        `ChoiceTheory.losses`.
    agreement : ndarray
        Each replicate's row of zeros and ones, whose mean estimates `ChoiceTheory.agreement`.

    Examples
    --------
    >>> from selftrain_core import Scenario, simulate_choices
    >>> list(simulate_choices(Scenario().scaled(p=500), [1, 10, 100], replicates=20).regrets)
    ['summary', 'individual', 'untuned']
    """

    run: Simulation
    second_choice: Ints
    untuned: Floats
    thetas: Floats

    @property
    def scenario(self) -> Scenario:
        return self.run.scenario

    @property
    def regrets(self) -> dict[str, Floats]:
        return {
            "summary": summary_regret(self.run),
            "individual": self.run.regret(self.run.individual_choice),
            "untuned": self.run.true.max(axis=1) - self.untuned,
        }

    @property
    def agreement(self) -> Floats:
        return agreement_of(self.thetas[self.run.summary_choice], self.thetas[self.run.individual_choice])

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row for each replicate."""
        choices = {"summary_choice": self.run.summary_choice, "individual_choice": self.run.individual_choice}
        others = {"second_choice": self.second_choice, "untuned": self.untuned}
        return pd.DataFrame({"replicate": np.arange(len(self.untuned))} | choices | others)


@cached(LRUCache(1000), lambda study: study.key, Lock())
def _noise_along_effects(study: Study) -> Floats:
    """Return βᵀz/√h² for each replicate's noise vector z, (rows, 1). It depends on neither h² nor n."""
    noise = study.noise_vectors()[:, 0]
    return (study.beta * noise).sum(axis=1, keepdims=True) / np.sqrt(study.scenario.h2)


def _second_holdout_choice(study: Study, stored: Members) -> Ints:
    """Run Algorithm S.1 on n_v new people, whose statistics are drawn exactly as `basis.py` describes.

    Their Gaussian vector is the pseudo-split's noise, which is independent of the real split and already has
    stored forms. So this choice may be compared with the first hold-out's, and not with the pseudo-split's.
    """
    s = study.scenario
    along = _noise_along_effects(study) * np.sqrt(s.h2) / (1 + np.sqrt(1 - s.h2))
    ((ridge, coordinates),) = stored
    yy = np.array([[rng.chisquare(s.n_v)] for rng in study.generators(RandomStream.VALIDATION)])
    signal, noise = coordinates.signal, coordinates.noise_vectors()[:, 0]
    xy = yy * signal + np.sqrt(yy) * (noise - along * signal)
    validation = Validation(xy / s.n_v, s.ld, yy / s.n_v)
    return self_train([(ridge, coordinates.real_split.training)], validation).scores.best


def stream_choices(scenario: Scenario, thetas: ArrayLike, design: Design) -> Run[ChoiceComparison]:
    """Choose θ by a pseudo-split and by two hold-outs. The design's noise must be Gaussian with Σ."""
    if (design.noise, design.entries, design.genotypes) != ("population", "gaussian", None):
        raise ValueError("The second hold-out reuses the split's noise. Leave noise, entries and genotypes.")
    shared_ld(checks.instance("scenario", scenario, Scenario))  # the noise must have the study's own Σ
    path = RidgePath(thetas)

    def measure(members: Members) -> Measured:
        study, stored = members[0][1], in_coordinates(members)
        arrays = simulation_arrays(train_individual(stored), train_summary(stored))
        untuned = train_individual(in_coordinates([(Ridge(MAX_THETA), study)])).true.r2[:, 0]
        return arrays | {"second_choice": _second_holdout_choice(study, stored), "untuned": untuned}

    def result(panel: Ints, second_choice: Ints, untuned: Floats, **arrays: np.ndarray) -> ChoiceComparison:
        return ChoiceComparison(
            Simulation(scenario, path.labels, panel, **arrays), second_choice, untuned, path.thetas
        )

    # The batches are those of `stream_accuracy`, so that the two share their stored forms.
    return replicate([scenario], [path], design, measure, result, own_draws=True, vectors=5 * design.splits)


def simulate_choices(
    scenario: Scenario,
    thetas: ArrayLike,
    *,
    replicates: int = 100,
    seed: int = 0,
    replicates_per_panel: int = 100,
) -> ChoiceComparison:
    """Simulate the choices that `choice_theory` predicts, and that of a second individual-level hold-out.

    Parameters
    ----------
    scenario : Scenario
        The study.
    thetas : array_like
        The penalties θ.
    replicates, seed, replicates_per_panel
        As in `simulate`.

    Returns
    -------
    ChoiceComparison

    Examples
    --------
    >>> from selftrain_core import Scenario, simulate_choices
    >>> choices = simulate_choices(Scenario().scaled(p=1000), [0.1, 1, 10, 100])
    >>> bool(choices.regrets["summary"].mean() < choices.regrets["untuned"].mean())
    True
    """
    design = Design(replicates=replicates, seed=seed, replicates_per_panel=replicates_per_panel)
    return finish(stream_choices(scenario, thetas, design))
