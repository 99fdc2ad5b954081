"""Simulated reference panels, kept across θ, replicates and changes of h², κ and n."""

from threading import Condition

from cachetools import LRUCache, cached

from ..ld import BlockAR1
from ..panel import Panel
from .design import Stream, generator
from .draws import genotype_matrix

CACHE_BYTES = 640_000_000


class SimulatedPanel(Panel):
    """A panel drawn from a known Σ. It keeps that Σ, so that what is cached for the pair lives with it."""

    def __init__(self, ld: BlockAR1, n_w: int, seed: int, key: tuple[Stream, int, int], kind: str | None):
        super().__init__(genotype_matrix(generator(seed, *key), ld, n_w, kind), ld.edges)
        self.ld = ld

    @property
    def bytes_when_used(self) -> int:
        """The genotypes, the eigenvectors and the forms that ridge builds on them."""
        return self.genotypes.nbytes + 8 * 3 * min(self.p, self.n_w) ** 2 + 10_000


_CACHE: LRUCache[object, SimulatedPanel] = LRUCache(CACHE_BYTES, lambda panel: panel.bytes_when_used)


@cached(_CACHE, condition=Condition())
def simulated_panel(
    ld: BlockAR1, n_w: int, seed: int, key: tuple[Stream, int, int], kind: str | None
) -> SimulatedPanel:
    """The panel of a seed and a (stream, index, population) key."""
    return SimulatedPanel(ld, n_w, seed, key, kind)
