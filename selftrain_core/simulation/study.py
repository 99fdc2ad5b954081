"""A batch of simulated studies, with the real split and the pseudo-split of the same people."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from ..arrays import Floats
from ..estimators.base import Estimator, Training
from ..lazy import cached_property
from ..loop import Validation
from ..model.ar1 import BlockAR1
from ..model.ld import Covariance, LDMatrix
from ..model.panel import Panel
from ..model.scenario import Scenario
from ..split import pseudo_split, white_noise, with_opposites
from .basis import Basis, Overlaps, draw_basis, triangular_root
from .design import Design
from .draws import explicit_statistics
from .panels import PanelKey, SimulatedPanel
from .seeds import RandomStream, generators
from .store import STORE

C = TypeVar("C", bound=Covariance)


class Split(NamedTuple):
    """The statistics on which candidates are fitted, and those on which they are scored."""

    training: Training
    validation: Validation


@dataclass(frozen=True, eq=False)
class Study:
    """One population in the replicates `rows`, which share a panel. Arrays have one row for each replicate.

    Nothing is drawn until it is needed. `mixing` combines independent effect vectors into this population's
    effects: it has one entry for the target, two for the second population, and so on. `kappa` is the share
    of causal variants, which all populations have in common.
    """

    scenario: Scenario
    design: Design
    rows: range
    mixing: Floats
    kappa: float

    @property
    def population(self) -> int:
        return len(self.mixing) - 1

    @cached_property
    def ld(self) -> LDMatrix:
        return self.scenario.ld

    @property
    def key(self) -> Hashable:
        """All that the basis and the panel depend on, which includes both the study's Σ and the panel's."""
        return self.ld, self._panel_key(RandomStream.TRAINING_PANEL), self.kappa, self.rows

    @property
    def panel_keys(self) -> list[PanelKey]:
        """The keys of the panel of the fit, and of any separate ones for the noise and the norm."""
        uses = {RandomStream.NOISE_PANEL: self.design.noise, RandomStream.NORM_PANEL: self.design.norm}
        separate = [stream for stream, choice in uses.items() if choice == "separate_panel"]
        return [self._panel_key(stream) for stream in (RandomStream.TRAINING_PANEL, *separate)]

    @cached_property
    def basis(self) -> Basis:
        return draw_basis(self.ld, self.kappa, self.design.seed, self.rows, self.population)

    @cached_property
    def panel(self) -> Panel:
        return self.from_store(SimulatedPanel(self._panel_key(RandomStream.TRAINING_PANEL)))

    @cached_property
    def beta(self) -> Floats:
        """The true effects."""
        return (self._effect_weights[:, None] @ self.basis.effects)[:, 0]

    @cached_property
    def signal(self) -> Floats:
        """Σβ, the expected value of r."""
        return self._vector(self._effect_weights)

    @cached_property
    def r(self) -> Floats:
        """The published statistics Xᵀy/n."""
        (s_tr, _), (s_v, _) = self._groups
        return (s_tr + s_v) / self.scenario.n

    @cached_property
    def var_y(self) -> Floats:
        """‖y‖²/n, (rows, 1)."""
        (_, q_tr), (_, q_v) = self._groups
        return (q_tr + q_v) / self.scenario.n

    @property
    def whole(self) -> Training:
        """All n people, for refitting a chosen candidate."""
        return Training(self.r, self.scenario.n, self.panel, self._seeds, self.var_y)

    @cached_property
    def real_split(self) -> Split:
        """Algorithm S.1: the statistics of the people who train, and of those who are held out."""
        s, ((s_tr, q_tr), (s_v, q_v)) = self.scenario, self._groups
        training = Training(s_tr / s.n_tr, s.n_tr, self.panel, self._seeds, q_tr / s.n_tr)
        return Split(training, Validation(s_v / s.n_v, self.ld, q_v / s.n_v))

    def truth(self, copies: int = 1) -> Validation:
        """What an infinite test set would show, with each row repeated for `copies` splits."""
        return Validation(np.repeat(self.signal, copies, axis=0), self.ld)

    def pseudo_split(self) -> Split:
        """Algorithm 1. Each replicate gives `splits` consecutive rows."""
        design, s = self.design, self.scenario
        r, var_y = (np.repeat(values, design.splits, axis=0) for values in (self.r, self.var_y))
        z = design.noise_scale * self._split_noise().reshape(r.shape)
        r_tr, r_v = pseudo_split(r, z, s.n, s.n_tr / s.n, var_y)
        seeds = tuple(seed + split + 1 for seed in self._seeds for split in range(design.splits))
        ld = self.from_store(self.norm_covariance)
        return Split(Training(r_tr, s.n_tr, self.panel, seeds, var_y), Validation(r_v, ld, var_y))

    def generators(self, stream: RandomStream) -> list[np.random.Generator]:
        """One generator of the stream for each replicate."""
        return generators(self.design.seed, stream, self.rows, self.population)

    def noise_vectors(self) -> Floats:
        """The independent draws of the pseudo-splits' noise, (rows, draws, p). A ± pair takes one draw."""
        return self._noise_vectors

    @cached_property
    def _noise_vectors(self) -> Floats:
        design = self.design
        if design.noise == "none":
            return np.zeros((len(self.rows), design.noise_draws, self.scenario.p))
        if design.noise == "rank_one":
            error = (self.r - self.signal) * np.sqrt(self.scenario.n / self.var_y)
            return self._white_noise(1) * error[:, None]
        covariance = self.from_store(self._covariance(design.noise, RandomStream.NOISE_PANEL))
        if isinstance(covariance, Panel) and design.entries != "gaussian":
            covariance = Panel(covariance.genotypes, covariance.edges)  # one entry for each person
        return covariance.root(self._white_noise(covariance.width))

    @cached_property
    def norm_covariance(self) -> Covariance:
        """The covariance that measures ‖β̂‖²_Σ in the summary score. A panel is not yet `from_store`."""
        return self._covariance(self.design.norm, RandomStream.NORM_PANEL)

    def from_store(self, covariance: C) -> C | SimulatedPanel:
        """Exchange a panel for the equal one in the store, which keeps its draws and its decomposition."""
        return STORE.panel(covariance.key) if isinstance(covariance, SimulatedPanel) else covariance

    def _covariance(self, choice: str, stream: RandomStream) -> Covariance:
        """The covariance that a design's `noise` or `norm` names. An analyst knows only the panel's Σ."""
        if choice == "separate_panel":
            return SimulatedPanel(self._panel_key(stream))
        if choice == "training_panel":
            return SimulatedPanel(self._panel_key(RandomStream.TRAINING_PANEL))
        return self.scenario.panel_ld if choice == "population" else BlockAR1(self.ld.p, 0, 1)

    def _panel_key(self, stream: RandomStream) -> PanelKey:
        s, design = self.scenario, self.design
        number = self.rows.start // design.replicates_per_panel
        return PanelKey(
            s.panel_ld, s.n_w, design.seed, stream, number, self.population, design.genotypes, design.preview
        )

    @property
    def _overlaps(self) -> Overlaps:
        return self.basis.overlaps

    def _vector(self, coordinates: Floats) -> Floats:
        """The vectors that have these coordinates on the first few vectors of the basis."""
        return (coordinates[:, None] @ self.basis.vectors[:, : coordinates.shape[1]])[:, 0]

    @cached_property
    def _effect_weights(self) -> Floats:
        return self._overlaps.effect_weights(self.mixing, self.scenario.h2)

    @cached_property
    def _groups(self) -> list[tuple[Floats, Floats]]:
        """Xᵀy and ‖y‖² of the people who train, then of those who validate."""
        s, kind = self.scenario, self.design.genotypes
        if kind is not None:
            rngs = self.generators(RandomStream.GENOTYPES)
            return [explicit_statistics(rngs, self.ld, self.beta, s.h2, m, kind) for m in (s.n_tr, s.n_v)]
        drawn = [
            self._overlaps.statistics(self._effect_weights, s.h2, group, people)
            for group, people in enumerate((s.n_tr, s.n_v))
        ]
        return [(self._vector(xy), yy) for xy, yy in drawn]

    @cached_property
    def _seeds(self) -> tuple[int, ...]:
        return tuple(int(rng.integers(2**62)) for rng in self.generators(RandomStream.FIT))

    def _white_noise(self, width: int) -> Floats:
        count, entries = self.design.noise_draws, self.design.entries

        def draw() -> Floats:
            rngs = self.generators(RandomStream.NOISE)
            return np.stack([white_noise(rng, count, width, entries=entries, paired=False) for rng in rngs])

        key = RandomStream.NOISE, self.design.seed, self.rows, self.population, count, width, entries
        return STORE.draws(key, draw)

    def _split_noise(self) -> Floats:
        """The noise of each split, (rows, splits, p)."""
        draws = self.noise_vectors()
        return with_opposites(draws, self.design.splits) if self.design.paired else draws


# Estimators, each with the study that it is fitted on. The first study is the target.
Members = Sequence[tuple[Estimator, Study]]


def draw_studies(
    scenarios: Sequence[Scenario], design: Design, rows: range, correlation: Floats | None = None
) -> list[Study]:
    """A study of each population. They share causal variants, at the first scenario's κ."""
    mixing = np.eye(len(scenarios)) if correlation is None else triangular_root(correlation)
    return [Study(s, design, rows, mixing[j, : j + 1], scenarios[0].kappa) for j, s in enumerate(scenarios)]
