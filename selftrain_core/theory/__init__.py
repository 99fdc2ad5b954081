"""Closed-form limits of accuracy, built on deterministic equivalents."""

from .choice import AGREEMENT_FACTOR, agreement_of
from .claims import Claim, best_claim, claimed_r2, error_correlation
from .estimates import mean_estimate
from .expected import expected_with_noise
from .forecast import HUMAN_BLOCKS, HUMAN_P, HUMAN_RHO
from .noise import reported_correlation
from .optimum import ridge_optimum
from .populations import PopulationLimit, candidate_penalties, own_people_worth
from .printed import printed_corollary_1, printed_corollary_2, printed_theorem_2, printed_theorem_4
from .random_matrices import marchenko_pastur, population_eigenvalues, resolvent_traces, second_moment
from .regimes import RegimeMap, refined_grid, regime_map, self_training_map
from .ridge import marginal_r2
from .sparse import panel_needed
from .sweeps import Sweep, possible_correlations, sweep_between
from .weighted import WeightedLimit

__all__ = [
    "AGREEMENT_FACTOR",
    "HUMAN_BLOCKS",
    "HUMAN_P",
    "HUMAN_RHO",
    "Claim",
    "PopulationLimit",
    "RegimeMap",
    "Sweep",
    "WeightedLimit",
    "agreement_of",
    "best_claim",
    "candidate_penalties",
    "claimed_r2",
    "error_correlation",
    "expected_with_noise",
    "marchenko_pastur",
    "marginal_r2",
    "mean_estimate",
    "own_people_worth",
    "panel_needed",
    "population_eigenvalues",
    "possible_correlations",
    "printed_corollary_1",
    "printed_corollary_2",
    "printed_theorem_2",
    "printed_theorem_4",
    "refined_grid",
    "regime_map",
    "reported_correlation",
    "resolvent_traces",
    "ridge_optimum",
    "second_moment",
    "self_training_map",
    "sweep_between",
]
