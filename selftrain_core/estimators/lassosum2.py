"""lassosum2: an elastic net on summary statistics and a panel's block correlations."""

from functools import partial
from threading import Lock

import numpy as np
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Floats
from ..model.block_ld import Block, aligned_zeros, checked_max_block, correlations, padded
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
    SIMULATED_MAX_BLOCK,
    Candidates,
    Grid,
    Hyperparameter,
    Method,
    WholeGenome,
    describe_values,
)


def largest_lambda(r: Floats, n: Floats | float, n_max: float | None = None) -> float:
    """max |r_j|/g_j for standardised r: at this λ and above, every weight is 0."""
    return float(np.max(np.abs(r) * np.sqrt(n / (np.max(n) if n_max is None else n_max))))


class Lassosum2(Estimator):
    """lassosum2: an elastic net on summary statistics, fitted one LD block at a time.

    For marginal effects r, standardised by √var(y), and the panel's correlations R, the weights b minimise

        ½ bᵀRb − rᵀb + Σ_j g_j (λ|b_j| + ½ δ b_j²),      g_j = √(max N / N_j).

    The candidates are each δ with each λ, and λ varies fastest. Once Σb² > 2Σr², that fit and those with a
    smaller λ at the same δ have diverged, and their weights are 0. The `unconverged` array of what `fit`
    returns flags the fits that reached `max_sweeps`.

    Parameters
    ----------
    deltas : array_like
        The ridge penalties δ.
    n_lambdas : int
        The number of log-spaced λ. They start one step below `lambda_max`, which selects no variant.
    lambda_ratio : float
        The smallest λ, as a share of `lambda_max`.
    lambda_max, n_max, genome_sum_r2 : float, optional
        The largest useful λ, the largest N and Σr². By default they come from each row of statistics. To
        fit a genome in parts, pass those of the whole genome.
    tolerance : float
        A fit has converged when no update of a weight would be larger.
    max_sweeps : int
        The most sweeps of coordinate descent for one fit in one block.
    max_block : int, optional
        Cut longer LD blocks into equal parts.
    threads : int, optional
        How many blocks are fitted at once, by default one for each core. It does not change the result.

    Examples
    --------
    >>> from selftrain_core import Lassosum2, Scenario, simulate
    >>> lasso = Lassosum2(deltas=1, n_lambdas=2)
    >>> lasso.labels
    ('lassosum2 δ=1, λ=0.1 × max', 'lassosum2 δ=1, λ=0.01 × max')
    >>> simulate(Scenario(p=100, n=1000, n_w=100, n_blocks=2), lasso, replicates=3).summary.shape
    (3, 2)
    """

    def __init__(
        self,
        *,
        deltas: ArrayLike = (0.001, 0.01, 0.1, 1),
        n_lambdas: int = 30,
        lambda_ratio: float = 0.01,
        lambda_max: float | None = None,
        n_max: float | None = None,
        genome_sum_r2: float | None = None,
        tolerance: float = 1e-5,
        max_sweeps: int = 1000,
        max_block: int | None = None,
        threads: int | None = None,
    ) -> None:
        self.deltas = checks.reals("deltas", deltas, 1e-5, 1e6, most=100)
        steps = checks.whole("n_lambdas", n_lambdas, 1, 1000)
        ratio = checks.real("lambda_ratio", lambda_ratio, 1e-6, 0.99)
        self.lambda_shares: Floats = np.geomspace(1, ratio, steps + 1)[1:]
        self.lambda_max = None if lambda_max is None else checks.real("lambda_max", lambda_max, 0, 1e6)
        self.n_max = None if n_max is None else checks.real("n_max", n_max, 1e-6, 1e12)
        self.genome_sum_r2 = checked_sum_r2(genome_sum_r2)
        self.tolerance = checks.real("tolerance", tolerance, 1e-14, 1)
        self.max_sweeps = checks.whole("max_sweeps", max_sweeps, 1, 10**7)
        self.max_block = checked_max_block(max_block)
        self.threads = checked_threads(threads)

    def __repr__(self) -> str:
        deltas, lambdas = describe_values("δ", self.deltas), describe_values("λ/λ_max", self.lambda_shares)
        return f"Lassosum2({deltas}, {lambdas})"

    @property
    def grid(self) -> dict[str, Floats]:
        """Each candidate's δ, and its λ as a share of the largest."""
        delta, share = np.meshgrid(self.deltas, self.lambda_shares, indexing="ij")
        return {"delta": delta.ravel(), "lambda_share": share.ravel()}

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(
            f"lassosum2 δ={delta:.3g}, λ={share:.3g} × max"
            for delta, share in zip(*self.grid.values(), strict=True)
        )

    def fit(self, training: Training) -> IterativeFits:
        r, n = standardised(training)
        blocks = correlations(training.panel, self.max_block)
        from .lassosum2_kernel import descend

        g = np.sqrt((self.n_max or n.max()) / n)
        largest = [
            largest_lambda(x, n, self.n_max) if self.lambda_max is None else self.lambda_max for x in r
        ]
        shape = (len(r), len(self.deltas), len(self.lambda_shares))
        b = np.zeros((*shape, r.shape[1]))
        # `allowance` is 2Σr² minus the Σb² of the blocks fitted so far. It only falls, so once it is negative
        # later blocks can skip that fit, and the order of the blocks does not change which fits diverge.
        bound = divergence_bound(r, self.genome_sum_r2)
        allowance, unconverged = bound[:, None, None] * np.ones(shape), np.zeros(shape, bool)
        lock = Lock()

        def solve(row: int, block: Block) -> None:
            if largest[row] == 0:
                return
            where, m = block.variants, len(block.matrix)
            lambdas = largest[row] * self.lambda_shares
            work = np.zeros((5, padded(m))), np.zeros((3, m), np.int64), aligned_zeros(m + 1, m)
            for d, delta in enumerate(self.deltas):
                path, squares = np.zeros((len(lambdas), m)), np.zeros(len(lambdas))
                at_limit = np.zeros(len(lambdas), bool)
                problem = block.matrix, r[row, where], g[where], delta, lambdas, allowance[row, d].copy()
                descend(*problem, self.tolerance, self.max_sweeps, path, squares, at_limit, *work)
                b[row, d, :, where] = path
                with lock:
                    allowance[row, d] -= squares
                    unconverged[row, d] |= at_limit

        each_block(solve, len(r), blocks, self.threads)
        diverged = np.logical_or.accumulate(~(allowance >= 0), axis=-1)
        flags = diverged.reshape(len(r), -1), unconverged.reshape(len(r), -1)
        return IterativeFits(b.reshape(len(r), -1, r.shape[1]), bound, *flags, training.var_y)


