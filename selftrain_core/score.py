"""The accuracy of candidate scores, and the choice of one candidate or of weights on several."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from .arrays import Bools, Floats, Ints, ratio


@dataclass(frozen=True, eq=False)
class Scores:
    """The validation results of C candidates in each of R rows. A row is a replicate or one of its splits.

    Attributes
    ----------
    inner : ndarray
        ⟨r_v, β̂⟩/√var(y), each score's covariance with the standardised trait, (R, C).
    norm : ndarray
        ‖β̂‖²_Σ, each score's variance, (R, C).
    diverged : ndarray of bool
        Whether the fit diverged, (R, C). A diverged candidate has accuracy 0.
    gram : ndarray, optional
        β̂_iᵀΣβ̂_j, the covariances of the scores, (R, C, C). Only weighted sums need them.
    """

    inner: Floats
    norm: Floats
    diverged: Bools
    gram: Floats | None = None

    @property
    def correlation(self) -> Floats:
        """The signed accuracy, whose square is R²."""
        return np.where(self.diverged, 0.0, ratio(self.inner, np.sqrt(np.maximum(self.norm, 0))))

    @property
    def r2(self) -> Floats:
        return self.correlation**2

    @property
    def best(self) -> Ints:
        """The candidate that each row chooses."""
        return choose(self.correlation, self.diverged)

    def __add__(self, other: "Scores") -> "Scores":
        """Add the scores of two stretches of the genome that are not in LD with each other."""
        gram = None if self.gram is None or other.gram is None else self.gram + other.gram
        return Scores(self.inner + other.inner, self.norm + other.norm, self.diverged | other.diverged, gram)

    def pooled(self, splits: int, kept: slice = slice(None)) -> "Scores":
        """Average each replicate's `splits` rows, or the `kept` ones, before any ratio is taken."""
        if splits == 1:
            return self

        def mean(values: Floats | Bools) -> Floats:
            return values.reshape(-1, splits, *values.shape[1:])[:, kept].mean(axis=1)

        gram = None if self.gram is None else mean(self.gram)
        return Scores(mean(self.inner), mean(self.norm), mean(self.diverged) > 0, gram)

    def best_weights(self, members: Ints | None = None) -> Floats:
        """Return each row's best non-negative weights, (R, C). `members` restricts their candidates."""
        if members is None and self.inner.shape[1] == 2 and not self.diverged.any():
            return _best_of_two(self.inner, self.products)
        weights = np.zeros(self.inner.shape)
        for row, gram in enumerate(self.products):
            kept = np.arange(len(gram)) if members is None else np.unique(members[row])
            kept = kept[~self.diverged[row, kept]]
            if kept.size:
                weights[row, kept] = best_weights(self.inner[row, kept], gram[np.ix_(kept, kept)])
        return weights

    def combined(self, weights: Floats) -> "Scores":
        """Score M weighted sums of the candidates. `weights` is (R, M, C), or (M, C) for all rows."""
        weights = np.broadcast_to(weights, (len(self.inner), *weights.shape[-2:]))
        return Scores(
            (weights * self.inner[:, None]).sum(axis=-1),
            (weights @ self.products * weights).sum(axis=-1),
            ((weights != 0) & self.diverged[:, None]).any(axis=-1),
        )

    @property
    def products(self) -> Floats:
        """The covariances of the scores. It is an error if `gram` was not computed."""
        if self.gram is None:
            raise ValueError("These scores hold no cross products. Score the candidates with gram=True.")
        return self.gram


def choose(correlation: Floats, diverged: Bools) -> Ints:
    """Return the index of the largest signed accuracy along the last axis. A diverged fit never wins."""
    return np.argmax(np.where(diverged, -np.inf, correlation), axis=-1)


def best_weights(inner: Floats, gram: Floats) -> Floats:
    """Return the weights ω ≥ 0 that sum to 1 and maximise ωᵀN/√(ωᵀQω), for N = inner and Q = gram.

    Up to scale they minimise ωᵀQω − 2ωᵀN, which is a non-negative least-squares problem. Q may be singular.
    If no member correlates positively with the trait, the best single member gets all the weight.
    """
    scale = ratio(1.0, np.sqrt(np.maximum(np.diag(gram), 0)))
    correlation = inner * scale
    if correlation.max() > 0:
        values, vectors = np.linalg.eigh(gram * scale * scale[:, None])
        kept = values > 1e-12 * values[-1]
        root, basis = np.sqrt(values[kept]), vectors[:, kept].T
        target = basis @ (correlation / correlation.max()) / root
        weights = nnls(root[:, None] * basis, target, maxiter=100 * len(inner))[0] * scale
        if weights.sum() > 0:
            return weights / weights.sum()
    return np.eye(len(inner))[np.argmax(correlation)]


def _best_of_two(inner: Floats, gram: Floats) -> Floats:
    """`best_weights` for every row at once, by Corollary 2: the stationary point if it is a true mixture."""
    (a, b), (norm_a, cross, _, norm_b) = inner.T, gram.reshape(-1, 4).T
    on_a, on_b = norm_b * a - cross * b, norm_a * b - cross * a
    mixed = (on_a > 0) & (on_b > 0) & (cross**2 < (1 - 1e-12) * norm_a * norm_b)
    alone = ratio(inner.T, np.sqrt(np.maximum([norm_a, norm_b], 0)))
    on_a, on_b = np.where(mixed, on_a, alone[0] >= alone[1]), np.where(mixed, on_b, alone[0] < alone[1])
    return (np.array([on_a, on_b]) / (on_a + on_b)).T


def best_per_group(inner: Floats, gram: Floats, group: Ints) -> Ints:
    """Choose one candidate from each group, so that their best weighted sum is as accurate as possible.

    This is coordinate ascent from each group's first candidate. It stops when no single exchange helps.
    """

    def accuracy_of(members: Ints) -> float:
        block = gram[np.ix_(members, members)]
        weights = best_weights(inner[members], block)
        return float(ratio(weights @ inner[members], np.sqrt(max(weights @ block @ weights, 0))))

    chosen = np.unique(group, return_index=True)[1]
    if len(chosen) == len(group):
        return chosen
    best, improved = accuracy_of(chosen), True
    while improved:
        improved = False
        for candidate, j in enumerate(group):
            trial = np.where(np.arange(len(chosen)) == j, candidate, chosen)
            if (reached := accuracy_of(trial)) > best + 1e-9:
                chosen, best, improved = trial, reached, True
    return chosen
