"""The self-training loop: fit every candidate on training statistics and score it on validation ones.

Real and pseudo-splits, simulated and real data, one population and several all pass through here.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .estimators.base import Estimator, Fits, Training
from .model.ld import Covariance
from .score import Scores


@dataclass(frozen=True, eq=False)
class Validation:
    """Per-person statistics r, (rows, p), the Σ that measures ‖β̂‖²_Σ, and var(y): a number or (rows, 1)."""

    r: Floats
    ld: Covariance
    var_y: Floats | float = 1.0


@dataclass(frozen=True, eq=False)
class Tuning:
    """The fitted candidates, estimator by estimator, and their scores side by side under the Σ `ld`."""

    fits: tuple[Fits, ...]
    scores: Scores
    ld: Covariance

    @property
    def beta(self) -> Floats:
        """All candidates' weights, (rows, candidates, p)."""
        return np.concatenate([fit.beta for fit in self.fits], axis=1)

    def score(self, validation: Validation) -> Scores:
        """The same candidates on other statistics, such as the truth Σβ."""
        products = self.scores.gram
        if products is not None and validation.ld != self.ld:
            products = self.fits[0].cross_products(self.fits, validation.ld)
        return _score(self.fits, validation, products)


def self_train(
    members: Iterable[tuple[Estimator, Training]], validation: Validation, *, gram: bool = False
) -> Tuning:
    """Fit each estimator on its training statistics and score all. `gram` prepares for ensembles."""
    fits = tuple(estimator.fit(training) for estimator, training in members)
    products = fits[0].cross_products(fits, validation.ld) if gram else None
    return Tuning(fits, _score(fits, validation, products), validation.ld)


def _score(fits: tuple[Fits, ...], validation: Validation, products: Floats | None) -> Scores:
    inner = np.concatenate([fit.inner(validation.r) for fit in fits], axis=1) / np.sqrt(validation.var_y)
    diverged = np.concatenate([fit.diverged for fit in fits], axis=1)
    if products is None:
        return Scores(inner, np.concatenate([fit.norm(validation.ld) for fit in fits], axis=1), diverged)
    return Scores(inner, np.diagonal(products, axis1=1, axis2=2), diverged, products)
