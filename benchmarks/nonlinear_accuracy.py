"""The true R² of each method tuned on summary data, as a share of that when tuned on individual-level data.

Both algorithms see the same simulated people, and each model is the one fitted on its own training
statistics. The share is a ratio of means over replicates. Every replicate has a new panel.
"""

import argparse
import sys

import numpy as np
from threadpoolctl import threadpool_limits

from selftrain_core import Scenario
from selftrain_core.arrays import Floats
from selftrain_core.progress import finish
from selftrain_core.simulation.design import Design
from selftrain_core.simulation.experiments.methods import ENSEMBLE, stream_methods

TARGET = 0.95
MODELS = ("lassosum2", "LDpred2", ENSEMBLE)
SETTINGS = [Scenario(h2=h2, kappa=kappa) for h2 in (0.8, 0.3) for kappa in (0.001, 0.01, 0.1, 1)]


def share(summary: Floats, individual: Floats) -> tuple[float, float]:
    """The ratio of two paired means, and its standard error by the delta method."""
    ratio = summary.mean() / individual.mean()
    error = np.std(summary - ratio * individual, ddof=1) / np.sqrt(len(summary)) / individual.mean()
    return float(ratio), float(error)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicates", type=int, default=10)
    parser.add_argument("--splits", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.replicates < 2:
        parser.error(f"--replicates {options.replicates} gives no standard error. Pass 2 or more.")
    design = Design(**vars(options), replicates_per_panel=1)
    threadpool_limits(1)
    lowest = np.inf
    print(f"{'h²':>4}{'κ':>7}  {'model':11}{'individual':>11}{'summary':>9}{'share':>8}{'± s.e.':>8}")
    for scenario in SETTINGS:
        result = finish(stream_methods(scenario, design))
        for model in MODELS:
            column = result.models.index(model)
            individual, summary = result.individual.true[:, column], result.summary.true[:, column]
            ratio, error = share(summary, individual)
            lowest = min(lowest, ratio)
            row = f"{individual.mean():11.4f}{summary.mean():9.4f}{ratio:8.1%}{error:8.1%}"
            print(f"{scenario.h2:4g}{scenario.kappa:7g}  {model:11}{row}", flush=True)
    print(f"Lowest share {lowest:.1%}; target {TARGET:.0%}: {'met' if lowest >= TARGET else 'MISSED'}")
    return int(lowest < TARGET)


if __name__ == "__main__":
    sys.exit(main())
