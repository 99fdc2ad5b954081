"""The value of every control, and the library objects that they describe."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from selftrain_core import Scenario
from selftrain_core.model import MAX_SIZE
from selftrain_core.simulation import Design

from . import shared
from .kinds import Control
from .shared import MIN_PEOPLE as MIN_PEOPLE

T = TypeVar("T")

GRID_POINTS = 40


@dataclass(frozen=True)
class Settings:
    """Values by key. A control that is not among them is at its default."""

    values: Mapping[str, Any] = field(default_factory=dict)

    def __getitem__(self, control: Control[T]) -> T:
        return self.values.get(control.key, self[control.follows] if control.follows else control.default)

    def updated(self, changes: Mapping[str, Any]) -> "Settings":
        return Settings({**self.values, **changes})

    def texts(self, controls: Iterable[Control[Any]]) -> dict[str, str]:
        """Return these controls' values as a link writes them."""
        return {control.key: control.text(self[control]) for control in controls}

    def described(self, controls: Iterable[Control[Any]]) -> str:
        """Describe these controls' values, as in "h² = 0.8, ρ = 0.9"."""
        return ", ".join(f"{control.symbol} = {control.text(self[control])}" for control in controls)

    def changed(self, controls: Iterable[Control[Any]], baseline: "Settings") -> dict[str, str]:
        """Return `texts` for the controls that differ from the baseline, or from the one they follow."""
        return self.texts(c for c in controls if self[c] != (self[c.follows] if c.follows else baseline[c]))

    @cached_property
    def scenario(self) -> Scenario:
        """The study. n and the number of blocks are clipped to what is possible: see `adjustments`."""
        p = self[shared.P]
        return Scenario(
            h2=self[shared.H2],
            kappa=self[shared.KAPPA],
            n=min(max(round(p / self[shared.RATIO]), MIN_PEOPLE), MAX_SIZE),
            p=p,
            n_w=self[shared.N_W],
            rho=self[shared.RHO],
            n_blocks=min(self[shared.N_BLOCKS], p),
            train_fraction=self[shared.TRAIN],
        )

    @cached_property
    def thetas(self) -> tuple[float, ...]:
        """The grid of penalties."""
        low, high = self[shared.THETA_MIN], self[shared.THETA_MAX]
        return tuple(np.geomspace(low if low < high else high / 10, high, GRID_POINTS).tolist())

    @property
    def adjustments(self) -> list[str]:
        """A notice for each value that had to be changed to make the settings consistent."""
        s, notes = self.scenario, []
        if s.n != (asked := round(s.p / self[shared.RATIO])):
            notes.append(
                f"p/n = {self[shared.RATIO]:g} at p = {s.p:,} means n = {asked:,}, and n must be from "
                f"{MIN_PEOPLE} to {MAX_SIZE:,}. This page uses n = {s.n:,}. Change p or p/n."
            )
        if s.n_blocks != self[shared.N_BLOCKS]:
            notes.append(
                f"{self[shared.N_BLOCKS]:,} blocks are more than the {s.p:,} variants, so each variant is "
                "its own block and there is no LD. Use fewer blocks or a larger p."
            )
        if self[shared.THETA_MIN] >= self[shared.THETA_MAX]:
            notes.append(
                f"The smallest θ, {self[shared.THETA_MIN]:g}, must be below the largest. This page starts at "
                f"{self.thetas[0]:g}. Change either under More settings."
            )
        return notes

    def design(self, *scenarios: Scenario, most: int | None = None, **options: Any) -> Design:
        """Return the simulation's options for these scenarios, by default the settings' own.

        `most` caps the replicates. Small panels vary the most and are cheap, so a run draws about 20 of them.
        """
        replicates = min(self[shared.REPLICATES], most or self[shared.REPLICATES])
        sizes = [(s.p * s.n_w, min(s.p, s.n_w)) for s in scenarios or [self.scenario]]
        cheap = all(entries <= 1e6 and entries * rank <= 3e8 for entries, rank in sizes)
        per_panel = max(replicates // 20, 1) if cheap else 100
        return Design(
            replicates=replicates, seed=self[shared.SEED], replicates_per_panel=per_panel, **options
        )
