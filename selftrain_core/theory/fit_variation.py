"""How far one fit's true accuracy strays from the limit along ridge's path, as its training set is noisy.

The training statistics are Σβ + e. To first order the signed accuracy moves by δN/√Q − ϱ δQ/(2Q), where
δN = βᵀΣGe and δQ = 2βᵀΣEe + eᵀEe less its mean. docs/mathematics.md has the traces.
"""

import numpy as np

from ..arrays import Floats
from ..model.resolvent import Resolvent, ridge_resolvent
from ..model.scenario import Scenario
from .master import score_moments


def fit_variation(scenario: Scenario, thetas: Floats) -> tuple[Floats, Floats]:
    """Return what the fits add to the covariance of an estimated accuracy, each (thetas, thetas).

    The first is for one split. The second is for two splits of the same people, whose statistics all share
    the sampling error of the whole study.
    """
    s, resolvent = scenario, ridge_resolvent(scenario, thetas)
    tr_SDS, tr_ES, tr_SES = resolvent.pair_traces()
    signal, variance = score_moments(s, tr_SDS, np.diag(tr_ES), np.diag(tr_SES))
    on_g, on_e = 1 / np.sqrt(variance), signal / variance**1.5  # δϱ = on_g δN − on_e δQ/2

    def weighted(power: int) -> tuple[Floats, Floats, Floats]:
        gg, ge, ee = _product_traces(resolvent, power)
        mixed = ge * np.outer(on_g, on_e)
        return gg * np.outer(on_g, on_g), mixed + mixed.T, ee * np.outer(on_e, on_e)

    gg, ge, ee = (s.h2 / s.p * traces for traces in weighted(2))
    _, noise_ge, noise_ee = weighted(1)
    own = (gg - ge + ee) / s.n_tr + noise_ee / (2 * s.n_tr**2)
    return own, (3 * gg - 2 * ge + ee) / s.n + (noise_ee / 2 - noise_ge) / s.n**2


def _product_traces(resolvent: Resolvent, power: int) -> tuple[Floats, Floats, Floats]:
    """Return tr(M G_aΣG_b), tr(M G_aΣE_b) and tr(M E_aΣE_b) for M = Σ^power, where E = GΣG.

    The first is the pair formula. E is minus the derivative of (WᵀW/n_w + θI + εΣ)⁻¹ in ε, so the others are
    its derivatives in each penalty's ε. A prime marks such a derivative.
    """
    sigma, weights, d = resolvent.spectrum.values, resolvent.spectrum.weights, resolvent.d
    tau, inflation = resolvent.tau[:, None], resolvent.inflation[:, None]
    d_prime = (1 + inflation) * sigma * d**2
    x, x_prime = tau * sigma * d, sigma * (tau * d_prime - inflation * d)

    def products(plain: Floats, prime: Floats, weight: Floats) -> tuple[Floats, Floats, Floats]:
        return (plain * weight) @ plain.T, (plain * weight) @ prime.T, (prime * weight) @ prime.T

    f, f_b, f_ab = products(d, d_prime, weights * sigma ** (power + 1))
    _, t_b, t_ab = products(x, x_prime, weights / resolvent.n_w)
    k = 1 + resolvent.pair_inflation  # this is 1/(1 − t), for t = tr(x_a x_b)/n_w
    both = f_ab * k + (f_b.T * t_b + f_b * t_b.T + f * t_ab) * k**2 + 2 * f * t_b * t_b.T * k**3
    return f * k, f_b * k + f * t_b * k**2, both
