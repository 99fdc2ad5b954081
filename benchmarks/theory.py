"""The time of theory at the largest sizes and of the regime map, and its memory. Every cache starts empty."""

import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations, product

import numpy as np

from selftrain_core import (
    Ensemble,
    Ridge,
    Scenario,
    Subset,
    cancellation_theory,
    forecast,
    limit_r2,
    optimal_theta,
    population_theory,
    ridge_theory,
    sparse_theory,
    uncertainty_theory,
)
from selftrain_core.model.ar1 import ar1_spectrum
from selftrain_core.model.ar1_pairs import pair_rule
from selftrain_core.model.resolvent import cached_resolvent
from selftrain_core.theory.ridge_traces import mismatched_traces
from selftrain_ui.settings.values import Settings
from selftrain_ui.views.idea.regime_map import X, map_card

from .baseline import seconds

SPECTRA = list(product((5000, 999_983, 10**7), (1, 20, 300, 5000), (0.5, 0.9, 0.99, 0.999)))


def forget() -> None:
    for cached in ar1_spectrum, cached_resolvent, pair_rule, mismatched_traces:
        cached.cache_clear()


def report(name: str, compute: Callable[[Scenario], object], sizes: list[tuple[int, int]]) -> None:
    """Print the median and the slowest time over every spectrum and every (n, n_w) in `sizes`."""
    times = {}
    for (p, blocks, rho), (n, n_w) in product(SPECTRA, sizes):
        s = Scenario(p=p, n_blocks=blocks, rho=rho, n=n, n_w=n_w)
        times[s] = seconds(partial(compute, s), 3, forget)
    slowest = max(times, key=times.__getitem__)
    print(f"{name}: median {1e3 * np.median(list(times.values())):.1f} ms over {len(times)} settings")
    print(f"  slowest {1e3 * times[slowest]:.1f} ms, at {slowest}")


def error_regret_and_worth(s: Scenario, blockwise: bool = False) -> object:
    thetas = np.geomspace(0.01, 1000, 40)
    theory = uncertainty_theory(s, thetas, splits=2, norm="separate_panel", blockwise=blockwise)
    return theory.sd, theory.regret, theory.worth


def forecast_at_60_sizes() -> object:
    studies = [forecast(h2=0.3, kappa=0.005, n=round(n)) for n in np.geomspace(1000, 10**7, 60)]
    return [(study.sparse, study.ridge) for study in studies]


def real_studies() -> None:
    thetas, size = np.geomspace(1e-4, 1e6, 200), [(300_000, 503)]
    report("block-wise R² at 200 θ", partial(ridge_theory, thetas=thetas, blockwise=True), size)
    report("block-wise θ*", partial(optimal_theta, blockwise=True), size)
    report("block-wise error, regret and worth", partial(error_regret_and_worth, blockwise=True), size)
    report(
        "block-wise terms at 200 θ with ρ_w = 0.95",
        lambda s: cancellation_theory(replace(s, rho_w=0.95), thetas, blockwise=True),
        size,
    )
    report("the sparse limit", lambda s: sparse_theory(replace(s, kappa=0.001)), size)
    print(f"60 forecasts of different sizes: {1e3 * seconds(forecast_at_60_sizes, 5, forget):.1f} ms")


def main() -> None:
    report("R² at 200 θ", partial(ridge_theory, thetas=np.geomspace(1e-4, 1e6, 200)), [(5000, 1000)])
    extremes = [(5000, 1000), *product((20, 10**7), (10, 10**7))]
    report("error, regret and worth at 40 θ", error_regret_and_worth, extremes)
    real_studies()

    for colour in ("r2", "worth"):
        maps = {
            (x, y): seconds(
                partial(map_card, Settings({"x": x, "y": y, "colour": colour})),
                before=forget,
            )
            for x, y in combinations(X.options, 2)
        }
        pair = max(maps, key=maps.__getitem__)
        print(
            f"map of {colour}: the slowest of {len(maps)} pairs of axes takes {maps[pair]:.2f} s, for {pair}"
        )

    s, subset = Scenario(p=50_000, n_blocks=200), Subset(np.random.default_rng(0).random(50_000) < 0.2)
    tracemalloc.start()
    limit_r2(s, subset)
    limit_r2(s, Ensemble([Ridge(0.1), Ridge(1), subset]))
    population_theory([s, Scenario(p=50_000, n_blocks=199, rho=0.7)], [1, 0.5], 0.8)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    print(f"subset, ensemble and populations at p = 50,000: {peak:.0f} MB allocated at most")


if __name__ == "__main__":
    main()
