"""The parameters of one study."""

from dataclasses import dataclass, replace

from .. import checks
from .ar1 import BlockAR1
from .ld import LDMatrix

MAX_SIZE = 10_000_000
MAX_RHO = 0.999


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """One study, y = Xβ + ε for n people and p variants with var(y) = 1, and its reference panel.

    The defaults are those of the paper's Figure 1. Use `dataclasses.replace` to change a value.

    Parameters
    ----------
    h2 : float
        The heritability βᵀΣβ: the share of the trait's variance that the variants explain.
    kappa : float
        The share of variants that have an effect.
    n : int
        The people in the study.
    p : int
        The variants.
    n_w : int
        The people in the reference panel.
    rho : float
        The linkage disequilibrium (LD) between neighbours: Σ_ij = ρ^|i−j| inside a block.
    n_blocks : int
        The blocks of Σ. Variants in different blocks are uncorrelated.
    train_fraction : float
        The share of the n people that trains the score. The rest validate it.

    Examples
    --------
    >>> from selftrain_core import Scenario
    >>> s = Scenario(h2=0.5, n=10_000)
    >>> s.n_tr, s.n_v
    (8000, 2000)
    """

    h2: float = 0.8
    kappa: float = 0.1
    n: int = 5000
    p: int = 5000
    n_w: int = 1000
    rho: float = 0.9
    n_blocks: int = 20
    train_fraction: float = 0.8

    def __post_init__(self) -> None:
        checked = {
            "h2": checks.real("h2", self.h2, 1e-6, 1),
            "kappa": checks.real("kappa", self.kappa, 1e-12, 1),
            "n": checks.whole("n", self.n, 2, MAX_SIZE),
            "p": checks.whole("p", self.p, 1, MAX_SIZE),
            "n_w": checks.whole("n_w", self.n_w, 1, MAX_SIZE),
            "rho": checks.real("rho", self.rho, 0, MAX_RHO),
            "n_blocks": checks.whole("n_blocks", self.n_blocks, 1, MAX_SIZE),
            "train_fraction": checks.real("train_fraction", self.train_fraction, 0, 1),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.n_blocks > self.p:
            raise ValueError(
                f"n_blocks = {self.n_blocks:,} is more than p = {self.p:,}, and a block needs a variant. "
                "Use fewer blocks or more variants."
            )
        if not 0 < self.n_tr < self.n:
            raise ValueError(
                f"train_fraction = {self.train_fraction:g} of n = {self.n:,} people leaves {self.n_tr} to "
                f"train and {self.n_v} to validate, and each needs at least one. "
                "Move train_fraction towards 0.5 or raise n."
            )

    @property
    def n_tr(self) -> int:
        """People who train."""
        return round(self.train_fraction * self.n)

    @property
    def n_v(self) -> int:
        """People who validate."""
        return self.n - self.n_tr

    @property
    def ld(self) -> LDMatrix:
        """The covariance Σ of the variants in the study's population."""
        return BlockAR1(self.p, self.rho, self.n_blocks)

    @property
    def panel_ld(self) -> LDMatrix:
        """Their covariance in the population of the reference panel, which is the study's own."""
        return self.ld

    def scaled(self, p: int) -> "Scenario":
        """A scale model: the same study with `p` variants.

        The limits depend only on p/n, p/n_w and the spectrum of Σ. So n, n_w and the number of blocks change
        by the same factor as p, to the nearest whole number, which keeps the block size where it fits. A
        smaller study lands on the same curves with more scatter, and its validation R² lies further above
        the true one, by about 1/n_v. Aim to keep 50 people in the panel and 20 in validation.

        Parameters
        ----------
        p : int
            The scale model's number of variants.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> from selftrain_core import Scenario
        >>> small = Scenario(p=1_000_000, n=500_000, n_w=20_000, n_blocks=2000).scaled(p=5000)
        >>> small.n, small.n_w, small.n_blocks
        (2500, 100, 10)
        """
        factor = checks.whole("p", p, 1, MAX_SIZE) / self.p
        n, n_w = round(self.n * factor), round(self.n_w * factor)
        if n_w < 1 or not 0 < round(self.train_fraction * n) < n or max(n, n_w) > MAX_SIZE:
            raise ValueError(
                f"p = {p:,} scales this study to n = {n:,} and n_w = {n_w:,}. Training, validation and the "
                f"panel each need from 1 to {MAX_SIZE:,} people. Choose a p nearer to {self.p:,}."
            )
        return replace(self, p=p, n=n, n_w=n_w, n_blocks=max(round(self.n_blocks * factor), 1))


def shared_ld(scenario: Scenario) -> LDMatrix:
    """Return Σ for a formula which assumes that the study and its panel come from one population."""
    if (ld := scenario.ld) != scenario.panel_ld:
        raise ValueError(
            "The panel's LD differs from the study's, and this result is derived only for a panel from the "
            "study's own population. Use simulate()."
        )
    return ld
