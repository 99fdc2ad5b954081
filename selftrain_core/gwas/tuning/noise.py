"""Tell the noise in z-scores from their signal, to find inflated statistics and studies that share people.

Noise is as strong in every direction of the LD, relative to that direction's variance, while signal lies
mostly where the variance is large. So the directions of low variance show the noise, and a little signal.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...progress import Steps, working
from ..qc.ledger import Ledger
from ..qc.population import Population
from .directions import sampled_windows

_QUIET_EIGENVALUES = (0.03, 1.0)  # below these, a mismatch with the panel outweighs the noise
_FEWEST_DIRECTIONS, _FEWEST_WINDOWS = 50, 10
_LOUDEST = 0.2  # the share of the windows that is left out, for having the most signal
_LEAK = 0.75  # the most signal in the quiet directions, as a share of what the mean χ² has beyond them
_SPREADS = 1.5  # and in standard deviations of their χ² between the windows
_MOST_SIGNAL = 1.5  # a mean χ² above this multiple of the noise hides its level
_WARNED_EXCESS = 0.2  # beyond all that; with little LD, causal variants that the panel lacks give 0.15
_NOTED_EXCESS = 0.1  # of a variance of z, beyond two standard errors


@dataclass(frozen=True, eq=False)
class Projection:
    """Some studies' z-scores along one window's directions.

    z: vᵀz, (studies, directions). noise: its variance without signal, in the same shape.
    """

    z: Floats
    noise: Floats
    eigenvalues: Floats

    @property
    def loudness(self) -> float:
        """The mean χ², as far as it comes from the directions that are not quiet."""
        return float((self.z[:, self.eigenvalues >= _QUIET_EIGENVALUES[1]] ** 2).sum() / self.z.size)


def _quiet_parts(windows: Sequence[Projection]) -> tuple[list[Floats], float]:
    """Each window's z along its quiet directions, (studies, directions), scaled so that noise has variance 1.

    The mean χ² of the same windows comes second. There are none if they have too few such directions.
    """
    kept = sorted(windows, key=lambda one: one.loudness)[: len(windows) - int(_LOUDEST * len(windows))]
    parts: list[Floats] = []
    for one in kept:
        quiet = (one.eigenvalues > _QUIET_EIGENVALUES[0]) & (one.eigenvalues < _QUIET_EIGENVALUES[1])
        if quiet.any():
            parts.append(one.z[:, quiet] / np.sqrt(one.noise[:, quiet]))
    if sum(part.shape[1] for part in parts) < _FEWEST_DIRECTIONS:
        return [], np.nan
    return parts, float(np.mean([one.z**2 for one in kept]))


def _mean_and_error(values: Floats) -> tuple[float, float]:
    return float(values.mean()), float(values.std() / np.sqrt(len(values)))


def check_inflation(windows: Sequence[Projection], ledger: Ledger) -> None:
    """Warn if one study's noise is too strong, and leave a note if signal could explain that.

    Polygenic signal shows itself by a higher mean χ², and sparse signal by differing between the windows.
    """
    parts, mean_chi2 = _quiet_parts(windows)
    if not parts:
        return
    level, error = _mean_and_error(np.hstack(parts)[0] ** 2)
    sizes, levels = np.array([(part.size, np.mean(part**2)) for part in parts]).T
    between_windows = np.average((levels - level) ** 2 - 2 * level**2 / sizes, weights=sizes)
    signal = max(_LEAK * (mean_chi2 - level), _SPREADS * np.sqrt(max(between_windows, 0)))
    found = f"χ² averages {level:.2f} where the LD leaves little room for signal, and noise alone gives 1"
    can_tell = len(parts) >= _FEWEST_WINDOWS and mean_chi2 < _MOST_SIGNAL * level
    if can_tell and level - 2 * error - signal > 1 + _WARNED_EXCESS:
        ledger.warn(
            f"its statistics seem inflated: {found}. Inflation looks like signal, so the estimated R² is too "
            "high. If the panel is sound, correct the GWAS for ancestry and relatives, or multiply its "
            "standard errors by the square root of its LD score regression intercept."
        )
    elif level - 2 * error > 1 + _NOTED_EXCESS:
        ledger.notes.append(
            f"{found}. Strong signal can do that, and so can inflated statistics, which raise the pseudo-R²."
        )


def check_overlap(first: Population, second: Population, seed: int) -> Steps[None]:
    """Warn if the noise of two studies is correlated. Both must be matched to the target.

    Take the weighted difference of the two that varies least. Shared signal cancels in it, and other signal
    or a mismatch with the panel can only add to it. So its variance is at least 1 for separate studies, and
    about 1 − ρ if their noise has a correlation of ρ.
    """
    ours, theirs = (one.variants[one.variants["scale"] != 0] for one in (first, second))
    both = ours.merge(theirs, on="place")
    n = both[["n_x", "n_y"]].to_numpy().T
    z = both[["r_x", "r_y"]].to_numpy().T * np.sqrt(n)
    signs = np.sign(both["scale_x"] * both["scale_y"]).to_numpy()
    z[1] *= signs
    of_first = sampled_windows(first.reference, both["variant_x"].to_numpy(), seed)
    of_second = sampled_windows(second.reference, both["variant_y"].to_numpy(), seed)
    windows, doing = [], f"Comparing {second.ledger.name} with {first.ledger.name}"
    yield working(doing, 0)
    for number, (window, other) in enumerate(zip(of_first, of_second, strict=True)):
        # Along the first panel's directions, the second study's noise has the variance of its own panel.
        own, where = replace(window, held_out=other.held_out * signs[window.where]), window.where
        noise = np.array([window.noise(n[0, where]), own.noise(n[1, where])])
        windows.append(Projection(z[:, where] @ window.vectors, noise, window.eigenvalues))
        if number % 50 == 49:
            yield working(doing, window.share)
    if parts := _quiet_parts(windows)[0]:
        quiet = np.hstack(parts)
        least, error = _mean_and_error((np.linalg.eigh(quiet @ quiet.T)[1][:, 0] @ quiet) ** 2)
        # Genomic control lowers that variance too, but it gives the two studies no covariance.
        if least + 2 * error < 1 - _NOTED_EXCESS and np.mean(quiet[0] * quiet[1]) > (1 - least) / 2:
            second.ledger.warn(
                f"it seems to share people with {first.ledger.name}: their noise has a correlation of about "
                f"{1 - least:.2f}, where separate studies give 0. Shared noise looks like signal, so the "
                "estimated R² is too high and the score may be worse. Use studies of different people, such "
                "as a meta-analysis that leaves the other study out."
            )
