"""The default experiment against NumPy that shares its panel too, and what a change of setting costs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from selftrain_core import Scenario, ridge_theory, simulate_ridge
from selftrain_core.simulation.store import STORE

from .baseline import Baseline, experiment_seconds, seconds

THETAS = np.geomspace(0.01, 1000, 40)
ROUNDS = 11


def cold(s: Scenario, blockwise: bool = False) -> float:
    STORE.forget_panels()
    STORE.forget_forms()
    return seconds(partial(simulate_ridge, s, THETAS, blockwise=blockwise))


def main() -> None:
    s = Scenario()
    baseline = Baseline(s, THETAS)
    gap = np.abs(np.mean([baseline.replicate() for _ in range(10)], axis=0) - ridge_theory(s, THETAS)).max()
    print(f"ten of the baseline's replicates land within {gap:.3f} of the theory")
    measures: dict[str, Callable[[], float]] = {
        "cold": partial(cold, s),
        "a new h² and n": lambda: seconds(partial(simulate_ridge, replace(s, h2=0.5, n=9000), THETAS)),
        "a new κ": lambda: seconds(partial(simulate_ridge, replace(s, kappa=0.9), THETAS)),
        "block-wise, cold": partial(cold, s, blockwise=True),
        "block-wise with blocks larger than the panel, cold": partial(cold, replace(s, n_blocks=4), True),
        "the scale model at p = 500, cold": partial(cold, s.scaled(500)),
        "baseline": partial(experiment_seconds, s, THETAS),
        "baseline in single precision": partial(experiment_seconds, s, THETAS, np.float32),
    }
    # Side by side, so that a slow spell of the machine hits all of them.
    times = np.array([[measure() for measure in measures.values()] for _ in range(ROUNDS)])
    medians, ratios = np.median(times, axis=0), np.median(times / times[:, :1], axis=0)
    for name, time, ratio in zip(measures, medians, ratios, strict=True):
        print(f"{name}: {time:.4g} s, {ratio:.4g} times a cold run")


if __name__ == "__main__":
    main()
