"""The standard error of a pseudo-R², A²/B, where A = ⟨r_v, β̂⟩ and B = β̂ᵀΣβ̂.

Let Δ be half the difference between the fits of a ± pair of splits, D = ΔᵀΣΔ and k = f/(1 − f) for a training
share f. By Stein's lemma, the study's noise gives A a variance of (B − D + kD)/N, and the noise of each pair
adds 2kD/N. Each group of the panel adds its own sampling error: that of the noise to A, and the other to B.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...estimators.method import Grid
from .splitting import FITTING_SHARE, NOISE_SHARE


@dataclass(frozen=True, eq=False)
class Variability:
    """What the errors of any weighted sum of the candidates depend on. That of two stretches adds up.

    swings: ΔᵀΣΔ. degrees: Σ df_b², over the LD blocks. optimism: Σ df_b⟨r_v, β̂⟩_b. All three are products of
    two candidates, (candidates, candidates). sds: each score's √B in each stretch, (stretches, candidates).
    root_spreads: in the same shape, the square root of the standard error that one person would give B.
    """

    swings: Floats
    degrees: Floats
    optimism: Floats
    sds: Floats
    root_spreads: Floats

    @classmethod
    def of(
        cls, swings: Floats, degrees: Floats, inner: Floats, norm: Floats, spread: Floats
    ) -> "Variability":
        """One stretch's, from ΔᵀΣ^½, (candidates, pairs, width), and each block's df and ⟨r_v, β̂⟩."""
        flat = swings.reshape(len(swings), -1) / np.sqrt(max(swings.shape[1], 1))
        optimism = np.maximum(degrees, 0) @ np.maximum(inner, 0).T
        return cls(
            flat @ flat.T, degrees @ degrees.T, optimism, np.sqrt(np.maximum(norm, 0)), np.sqrt(spread)[None]
        )

    def __add__(self, other: "Variability") -> "Variability":
        sums = self.swings + other.swings, self.degrees + other.degrees, self.optimism + other.optimism
        sds, root_spreads = (
            np.vstack([self.sds, other.sds]),
            np.vstack([self.root_spreads, other.root_spreads]),
        )
        return Variability(*sums, sds, root_spreads)

    def relative_error(self, omega: Floats, a: float, b: float, n: float, people: int, grid: Grid) -> float:
        """The standard error of A²/B over itself, for the weights ω, a study of n and a panel of `people`."""
        k, pairs = grid.train_fraction / (1 - grid.train_fraction), max(grid.splits // 2, 1)
        of_a = (b + (k - 1 + 2 * k / pairs) * omega @ self.swings @ omega) / n
        of_a += 2 * omega @ self.degrees @ omega / (n**2 * NOISE_SHARE * people * pairs)
        held_out = (1 - FITTING_SHARE - NOISE_SHARE) * people
        of_b = ((self.root_spreads @ omega) ** 4).sum() / ((self.sds @ omega) ** 2).sum() ** 2 / held_out
        return float(np.sqrt(4 * of_a / a**2 + of_b))
