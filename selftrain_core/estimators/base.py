"""What an estimator receives and returns."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..model.ld import Covariance
from ..model.panel import Panel
from ..model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Training:
    """Training statistics, one row for each replicate or split.

    r: Xᵀy/n, (rows, p). n: the people behind them, a number or (p,). var_y: a number or (rows, 1).
    seeds: one for each row, for estimators that draw random numbers.
    """

    r: Floats
    n: Floats | float
    panel: Panel
    seeds: tuple[int, ...]
    var_y: Floats | float = 1.0


class Fits(ABC):
    """An estimator's candidates for each row. A subclass may score them without forming their weights."""

    def __init__(self, diverged: Bools) -> None:
        self.diverged = diverged
        self._norms: dict[Covariance, Floats] = {}

    @property
    @abstractmethod
    def beta(self) -> Floats:
        """The weights β̂, (rows, candidates, p)."""

    def inner(self, r: Floats) -> Floats:
        """⟨r, β̂⟩, (rows, p) → (rows, candidates)."""
        return (self.beta @ r[:, :, None])[:, :, 0]

    def norm(self, ld: Covariance) -> Floats:
        """‖β̂‖²_Σ, (rows, candidates)."""
        if ld not in self._norms:
            self._norms[ld] = self._norm(ld)
        return self._norms[ld]

    def _norm(self, ld: Covariance) -> Floats:
        whitened = ld.root_transposed(self.beta)
        return np.einsum("rck,rck->rc", whitened, whitened)

    @staticmethod
    def cross_products(fits: "Sequence[Fits]", ld: Covariance) -> Floats:
        """β̂_iᵀΣβ̂_j for all the candidates of these fits side by side, (rows, candidates, candidates)."""
        whitened = np.concatenate([ld.root_transposed(fit.beta) for fit in fits], axis=1)
        return whitened @ whitened.transpose(0, 2, 1)


class Weights(Fits):
    """Candidates given by their weights, (rows, candidates, p). Those of a diverged fit must be 0."""

    def __init__(self, beta: Floats, diverged: Bools | None = None) -> None:
        super().__init__(np.zeros(beta.shape[:2], bool) if diverged is None else diverged)
        self._beta = beta

    @property
    def beta(self) -> Floats:
        return self._beta


class Estimator(ABC):
    """A family of candidate scores, among which self-training chooses. It is the base of every estimator.

    For a method that is linear in the statistics, subclass `LinearEstimator`. For any other, define `labels`
    and `fit`. `fit` receives `training.r`, which is Xᵀy/n with one row for each replicate or split, as well
    as `training.n` and `training.panel.genotypes`. It returns `self.weights_of(beta)`.

    Attributes
    ----------
    labels : tuple of str
        A name for each candidate.

    Examples
    --------
    >>> import numpy as np
    >>> from selftrain_core import Estimator, Scenario, simulate
    >>> class SignsOnly(Estimator):
    ...     labels = ("signs",)
    ...     def fit(self, training):
    ...         return self.weights_of(np.sign(training.r)[:, None])
    >>> simulate(Scenario().scaled(p=200), SignsOnly(), replicates=5).true.shape
    (5, 1)
    """

    def __repr__(self) -> str:
        count = len(self.labels)
        return f"{type(self).__name__}({count} candidate{'' if count == 1 else 's'})"

    def weights_of(self, beta: Floats) -> Fits:
        """What `fit` returns, given the weights β̂ as an array of shape (rows, candidates, p)."""
        beta = np.asarray(beta, dtype=float)
        if beta.ndim != 3 or beta.shape[1] != len(self.labels) or not np.isfinite(beta).all():
            raise ValueError(
                f"{type(self).__name__}.fit gave weights of shape {beta.shape}. Pass finite numbers in the "
                f"shape (rows, {len(self.labels)}, p), with one candidate for each label."
            )
        return Weights(beta)

    @property
    @abstractmethod
    def labels(self) -> tuple[str, ...]:
        """A name for each candidate."""

    @abstractmethod
    def fit(self, training: Training) -> Fits:
        """Every candidate, for every row of statistics."""

    @property
    def vectors_per_row(self) -> int:
        """About how many vectors of length p one row's fits hold. It sizes the batches of a simulation."""
        return len(self.labels)


class LinearEstimator(Estimator):
    """β̂ = A r, for a matrix A that may depend on the panel and not on r. Subclass it to add your own.

    Define `apply` for its simulation. Define `equivalents`, which gives D ≍ A and E ≍ AᵀΣA, for its limit by
    Theorem 3:

        R² = [(h²/p) tr(ΣDΣ)]² / [tr(EΣ)/n_tr + (h²/p) tr(ΣEΣ)]

    Attributes
    ----------
    labels : tuple of str
        The name of its one candidate, which is the class's name by default.

    Examples
    --------
    >>> import numpy as np
    >>> from selftrain_core import LinearEstimator, Scenario, limit_r2
    >>> class Marginal(LinearEstimator):
    ...     def apply(self, r, genotypes):
    ...         return r
    ...     def equivalents(self, scenario, sigma, variants):
    ...         return np.eye(len(sigma)), sigma
    >>> round(limit_r2(Scenario(rho=0), Marginal()), 3)
    0.312
    """

    @abstractmethod
    def apply(self, r: Floats, genotypes: Floats) -> Floats:
        """A r for each row of r, (rows, p), given the panel's genotypes W, (n_w, p)."""

    def equivalents(self, scenario: Scenario, sigma: Floats, variants: slice) -> tuple[Floats, Floats]:
        """D ≍ A and E ≍ AᵀΣA on one block: `sigma` is its dense Σ and `variants` its place."""
        raise TypeError(
            f"{type(self).__name__} gives no deterministic equivalents, and a limit needs them. "
            "Define equivalents(), or simulate it instead."
        )

    @property
    def labels(self) -> tuple[str, ...]:
        return (type(self).__name__,)

    def fit(self, training: Training) -> Fits:
        beta = np.asarray(self.apply(training.r, training.panel.genotypes), dtype=float)
        if beta.shape != training.r.shape or not np.isfinite(beta).all():
            raise ValueError(
                f"{type(self).__name__}.apply returned shape {beta.shape}. "
                f"Return finite numbers in the shape of r, {training.r.shape}."
            )
        return Weights(beta[:, None])
