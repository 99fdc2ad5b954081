"""A weighted sum of estimators, with weights that are given."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from .base import Estimator, Fits, Training, Weights

MAX_MEMBERS = 64


def single_candidates(name: str, members: object) -> tuple[Estimator, ...]:
    """A checked list of estimators with one candidate each."""
    checked = checks.several(name, members, Estimator, MAX_MEMBERS)  # type: ignore[type-abstract]
    for i, member in enumerate(checked):
        if len(member.labels) != 1:
            raise ValueError(
                f"{name}[{i}] has {len(member.labels)} candidates, and a member is one score. "
                "List each candidate as a member of its own."
            )
    return checked


class Ensemble(Estimator):
    """β̂ = Σ ω_j β̂_j, with non-negative weights ω, equal by default. Nested ensembles are flattened."""

    def __init__(self, members: Sequence[Estimator], weights: ArrayLike | None = None) -> None:
        given = single_candidates("members", members)
        omega = np.full(len(given), 1 / len(given)) if weights is None else weights
        omega = checks.reals("weights", omega, 0, 1e12)
        if len(omega) != len(given) or not omega.any():
            raise ValueError(
                f"weights = {checks.shown(weights)} does not fit {len(given)} members. "
                "Pass one weight for each member, at least one of them above 0."
            )
        flat: list[tuple[Estimator, float]] = []
        for member, weight in zip(given, omega, strict=True):
            if isinstance(member, Ensemble):
                flat += zip(member.members, weight * member.weights, strict=True)
            else:
                flat.append((member, weight))
        self.members: tuple[Estimator, ...] = tuple(member for member, _ in flat)
        self.weights: np.ndarray = np.array([weight for _, weight in flat])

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
