"""Genotypes from msprime for the accuracy benchmark: three populations, and no person in two roles.

The study's population is European-like. A second one split from it 80 generations ago (F_ST 0.004), and an
African-like one 2,000 generations ago. Most recombination happens in hotspots. One chromosome has 2.5 Mb of
long-range LD.
"""

from dataclasses import dataclass
from pathlib import Path

import msprime
import numpy as np

from selftrain_core.arrays import Bools, Ints

LENGTH = 4_000_000  # base pairs in a chromosome
VARIANTS = 1500  # common variants in a chromosome
TYPED = 0.8  # the share of them that the GWAS and the panels have; the others can still be causal
LONG_RANGE = (750_000, 3_250_000)
LONG_RANGE_CHROMOSOME = 6

# Each group's population and number of people.
PEOPLE = {
    "study": ("european", 20_000),
    "panel": ("european", 2000),
    "test": ("european", 4000),
    "drifted panel": ("drifted", 2000),
    "african study": ("african", 4000),
    "african panel": ("african", 500),
    "african test": ("african", 3000),
}


@dataclass(frozen=True, eq=False)
class Genome:
    """Each group's allele counts, (variants, people), with each variant's place and whether it is typed."""

    counts: dict[str, np.ndarray]
    chromosome: Ints
    position: Ints
    typed: Bools


def simulate_genome(
    seed: int, chromosomes: list[int], people: dict[str, tuple[str, int]] = PEOPLE, cache: Path | None = None
) -> Genome:
    """Simulate these chromosomes, or read them from `cache`, a folder that serves one choice of `people`."""
    parts = []
    for number in chromosomes:
        path = cache and cache / f"seed{seed}_chr{number}.npz"
        if path and path.exists():
            with np.load(path) as stored:
                parts.append(dict(stored))
        else:
            parts.append(_chromosome(seed, number, people))
            if path:
                path.parent.mkdir(parents=True, exist_ok=True)
                np.savez(path.with_suffix(".partial.npz"), allow_pickle=False, **parts[-1])
                path.with_suffix(".partial.npz").replace(path)
    joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return Genome({g: joined[g] for g in people}, joined["chromosome"], joined["position"], joined["typed"])


def _demography(people: dict[str, tuple[str, int]]) -> msprime.Demography:
    """A population such as "split_200" left the European-like one 200 generations ago."""
    model = msprime.Demography()
    model.add_population(name="african", initial_size=15_000, initially_active=True)
    model.add_population(name="european", initial_size=10_000, initially_active=True)
    model.add_population(name="drifted", initial_size=10_000)
    model.add_population_split(time=80, derived=["drifted"], ancestral="european")
    model.add_population_parameters_change(time=1000, population="european", initial_size=3000)
    model.add_population_split(time=2000, derived=["european"], ancestral="african")
    for name in (name for name, _ in people.values() if name.startswith("split_")):
        model.add_population(name=name, initial_size=10_000)
        model.add_population_split(time=int(name[6:]), derived=[name], ancestral="european")
    model.sort_events()
    return model


def _recombination_map(rng: np.random.Generator, long_range: bool) -> msprime.RateMap:
    """About 1 cM/Mb, four fifths of it in 2 kb hotspots that lie 60 kb apart on average."""
    edges = np.arange(0, LENGTH + 1, 2000)
    hot = rng.random(len(edges) - 1) < 1 / 30
    rate = 2e-9 + hot * rng.exponential(30 * 8e-9, len(hot))
    if long_range:
        rate[(edges[:-1] >= LONG_RANGE[0]) & (edges[:-1] < LONG_RANGE[1])] = 2e-11
    changes = np.flatnonzero(np.diff(rate, prepend=-1))
    return msprime.RateMap(position=[*edges[changes], LENGTH], rate=rate[changes])


def _chromosome(seed: int, number: int, people: dict[str, tuple[str, int]]) -> dict[str, np.ndarray]:
    rng = np.random.default_rng([seed, number])
    ancestry_seed, mutation_seed = rng.integers(1, 2**31, size=2).tolist()
    trees = msprime.sim_ancestry(
        [msprime.SampleSet(size, population) for population, size in people.values()],
        demography=_demography(people),
        recombination_rate=_recombination_map(rng, number == LONG_RANGE_CHROMOSOME),
        random_seed=ancestry_seed,
    )
    trees = msprime.sim_mutations(
        trees, rate=8e-9, model=msprime.BinaryMutationModel(), random_seed=mutation_seed
    )
    # As on a genotyping array, the variants are chosen for being common in Europeans.
    europeans = trees.samples(population=_demography(people)["european"].id)
    frequency = np.zeros(trees.num_sites)
    for tree in trees.trees(tracked_samples=europeans):
        for site in tree.sites():
            if len(site.mutations) == 1:
                frequency[site.id] = tree.num_tracked_samples(site.mutations[0].node) / len(europeans)
    kept = np.sort(rng.choice(np.flatnonzero(np.abs(frequency - 0.5) < 0.48), VARIANTS, replace=False))
    trees = trees.delete_sites(np.setdiff1d(np.arange(trees.num_sites), kept))
    counts = np.empty((VARIANTS, trees.num_individuals), np.int8)
    for row, variant in zip(counts, trees.variants(copy=False), strict=True):
        row[:] = variant.genotypes[::2] + variant.genotypes[1::2]
    groups = np.split(counts, np.cumsum([size for _, size in people.values()])[:-1], axis=1)
    return dict(zip(people, groups, strict=True)) | {
        "chromosome": np.full(VARIANTS, number),
        "position": trees.sites_position.astype(int) + 1,
        "typed": rng.permutation(VARIANTS) < TYPED * VARIANTS,
    }
