"""Self-training of summary data: theory, simulation and tuning.

The names below are the public interface. Everything else in the package is internal.
"""

from typing import TYPE_CHECKING

from .estimators.base import Estimator, LinearEstimator
from .estimators.block_ridge import BlockRidge
from .estimators.ensemble import Ensemble
from .estimators.lassosum2 import Lassosum2
from .estimators.ldpred2 import LDpred2
from .estimators.ridge import Ridge, RidgePath
from .estimators.subset import Subset
from .estimators.threshold import Threshold
from .model.scenario import Scenario
from .simulation.experiments.accuracy import Simulation, simulate, simulate_ridge
from .simulation.experiments.cancellation import Terms, simulate_cancellation
from .simulation.experiments.choices import ChoiceComparison, simulate_choices
from .simulation.experiments.combination import Combination, Weighting
from .simulation.experiments.weighted import simulate_ensemble, simulate_populations
from .theory.cancellation import Cancellation, cancellation_theory
from .theory.choice import ChoiceTheory, choice_theory
from .theory.expected import expected_r2
from .theory.forecast import Forecast, forecast
from .theory.linear import ensemble_theory, limit_r2
from .theory.optimum import optimal_theta
from .theory.populations import PopulationLimit, population_theory
from .theory.ridge import no_ld_theory, ridge_theory
from .theory.sparse import sparse_theory
from .theory.threshold import threshold_theory
from .theory.uncertainty import Uncertainty, uncertainty_theory
from .theory.weighted import WeightedLimit
from .version import __version__ as __version__

if TYPE_CHECKING:
    from .gwas.tuning.entry import tune
    from .gwas.tuning.result import TunedScore
else:

    def __getattr__(name: str) -> object:
        """Import the code for real files only when it is first used."""
        if name in ("tune", "TunedScore"):
            from .gwas import tuning

            return getattr(tuning, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "BlockRidge",
    "Cancellation",
    "ChoiceComparison",
    "ChoiceTheory",
    "Combination",
    "Ensemble",
    "Estimator",
    "Forecast",
    "LDpred2",
    "Lassosum2",
    "LinearEstimator",
    "PopulationLimit",
    "Ridge",
    "RidgePath",
    "Scenario",
    "Simulation",
    "Subset",
    "Terms",
    "Threshold",
    "TunedScore",
    "Uncertainty",
    "WeightedLimit",
    "Weighting",
    "cancellation_theory",
    "choice_theory",
    "ensemble_theory",
    "expected_r2",
    "forecast",
    "limit_r2",
    "no_ld_theory",
    "optimal_theta",
    "population_theory",
    "ridge_theory",
    "simulate",
    "simulate_cancellation",
    "simulate_choices",
    "simulate_ensemble",
    "simulate_populations",
    "simulate_ridge",
    "sparse_theory",
    "threshold_theory",
    "tune",
    "uncertainty_theory",
]
