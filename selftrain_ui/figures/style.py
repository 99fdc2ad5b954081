"""One name and one colour for each meaning, from Okabe and Ito's colour-blind-safe palette."""

from dataclasses import dataclass

INK = "#22262b"
BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
ORANGE = "#e69f00"
SKY = "#56b4e9"
GREY = "#868b92"

# What the dark theme draws instead.
ON_DARK = {INK: "#f2f4f6", BLUE: "#3d8fe8", SKY: "#9be8f2"}

# For series that have an order and no meaning of their own, such as populations or values of κ.
SERIES = (INK, ORANGE, PURPLE, SKY, GREY)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


@dataclass(frozen=True)
class Look:
    """How one meaning is drawn. The symbol and the dash tell series apart without colour."""

    name: str
    colour: str
    symbol: str = "circle"
    dash: str = "solid"

    def named(self, name: str) -> "Look":
        return Look(name, self.colour, self.symbol, self.dash)

    def dashed(self, dash: str = "dash") -> "Look":
        return Look(self.name, self.colour, self.symbol, dash)


THEORY = Look("Theory", INK)
SUMMARY = Look("Summary-only", BLUE, "circle")
INDIVIDUAL = Look("Individual-level", VERMILION, "diamond-open")
TRUE = Look("True R²", GREEN, "square")
PRINTED = Look("As printed", PURPLE, dash="dot")
DEPENDENCE = Look("Dependence-induced", ORANGE, "triangle-up")
COMPENSATORY = Look("Compensatory", SKY, "triangle-down")
GUIDE = Look("", GREY, dash="dot")


def series(index: int, name: str) -> Look:
    """The look of the index-th of several like series."""
    symbols = ("circle", "square", "triangle-up", "diamond", "x")
    return Look(name, SERIES[index % 5], symbols[index % 5], DASHES[index % 5])
