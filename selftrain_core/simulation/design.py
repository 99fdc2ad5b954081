"""How a simulation is run: everything that is not part of the scenario."""

from dataclasses import dataclass

from .. import checks, limits
from ..split import ENTRIES

NOISES = ("population", "separate_panel", "training_panel", "diagonal", "rank_one", "none")
NORMS = ("population", "separate_panel", "training_panel")
GENOTYPES = ("gaussian", "genotype", "heavy_tailed")


@dataclass(frozen=True, kw_only=True)
class Design:
    """The options of `simulate`, which documents them, and two that only make a stream quicker.

    batch: the most replicates in one step. preview: even a small panel may be held in single precision.
    """

    replicates: int = 100
    seed: int = 0
    noise: str = "population"
    replicates_per_panel: int = 100
    splits: int = 1
    paired: bool = True
    noise_scale: float = 1.0
    entries: str = "gaussian"
    norm: str = "population"
    genotypes: str | None = None
    batch: int = 50
    preview: bool = False

    def __post_init__(self) -> None:
        checks.whole("replicates", self.replicates, 1, limits.MAX_REPLICATES)
        checks.whole("seed", self.seed, 0, limits.MAX_SEED)
        checks.one_of("noise", self.noise, NOISES)
        checks.whole("replicates_per_panel", self.replicates_per_panel, 1, 10**9)
        checks.whole("splits", self.splits, 1, limits.MAX_SPLITS)
        checks.flag("paired", self.paired)
        checks.real("noise_scale", self.noise_scale, 0, 100)
        checks.one_of("entries", self.entries, ENTRIES)
        checks.one_of("norm", self.norm, NORMS)
        if self.genotypes is not None:
            checks.one_of("genotypes", self.genotypes, GENOTYPES)

    @property
    def noise_draws(self) -> int:
        """How many independent noise vectors a replicate's pseudo-splits take."""
        return (self.splits + 1) // 2 if self.paired else self.splits
