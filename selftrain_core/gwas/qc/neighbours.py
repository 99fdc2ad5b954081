"""Compare each z with what its neighbours in LD predict, and drop the rows that they contradict.

Let t be a variant's residual, in standard deviations, when its z is regressed on all others in its block. A
real effect stands out from its neighbours too, but it lifts each of them by r·z, so its t² stays below its
z². A false or flipped z lifts none of them, so its t² is above its z², by more the stronger their LD is.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from ...arrays import Bools, Floats, Ints
from ..errors import printable
from .blocks import LDBlock
from .ledger import Ledger

CONTRADICTED = "z contradicts its neighbours in LD"

# These four were chosen on msprime studies with drifted and small panels, and z of up to 120.
_RIDGE = 0.05  # the variance of each z that is taken to be its own, whatever the panel says
_LEAK = 0.01  # the share of a neighbour's z² that errors in the panel's LD can move into a residual
_MARGIN = 1.2  # t² must pass this multiple of z²
_THRESHOLD = 45  # and by this much

_LEAST_LEAD = 6  # a smaller z that is false does little harm
_TELLING_Z = 4  # a neighbour can tell whether a lead is real if that would lift it this far
_ALLIED = 0.5  # the least correlation of a lead with a neighbour that could be false along with it
# With fewer neighbours against a lead than this for each one in favour, those neighbours are the false ones.
_LEAST_DISSENT = 1 / 3

_MOST_DROPPED = 0.1  # of a block
_LARGE_Z = 8
_UNPREDICTED = 0.7  # the share of a large z that its neighbours leave unexplained, if they do not confirm it
_WARNED_SHARE = 0.005
_NAMED = 10


@dataclass(frozen=True, eq=False)
class Verdicts:
    """What the neighbours say of each variant in a block.

    residual: its t², once the contradicted variants are left out and errors in the LD are allowed for.
    unconfirmed: its z is large, and its neighbours explain too little of it to confirm or contradict it.
    """

    contradicted: Bools
    residual: Floats
    unconfirmed: Bools


def judge_block(block: LDBlock, z: Floats, n: Floats) -> Verdicts:
    """Leave out the worst contradiction and judge again, since a false z makes its neighbours look false."""
    # A variant that was tested in fewer people has a weaker signal, and noise that its neighbours lack.
    stretch = np.maximum(np.quantile(n, 0.95) / n, 1)
    own = (_RIDGE + stretch - 1).astype(np.float32)
    precision, kept = _inverse(block.correlation + np.diag(own)), np.ones(len(z), bool)
    fit = _Regression(z, z * np.sqrt(stretch), own, len(block.genotypes), precision, kept)
    doubted = np.zeros(len(z), bool)
    for lead, allies, dissent in _disputed_leads(block.correlation, fit.y):
        if fit.kept[lead] and fit.without(allies).tests.suspect[lead]:
            if dissent >= 1:
                fit = fit.without(np.append(allies, lead))
            doubted[lead] = True
    while (found := fit.tests).suspect.any() and (~fit.kept).sum() < max(_MOST_DROPPED * len(z), 1):
        fit = fit.without(np.argmax(found.t2 * found.suspect, keepdims=True))
    is_alone = (found.residual * fit.y > _UNPREDICTED * fit.y**2) & (found.t2 > 9 * found.allowance)
    unconfirmed = (is_alone | doubted) & fit.kept & (np.abs(z) > _LARGE_Z)
    return Verdicts(~fit.kept, found.t2 / found.allowance, unconfirmed)


def _disputed_leads(correlation: Floats, y: Floats) -> Iterator[tuple[int, Ints, float]]:
    """Find each large z that some neighbours bear out and others do not.

    A few false z in strong LD predict each other, so a lead must also be judged without those allies. It
    comes with them, and with the number of neighbours that it fails to lift for each variant that agrees
    with it.
    """
    seen = np.abs(y) < _LEAST_LEAD
    while not seen.all():
        lead = int(np.argmax(np.abs(y) * ~seen))
        expected = correlation[lead] * y[lead]
        can_tell = np.abs(expected) > _TELLING_Z
        lifted = can_tell & (y * expected > expected**2 / 2)
        allies = lifted & (np.abs(correlation[lead]) > _ALLIED)
        seen |= allies
        seen[lead], allies[lead] = True, False
        if allies.any() and (dissent := (can_tell & ~lifted).sum() / lifted.sum()) >= _LEAST_DISSENT:
            yield lead, np.flatnonzero(allies), float(dissent)


class _Tests(NamedTuple):
    """Each variant's residual, its t², the factor on t² that errors in the LD allow, and the verdict."""

    residual: Floats
    t2: Floats
    allowance: Floats
    suspect: Bools


