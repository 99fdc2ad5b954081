"""The kinds of control. Each reads its value from a link's text and writes it back."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Generic, TypeVar

T = TypeVar("T")

# A number as people type it. Commas and spaces may only set off thousands, so a decimal comma is refused.
_TYPED = re.compile(
    r"([1-9]\d{0,2}(?:[,\s]\d{3}){1,4}|(?:\d{1,15}\.?\d{0,20}|\.\d{1,20})(?:e[-+]?\d\d?)?)\s*([km%]?)"
)
_SUFFIXES = {"": Decimal(1), "k": Decimal(10**3), "m": Decimal(10**6), "%": Decimal("0.01")}


@dataclass(frozen=True, eq=False)
class Control(ABC, Generic[T]):
    """A setting. Links name it by `key`, so a released key and default never change.

    One that `follows` another has that one's value until it is given its own.
    """

    key: str
    label: str
    default: T
    help: str = field(default="", kw_only=True)
    follows: "Control[T] | None" = field(default=None, kw_only=True)

    @abstractmethod
    def parse(self, text: str) -> T:
        """Read a value from a link. A ValueError's message completes the sentence "It must be …"."""

    def text(self, value: T) -> str:
        """Write a value for a link."""
        return str(value)

    @property
    def symbol(self) -> str:
        """Its name in a sentence: the label's symbol, or the key for a numbered population's control."""
        return self.key if re.search(r"_\d+$", self.key) else self.label.partition(" ·")[0]


@dataclass(frozen=True, eq=False)
class Number(Control[Any]):
    """A number from `low` to `high`, an integer if the default is one.

    Its slider moves by `step` or through `stops`. A link may hold any value in between.
    """

    low: float
    high: float
    step: float = field(default=1, kw_only=True)
    stops: tuple[float, ...] = field(default=(), kw_only=True)

    @property
    def whole(self) -> bool:
        return isinstance(self.default, int)

    def parse(self, text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not self.low <= value <= self.high or (self.whole and value % 1):
            kind = "a whole number" if self.whole else "a number"
            raise ValueError(f"{kind} from {self.shown(self.low)} to {self.shown(self.high)}")
        return int(value) if self.whole else float(self.text(value))

    def text(self, value: float) -> str:
        return f"{value + 0:.12g}"  # Adding 0 turns -0.0 into 0.0.

    def shown(self, value: float) -> str:
        """Write a value for a slider's label."""
        return f"{value:,.12g}"


@dataclass(frozen=True, eq=False)
class Typed(Number):
    """A number that is typed, as "300,000", "300k", "3e5" or "5%". Its `stops` serve exported sliders."""

    def parse(self, text: str) -> float:
        match = _TYPED.fullmatch(text.strip().lower())
        # "20.000" is 20 in some countries and 20,000 in others.
        is_unclear = self.whole and (re.fullmatch(r"\d+\.\d{3}", text.strip()) or "%" in text)
        exact = (
            Decimal(re.sub(r"[,\s]", "", match[1])) * _SUFFIXES[match[2]] if match and not is_unclear else ""
        )
        try:
            return super().parse(str(exact))
        except ValueError as rule:
            forms = "20,000, 20k or 2e4" if self.whole else "0.05 or 5%"
            raise ValueError(f"{rule}, written like {forms}") from None


def typed(key: str, label: str, default: float, low: float, high: float, help: str = "") -> Typed:
    """A typed number, with the stops of a logarithmic slider."""
    return Typed(
        key, label, default, low, high, stops=stepped(key, label, default, low, high).stops, help=help
    )


def stepped(
    key: str, label: str, default: float, low: float, high: float, steps: str = "1 2 5", help: str = ""
) -> Number:
    """A number on a logarithmic slider, which stops at `steps` times each power of ten."""
    candidates = (float(f"{step}e{power}") for power in range(-8, 9) for step in steps.split())
    kept = sorted({low, high, default, *(value for value in candidates if low <= value <= high)})
    stops = tuple(int(v) for v in kept if not v % 1) if isinstance(default, int) else tuple(map(float, kept))
    return Number(key, label, default, low, high, stops=stops, help=help)


@dataclass(frozen=True, eq=False)
class Flag(Control[bool]):
    """On or off."""

    def parse(self, text: str) -> bool:
        if text.lower() not in ("0", "1", "false", "true"):
            raise ValueError("0 or 1")
        return text.lower() in ("1", "true")

    def text(self, value: bool) -> str:
        return str(int(value))


@dataclass(frozen=True, eq=False)
class Choice(Control[str]):
    """One of `options`, which maps a link's word to the label shown."""

    options: Mapping[str, str]

    def parse(self, text: str) -> str:
        if text not in self.options:
            raise ValueError(f"one of {', '.join(self.options)}")
        return text


@dataclass(frozen=True, eq=False)
class Choices(Control[tuple[str, ...]]):
    """Any of `options`, in the order picked."""

    options: Mapping[str, str]

    def parse(self, text: str) -> tuple[str, ...]:
        picked = tuple(dict.fromkeys(word for word in text.split(",") if word))
        if not set(picked) <= set(self.options):
            raise ValueError(f"a comma-separated list from {', '.join(self.options)}")
        return picked

    def text(self, value: tuple[str, ...]) -> str:
        return ",".join(value)