def _for_gwas(genome: WholeGenome, grid: Grid) -> list[Candidates]:
    lambda_max = largest_lambda(genome.r, genome.n)
    n_max, sum_r2 = float(genome.n.max()), float(genome.r @ genome.r)
    build = partial(Lassosum2, lambda_max=lambda_max, n_max=n_max, genome_sum_r2=sum_r2, threads=1)
    path = build(deltas=grid.deltas, n_lambdas=grid.n_lambdas)
    delta, share = path.grid.values()
    settings = {"delta": delta, "lambda": share * lambda_max}
    return [Candidates(path, settings, lambda i: build(deltas=delta[i], n_lambdas=1, lambda_ratio=share[i]))]


_SIMULATED = Lassosum2(max_block=SIMULATED_MAX_BLOCK)
_DELTA = Hyperparameter("delta", "δ · lassosum2's ridge penalty", "δ")

METHOD = Method(
    key="lassosum2",
    name="lassosum2",
    candidates=Candidates(_SIMULATED, _SIMULATED.grid),
    axes=(Hyperparameter("lambda_share", "λ ÷ the largest useful λ", "λ/λ_{max}"), _DELTA),
    for_gwas=_for_gwas,
    gwas_axes=(Hyperparameter("lambda", "Penalty λ", "λ"), _DELTA),
    pieces=[Lassosum2(deltas=delta, max_block=SIMULATED_MAX_BLOCK) for delta in _SIMULATED.deltas],
)