@dataclass(frozen=True, eq=False)
class _Regression:
    """Each kept variant's regression on all the other kept ones.

    y: z on the scale of the block's usual N. own: the variance of each y that is its own, whatever the LD.
    precision: the inverse of the kept variants' LD plus `own`, with zeros for the others.
    """

    z: Floats
    y: Floats
    own: Floats
    people: int
    precision: Floats
    kept: Bools

    def without(self, variants: Ints) -> "_Regression":
        variants, kept = variants[self.kept[variants]], self.kept.copy()
        rows, kept[variants] = self.precision[variants], False
        precision = self.precision - rows.T @ np.linalg.solve(rows[:, variants], rows)
        return replace(self, precision=precision, kept=kept)

    @property
    def tests(self) -> _Tests:
        residual, variance = _residuals(self.precision, self.own, self.y, self.kept, self.people)
        t2 = residual**2 / variance
        allowance = 1 + _LEAK * _largest_other(self.kept * self.y**2)
        allowance *= max(float(np.median((t2 / allowance)[self.kept])) / 0.455, 1)  # χ²₁ has the median 0.455
        return _Tests(residual, t2, allowance, t2 - _MARGIN * self.z**2 > _THRESHOLD * allowance)


def _inverse(matrix: Floats) -> Floats:
    lower = lapack.spotri(lapack.spotrf(matrix, lower=1)[0], lower=1)[0]
    return lower + np.tril(lower, -1).T


def _residuals(precision: Floats, own: Floats, y: Floats, kept: Bools, people: int) -> tuple[Floats, Floats]:
    """Each variant's residual, which is 0 if it is not kept, and the variance of that.

    A regression on hundreds of neighbours fits the panel's people better than it would the study's. So the
    residual variance is raised as in generalised cross-validation.
    """
    diagonal = np.where(kept, np.diagonal(precision), 1)
    white = precision**2 @ own / diagonal**2
    degrees = (1 - own * diagonal)[kept].sum()
    variance = np.maximum(1 / diagonal - white, 0) / max(1 - degrees / people, 0.05) ** 2 + white
    return kept * (precision @ (kept * y)) / diagonal, np.where(kept, variance, 1)


def _largest_other(values: Floats) -> Floats:
    """For each value, the largest of the others."""
    second, first = np.sort(np.append(values, 0))[-2:].tolist()
    return np.where(values == first, second, first)


def report_contradictions(rows: pd.DataFrame, ledger: Ledger) -> None:
    """Name the contradicted rows, and the large effects that nothing confirms."""
    false = rows[rows["contradicted"]]
    found = f"{len(false):,} variant(s) were dropped because their z contradicts their neighbours in LD"
    if len(false) > max(_WARNED_SHARE * len(rows), _NAMED):
        ledger.warn(
            f"{found}: {_named(false)}. With so many, weaker faults will have passed. Their alleles may be "
            "swapped, or the panel may be of another ancestry: check both."
        )
    elif len(false):
        ledger.notes.append(f"{found}: {_named(false)}.")
    if rows["unconfirmed"].any():
        lone = rows[rows["unconfirmed"]]
        ledger.notes.append(
            f"{len(lone):,} large effect(s) were kept although their LD is too weak to confirm them: "
            f"{_named(lone)}. If one is false, it weakens the score and inflates the pseudo-R²."
        )


def _named(rows: pd.DataFrame) -> str:
    largest = rows.loc[rows["z"].abs().nlargest(_NAMED).index]
    names = [
        f"{printable(name, 40)} (|z| = {abs(z):.3g})"
        for name, z in zip(largest["id"], largest["z"], strict=True)
    ]
    return ", ".join(names) + (f" and {len(rows) - _NAMED:,} more" if len(rows) > _NAMED else "")
