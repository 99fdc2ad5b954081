"""LDpred2 (grid): posterior mean effects under a spike-and-slab prior, by Gibbs sampling."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Floats
from ..model.block_ld import LANES, Block, aligned_zeros, checked_max_block, correlations, padded
from ..model.heritability import ld_scores, ldsc_h2, usable_h2
from .base import Estimator, Training
from .blockwise import (
    IterativeFits,
    checked_sum_r2,
    checked_threads,
    divergence_bound,
    each_block,
    standardised,
)
from .method import (
    PIS,
    SIMULATED_MAX_BLOCK,
    Candidates,
    Grid,
    Hyperparameter,
    Method,
    WholeGenome,
    describe_values,
)


class LDpred2(Estimator):
    """LDpred2 (grid): the posterior mean of b when b_j is N(0, h²/(pπ)) with probability π, and else 0.

    With the partial residual u_j = r_j − Σ_{k≠j} R_jk b_k, a sweep of the Gibbs sampler draws each b_j from
    N(μ, v) with probability q, and else sets it to 0:

        a = N_j h²/(pπ)      μ = u_j a/(1+a)      v = a/((1+a) N_j)
        q = 1 / [1 + √(1+a) exp(−μ²/2v) (1−π)/π]

    The estimate is the mean of qμ after the burn-in. If Σb² > 2Σr² it has diverged, and its weights are 0.
    The candidates are each h² factor with each π, and π varies fastest. They share their random numbers.

    Parameters
    ----------
    pis : array_like
        The assumed shares of causal variants π.
    h2_factors : array_like
        The multiples of `h2` to try.
    h2 : float, optional
        The heritability. By default it is each row's LD score estimate, kept within [0.001, 1].
    p : int, optional
        The number of variants that share h², by default the panel's.
    genome_sum_r2 : float, optional
        Σr², by default that of each row. To fit a genome in parts, pass its own `h2`, `p` and Σr².
    burn_in, sweeps : int
        The sweeps that are discarded, and the sweeps that are averaged.
    max_block : int, optional
        Cut longer LD blocks into equal parts.
    threads : int, optional
        How many blocks are fitted at once, by default one for each core. It does not change the result.

    Examples
    --------
    >>> from selftrain_core import LDpred2, Scenario, simulate
    >>> sampler = LDpred2(pis=[0.01, 1], h2_factors=1)
    >>> sampler
    LDpred2(2 π from 0.01 to 1, h² factor = 1)
    >>> simulate(Scenario(p=100, n=1000, n_w=100, n_blocks=2), sampler, replicates=3).summary.shape
    (3, 2)
    """

    def __init__(
        self,
        *,
        pis: ArrayLike = PIS,
        h2_factors: ArrayLike = (0.3, 0.7, 1, 1.4),
        h2: float | None = None,
        p: int | None = None,
        genome_sum_r2: float | None = None,
        burn_in: int = 50,
        sweeps: int = 100,
        max_block: int | None = None,
        threads: int | None = None,
    ) -> None:
        self.pis = checks.reals("pis", pis, 1e-9, 1, most=100)
        self.h2_factors = checks.reals("h2_factors", h2_factors, 1e-3, 1e3, most=100)
        self.h2 = None if h2 is None else checks.real("h2", h2, 1e-9, 1)
        self.p = None if p is None else checks.whole("p", p, 1, 10**9)
        self.genome_sum_r2 = checked_sum_r2(genome_sum_r2)
        self.burn_in = checks.whole("burn_in", burn_in, 0, 10_000)
        self.sweeps = checks.whole("sweeps", sweeps, 1, 10_000)
        self.max_block = checked_max_block(max_block)
        self.threads = checked_threads(threads)

    def __repr__(self) -> str:
        return f"LDpred2({describe_values('π', self.pis)}, {describe_values('h² factor', self.h2_factors)})"

    @property
    def grid(self) -> dict[str, Floats]:
        """Each candidate's h² factor and π."""
        factor, pi = np.meshgrid(self.h2_factors, self.pis, indexing="ij")
        return {"h2_factor": factor.ravel(), "pi": pi.ravel()}

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(
            f"LDpred2 π={pi:.3g}, h²×{factor:.3g}" for factor, pi in zip(*self.grid.values(), strict=True)
        )

    def fit(self, training: Training) -> IterativeFits:
        r, n = standardised(training)
        if len(training.seeds) < len(r):
            raise ValueError(
                f"seeds has {len(training.seeds)} entries and r {len(r)} rows. Pass a seed for each."
            )
        blocks = correlations(training.panel, self.max_block)
        from .ldpred2_kernel import sample

        if self.h2 is None:
            scores = ld_scores(training.panel, max_block=self.max_block)
            h2 = [usable_h2(ldsc_h2(row, n, scores, p=self.p)) for row in r]
        else:
            h2 = [self.h2] * len(r)
        factor, pi = self.grid.values()
        chains, p = len(pi), self.p or r.shape[1]
        b = np.empty((len(r), chains, r.shape[1]))

        def solve(row: int, block: Block) -> None:
            where, m = block.variants, len(block.matrix)
            rng = np.random.Generator(np.random.SFC64([training.seeds[row], where.start]))
            shape = (self.burn_in + self.sweeps, m)
            draws = rng.random(shape, np.float32), rng.standard_normal(shape, np.float32)
            prior = _prior(n[where], h2[row] * factor / (p * pi), pi)
            # Rows are an odd number of cache lines long, so that reading a column has no cache conflicts.
            residual = aligned_zeros(chains, padded(m) | LANES)
            residual[:, :m] = r[row, where]
            current, total = aligned_zeros(m, chains), aligned_zeros(m, chains)
            work = aligned_zeros(1, chains)[0], np.zeros(padded(chains), np.uint64)
            sample(block.matrix, prior, *draws, self.burn_in, residual, current, total, *work)
            b[row, :, where] = total[:, :chains].T / self.sweeps

        each_block(solve, len(r), blocks, self.threads)
        # Where r is all 0, so is the posterior mean, and the sampler's noise would count as divergence.
        b[~r.any(axis=1)] = 0
        bound = divergence_bound(r, self.genome_sum_r2)
        diverged = ~(np.einsum("rcp,rcp->rc", b, b) <= bound[:, None])
        return IterativeFits(b, bound, diverged, np.zeros_like(diverged), training.var_y)


