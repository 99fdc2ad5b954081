"""Plain dense versions of the formulas, which share no code with the library, and a statistical assertion."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.linalg import block_diag, toeplitz
from scipy.optimize import brentq


def sigma(s):
    if s.rho is None:
        return block_diag(*map(s.ld.block, range(s.n_blocks)))
    sizes = [len(part) for part in np.array_split(np.arange(s.p), s.n_blocks)]
    return block_diag(*[toeplitz(s.rho ** np.arange(size)) for size in sizes])


def tau_and_d(s, theta):
    cov = sigma(s)
    lam = np.linalg.eigvalsh(cov)
    tau = brentq(lambda t: 1 / t - 1 - np.sum(lam / (t * lam + theta)) / s.n_w, 1e-15, 1, xtol=1e-18)
    return tau, np.linalg.inv(tau * cov + theta * np.eye(s.p))


def pair(s, a, b, m):
    """The equivalent of G(a) M G(b)."""
    cov, (tau_a, d_a), (tau_b, d_b) = sigma(s), tau_and_d(s, a), tau_and_d(s, b)
    k = tau_a * tau_b / s.n_w
    factor = k * np.trace(cov @ d_a @ m @ d_b) / (1 - k * np.trace(cov @ d_a @ cov @ d_b))
    return d_a @ m @ d_b + factor * d_a @ cov @ d_b


def theorem_3(s, d, e):
    cov = sigma(s)
    n = s.h2 / s.p * np.trace(cov @ d @ cov)
    return n**2 / (np.trace(e @ cov) / s.n_tr + s.h2 / s.p * np.trace(cov @ e @ cov))


def theorem_5(populations, thetas, r_g):
    covs = [sigma(s) for s in populations]
    ds = [tau_and_d(s, theta)[1] for s, theta in zip(populations, thetas, strict=True)]
    h = np.sqrt([s.h2 for s in populations])
    c = np.asarray(r_g) * np.outer(h, h) / populations[0].p
    k = range(len(populations))
    n = np.array([c[0, j] * np.trace(covs[0] @ ds[j] @ covs[j]) for j in k])
    q = np.array([[c[i, j] * np.trace(covs[i] @ ds[i] @ covs[0] @ ds[j] @ covs[j]) for j in k] for i in k])
    for j, s in enumerate(populations):
        e = pair(s, thetas[j], thetas[j], covs[0])
        q[j, j] = np.trace(e @ covs[j]) / s.n_tr + c[j, j] * np.trace(covs[j] @ e @ covs[j])
    return n, q


def ridge_limits(s, theta, blockwise, c=1):
    """The true R², the claimed accuracy, and the signal, leak and compensation, with the panel's own LD."""
    cov, other = sigma(s), sigma(s if s.rho_w is None else replace(s, rho=s.rho_w))
    parts = []
    for start, stop in pairwise(s.ld.edges if blockwise else [0, s.p]):
        own, w = cov[start:stop, start:stop], other[start:stop, start:stop]
        lam = np.linalg.eigvalsh(w)
        tau = brentq(
            lambda t, lam=lam: 1 / t - 1 - np.sum(lam / (t * lam + theta)) / s.n_w, 1e-15, 1, xtol=1e-18
        )
        d, k = np.linalg.inv(tau * w + theta * np.eye(len(w))), tau**2 / s.n_w
        noise = k * d @ w @ d / (1 - k * np.trace(w @ d @ w @ d))
        parts.append([d, *(d @ m @ d + np.trace(w @ d @ m @ d) * noise for m in (own, w))])
    d, e, f = (block_diag(*blocks) for blocks in zip(*parts, strict=True))
    signal, leak, removed = (
        s.h2 / s.p * np.trace(cov @ d @ cov),
        np.trace(d @ cov),
        c**2 * np.trace(d @ other),
    )
    variance = s.h2 / s.p * np.trace(cov @ f @ cov)
    variance += (np.trace(f @ cov) + c**2 * s.n_v / s.n_tr * np.trace(f @ other)) / s.n
    claimed = (signal + (leak - removed) / s.n) / np.sqrt(variance)
    return theorem_3(s, d, e), claimed, *(s.n_tr / s.n_w * np.array([signal, leak / s.n, removed / s.n]))


def errors_from(samples, expected, allowance=0.0):
    """The largest distance of a mean from its expected value, beyond the allowance, in standard errors."""
    error = samples.std(axis=0, ddof=1) / np.sqrt(len(samples))
    return np.max((np.abs(samples.mean(axis=0) - expected) - allowance) / error)
