"""The statistical model: a study's parameters, its LD matrix Σ, reference panels and Σ's spectrum."""

from .ar1 import BlockAR1
from .heritability import usable_h2
from .resolvent import ridge_resolvent
from .scenario import MAX_SIZE

__all__ = ["MAX_SIZE", "BlockAR1", "ridge_resolvent", "usable_h2"]
