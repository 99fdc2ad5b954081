"""The parameters of one study."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import cast

from numpy.typing import ArrayLike

from .. import checks
from .ar1 import BlockAR1
from .dense_blocks import DenseBlocks, checked_blocks
from .ld import LDMatrix

MAX_SIZE = 10_000_000
MAX_RHO = 0.999

_ar1 = lru_cache(maxsize=64)(BlockAR1)  # a page asks for a scenario's Σ a hundred times at each move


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
        The linkage disequilibrium (LD) between neighbours: Σ_ij = ρ^|i−j| inside a block. It is None in a
        scenario from `from_ld`.
    n_blocks : int
        The blocks of Σ. Variants in different blocks are uncorrelated.
    train_fraction : float
        The share of the n people that trains the score. The rest validate it.
    rho_w : float, optional
        The LD of the panel's population, Σ_w, in the same blocks. None means the study's. The analyst has no
        other LD, so the fit, the pseudo-split's noise and its norm all use Σ_w. A function whose formula does
        not cover that refuses the scenario.
    given_ld : optional
        The correlation matrices of a scenario from `from_ld`, which sets it.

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
    rho: float | None = 0.9
    n_blocks: int = 20
    train_fraction: float = 0.8
    rho_w: float | None = None
    given_ld: DenseBlocks | None = None

    def __post_init__(self) -> None:
        checked = {
            "h2": checks.real("h2", self.h2, 1e-6, 1),
            "kappa": checks.real("kappa", self.kappa, 1e-12, 1),
            "n": checks.whole("n", self.n, 2, MAX_SIZE),
            "p": checks.whole("p", self.p, 1, MAX_SIZE),
            "n_w": checks.whole("n_w", self.n_w, 1, MAX_SIZE),
            "n_blocks": checks.whole("n_blocks", self.n_blocks, 1, MAX_SIZE),
            "train_fraction": checks.real("train_fraction", self.train_fraction, 0, 1),
        }
        if self.given_ld is not None:
            self._check_against(self.given_ld)
        else:
            checked["rho"] = checks.real("rho", self.rho, 0, MAX_RHO)
            if self.rho_w is not None:
                checked["rho_w"] = checks.real("rho_w", self.rho_w, 0, MAX_RHO)
        vars(self).update(checked)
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

    def _check_against(self, ld: object) -> None:
        if not isinstance(ld, DenseBlocks):
            raise TypeError(f"given_ld = {checks.shown(ld)} cannot be set by hand. Use Scenario.from_ld.")
        if self.rho_w is not None:
            raise ValueError(
                f"rho_w = {checks.shown(self.rho_w)} describes AR(1) blocks, and this scenario's LD is "
                "given as matrices. Leave rho_w out, or describe the study's LD by rho too."
            )
        for name, own in {"rho": None, "p": ld.p, "n_blocks": len(ld.edges) - 1}.items():
            if getattr(self, name) != own:
                raise ValueError(
                    f"{name} = {checks.shown(getattr(self, name))} contradicts this scenario's correlation "
                    f"matrices, for which it is {own}. Pass other matrices to Scenario.from_ld instead."
                )

    def __repr__(self) -> str:
        given = (f"{name}={value!r}" for name, value in vars(self).items() if value is not None)
        return f"{type(self).__name__}({', '.join(given)})"

    @classmethod
    def from_ld(
        cls,
        blocks: Sequence[ArrayLike],
        *,
        h2: float = 0.8,
        kappa: float = 0.1,
        n: int = 5000,
        n_w: int = 1000,
        train_fraction: float = 0.8,
    ) -> "Scenario":
        """A study whose Σ is your own list of correlation matrices, for theory and simulation alike.

        Its `rho` is None, and its `p` and `n_blocks` follow from the matrices. `dataclasses.replace` keeps
        them, and two scenarios are equal if their contents are. It has no scale model and takes no `rho_w`.

        Parameters
        ----------
        blocks : list of array_like
            One correlation matrix for each LD block. They may be singular. Each must be square, finite,
            symmetric, of unit diagonal and positive semi-definite, to within 1e-6 in each entry. There may be
            up to 10,000 blocks of up to 5,000 variants, with up to 50 million entries in all.
        h2, kappa, n, n_w, train_fraction
            As in `Scenario`.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> import numpy as np
        >>> from selftrain_core import Scenario
        >>> s = Scenario.from_ld([np.eye(3), [[1, 0.5], [0.5, 1]]], h2=0.5, kappa=1, n=100, n_w=50)
        >>> s.p, s.n_blocks, s.rho
        (5, 2, None)
        """
        # The other arguments are checked first, because checking the matrices takes their eigenvalues.
        study = cls(h2=h2, kappa=kappa, n=n, n_w=n_w, train_fraction=train_fraction)
        ld = checked_blocks(blocks)
        return replace(study, p=ld.p, rho=None, n_blocks=len(ld.edges) - 1, given_ld=ld)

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
        return self.given_ld or _ar1(self.p, cast(float, self.rho), self.n_blocks)

    @property
    def panel_ld(self) -> LDMatrix:
        """Their covariance in the population of the reference panel."""
        return self.ld if self.rho_w is None else BlockAR1(self.p, self.rho_w, self.n_blocks)

    def scaled(self, p: int, *, blockwise: bool = False) -> "Scenario":
        """A scale model: the same study with `p` variants.

        The limits depend only on p/n, p/n_w and the spectrum of Σ. So n, n_w and the number of blocks change
        by the same factor as p, to the nearest whole number, which keeps the block size where it fits. A
        smaller study lands on the same curves with more scatter, and its validation R² lies further above
        the true one, by about 1/n_v. Aim to keep 50 people in the panel and 20 in validation.

        Parameters
        ----------
        p : int
            The scale model's number of variants.
        blockwise : bool
            Whether it is for methods that fit each block alone: `BlockRidge`, `Lassosum2` and `LDpred2`.
            Their accuracy depends on the panel's own size. So this model drops whole blocks, to come as near
            to `p` as it can, divides n alike, and keeps n_w and the block size. A sparse trait also needs
            some tens of causal variants in it.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> from selftrain_core import Scenario
        >>> small = Scenario(p=1_000_000, n=500_000, n_w=20_000, n_blocks=2000).scaled(p=5000)
        >>> small.n, small.n_w, small.n_blocks
        (2500, 100, 10)
        >>> small = Scenario(p=1_000_000, n=500_000, n_w=503, n_blocks=2000).scaled(p=5200, blockwise=True)
        >>> small.p, small.n, small.n_w, small.n_blocks
        (5000, 2500, 503, 10)
        """
        factor = checks.whole("p", p, 1, MAX_SIZE) / self.p
        if self.given_ld is not None:
            raise ValueError(
                f"scaled(p={p:,}) cannot resize LD that is given as matrices. Pass a share of the blocks to "
                "Scenario.from_ld, with the same share of n."
            )
        n_blocks = max(round(self.n_blocks * factor), 1)
        if checks.flag("blockwise", blockwise):
            factor = n_blocks / self.n_blocks
        n, n_w = round(self.n * factor), self.n_w if blockwise else round(self.n_w * factor)
        if n_w < 1 or not 0 < round(self.train_fraction * n) < n or max(n, n_w) > MAX_SIZE:
            raise ValueError(
                f"p = {p:,} scales this study to n = {n:,} and n_w = {n_w:,}. Training, validation and the "
                f"panel each need from 1 to {MAX_SIZE:,} people. Choose a p nearer to {self.p:,}."
            )
        return replace(self, p=round(self.p * factor), n=n, n_w=n_w, n_blocks=n_blocks)


def shared_ld(scenario: Scenario) -> LDMatrix:
    """Return Σ for a formula which assumes that the study and its panel come from one population."""
    if (ld := scenario.ld) != scenario.panel_ld:
        raise ValueError(
            f"rho_w = {scenario.rho_w} gives the panel other LD than the study's, and this result is derived "
            "only for a panel from the study's own population. Leave rho_w out, or use ridge_theory, "
            "cancellation_theory or simulate, which cover it."
        )
    return ld
