"""A disease as a threshold on a Gaussian liability."""

from math import exp, pi, sqrt

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats

# Cells of a standardised score: their centres, and the share of people in each. The top tenth starts at an
# edge.
_EDGES = ndtri(0.9) + 0.002 * np.arange(-5000, 4001)
_SCORES, _PEOPLE = (_EDGES[1:] + _EDGES[:-1]) / 2, -np.diff(ndtr(-_EDGES))


def worth_of_a_person(prevalence: float, case_share: float) -> float:
    """Return how many people of a quantitative study of the liability one person in this study is worth."""
    density = exp(-(ndtri(prevalence) ** 2) / 2) / sqrt(2 * pi)
    return density**2 * case_share * (1 - case_share) / (prevalence * (1 - prevalence)) ** 2


def auc(r2: float, prevalence: float) -> float:
    """Return the chance that a case has a higher score than a control, for an R² of liability."""
    cases = _cases(r2, prevalence)
    controls = _PEOPLE - cases
    return float(cases @ (np.cumsum(controls) - controls / 2) / (cases.sum() * controls.sum()))


def top_decile_relative_risk(r2: float, prevalence: float) -> float:
    """Return the risk in the tenth with the highest scores, as a multiple of the population's risk."""
    cases = _cases(r2, prevalence)
    return float(10 * cases[ndtri(0.9) < _SCORES].sum() / cases.sum())


def _cases(r2: float, prevalence: float) -> Floats:
    """Return the share of the population that lies in each cell and has the disease."""
    return _PEOPLE * ndtr((_SCORES * sqrt(r2) + ndtri(prevalence)) / sqrt(max(1 - r2, 1e-12)))
