"""Self-training in one stretch of the genome: fit every candidate and score it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Bools, Floats
from ...estimators.base import Estimator, Training, Weights
from ...estimators.blockwise import IterativeFits
from ...estimators.method import Grid
from ...loop import Validation, self_train
from ...model.ld import Covariance
from ...score import Scores
from .pooling import POOLED, pooled_stretch
from .splitting import StretchSplit, pooled_split, split_stretch
from .stretches import Statistics, Stretch
from .uncertainty import Variability


@dataclass(frozen=True, eq=False)
class Evidence:
    """What validation says of the candidates, averaged over the splits. That of two stretches adds up.

    own: each population's candidates, and then the pooled ones, scored on their own validation statistics.
    target: all populations' candidates side by side, scored on the target's.
    share_of_bound, unconverged: for all the candidates, as in `IterativeFits`. variability: of `target`.
    """

    own: tuple[Scores, ...]
    target: Scores
    share_of_bound: Floats
    unconverged: Bools
    variability: Variability

    def __add__(self, other: "Evidence") -> "Evidence":
        return Evidence(
            tuple(a + b for a, b in zip(self.own, other.own, strict=True)),
            self.target + other.target,
            self.share_of_bound + other.share_of_bound,
            self.unconverged | other.unconverged,
            self.variability + other.variability,
        )

    @property
    def diverged(self) -> Bools:
        """The candidates whose Σb² passes the bound, in one stretch or in all of them together."""
        return self.target.diverged[0] | (self.share_of_bound > 1)


class _HeldOutLD(Covariance):
    """WᵀW/m + sI for m held-out people. It keeps the LD between blocks, which a score's variance includes."""

    def __init__(self, genotypes: Floats, white_share: float) -> None:
        self._root, self._white = genotypes / np.sqrt(len(genotypes)), np.sqrt(white_share)

    @property
    def width(self) -> int:
        return sum(self._root.shape) if self._white else len(self._root)

    def root(self, g: Floats) -> Floats:
        people = len(self._root)
        return g[..., :people] @ self._root + (self._white * g[..., people:] if self._white else 0)

    def root_transposed(self, x: Floats) -> Floats:
        scores = x @ self._root.T
        return np.concatenate([scores, self._white * x], axis=-1) if self._white else scores

    def norm_spread(self, beta: Floats) -> Floats:
        """√m times the standard error of ‖β̂‖²_Σ, (candidates, variants) → (candidates,).

        A person adds their squared score, less what they add to the variants' variances, which are held at 1.
        """
        scores = beta @ self._root.T
        influence = scores**2 - (beta * (scores @ self._root)) @ (self._root**2).T
        return len(self._root) * influence.std(axis=1)


def validate(stretches: Sequence[Stretch], estimators: Sequence[Sequence[Estimator]], grid: Grid) -> Evidence:
    """Algorithms 1 to 3 in one stretch. There are estimators for each population, and then for their pool."""
    parts: list[Statistics] = list(stretches)
    splits = [split_stretch(stretch, grid) for stretch in stretches]
    if len(stretches) > 1:
        pooled, pooling = pooled_stretch(stretches)
        parts.append(pooled)
        splits.append(pooled_split(splits, pooling))
    runs = [_self_train(*one, grid) for one in zip(parts, splits, estimators, strict=True)]
    own = tuple(_with_drift(run.scores, run.degrees, run.inner, run.stretch) for run in runs)
    share_of_bound = np.concatenate([run.share_of_bound for run in runs])
    unconverged = np.concatenate([run.unconverged for run in runs])
    if len(runs) > 1:
        target, variability = _on_target(runs, stretches[0].share)
    else:
        run, target = runs[0], own[0]
        swings, spread = _swings(run.beta, run.ld), run.ld.norm_spread(run.beta[0])
        variability = Variability.of(swings, run.degrees, run.inner, target.norm, spread)
    return Evidence(own, target, share_of_bound, unconverged, variability)


@dataclass(frozen=True, eq=False)
class _Run:
    """One population's fits and their pooled scores.

    beta: (splits, candidates, variants). inner, degrees: ⟨r_v, β̂⟩ and the degrees of freedom tr(Σ ∂β̂/∂r) in
    each LD block, (candidates, blocks).
    """

    stretch: Statistics
    ld: _HeldOutLD
    r_v: Floats
    beta: Floats
    scores: Scores
    inner: Floats
    degrees: Floats
    share_of_bound: Floats
    unconverged: Bools