def _prior(n: Floats, slab: Floats, pi: Floats) -> Floats:
    """The constants of the update, as `sample` takes them, for slab variances h²/(pπ)."""
    a = n[:, None] * slab
    v = slab / (1 + a)
    log_odds = np.log(np.maximum(1 - pi, 1e-300) / pi) + np.log1p(a) / 2
    prior = aligned_zeros(4 * len(n), len(pi)).reshape(len(n), 4, padded(len(pi)))
    prior[:, :, : len(pi)] = np.stack([a / (1 + a), np.sqrt(v), log_odds, 1 / (2 * v)], axis=1)
    return prior


def _for_gwas(genome: WholeGenome, grid: Grid) -> list[Candidates]:
    h2 = usable_h2(genome.h2)
    build = partial(LDpred2, h2=h2, p=len(genome.r), genome_sum_r2=float(genome.r @ genome.r), threads=1)
    chains = build(pis=grid.pis, h2_factors=grid.h2_factors)
    factor, pi = chains.grid.values()
    return [
        Candidates(chains, {"h2": factor * h2, "pi": pi}, lambda i: build(pis=pi[i], h2_factors=factor[i]))
    ]


_SIMULATED = LDpred2(pis=np.geomspace(1e-5, 1, 11), max_block=SIMULATED_MAX_BLOCK)
_PI = Hyperparameter("pi", "Assumed share of causal variants π", "π")

METHOD = Method(
    key="ldpred2",
    name="LDpred2",
    candidates=Candidates(_SIMULATED, _SIMULATED.grid),
    axes=(_PI, Hyperparameter("h2_factor", "LDpred2's h² ÷ the estimated h²", "h² factor")),
    for_gwas=_for_gwas,
    gwas_axes=(_PI, Hyperparameter("h2", "Assumed heritability h²", "h²")),
    pieces=[_SIMULATED],
)
