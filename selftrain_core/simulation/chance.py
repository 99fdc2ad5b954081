"""The one rule by which a simulated mean counts as different from what it is compared with."""

import numpy as np
from scipy.special import stdtrit

from ..arrays import Bools, Floats, Ints
from .summaries import MIN_PANELS, mean_of

FALSE_ALARM_RATE = 0.01


def beyond_chance(
    differences: Floats, panel: Ints, *, tolerance: Floats | float = 0.0, panel_sd: Floats | float = 0.0
) -> Bools:
    """Say where the mean of these differences, (replicates, ...), is further from 0 than chance explains.

    This is Student's t test with Bonferroni's correction. If no true mean is further from 0 than `tolerance`,
    at most 1% of runs find any difference at all. One replicate finds none.

    A run with few panels cannot measure how much its mean varies between them. `panel_sd` is then used for
    that: the predicted standard deviation of one panel's own mean.
    """
    mean, panels = mean_of(differences, panel), len(np.unique(panel))
    if panels >= MIN_PANELS:
        groups, error = panels, mean.error
    else:
        groups, error = len(panel), np.sqrt(mean.error**2 + panel_sd**2 / panels)
    if groups < 2:
        return np.zeros(np.shape(mean.value), bool)
    critical = stdtrit(groups - 1, 1 - FALSE_ALARM_RATE / (2 * np.size(mean.value)))
    return np.abs(mean.value) > tolerance + critical * error
