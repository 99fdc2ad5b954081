"""LDpred2's Gibbs sampler on one block, for several priors at once."""

import numpy as np

from ..arrays import Floats
from .compiled import kernel

f4 = np.float32


@kernel("void(f4[:,::1], f4[:,:,::1], f4[:,::1], f4[:,::1], i8, f4[:,::1], f4[:,:,::1], f4[:,::1])")
def sample(
    ld: Floats,
    prior: Floats,
    uniform: Floats,
    normal: Floats,
    burn_in: int,
    residual: Floats,
    state: Floats,
    scratch: Floats,
) -> None:
    """Run one chain for each row of `residual`, (chains, padded m), which starts as r and stays r − Rb.

    prior: (m, 4, padded chains), holding a/(1+a), √v, log[√(1+a)(1−π)/π] and 1/2v.
    uniform, normal: (sweeps, m), shared by the chains.
    state: (m, 2, padded chains), zeros that become b and the sum of qμ after the burn-in.
    scratch: (2, padded chains).

    The chains take each variant in step, so its update is vectorised across them and its row of R is read
    once. Only the chains whose b_j moved pay for that row.
    """
    m, width = ld.shape
    chains, lanes = len(residual), state.shape[2]
    for sweep in range(len(uniform)):
        counted = f4(sweep >= burn_in)
        for j in range(m):
            for c in range(chains):
                scratch[0, c] = residual[c, j]
            chance, z = uniform[sweep, j], normal[sweep, j]
            for c in range(lanes):
                old = state[j, 0, c]
                mu = (scratch[0, c] + old) * prior[j, 0, c]
                # exp(t) as exp(t/128)¹²⁸, since a call to exp would not vectorise. Relative error: 1e-4.
                x = min(max(prior[j, 2, c] - mu * mu * prior[j, 3, c], f4(-20)), f4(40)) * f4(1 / 128)
                odds = f4(1) + x * (
                    f4(1) + x * (f4(1 / 2) + x * (f4(1 / 6) + x * (f4(1 / 24) + x * f4(1 / 120))))
                )
                for _ in range(7):
                    odds *= odds
                q = f4(1) / (f4(1) + odds)
                new = (mu + prior[j, 1, c] * z) * f4(chance < q)
                state[j, 0, c] = new
                state[j, 1, c] += counted * q * mu
                scratch[1, c] = new - old
            for c in range(chains):
                shift = scratch[1, c]
                if shift != 0:
                    for k in range(width):
                        residual[c, k] -= shift * ld[j, k]
