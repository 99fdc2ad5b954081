"""Estimators, which turn training statistics into candidate scores. Each method has one file."""

from .base import Estimator, LinearEstimator
from .compiled import warm_up
from .method import SIMULATED_MAX_BLOCK, Hyperparameter, Method
from .registry import DEFAULT_METHODS, METHODS, simulated_estimators

__all__ = [
    "DEFAULT_METHODS",
    "METHODS",
    "SIMULATED_MAX_BLOCK",
    "Estimator",
    "Hyperparameter",
    "LinearEstimator",
    "Method",
    "simulated_estimators",
    "warm_up",
]
