"""The explicit baseline: careful NumPy that forms X for every replicate, and shares one panel among them."""

import time
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from selftrain_core import Scenario
from selftrain_core.arrays import Floats


class Baseline:
    """Making one draws and decomposes the panel. `precision` is that of the genotypes and their products."""

    def __init__(self, s: Scenario, thetas: Floats, precision: type[np.floating] = np.float64) -> None:
        self.s, self.thetas, self.precision = s, thetas.astype(precision), precision
        self.rng = np.random.Generator(np.random.SFC64(0))
        root = np.linalg.cholesky(s.ld.block(0)).astype(precision)  # a shorter block's root is its corner
        self.blocks = [(slice(a, b), root[: b - a, : b - a]) for a, b in pairwise(s.ld.edges.tolist())]
        w = self._genotypes(s.n_w)
        self.values, vectors = np.linalg.eigh(w @ w.T)
        self.rotated = vectors.T @ w

    def replicate(self) -> Floats:
        """R² under both algorithms, (2, thetas), from one Woodbury path for both."""
        s, rng = self.s, self.rng
        beta = rng.standard_normal(s.p) * (rng.random(s.p) < s.kappa)
        beta *= np.sqrt(s.h2 / self._squared_norm(beta))
        x = self._genotypes(s.n)
        y = x @ beta.astype(self.precision) + np.sqrt(1 - s.h2) * rng.standard_normal(s.n)
        y = y.astype(self.precision)
        real_tr, real_v = y[: s.n_tr] @ x[: s.n_tr], y[s.n_tr :] @ x[s.n_tr :]
        var_y = np.array([np.mean(y[s.n_tr :] ** 2), np.mean(y**2)])
        noise = np.sqrt(s.n_tr * s.n_v / s.n * var_y[1]) * self._genotypes(1)[0]
        pseudo_tr = s.n_tr / s.n * (real_tr + real_v) + noise
        training = np.array([real_tr, pseudo_tr], self.precision)
        validation = np.array([real_v, real_tr + real_v - pseudo_tr], self.precision)
        inside = (training @ self.rotated.T)[:, None] / (self.values + s.n_w * self.thetas[:, None])
        fits = training[:, None] - (inside.reshape(-1, s.n_w) @ self.rotated).reshape(2, -1, s.p)
        inner = (fits @ validation[:, :, None])[:, :, 0] / s.n_v
        return inner**2 / (self._squared_norm(fits) * var_y[:, None])

    def _genotypes(self, people: int) -> Floats:
        x = np.empty((people, self.s.p), self.precision)
        for where, root in self.blocks:
            x[:, where] = self.rng.standard_normal((people, len(root)), self.precision) @ root.T
        return x

    def _squared_norm(self, b: Floats) -> Floats:
        return np.sum([((b[..., where] @ root) ** 2).sum(axis=-1) for where, root in self.blocks], axis=0)


def seconds(
    work: Callable[[], object], repeats: int = 1, before: Callable[[], object] = lambda: None
) -> float:
    """The median wall time of `work`. `before` runs first each time, untimed."""
    times = []
    for _ in range(repeats):
        before()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def experiment_seconds(s: Scenario, thetas: Floats, precision: type[np.floating] = np.float64) -> float:
    """The time for 100 replicates: its panel once, and 100 times the median of three replicates."""
    start = time.perf_counter()
    baseline = Baseline(s, thetas, precision)
    return time.perf_counter() - start + 100 * seconds(baseline.replicate, 3)
