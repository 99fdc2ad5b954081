"""Which candidate looks best when the estimates have Gaussian errors, and the R² that choosing it loses."""

from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from ..arrays import Floats, Ints

_POINTS, _GENERATOR = 4093, 1692  # the generator with the least weighted P₂ discrepancy
_DIMENSIONS = 10
# Beyond this many standard errors a wrong choice is so rare that only the closest rival matters.
_RARE = 6.0


@cache
def _normal_points() -> Floats:
    """A Korobov lattice, mapped to the standard normal distribution: (points, dimensions).

    scipy.stats has Sobol points, but importing it takes longer than any formula of the library.
    """
    steps = [pow(_GENERATOR, dimension, _POINTS) for dimension in range(_DIMENSIONS)]
    shifts = np.arange(_DIMENSIONS) * _POINTS // _DIMENSIONS
    return ndtri(((np.outer(np.arange(_POINTS), steps) + shifts) % _POINTS + 0.5) / _POINTS)


class NoisyChoice:
    """The choice of the largest of ϱ + ε, for signed accuracies ϱ and errors ε ~ N(0, covariance/people).

    Only differences from the best candidate matter. Neighbouring candidates have almost the same error, so
    the differences have few dimensions, and quasi-Monte Carlo integrates over them to about 1%.
    """

    def __init__(self, accuracy: Floats, covariance: Floats) -> None:
        best = int(np.argmax(accuracy))
        differences = covariance - covariance[best] - covariance[:, [best]] + covariance[best, best]
        # A candidate whose score equals the best one's up to rounding is no rival.
        rivals = np.flatnonzero(np.diag(differences) > 1e-12 * covariance[best, best])
        self._covariance = differences[np.ix_(rivals, rivals)]
        self._gap = accuracy[best] - accuracy[rivals]
        self._loss = accuracy[best] ** 2 - accuracy[rivals] ** 2
        self._margins = self._gap / np.sqrt(np.diag(self._covariance))

    @property
    def margin(self) -> float:
        """How many standard errors the closest rival lies behind at `people` = 1, or inf without a rival."""
        return float(self._margins.min(initial=np.inf))

    def regret(self) -> float:
        """max ϱ² − E[ϱ² of the chosen candidate], at `people` = 1."""
        return self._mean_loss(*self._errors(1.0), 1.0) if len(self._gap) else 0.0

    def people_to_match(self, other: "NoisyChoice", regret: float) -> float:
        """The `people`, at least 1, at which this choice has the `regret` of another. NaN without a rival."""
        if not np.isfinite([self.margin, other.margin]).all():
            return np.nan
        # The two closest rivals are equally far behind at this size, which is the answer if regret is tiny.
        if self.margin > 0 and other.margin > 0:
            start = max((other.margin / self.margin) ** 2, 1.0)
        else:
            start = max(self._covariance.trace() / other._covariance.trace(), 1.0)
        if other.margin > _RARE or regret <= 0:
            return float(start)
        errors, weights = self._errors(start)

        @cache
        def excess(log_people: float) -> float:
            return np.log(max(self._mean_loss(errors, weights, np.exp(log_people)) / regret, 1e-6))

        low = high = np.log(start)
        step = 0.25  # it doubles until the two ends bracket the answer
        while excess(high) > 0:
            low, high, step = high, high + step, 2 * step
        while excess(low) < 0:
            if low == 0:
                return 1.0
            low, high, step = max(low - step, 0.0), low, 2 * step
        return float(np.exp(low if low == high else brentq(excess, low, high, xtol=2e-3)))

    def _errors(self, people: float) -> tuple[Floats, Floats]:
        """Each rival's error less the best candidate's, (points, rivals), and the weight of each point.

        The first dimension is the error of the closest rival. It is sampled with a wider spread and weighted
        back (importance sampling), so that enough points choose wrongly even where that is rare.
        """
        closest = int(np.argmin(self._margins))
        first = self._covariance[closest] / np.sqrt(self._covariance[closest, closest])
        values, vectors = np.linalg.eigh(self._covariance - np.outer(first, first))
        others = (vectors * np.sqrt(np.maximum(values, 0))).T[::-1][: _DIMENSIONS - 1]
        # The sign of an eigenvector depends on rounding, and the result must not.
        others *= np.where(others.sum(axis=1, keepdims=True) < 0, -1, 1)
        spread = float(np.clip(self.margin * np.sqrt(people), 1.3, 40))
        points = _normal_points()[:, : 1 + len(others)]
        weights = spread * np.exp(-(spread**2 - 1) * points[:, 0] ** 2 / 2) / _POINTS
        return points @ np.vstack([spread * first, others]), weights

    def _mean_loss(self, errors: Floats, weights: Floats, people: float) -> float:
        lead = errors - self._gap * np.sqrt(people)
        winner = lead.argmax(axis=1)
        beats_the_best = lead[np.arange(len(lead)), winner] > 0
        return float(weights @ (self._loss[winner] * beats_the_best))


def joint_choices(accuracy: Floats, first: Floats, second: Floats, shared: Floats) -> tuple[Ints, Ints]:
    """Return the candidates that two validations choose, at many equally likely draws of their errors.

    The two errors have the covariances `first` and `second`, and `shared` with each other.
    """
    count, best = len(accuracy), int(np.argmax(accuracy))
    joint, bests = np.block([[first, shared], [shared, second]]), np.repeat([best, count + best], count)
    differences = joint - joint[bests] - joint[:, bests] + joint[np.ix_(bests, bests)]
    sd, gap = np.sqrt(np.maximum(np.diag(differences), 0)), np.tile(accuracy[best] - accuracy, 2)
    rivals = np.flatnonzero((sd**2 > 1e-12 * first[best, best]) & (gap < _RARE * sd))
    factor = np.zeros((_DIMENSIONS, 2 * count))
    if len(rivals):
        correlations = differences[np.ix_(rivals, rivals)] / np.outer(sd[rivals], sd[rivals])
        values, vectors = np.linalg.eigh(correlations)
        largest = (vectors * np.sqrt(np.maximum(values, 0))).T[::-1][:_DIMENSIONS]
        largest *= np.where(largest[:, :1] < 0, -1, 1)  # The sign of an eigenvector depends on rounding.
        factor[: len(largest), rivals] = largest * sd[rivals]

    def winners(start: int) -> Ints:
        own = np.r_[start + best, rivals[(start <= rivals) & (rivals < start + count)]]
        lead = _normal_points() @ factor[:, own]
        lead -= gap[own]
        return own[lead.argmax(axis=1)] - start

    return winners(0), winners(count)
