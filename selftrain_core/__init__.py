"""Self-training of summary data: theory, simulation and tuning.

The names below are the public interface. Everything else in the package is internal.
"""

from .estimators.base import LinearEstimator
from .estimators.ensemble import Ensemble
from .estimators.ridge import Ridge, RidgePath
from .estimators.subset import Subset
from .estimators.threshold import Threshold
from .scenario import Scenario
from .simulation.accuracy import simulate, simulate_ridge
from .theory.ridge import no_ld_theory, optimal_theta, ridge_theory

__all__ = [
    "Ensemble",
    "LinearEstimator",
    "Ridge",
    "RidgePath",
    "Scenario",
    "Subset",
    "Threshold",
    "no_ld_theory",
    "optimal_theta",
    "ridge_theory",
    "simulate",
    "simulate_ridge",
]
