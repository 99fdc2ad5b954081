"""The best weight along the genetic correlation and along the second study's size: theory and simulation."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from selftrain_core import Scenario, population_theory
from selftrain_core.model import MAX_SIZE
from selftrain_core.simulation import Combination, Design, Progress, Run, finish, stream_populations
from selftrain_core.theory import PopulationLimit, Sweep, possible_correlations, sweep_between

from ...settings.populations import Populations
from ...settings.values import MIN_PEOPLE

_CORRELATIONS = np.linspace(-1, 1, 41).round(2)
_SIZE_RATIOS = np.geomspace(0.01, 100, 33)
_SIMULATED_CORRELATIONS = (-1.0, -0.5, 0.0, 0.2, 0.4, 0.6, 0.8, 1.0)
_SIMULATED_SIZE_RATIOS = (0.01, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0)


@lru_cache(maxsize=256)
def limit_of(one: Populations, grid: tuple[float, ...] | None = None) -> PopulationLimit:
    return population_theory(one.scenarios, one.thetas, one.r_g, theta_grid=grid)


def along_correlation(one: Populations) -> Sweep:
    """Over every r_g of the first two populations that is possible beside the other correlations."""
    grid = possible_correlations(one.r_g, np.unique(np.r_[_CORRELATIONS, one.r_g[0][1]]))
    return sweep_between(limit_of(one.correlated(grid[0])), limit_of(one.correlated(grid[-1])), grid, grid)


def along_size(one: Populations) -> Sweep:
    """Over the ratio n₂/n₁."""
    target, second = one.scenarios[:2]
    sizes = np.unique(np.r_[np.clip(target.n * _SIZE_RATIOS, MIN_PEOPLE, MAX_SIZE).round(), second.n])
    noise = 1 / np.round(second.train_fraction * sizes)
    first, last = (limit_of(one.sized(int(n))) for n in sizes[[0, -1]])
    return sweep_between(first, last, sizes / target.n, noise)


@dataclass(frozen=True, eq=False)
class SimulatedSweeps:
    """The simulation of the settings themselves, and of the same replicates at other r_g and other n₂/n₁."""

    populations: Populations
    here: Combination
    by_correlation: dict[float, Combination]
    by_size: dict[float, Combination]


def sweeps_stream(
    scenarios: tuple[Scenario, ...],
    thetas: tuple[float, ...],
    r_g: tuple[tuple[float, ...], ...],
    design: Design,
    grid: tuple[float, ...] | None,
    best_thetas: tuple[float, ...],
) -> Run[SimulatedSweeps]:
    """Simulate the settings, then the sweeps at `best_thetas`. Stored forms make the sweeps nearly free."""
    design = replace(design, batch=100)
    here = stream_populations(scenarios, thetas, r_g, design, grid)
    one, n1 = Populations(scenarios, best_thetas, r_g), scenarios[0].n
    correlations = np.unique(np.r_[_SIMULATED_CORRELATIONS, r_g[0][1]])
    sizes = {round(n1 * ratio) for ratio in _SIMULATED_SIZE_RATIOS if MIN_PEOPLE <= n1 * ratio <= MAX_SIZE}
    cases = (
        {r: one.correlated(r) for r in possible_correlations(r_g, correlations).tolist()},
        {n / n1: one.sized(n) for n in sorted({*sizes, scenarios[1].n})},
    )

    def run() -> Iterator[Progress[SimulatedSweeps]]:
        distinct = dict.fromkeys(case for sweep in cases for case in sweep.values())
        total = design.replicates + len(distinct)
        for progress in here:
            so_far = SimulatedSweeps(one, progress.result, {}, {})
            yield Progress(so_far, progress.done, total)
        results = {} if grid else {one: so_far.here}
        for done, case in enumerate(distinct, start=design.replicates):
            if case not in results:
                results[case] = finish(stream_populations(case.scenarios, case.thetas, case.r_g, design))
            yield Progress(so_far, done, total)
        found = ({x: results[case] for x, case in sweep.items()} for sweep in cases)
        yield Progress(SimulatedSweeps(one, so_far.here, *found), total, total)

    # Every case of the sweeps has the same forms as this one.
    swept = stream_populations(scenarios, best_thetas, r_g, design)
    return Run(run(), lambda: here.is_stored() and swept.is_stored())
