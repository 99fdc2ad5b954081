"""The interface of Σ, the covariance of the variants. Vectors lie along the last axis of every array."""

from abc import ABC, abstractmethod

from ..arrays import Floats, Ints
from .spectrum import Spectrum


class Covariance(ABC):
    """An operator Σ = LLᵀ, where L has p rows and `width` columns. A reference panel is one too."""

    @property
    @abstractmethod
    def width(self) -> int:
        """How many independent entries one draw from N(0, Σ) takes."""

    @abstractmethod
    def root(self, g: Floats) -> Floats:
        """Lg, (..., width) → (..., p): white entries come out with covariance Σ."""

    @abstractmethod
    def root_transposed(self, x: Floats) -> Floats:
        """Lᵀx, (..., p) → (..., width): its squared length is ‖x‖²_Σ."""

    def apply(self, x: Floats) -> Floats:
        """Σx."""
        return self.root(self.root_transposed(x))


class LDMatrix(Covariance):
    """A population's true Σ: a block-diagonal correlation matrix of `p` variants.

    Theory and simulation know Σ only through this interface. Two instances with equal contents must be equal
    and have one hash, because they are part of cache keys. `str` names it in an error message.
    """

    p: int

    @property
    @abstractmethod
    def edges(self) -> Ints:
        """Block b is the variants edges[b] to edges[b + 1] − 1."""

    @abstractmethod
    def block(self, index: int) -> Floats:
        """One block as a dense matrix."""

    @abstractmethod
    def part(self, first: int, stop: int) -> "LDMatrix":
        """The blocks `first` to `stop` − 1, as a Σ of their own."""

    @property
    @abstractmethod
    def is_identity(self) -> bool:
        """Whether there is no LD."""

    @property
    @abstractmethod
    def spectrum(self) -> Spectrum:
        """A short quadrature rule for traces of functions of Σ."""

    @property
    @abstractmethod
    def block_spectra(self) -> list[tuple[Spectrum, int]]:
        """For each kind of block, the rule for all of its copies together, and how many copies there are."""

    @property
    @abstractmethod
    def eigenvalues(self) -> tuple[Floats, Floats]:
        """The non-zero eigenvalues and how often each occurs, for a histogram."""

    @property
    @abstractmethod
    def condition_number(self) -> float:
        """An upper bound on the largest eigenvalue divided by the smallest."""

    @property
    def largest_block(self) -> int:
        """How many variants the largest block has."""
        return int((self.edges[1:] - self.edges[:-1]).max())

    @property
    def width(self) -> int:
        return self.p

    def root_overwriting(self, g: Floats) -> Floats:
        """Lg, for a g that is not needed again, so that an implementation may work in place."""
        return self.root(g)
