"""Draws from the model, and the experiments that run them through the self-training loop."""

from .accuracy import Simulation, stream_accuracy
from .cancellation import stream_terms
from .chance import beyond_chance
from .choices import ChoiceComparison, stream_choices
from .combination import Combination, Weighting, stream_ensemble, stream_populations
from .design import Design
from .engine import Progress, finish
from .fairness import Fairness, judge_noise
from .memory import memory_budget, set_memory_budget
from .methods import ENSEMBLE, METHODS, MethodComparison, check_fitted, stream_methods
from .peak import peak_theta
from .random_matrices import PanelTraces, stream_panel_traces
from .size import panel_bytes
from .splits import SPLIT_COUNTS, ShareComparison, at_training_shares, stream_splits, stream_training_shares
from .streams import NotStoredError, stored_only
from .summaries import MIN_PANELS, Mean, mean_of, median_of, picked, spread_of
from .validation_size import ValidationWorth, stream_validation_size, summary_regret, validation_sizes
from .walkthrough import Walkthrough, walk_through

__all__ = [
    "ENSEMBLE",
    "METHODS",
    "MIN_PANELS",
    "SPLIT_COUNTS",
    "ChoiceComparison",
    "Combination",
    "Design",
    "Fairness",
    "Mean",
    "MethodComparison",
    "NotStoredError",
    "PanelTraces",
    "Progress",
    "ShareComparison",
    "Simulation",
    "ValidationWorth",
    "Walkthrough",
    "Weighting",
    "at_training_shares",
    "beyond_chance",
    "check_fitted",
    "finish",
    "judge_noise",
    "mean_of",
    "median_of",
    "memory_budget",
    "panel_bytes",
    "peak_theta",
    "picked",
    "set_memory_budget",
    "spread_of",
    "stored_only",
    "stream_accuracy",
    "stream_choices",
    "stream_ensemble",
    "stream_methods",
    "stream_panel_traces",
    "stream_populations",
    "stream_splits",
    "stream_terms",
    "stream_training_shares",
    "stream_validation_size",
    "summary_regret",
    "validation_sizes",
    "walk_through",
]
