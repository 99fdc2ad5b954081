"""The controls of up to five populations. The first, the target, is the shared study."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from selftrain_core import Scenario
from selftrain_core.model import MAX_SIZE

from . import shared
from .kinds import Flag, Number, stepped
from .values import MIN_PEOPLE, Settings

MOST = 5

COUNT = Number(
    "pops", "Populations", 2, 2, MOST, help="The first is the target, in which the score is judged."
)
JOINT = Flag(
    "joint",
    "Tune each θ too",
    False,
    help="Choose every population's θ from a grid, together with the weights.",
)
THETAS = tuple(
    stepped(
        f"theta_{j}",
        f"θ · penalty, population {j}",
        10.0,
        1e-4,
        1e6,
        shared.FINE,
        help="This score's ridge penalty.",
    )
    for j in range(1, MOST + 1)
)


def _correlation(i: int, j: int) -> Number:
    key, default = ("r_g", 0.8) if (i, j) == (1, 2) else (f"r_g_{i}{j}", 0.6)
    help = "The correlation of the variants' effects in the two populations."
    return Number(key, f"r_g · genetic correlation, {i} and {j}", default, -1, 1, step=0.05, help=help)


CORRELATIONS = {(i - 1, j - 1): _correlation(i, j) for i, j in combinations(range(1, MOST + 1), 2)}
R_G = CORRELATIONS[0, 1]


@dataclass(frozen=True)
class PopulationControls:
    """The controls of a population that lends its study to the target."""

    n: Number
    h2: Number
    n_w: Number
    rho: Number
    n_blocks: Number

    @classmethod
    def numbered(cls, j: int, n: int, rho: float) -> "PopulationControls":
        def own(control: Number, **changes: Any) -> Number:
            return replace(
                control, key=f"{control.key}_{j}", label=f"{control.symbol} · population {j}", **changes
            )

        size = stepped(
            f"n_{j}",
            f"n_{j} · people in population {j}",
            n,
            MIN_PEOPLE,
            MAX_SIZE,
            shared.FINE,
            help="Its study's size.",
        )
        return cls(size, own(shared.H2), own(shared.N_W), own(shared.RHO, default=rho), own(shared.N_BLOCKS))

    @property
    def controls(self) -> tuple[Number, ...]:
        return self.n, self.h2, self.n_w, self.rho, self.n_blocks

    def scenario(self, settings: Settings) -> Scenario:
        target = settings.scenario
        n, h2, n_w, rho, n_blocks = (settings[control] for control in self.controls)
        return replace(target, n=n, h2=h2, n_w=n_w, rho=rho, n_blocks=min(n_blocks, target.p))


SOURCES = tuple(
    PopulationControls.numbered(j, n, rho)
    for j, n, rho in [(2, 20_000, 0.8), (3, 10_000, 0.85), (4, 5000, 0.7), (5, 3000, 0.6)]
)

CONTROLS = (
    COUNT,
    JOINT,
    *THETAS,
    *CORRELATIONS.values(),
    *(c for source in SOURCES for c in source.controls),
)


def of_absent_populations(settings: Settings) -> set[Number]:
    """Return the controls of the populations beyond those in use. They follow h² unseen."""
    return {control for source in SOURCES[settings[COUNT] - 1 :] for control in source.controls}


@dataclass(frozen=True)
class Populations:
    """The arguments of `population_theory`, in a form that can key a cache."""

    scenarios: tuple[Scenario, ...]
    thetas: tuple[float, ...]
    r_g: tuple[tuple[float, ...], ...]

    @classmethod
    def of(cls, settings: Settings) -> "Populations":
        count = settings[COUNT]
        matrix = np.eye(MOST)
        for (i, j), control in CORRELATIONS.items():
            matrix[i, j] = matrix[j, i] = settings[control]
        return cls(
            (settings.scenario, *(source.scenario(settings) for source in SOURCES[: count - 1])),
            tuple(settings[control] for control in THETAS[:count]),
            tuple(map(tuple, matrix[:count, :count].tolist())),
        )

    def correlated(self, r_g: float) -> "Populations":
        """With another correlation between the first two."""
        matrix = np.array(self.r_g, dtype=float)
        matrix[0, 1] = matrix[1, 0] = r_g
        return replace(self, r_g=tuple(map(tuple, matrix.tolist())))

    def sized(self, n: int) -> "Populations":
        """With another study size for the second."""
        return replace(
            self, scenarios=(self.scenarios[0], replace(self.scenarios[1], n=n), *self.scenarios[2:])
        )
