"""LDpred2's true R² as a share of the sparse limit, and where a finite panel pulls it more than 5% below.

Each study has four blocks of a human genome's size. LDpred2 is told the true h² and κ, and tries weaker
priors too. Its best candidate on average is reported, so tuning costs it nothing. Block-wise ridge on the
same data is the control, which must fall short for a sparse trait.
"""

import argparse
from itertools import cycle, product

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from selftrain_core import BlockRidge, Estimator, LDpred2, Scenario
from selftrain_core.simulation import Design, finish, stream_study_sizes
from selftrain_core.theory.master import TrainingSet
from selftrain_core.theory.sparse import panel_needed, sparse_r2

P, BLOCKS = 2480, 4
RHOS, KAPPAS, PANELS, HERITABILITIES = (
    (0.5, 0.945),
    (0.001, 0.005, 0.02, 0.2),
    (150, 503, 2000, 8000),
    (0.1, 0.3, 0.6),
)
STRAINS = 0.03 * 2.0 ** np.arange(9)  # n h²/(blocks × n_w)


def measure(s: Scenario, replicates: int, seed: int) -> pd.DataFrame:
    people = [round(strain * BLOCKS * s.n_w / s.h2) for strain in STRAINS]
    studies = [TrainingSet(s.h2, P, n) for n in people]
    limits = np.array([sparse_r2(study, s.kappa, s.ld.spectrum) for study in studies])
    # A large panel is slow to draw, and hardly varies.
    design = Design(replicates=replicates, seed=seed, replicates_per_panel=1 if s.n_w < 1000 else replicates)

    def shares(estimator: Estimator) -> np.ndarray:
        return finish(stream_study_sizes(s, people, estimator, design)).best / limits

    pis = np.unique(np.minimum(s.kappa * np.array([1, 3, 10, 100]), max(s.kappa, 0.2)))
    sampled = shares(LDpred2(pis=pis, h2_factors=(0.3, 1), h2=s.h2, threads=1))
    columns = {
        "strain": STRAINS,
        "LDpred2": sampled.mean(axis=0),
        "error": sampled.std(axis=0, ddof=1) / np.sqrt(replicates),
        "ridge": shares(BlockRidge(np.geomspace(0.01, 1000, 21))).mean(axis=0),
        "warned": [s.n_w < panel_needed(study, BLOCKS) for study in studies],
    }
    return pd.DataFrame({"rho": s.rho, "kappa": s.kappa, "n_w": s.n_w, "h2": s.h2, "n": people} | columns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=12)
    parser.add_argument("--seed", type=int, default=1, help="the rule of `forecast` was fitted at seed 0")
    parser.add_argument("--out", help="a CSV file for every setting's result")
    options = parser.parse_args()
    threadpool_limits(1)
    parts = []
    for (rho, kappa, n_w), h2 in zip(product(RHOS, KAPPAS, PANELS), cycle(HERITABILITIES)):
        s = Scenario(h2=h2, kappa=kappa, rho=rho, n_w=n_w, p=P, n_blocks=BLOCKS)
        parts.append(part := measure(s, options.replicates, options.seed))
        shares = " ".join(f"{row.LDpred2:.2f}{'*' if row.warned else ' '}" for row in part.itertuples())
        print(f"ρ = {rho:<6} κ = {kappa:<6} n_w = {n_w:<5} h² = {h2}: {shares}", flush=True)
    table = pd.concat(parts).assign(
        short=lambda t: t.LDpred2 + 2 * t.error < 0.95, under=lambda t: t.LDpred2 < 0.95
    )
    if options.out:
        table.to_csv(options.out, index=False)
    print(
        f"Columns are strains of {STRAINS}. A star marks where `forecast` says that the limit does not hold."
    )
    print("`under` counts shares below 0.95, and `short` those that are over two standard errors below it.")
    summary = table.groupby(["warned", "rho"]).agg(
        settings=("short", "size"),
        median=("LDpred2", "median"),
        under=("under", "sum"),
        short=("short", "sum"),
        ridge=("ridge", "median"),
    )
    print(summary.round(3).to_string())


if __name__ == "__main__":
    main()
