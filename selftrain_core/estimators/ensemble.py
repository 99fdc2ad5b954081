"""A weighted sum of estimators, with weights that are given."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..limits import MAX_CANDIDATES, TooLargeError
from .base import Estimator, Fits, Training, Weights

MAX_MEMBERS = 64


def single_candidates(name: str, members: object) -> tuple[Estimator, ...]:
    """Require a list of estimators that have one candidate each, and return it as a tuple."""
    checked = checks.several(name, members, Estimator, MAX_MEMBERS)  # type: ignore[type-abstract]
    for i, member in enumerate(checked):
        if len(member.labels) != 1:
            raise ValueError(
                f"{name}[{i}] has {len(member.labels)} candidates, and a member is one score. "
                "List each candidate as a member of its own."
            )
    return checked


class Ensemble(Estimator):
    """A weighted sum of estimators, β̂ = Σ_j ω_j β̂_j, with weights that are fixed in advance.

    `ensemble_theory` gives the best weights for linear members.

    Parameters
    ----------
    members : list of Estimator
        Up to 64 estimators with one candidate each. An ensemble among them is replaced by its members.
    weights : array_like, optional
        One non-negative weight ω for each member. They are equal by default.

    Examples
    --------
    >>> from selftrain_core import Ensemble, Ridge, Scenario, limit_r2
    >>> both = Ensemble([Ridge(0.1), Ridge(1)], weights=[0.25, 0.75])
    >>> both
    Ensemble(2 members, weights [0.25, 0.75])
    >>> round(limit_r2(Scenario(), both), 3)
    0.353
    """

    def __init__(self, members: Sequence[Estimator], weights: ArrayLike | None = None) -> None:
        given = single_candidates("members", members)
        omega = np.full(len(given), 1 / len(given)) if weights is None else weights
        omega = checks.reals("weights", omega, 0, 1e12)
        if len(omega) != len(given) or not omega.any():
            raise ValueError(
                f"weights = {checks.shown(weights)} does not fit {len(given)} members. "
                "Pass one weight for each member, at least one of them above 0."
            )
        weighted: list[tuple[Estimator, float]] = []
        for member, weight in zip(given, omega, strict=True):
            if isinstance(member, Ensemble):
                weighted += zip(member.members, weight * member.weights, strict=True)
            else:
                weighted.append((member, weight))
        if len(weighted) > MAX_CANDIDATES:
            raise TooLargeError(
                f"members holds {len(weighted):,} estimators, counting those inside its ensembles, and the "
                f"limit is {MAX_CANDIDATES:,}. Use fewer."
            )
        self.members: tuple[Estimator, ...] = tuple(member for member, _ in weighted)
        self.weights: np.ndarray = np.array([weight for _, weight in weighted])

    def __repr__(self) -> str:
        count = len(self.members)
        members = "1 member" if count == 1 else f"{count} members"
        return f"Ensemble({members}, weights {checks.short_list(self.weights)})"

    @property
    def labels(self) -> tuple[str, ...]:
        return (
            " + ".join(f"{w:.3g} × {m.labels[0]}" for m, w in zip(self.members, self.weights, strict=True)),
        )

    @property
    def vectors_per_row(self) -> int:
        return len(self.members)

    def fit(self, training: Training) -> Fits:
        fits = [member.fit(training) for member in self.members]
        diverged = np.logical_or.reduce([fit.diverged for fit in fits])
        beta = sum(weight * fit.beta for weight, fit in zip(self.weights, fits, strict=True))
        return Weights(np.where(diverged[:, :, None], 0.0, beta), diverged)
