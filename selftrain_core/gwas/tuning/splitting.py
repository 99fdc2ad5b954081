"""Algorithm 1 in one stretch: split the statistics, and the panel's people into three groups."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...estimators.method import Grid
from ...model.panel import BlockPanel
from ...split import pseudo_split, white_noise
from ..io.reference import standardised
from .directions import coverage
from .pooling import Pooling
from .stretches import Stretch

FITTING_SHARE, NOISE_SHARE = 0.6, 0.1  # of the panel's people; the others measure each score's variance


@dataclass(frozen=True, eq=False)
class StretchSplit:
    """Training and validation statistics, (splits, variants), and the genotypes that go with each."""

    r_tr: Floats
    r_v: Floats
    fitting: Floats
    held_out: Floats
    seeds: tuple[int, ...]


def split_stretch(stretch: Stretch, grid: Grid) -> StretchSplit:
    """Split one population.

    The held-out people are standardised among themselves. Each variant's variance is known to be 1, and its
    sampling error in so few people would pass whole into the variance of a score that one locus dominates.
    """
    rng = np.random.default_rng(stretch.seed)
    fitting, noisy, held_out = groups_of_people(len(stretch.counts), rng)
    z: Floats = np.zeros((grid.splits, 0))  # another population can lack all of a stretch's variants
    if len(stretch.r):
        z = split_noise(stretch, standardised(stretch.counts)[noisy], grid.splits, rng)
    r_tr, r_v = pseudo_split(stretch.r, z, stretch.n, grid.train_fraction)
    seeds = tuple(rng.integers(2**62, size=grid.splits).tolist())
    return StretchSplit(r_tr, r_v, stretch.genotypes(fitting, rng), stretch.genotypes(held_out, rng), seeds)


def pooled_split(splits: Sequence[StretchSplit], pooling: Pooling) -> StretchSplit:
    """Pool the populations' own splits, so that the target's validation statistics stay unseen."""
    return StretchSplit(
        pooling.r([split.r_tr for split in splits]),
        pooling.r([split.r_v for split in splits]),
        pooling.genotypes([split.fitting for split in splits]),
        pooling.genotypes([split.held_out for split in splits]),
        splits[0].seeds,
    )


def groups_of_people(people: int, rng: np.random.Generator) -> list[Ints]:
    """Three disjoint groups of a panel's people: to fit, to draw the noise and to measure ‖β̂‖²_Σ."""
    cuts = [round(FITTING_SHARE * people), round((FITTING_SHARE + NOISE_SHARE) * people)]
    return np.split(rng.permutation(people), cuts)


def split_noise(stretch: Stretch, genotypes: Floats, splits: int, rng: np.random.Generator) -> Floats:
    """Noise with the covariance of the z-scores, (splits, variants), in ± pairs: √a Lg + √(1 − a) e.

    L is the root of these people's LD and e is white. Two variants share noise only through the people in
    whom both were tested, so a is a variant's coverage, less the share that the mismatch makes white.
    """
    ld, shared = (
        BlockPanel(genotypes, stretch.edges),
        coverage(stretch.n) * (1 - stretch.mismatch.white_share),
    )
    g, e = np.split(white_noise(rng, splits, ld.width + len(shared)), [ld.width], axis=1)
    return np.sqrt(shared) * ld.root(g) + np.sqrt(1 - shared) * e
