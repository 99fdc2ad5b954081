"""Factor an LD reference's blocks as R = FᵀF, and hold their ranks against its stated number of people."""

from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import eigh, lapack

from ...arrays import Floats
from .. import limits
from ..errors import InputError
from ..io.ld_references import LDReference
from .ledger import Ledger

_NEGLIGIBLE = 1e-4  # a variance, which rounding to six digits stays under
_MOST_ERROR = 1e-3  # the root mean square error of the entries of FᵀF, for which a matrix counts as sound
_WARNED_REPAIR = 0.05  # negative eigenvalues, as a share of the trace
_FULL = 0.97  # a rank that stays above this share of itself without a tenth of the variants is at its limit


@dataclass(eq=False)
class Factors:
    """Factors one reference's blocks in turn.

    variants, repaired: how many were in all blocks so far, and in those that were not sound.
    negative: the sum of the negative eigenvalues. ranks: those of the sound blocks. highest: the sound block
    of the highest rank, as its rank, its size, its name and whether that rank is at a limit.
    """

    reference: LDReference
    variants: int = 0
    repaired: int = 0
    negative: float = 0.0
    ranks: list[int] = field(default_factory=list)
    highest: tuple[int, int, str, bool] = (0, 0, "", False)

    def of(self, correlation: Floats, name: str) -> Floats:
        """F, (rank, variants), with a rank under the number of people. Messages call the block `name`."""
        self.variants += len(correlation)
        upper, pivots, rank, _ = lapack.dpstrf(correlation.astype(float), tol=_NEGLIGIBLE)
        rank = min(rank, self.reference.n_people - 1)
        factor = np.triu(upper[:rank]).astype(np.float32)[:, np.argsort(pivots)]
        probes = np.random.default_rng(0).standard_normal((len(correlation), 4), np.float32)
        errors = correlation @ probes - factor.T @ (factor @ probes)
        if np.mean(errors**2, axis=1).max() < _MOST_ERROR**2 * len(correlation):
            self.ranks.append(rank)
            if (rank, len(correlation)) > self.highest[:2]:
                self.highest = rank, len(correlation), name, _is_limited_by_people(correlation, rank)
            return factor
        return self._repaired(correlation, name)

    def _repaired(self, correlation: Floats, name: str) -> Floats:
        """Rounding and windowing give a matrix false eigenvalues of both signs. Drop the negative ones."""
        people = self.reference.n_people
        values, vectors = eigh(correlation, driver="evd", check_finite=False)
        if (rank := int((values > max(-3 * values[0], 10 * _NEGLIGIBLE)).sum())) >= people:
            self._refuse_size(f"{name} has a rank of at least {rank:,}", f"more than {rank:,}")
        self.repaired += len(values)
        self.negative -= float(values[values < 0].sum())
        kept = np.flatnonzero(values > _NEGLIGIBLE)[-(people - 1) :]
        factor = (vectors[:, kept] * np.sqrt(values[kept])).T
        return factor / np.maximum(np.linalg.norm(factor, axis=0), _NEGLIGIBLE)

    def _refuse_size(self, finding: str, people: str) -> None:
        raise InputError(
            f"{finding}, so it comes from {people} people and not from {self.reference.n_people:,} "
            f"({self.reference.size_source}). Give the true number (--panel-people N)."
        )

    def report(self, ledger: Ledger) -> None:
        """Refuse a size that the ranks show to be too large, and say what was repaired."""
        reference, (rank, size, name, is_limited) = self.reference, self.highest
        # People limit every large block to exactly the same rank. Few haplotypes give ranks that only
        # cluster.
        is_sharp = self.ranks.count(rank) > sum(0.95 * rank <= other < rank for other in self.ranks)
        if is_limited and is_sharp and rank < 0.8 * reference.n_people and not self.repaired:
            finding = f"{name} has a rank of only {rank:,} in {size:,} variants, and no block has more"
            self._refuse_size(finding, f"about {rank + 1:,}")
        if self.repaired:
            share = self.negative / self.variants
            found = (
                f"The LD of {self.repaired:,} variants in {reference.name} is not positive semi-definite, as "
                f"when it is rounded or windowed. Its negative eigenvalues, {share:.1%} of the total, were "
                "dropped."
            )
            if share > _WARNED_REPAIR:
                remedy = "Use a reference with wider windows or more digits."
                ledger.warn(f"the pseudo-R² cannot be trusted. {found} {remedy}")
            else:
                ledger.notes.append(found)


def _is_limited_by_people(correlation: Floats, rank: int) -> bool:
    """A rank that LD limits falls when either end of the block is cut off. One that people limit stays."""
    kept = round(0.9 * len(correlation))
    return limits.MIN_PEOPLE / 2 < rank < 0.9 * kept and all(
        lapack.dpstrf(correlation[part, part].astype(float), tol=_NEGLIGIBLE)[2] > _FULL * rank
        for part in (slice(kept), slice(-kept, None))
    )