def _self_train(
    stretch: Statistics, split: StretchSplit, estimators: Sequence[Estimator], grid: Grid
) -> _Run:
    ld = _HeldOutLD(split.held_out, stretch.mismatch.white_share)
    if not len(stretch.r):  # another population can lack all of a stretch's variants
        count = sum(len(estimator.labels) for estimator in estimators)
        zeros, nothing = np.zeros((1, count)), np.zeros((grid.splits, count, 0))
        scores = Scores(zeros, zeros, zeros > 0, np.zeros((1, count, count)))
        return _Run(stretch, ld, split.r_v, nothing, scores, nothing[0], nothing[0], zeros[0], zeros[0] > 0)
    r_v, n_tr = split.r_v, grid.train_fraction * stretch.n
    training = Training(split.r_tr, n_tr, stretch.panel(split.fitting), split.seeds)
    tuning = self_train([(estimator, training) for estimator in estimators], Validation(r_v, ld), gram=True)
    beta, shares, unconverged = tuning.beta, [], []
    for fits in tuning.fits:
        unused = np.zeros(fits.diverged.shape[1])
        shares.append(fits.share_of_bound.mean(axis=0) if isinstance(fits, IterativeFits) else unused)
        unconverged.append(fits.unconverged.any(axis=0) if isinstance(fits, IterativeFits) else unused > 0)
    inner = _by_block(beta, r_v, stretch)
    degrees = _by_block(beta, n_tr * (split.r_tr - r_v), stretch)  # by Stein's lemma
    scores = tuning.scores.pooled(grid.splits)
    return _Run(
        stretch, ld, r_v, beta, scores, inner, degrees, np.concatenate(shares), np.concatenate(unconverged)
    )


def _by_block(beta: Floats, x: Floats, stretch: Statistics) -> Floats:
    """⟨x, β̂⟩ within each LD block, averaged over the splits, (candidates, blocks)."""
    return np.add.reduceat(np.einsum("scp,sp->cp", beta, x) / len(x), stretch.edges[:-1], axis=1)


def _swings(beta: Floats, ld: Covariance) -> Floats:
    """Half the difference between the fits of each ± pair, times Σ^½, (candidates, pairs, width)."""
    return ld.root_transposed((beta[:-1:2] - beta[1::2]) / 2).transpose(1, 0, 2)


def _with_drift(scores: Scores, degrees: Floats, inner: Floats, stretch: Statistics) -> Scores:
    """Add the variance that a score has in the study's population and that no one in the panel can show.

    If the study's LD is the panel's plus Δ, the statistics hold Δβ, and a fit takes some of it for signal.
    When Δ is like the sampling error of 1/γ people, Stein's lemma gives E[β̂ᵀΔβ̂] ≈ 2γ tr(Σ ∂β̂/∂r) βᵀΣβ̂ in each
    block. Without this term the weakest penalty wins, with a pseudo-R² of several times the truth.
    """
    hidden = stretch.mismatch.drift * np.maximum(degrees, 0) @ np.maximum(inner, 0).T
    gram = scores.products + hidden + hidden.T
    return replace(scores, norm=np.diagonal(gram, axis1=1, axis2=2), gram=gram)


def _on_target(runs: Sequence[_Run], target_share: float) -> tuple[Scores, Variability]:
    """Score every population's candidates in the target population.

    The other studies have other people, so their fits can be validated on all of the target's statistics.
    The pooled fits have seen the target's training statistics, as its own have.
    """
    target, r_v = runs[0].stretch, runs[0].r_v
    fits = [Weights(run.stretch.on_target(run.beta)) for run in runs]
    unseen = [r_v, *[np.broadcast_to(target.r, r_v.shape)] * (len(runs) - 2), r_v]
    inner = np.concatenate([_by_block(one.beta, r, target) for one, r in zip(fits, unseen, strict=True)])
    degrees = np.zeros_like(inner)
    degrees[: len(runs[0].degrees)] = runs[0].degrees
    degrees[-len(runs[POOLED].degrees) :] = target_share * runs[POOLED].degrees
    gram = Weights.cross_products(fits, runs[0].ld).mean(axis=0, keepdims=True)
    diverged = np.concatenate([run.scores.diverged for run in runs], axis=1)
    scores = Scores(inner.sum(axis=1)[None], np.diagonal(gram, axis1=1, axis2=2), diverged, gram)
    # Only the target's noise is shared with its validation statistics, and the pool has a share of it.
    shares = [1, *[0] * (len(runs) - 2), target_share]
    swings = [np.sqrt(share) * _swings(one.beta, runs[0].ld) for share, one in zip(shares, fits, strict=True)]
    spread = np.concatenate([runs[0].ld.norm_spread(one.beta[0]) for one in fits])
    variability = Variability.of(np.concatenate(swings), degrees, inner, scores.norm, spread)
    return _with_drift(scores, degrees, inner, target), variability
