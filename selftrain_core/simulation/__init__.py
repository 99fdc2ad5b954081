"""Draws from the model, and the experiments that run them through the self-training loop."""

from ..progress import Progress, finish
from .chance import beyond_chance
from .design import Design
from .engine import Run
from .experiments.accuracy import Simulation, stream_accuracy
from .experiments.cancellation import stream_terms
from .experiments.choices import ChoiceComparison, stream_choices
from .experiments.combination import Combination, Weighting, stream_ensemble, stream_populations
from .experiments.fairness import Fairness, judge_noise
from .experiments.methods import ENSEMBLE, MethodComparison, check_fitted, stream_methods
from .experiments.random_matrices import PanelTraces, stream_panel_traces
from .experiments.small_gwas import PanelEstimate, SmallGwas, panel_estimate, small_gwas
from .experiments.splits import (
    SPLIT_COUNTS,
    ShareComparison,
    at_training_shares,
    stream_splits,
    stream_training_shares,
)
from .experiments.study_sizes import SizeSweep, informed_sampler, stream_study_sizes, trained_sizes
from .experiments.validation_size import (
    ValidationWorth,
    stream_validation_size,
    summary_regret,
    validation_sizes,
)
from .experiments.walkthrough import Walkthrough, walk_through
from .panels import panel_bytes, rows_held
from .peak import peak_theta
from .store import memory_budget, set_memory_budget
from .summaries import MIN_PANELS, Mean, mean_of, median_of, picked, spread_of

__all__ = [
    "ENSEMBLE",
    "MIN_PANELS",
    "SPLIT_COUNTS",
    "ChoiceComparison",
    "Combination",
    "Design",
    "Fairness",
    "Mean",
    "MethodComparison",
    "PanelEstimate",
    "PanelTraces",
    "Progress",
    "Run",
    "ShareComparison",
    "Simulation",
    "SizeSweep",
    "SmallGwas",
    "ValidationWorth",
    "Walkthrough",
    "Weighting",
    "at_training_shares",
    "beyond_chance",
    "check_fitted",
    "finish",
    "informed_sampler",
    "judge_noise",
    "mean_of",
    "median_of",
    "memory_budget",
    "panel_bytes",
    "panel_estimate",
    "peak_theta",
    "picked",
    "rows_held",
    "set_memory_budget",
    "small_gwas",
    "spread_of",
    "stream_accuracy",
    "stream_choices",
    "stream_ensemble",
    "stream_methods",
    "stream_panel_traces",
    "stream_populations",
    "stream_splits",
    "stream_study_sizes",
    "stream_terms",
    "stream_training_shares",
    "stream_validation_size",
    "summary_regret",
    "trained_sizes",
    "validation_sizes",
    "walk_through",
]
