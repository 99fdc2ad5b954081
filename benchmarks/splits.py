"""Self-training's error against real validation, and where the formulas for error and regret stop holding."""

from dataclasses import replace
from typing import Any

import numpy as np

from selftrain_core import BlockRidge, RidgePath, Scenario, ridge_theory, simulate, uncertainty_theory
from selftrain_core.simulation import Design, Simulation, finish, stream_validation_size, summary_regret
from selftrain_core.theory import refined_grid

REPLICATES = 2000
REPLICATES_PER_PANEL = 10  # where Σ comes from panels, most of the error varies only between them
THETAS = np.geomspace(0.01, 1000, 40)
PANEL = {"noise": "separate_panel", "norm": "separate_panel"}
SELF_TRAINING: dict[str, dict[str, Any]] = {
    "one pseudo-split, Σ known": {},
    "one ± pair, Σ known": {"splits": 2},
    "one ± pair, Σ from separate panels": {"splits": 2, **PANEL},
}
SMALL = Scenario().scaled(p=1000)
STRESSED = {
    "p = 1,000": SMALL,
    "n = 100,000": replace(SMALL, n=100_000),
    "no LD": replace(SMALL, rho=0),
    "n = 100": replace(SMALL, n=100),
    "h² = 0.1": replace(SMALL, h2=0.1),
    "h² = 0.02": replace(SMALL, h2=0.02),
    "n_w = 20": replace(SMALL, n_w=20),
    "p = 100": Scenario().scaled(p=100),
}
BLOCKWISE = {
    "10 blocks of about 100, n_w = 200": replace(SMALL, p=1003, n_blocks=10),
    "20 blocks of about 50, n_w = 40, n = 5,000": replace(SMALL, p=1003, n_blocks=20, n_w=40, n=5000),
}


def simulated(s: Scenario, options: dict[str, Any], blockwise: bool = False) -> Simulation:
    each = REPLICATES_PER_PANEL if "norm" in options else 100
    path = BlockRidge(THETAS) if blockwise else RidgePath(THETAS)
    return simulate(s, path, replicates=REPLICATES, replicates_per_panel=each, **options)


def against_real_validation() -> None:
    """Print the error at the best θ and the regret, simulated and predicted, at the default setting."""
    s = Scenario()
    best, grid = ridge_theory(s, THETAS).argmax(), refined_grid(s, THETAS)
    real = finish(stream_validation_size(s, RidgePath(THETAS), Design(replicates=REPLICATES)))
    run, size = real.run, real.sizes.tolist().index(s.n_v)
    rows: dict[str, tuple[np.ndarray, np.ndarray, dict[str, Any]]] = {
        "Algorithm S.1": (
            run.individual - run.true,
            run.regret(run.individual_choice),
            {"validation": "individual"},
        ),
        "sample correlation": (
            real.correlation[:, size] ** 2 - run.true,
            real.real_regret[:, size],
            {"validation": "correlation"},
        ),
    }
    for name, options in SELF_TRAINING.items():
        run = simulated(s, options)
        rows[name] = run.summary - run.summary_true, summary_regret(run), options
    algorithm, correlation, *_ = (errors[:, best].std() for errors, _, _ in rows.values())
    for name, (errors, regret, options) in rows.items():
        sd, theory = errors[:, best].std(), uncertainty_theory(s, grid, **options)
        print(
            f"{name}: error {sd:.4f} (predicted {theory.sd[theory.r2.argmax()]:.4f}), "
            f"{sd / algorithm:.2f}× Algorithm S.1, {sd / correlation:.2f}× the sample correlation; "
            f"regret {regret.mean():.5f} (predicted {theory.regret:.5f}); worth {theory.worth:,.0f}"
        )


def limits_of_the_formulas() -> None:
    """Print simulated over predicted values, in small studies that each strain one assumption."""
    print("ϱ/√K of one split; then simulated/predicted sd, second-order sd and regret of each self-training")
    for name, s in STRESSED.items():
        best, cells = ridge_theory(s, THETAS).argmax(), []
        for options in SELF_TRAINING.values():
            run = simulated(s, options)
            sd, theory = (
                (run.summary - run.summary_true)[:, best].std(),
                uncertainty_theory(s, THETAS, **options),
            )
            regret = (
                summary_regret(run).mean() / uncertainty_theory(s, refined_grid(s, THETAS), **options).regret
            )
            cells.append(f"{sd / theory.sd[best]:.2f}, {sd / theory.sd_second_order[best]:.2f}, {regret:.2f}")
        single = uncertainty_theory(s, THETAS)
        print(f"| {name} | {2 * single.r2[best] / single.sd[best]:.1f} | {' | '.join(cells)} |")


def block_by_block() -> None:
    """Print simulated over predicted values for block-wise ridge, with blocks of unequal size."""
    for name, s in BLOCKWISE.items():
        cells = []
        for options in SELF_TRAINING.values():
            run, theory = (
                simulated(s, options, True),
                uncertainty_theory(s, THETAS, blockwise=True, **options),
            )
            best = theory.r2.argmax()
            sd = (run.summary - run.summary_true)[:, best].std() / theory.sd[best]
            cells.append(f"{sd:.2f}, {summary_regret(run).mean() / theory.regret:.2f}")
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    against_real_validation()
    limits_of_the_formulas()
    block_by_block()
