"""A generated study with a known truth.

In each LD block, a person's two haplotypes are drawn from a fixed pool. So the population's Σ is known
exactly, and with it the true R² of any weights.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtr

from ...arrays import Floats
from ..errors import InputError, quoted
from ..io.source import PathLike, Source

_POOL = 400  # haplotypes
_BLOCK = 100  # variants
_ALLELE_PAIRS = np.array([list(pair) for pair in ("AG", "GA", "CT", "TC", "AC", "TG") * 3 + ("AT", "CG")])


@dataclass(frozen=True, eq=False)
class Example:
    """The files of a generated study, and its truth.

    Attributes
    ----------
    sources
        The files of each population, the target's first.
    variants
        Each variant's id, a1, a2 and true effect per copy of a1.
    h2
        The heritability in the target population.
    """

    sources: tuple[Source, ...]
    variants: pd.DataFrame
    h2: float
    _root: Floats  # (blocks, pool, variants of a block): Σ of the target's allele counts is rootᵀroot
    _frequency: Floats  # of a1, in the target

    def write_independent_gwas(self, path: PathLike, *, n: int, seed: int) -> Path:
        """Write another GWAS of the same trait, in n other people of the target population."""
        rng, effect = np.random.default_rng([seed, 1]), self.variants["effect"].to_numpy()
        _write_gwas(Path(path), _draw_gwas(self.variants, self._root, self._frequency, effect, n, rng))
        return Path(path)

    def true_r2(self, weights: pd.DataFrame) -> float:
        """Return a scoring table's R² in the target population, negative if the score runs backwards."""
        known = self.variants.set_index("id")
        at = known.index.get_indexer(pd.Index(weights["rsID"]))
        allele = weights["effect_allele"].to_numpy()
        sign = (allele == known["a1"].to_numpy()[at]).astype(int) - (allele == known["a2"].to_numpy()[at])
        if (unknown := (at < 0) | (sign == 0)).any():
            name = quoted(str(weights["rsID"].to_numpy()[unknown][0]))
            raise InputError(f"{name} with its allele is not in the example. Pass weights tuned on it.")
        w = np.bincount(at, sign * weights["effect_weight"].to_numpy(), len(known)).astype(float)
        score, truth = _root_times(self._root, w), _root_times(self._root, known["effect"].to_numpy())
        inner, norm = float((score * truth).sum()), float((score**2).sum())
        return inner * abs(inner) / norm if norm else 0.0


def write_example(
    folder: PathLike,
    *,
    seed: int = 0,
    sizes: tuple[int, ...] = (20_000,),
    blocks: int = 40,
    people: int = 600,
    h2: float = 0.3,
    causal: float = 0.02,
) -> Example:
    """Write a fastGWA file and a panel for each GWAS size, with `blocks` × 100 variants on two chromosomes.

    The populations share their effects, and differ in LD and in allele frequencies.
    """
    from bed_reader import to_bed

    folder, p, rng = Path(folder), blocks * _BLOCK, np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    a1, a2 = _ALLELE_PAIRS[rng.integers(len(_ALLELE_PAIRS), size=p)].T
    place = {
        "chromosome": 1 + (np.arange(p) // _BLOCK >= blocks / 2),
        "position": 10**6 + 2000 * np.arange(p),
    }
    variants = pd.DataFrame({"id": [f"snp{j + 1}" for j in range(p)], **place, "a1": a1, "a2": a2})
    cutoff = lfilter([0.3], [1, -0.9], rng.standard_normal((blocks, 1, _BLOCK))).clip(-1.4, 1.4)
    mirrored = rng.random(cutoff.shape) < 0.5
    effect = rng.standard_normal(p) * (rng.permutation(p) < max(causal * p, 1))
    sources, roots, frequencies = [], [], []
    for k, n in enumerate(sizes):
        rho = 0.97 - 0.02 * (k > 0)
        latent = lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.standard_normal((blocks, _POOL, 3 * _BLOCK)))
        shift = 0.3 * (k > 0) * rng.standard_normal((blocks, 1, 1))
        pool = ((latent[:, :, -_BLOCK:] > cutoff + shift) ^ mirrored).astype(np.int8)
        roots.append((pool - pool.mean(axis=1, keepdims=True)) * np.sqrt(2 / _POOL))
        if k == 0:
            effect *= np.sqrt(h2) / np.linalg.norm(_root_times(roots[0], effect))
        drawn = rng.integers(_POOL, size=(2, people, blocks))
        genotypes = pool[np.arange(blocks), drawn].sum(axis=0, dtype=np.int8).reshape(people, p)
        suffix = str(k + 1) if k else ""
        panel, sumstats = folder / f"example_panel{suffix}", folder / f"example{suffix}.fastGWA"
        properties = {"sid": variants["id"], "chromosome": place["chromosome"].astype(str)}
        properties |= {"bp_position": place["position"], "allele_1": a1, "allele_2": a2}
        to_bed(panel.with_suffix(".bed"), genotypes, properties=properties, num_threads=1)
        frequencies.append(pool.mean(axis=1).ravel())
        _write_gwas(sumstats, _draw_gwas(variants, roots[k], frequencies[k], effect, n, rng))
        sources.append(Source(sumstats, panel))
    return Example(tuple(sources), variants.assign(effect=effect), h2, roots[0], frequencies[0])


def _write_gwas(path: Path, table: pd.DataFrame) -> None:
    table.to_csv(path, sep="\t", index=False, float_format="%.6g", lineterminator="\n")


def _root_times(root: Floats, w: Floats) -> Floats:
    """Return Lw for each block, where Σ = LᵀL. The inner product of two such results is vᵀΣw."""
    return np.einsum("bhj,bj->bh", root, w.reshape(len(root), -1))


def _draw_gwas(
    variants: pd.DataFrame, root: Floats, frequency: Floats, effect: Floats, n: int, rng: np.random.Generator
) -> pd.DataFrame:
    """Draw Xᵀy/n from its large-sample law N(Σβ, Σ/n), with var(y) = 1. Half the rows are for allele a2."""
    drawn = _root_times(root, effect) + rng.standard_normal(root.shape[:2]) / np.sqrt(n)
    variance = np.maximum((root**2).sum(axis=1).ravel(), 1e-6)
    beta = np.einsum("bhj,bh->bj", root, drawn).ravel() / variance
    se = np.sqrt((1 / variance - beta**2) / n)
    swap = rng.random(len(beta)) < 0.5
    return pd.DataFrame(
        {
            "CHR": variants["chromosome"],
            "SNP": variants["id"],
            "POS": variants["position"],
            "A1": np.where(swap, variants["a2"], variants["a1"]),
            "A2": np.where(swap, variants["a1"], variants["a2"]),
            "N": n,
            "AF1": np.where(swap, 1 - frequency, frequency),
            "BETA": np.where(swap, -beta, beta),
            "SE": se,
            "P": 2 * ndtr(-np.abs(beta / se)),
        }
    )
