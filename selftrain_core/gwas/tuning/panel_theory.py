"""Theorem 1 for real LD: the spectrum of a panel's block correlations stands in for that of Σ."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Floats
from ...model.resolvent import solve_resolvent
from ...model.scenario import MAX_SIZE
from ...model.spectrum import ZERO_EIGENVALUE, Spectrum, compressed
from ...progress import Steps, finished, part, working
from ...theory.master import TrainingSet
from ...theory.ridge import ridge_r2
from .. import limits
from ..errors import InputError
from ..io.ld_references import LDReference, open_panel
from ..io.reference import MAX_MISSING, is_rare
from ..io.source import PathLike
from ..qc.blocks import ld_blocks
from ..qc.ledger import Ledger
from ..qc.population import in_genome_order
from ..qc.sites import Sites
from ..qc.thinning import thinned

THETAS = np.geomspace(1e-2, 1e4, 121)
_TRAIN_FRACTION = 0.8


@dataclass(frozen=True, eq=False)
class PanelTheory:
    """Theorem 1 at each θ: on the panel's spectrum, on that of half its people, and without LD."""

    thetas: Floats
    r2: Floats
    r2_half_panel: Floats
    r2_no_ld: Floats
    limits: tuple[str, ...]

    @property
    def best(self) -> int:
        return int(np.argmax(self.r2))

    def to_frame(self) -> pd.DataFrame:
        curves = {"r2": self.r2, "r2_half_panel": self.r2_half_panel, "r2_no_ld": self.r2_no_ld}
        return pd.DataFrame({"theta": self.thetas} | curves)


@dataclass(frozen=True, eq=False)
class PanelSpectrum:
    """The eigenvalues of a panel's LD blocks, from all its people and from half. It holds no genotypes."""

    name: str
    p: int
    people: int
    blocks: int
    whole: Spectrum
    half: Spectrum

    def theory(self, *, h2: float, n: int, n_w: int, thetas: ArrayLike = THETAS) -> PanelTheory:
        """Ridge trained on 80% of n people, with a panel of n_w, when these p variants explain h²."""
        n_tr = round(_TRAIN_FRACTION * checks.whole("n", n, 3, MAX_SIZE))
        study = TrainingSet(checks.real("h2", h2, 1e-6, 1), self.p, n_tr)
        n_w, grid = checks.whole("n_w", n_w, 1, MAX_SIZE), checks.penalties(thetas)
        r2, r2_half_panel, r2_no_ld = (
            ridge_r2(study, solve_resolvent(spectrum, n_w, grid))
            for spectrum in (self.whole, self.half, Spectrum.of_identity(self.p))
        )
        caveats = (
            f"The spectrum is estimated from {self.people:,} people. Sampling spreads the eigenvalues, "
            "which looks like stronger LD: with half as many people the peak moves by "
            f"{r2_half_panel.max() / r2.max() - 1:+.1%}, and its own error is about as large and in the same "
            "direction.",
            f"LD between the {self.blocks:,} blocks is taken to be zero.",
            f"h² is what the panel's {self.p:,} common variants explain, with effects of equal variance on "
            "the standardised scale. For one chromosome that is a small part of the trait's heritability.",
            "The theorem is for ridge on the whole panel's covariance. Tuning on real files fits block by "
            "block, which removes noise between blocks and usually does better.",
        )
        return PanelTheory(grid, r2, r2_half_panel, r2_no_ld, caveats)


def spectrum_steps(
    panel: PathLike, name: str | None = None, panel_people: int | None = None
) -> Steps[PanelSpectrum]:
    """Estimate the block spectrum of a panel's common autosomal variants."""
    reference = yield from part(open_panel(panel, name, people=panel_people), 0, 0.05)
    sites = Sites(reference.variants, reference.name)
    site, variant = sites.members(np.arange(len(sites)))
    rows = in_genome_order(pd.DataFrame({"site": site, "variant": variant}), reference)
    summary = yield from part(reference.summarise(rows["variant"].to_numpy()), 0.05, 0.1)
    rows = rows[~is_rare(summary) & (summary["missing"] <= MAX_MISSING)]
    if not limits.MIN_VARIANTS <= len(rows) <= MAX_SIZE:
        raise InputError(
            f"{reference.name} has {len(rows):,} common, well-called variants on chromosomes 1 to 22. "
            f"Give a panel with {limits.MIN_VARIANTS} to {MAX_SIZE:,}."
        )
    if isinstance(reference, LDReference):
        reference = yield from part(thinned(reference, rows["variant"].to_numpy(), 0, Ledger("")), 0.1, 0.1)
    people = len(reference.people)
    some = np.random.default_rng(0).permutation(people)[: people // 2]
    whole, half = [], []
    for block in ld_blocks(reference, rows):
        whole.append(_eigenvalues(block.genotypes))
        half.append(_eigenvalues(block.genotypes[some]))
        yield working(
            f"Decomposing the LD blocks of {reference.name}", 0.1 + 0.9 * block.where.stop / len(rows)
        )
    yield finished(
        PanelSpectrum(reference.name, len(rows), people, len(whole), _quadrature(whole), _quadrature(half))
    )


def _eigenvalues(genotypes: Floats) -> Floats:
    """The non-zero eigenvalues of the correlation matrix. Zeros add nothing to any trace in the theorem."""
    x = genotypes - genotypes.mean(axis=0, dtype=float)
    length = np.linalg.norm(x, axis=0)
    varies = length > 1e-4
    x = x[:, varies] / length[varies]
    values = np.linalg.eigvalsh(x @ x.T if x.shape[1] > len(x) else x.T @ x)
    return np.concatenate([values[values > ZERO_EIGENVALUE], np.ones((~varies).sum())])


def _quadrature(parts: list[Floats]) -> Spectrum:
    values = np.concatenate(parts)
    return compressed(values, np.ones(len(values)))
