"""The explicit baseline: careful NumPy that forms X and a panel for every replicate."""

import time
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from selftrain_core import Scenario
from selftrain_core.arrays import Floats


def explicit_replicate(s: Scenario, thetas: Floats, rng: np.random.Generator) -> Floats:
    """R² under both algorithms, (2, thetas): block Cholesky, then one Woodbury path for both."""
    roots = {size: np.linalg.cholesky(s.ld.block(size)) for size in s.ld.sizes}
    blocks = [(slice(a, b), roots[b - a]) for a, b in pairwise(s.ld.edges.tolist())]

    def draw(people: int) -> Floats:
        x = np.empty((people, s.p))
        for where, root in blocks:
            x[:, where] = rng.standard_normal((people, len(root))) @ root.T
        return x

    def squared_norm(b: Floats) -> Floats:
        return np.sum([((b[..., where] @ root) ** 2).sum(axis=-1) for where, root in blocks], axis=0)

    beta = rng.standard_normal(s.p) * (rng.random(s.p) < s.kappa)
    beta *= np.sqrt(s.h2 / squared_norm(beta))
    x, w = draw(s.n), draw(s.n_w)
    y = x @ beta + np.sqrt(1 - s.h2) * rng.standard_normal(s.n)
    real_tr, real_v = y[: s.n_tr] @ x[: s.n_tr], y[s.n_tr :] @ x[s.n_tr :]
    var_y = np.array([np.mean(y[s.n_tr :] ** 2), np.mean(y**2)])
    pseudo_tr = s.n_tr / s.n * (real_tr + real_v) + np.sqrt(s.n_tr * s.n_v / s.n * var_y[1]) * draw(1)[0]
    training, validation = np.array([real_tr, pseudo_tr]), np.array([real_v, real_tr + real_v - pseudo_tr])
    values, vectors = np.linalg.eigh(w @ w.T)
    inside = (training @ w.T @ vectors)[:, None] / (values + s.n_w * thetas[:, None])
    fits = training[:, None] - (inside.reshape(-1, s.n_w) @ vectors.T @ w).reshape(2, len(thetas), s.p)
    return (fits @ validation[:, :, None])[:, :, 0] ** 2 / (s.n_v**2 * squared_norm(fits) * var_y[:, None])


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


def seconds_a_replicate(s: Scenario, thetas: Floats, repeats: int = 5) -> float:
    rng = np.random.default_rng(0)
    return seconds(lambda: explicit_replicate(s, thetas, rng), repeats)
