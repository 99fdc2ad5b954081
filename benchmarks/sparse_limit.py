"""LDpred2's true R² as a share of the sparse limit, and where a finite panel pulls it more than 5% below.

Each study has blocks of 250 variants and a new panel. LDpred2 gets the true h², and the true κ among five
values of π. Its best candidate on average is reported, so tuning costs it nothing. A panel of 8,000 shows
how good the approximation is with nearly known LD. Block-wise ridge on the same data is the control: it must
fall short.
"""

import argparse
from itertools import product

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from selftrain_core import BlockRidge, LDpred2, Scenario, optimal_theta, simulate, sparse_theory
from selftrain_core.theory.forecast import MAX_PANEL_STRAIN

P, BLOCKS = 2000, 8
SETTINGS = {
    "h2": (0.1, 0.6),
    "kappa": (0.003, 0.02, 0.2),
    "rho": (0.5, 0.945),
    "n_tr": (800, 3200, 12_800, 51_200),
    "n_w": (125, 503, 2000, 8000),
}
STRAINS = [0, 0.02, 0.06, 0.125, 0.25, 0.5, 1, 2, 8, np.inf]


def measure(s: Scenario, replicates: int) -> dict[str, float]:
    pis = np.minimum(s.kappa * np.array([0.3, 1, 3, 10, 1e3]), 1)
    sampler = LDpred2(pis=np.unique(pis), h2_factors=(0.3, 0.7, 1), h2=s.h2, threads=1)
    ridge = BlockRidge(optimal_theta(s, blockwise=True))
    per_panel = 1 if s.n_w < P else replicates  # a large panel is slow to draw, and hardly varies
    run = simulate(s, [ridge, sampler], replicates=replicates, replicates_per_panel=per_panel)
    shares = run.true / sparse_theory(s)
    best = shares[:, 1 + shares[:, 1:].mean(axis=0).argmax()]
    error = best.std(ddof=1) / np.sqrt(replicates)
    return {"LDpred2": best.mean(), "error": error, "ridge": shares[:, 0].mean()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=12)
    replicates = parser.parse_args().replicates
    threadpool_limits(1)
    rows = []
    for values in product(*SETTINGS.values()):
        row = dict(zip(SETTINGS, values, strict=True))
        h2, kappa, rho, n_tr, n_w = values
        s = Scenario(h2=h2, kappa=kappa, rho=rho, n=round(n_tr / 0.8), n_w=int(n_w), p=P, n_blocks=BLOCKS)
        rows.append(row | {"strain": s.n_tr * s.h2 / (BLOCKS * s.n_w)} | measure(s, replicates))
        print(" ".join(f"{name}={value:.4g}" for name, value in rows[-1].items()), flush=True)
    table = pd.DataFrame(rows).assign(short=lambda t: t.LDpred2 + 2 * t.error < 0.95)
    summary = table.groupby(pd.cut(table.strain, STRAINS), observed=True).agg(
        settings=("short", "size"),
        median=("LDpred2", "median"),
        lowest=("LDpred2", "min"),
        short=("short", "sum"),
        ridge=("ridge", "median"),
    )
    print(f"By strain, n h²/(blocks × n_w). Forecast warns above {MAX_PANEL_STRAIN}.")
    print("`short` counts the settings that are over two standard errors below 95% of the limit.")
    print(summary.round(3).to_string())


if __name__ == "__main__":
    main()
