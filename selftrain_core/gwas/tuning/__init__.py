"""Fit every candidate on pseudo-splits of a real GWAS, choose a model and refit it."""

from .entry import tune
from .panel_theory import PanelSpectrum, PanelTheory, spectrum_steps
from .result import Reading, TunedScore, method_axes, method_title
from .run import tune_steps
from .scoring_file import BUILDS, ScoreLabels, tuning_csv, weights_tsv
from .splitting import FITTING_SHARE, NOISE_SHARE

__all__ = [
    "BUILDS",
    "FITTING_SHARE",
    "NOISE_SHARE",
    "PanelSpectrum",
    "PanelTheory",
    "Reading",
    "ScoreLabels",
    "TunedScore",
    "method_axes",
    "method_title",
    "spectrum_steps",
    "tune",
    "tune_steps",
    "tuning_csv",
    "weights_tsv",
]
