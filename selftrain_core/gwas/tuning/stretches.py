"""Cut the genome into stretches of a few LD blocks, which can be fitted independently of each other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...model.block_ld import ShrunkPanel
from ..io.reference import standardised
from ..qc.blocks import edges_within
from ..qc.population import Population
from .mismatch import Mismatch

_SHORTEST = 1500  # variants, unless the chromosome is shorter
_LONGEST = 4000  # past this many variants a stretch ends, even between two blocks that are in LD


@dataclass(frozen=True, eq=False)
class Statistics:
    """The statistics of one population, or of their pool, in a stretch.

    edges: those of the LD blocks.
    places, scale: each variant's place among the target's `width` variants in this stretch, and the factor
    that turns a standardised weight here into one there.
    """

    r: Floats
    n: Floats
    edges: Ints
    places: Ints
    scale: Floats
    width: int
    mismatch: Mismatch

    def panel(self, genotypes: Floats) -> ShrunkPanel:
        """These standardised genotypes as a panel to fit on."""
        return ShrunkPanel(genotypes, self.edges, self.mismatch.shrinkage)

    def on_target(self, beta: Floats) -> Floats:
        """Weights for this population's variants, (..., variants), as weights for the target's."""
        moved = np.zeros((*beta.shape[:-1], self.width))
        shared = self.scale != 0
        moved[..., self.places[shared]] = beta[..., shared] * self.scale[shared]
        return moved


@dataclass(frozen=True, eq=False)
class Stretch(Statistics):
    """One population's data in a stretch: all that a worker needs, so that it reads no file.

    counts: the panel's allele counts, (people, variants). share: the population's share of the total N.
    seed: of all the stretch's random numbers, so that no result depends on who fits it, or when.
    """

    counts: np.ndarray
    share: float
    seed: tuple[int, ...]

    def genotypes(self, people: Ints | slice, rng: np.random.Generator) -> Floats:
        """These people's standardised genotypes. A variant that is constant gets variance 1 and no LD."""
        genotypes = standardised(self.counts[people])
        constant = np.flatnonzero(~genotypes.any(axis=0))
        noise = rng.standard_normal((len(genotypes), len(constant)))
        genotypes[:, constant] = (noise - noise.mean(axis=0)) / noise.std(axis=0)
        return genotypes


def shares_of_people(populations: Sequence[Population]) -> list[float]:
    """Each study's share of the total sample size."""
    sizes = [float(population.variants["n"].median()) for population in populations]
    return [size / sum(sizes) for size in sizes]


def stretch_edges(variants: pd.DataFrame) -> list[int]:
    """Where each stretch starts, and where the last ends. None spans two chromosomes or cuts a block."""
    chromosomes, regions, blocks = (
        edges_within(variants[c].to_numpy()) for c in ("chromosome", "region", "block")
    )
    unlinked, edges = set(regions.tolist()), [0]
    for first, last in pairwise(chromosomes.tolist()):
        for cut in blocks[(blocks > first) & (blocks < last - _SHORTEST // 2)].tolist():
            if cut - edges[-1] >= (_SHORTEST if cut in unlinked else _LONGEST):
                edges.append(cut)
        edges.append(last)
    return edges


def read_stretches(
    populations: Sequence[Population],
    mismatches: Sequence[Mismatch],
    edges: Sequence[int],
    key: tuple[int, int],
) -> Iterator[list[Stretch]]:
    """Every population's data in each stretch, the target's first. Genotypes are read as they are needed."""
    columns = [
        {
            name: population.variants[name].to_numpy()
            for name in ("variant", "r", "n", "block", "place", "scale")
        }
        for population in populations
    ]
    shares = shares_of_people(populations)
    for number, (start, stop) in enumerate(pairwise(edges)):
        stretches = []
        for k, (population, column) in enumerate(zip(populations, columns, strict=True)):
            own = slice(*np.searchsorted(column["place"], [start, stop]))
            stretches.append(
                Stretch(
                    r=column["r"][own],
                    n=column["n"][own],
                    counts=population.reference.counts(column["variant"][own]),
                    edges=edges_within(column["block"][own]),
                    places=column["place"][own] - start,
                    scale=column["scale"][own],
                    width=stop - start,
                    mismatch=mismatches[k],
                    share=shares[k],
                    seed=(*key, k, number),  # so a row that is dropped changes no other stretch's draws
                )
            )
        yield stretches
