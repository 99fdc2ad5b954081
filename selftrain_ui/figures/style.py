"""One name and one colour for each meaning, from Okabe and Ito's colour-blind-safe palette."""

from dataclasses import dataclass, replace

INK = "#22262b"
BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
PURPLE = "#cc79a7"
ORANGE = "#e69f00"
SKY = "#56b4e9"
GREY = "#868b92"
LABEL_BACKGROUND = "rgba(255,255,255,0.75)"

# The lighter colours are too faint for text on white, so labels use a darker shade of the same hue.
TEXT_COLOURS = {
    VERMILION: "#b54f00",
    GREEN: "#007a59",
    PURPLE: "#a3477c",
    ORANGE: "#946600",
    SKY: "#1c77ab",
    GREY: "#63686e",
}

# The dark theme replaces each of these colours.
ON_DARK = {
    INK: "#f2f4f6",
    BLUE: "#3d8fe8",
    SKY: "#9be8f2",
    TEXT_COLOURS[VERMILION]: "#f2853a",
    TEXT_COLOURS[GREEN]: "#2cc79c",
    TEXT_COLOURS[PURPLE]: PURPLE,
    TEXT_COLOURS[ORANGE]: ORANGE,
    TEXT_COLOURS[SKY]: "#9be8f2",
    TEXT_COLOURS[GREY]: "#aab0b8",
    LABEL_BACKGROUND: "rgba(24,23,21,0.75)",
}

# For series that have an order and no meaning of their own, such as populations or values of κ.
SERIES = (INK, ORANGE, PURPLE, SKY, GREY)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


@dataclass(frozen=True)
class Look:
    """The name and style of one kind of series. The symbol and the dash tell series apart without colour."""

    name: str
    colour: str
    symbol: str = "circle"
    dash: str = "solid"
    broad: bool = False

    def named(self, name: str) -> "Look":
        return replace(self, name=name)

    def dashed(self, dash: str = "dash") -> "Look":
        return replace(self, dash=dash)

    def wide(self) -> "Look":
        """A broad, pale line, which stays visible when another line lands on it. List it first."""
        return replace(self, broad=True)


THEORY = Look("Theory", INK)
SUMMARY = Look("Summary-only", BLUE, "circle")
INDIVIDUAL = Look("Individual-level", VERMILION, "diamond-open")
TRUE = Look("True R²", GREEN, "square")
PRINTED = Look("As printed", PURPLE, dash="dot")
DEPENDENCE = Look("Dependence-induced", ORANGE, "triangle-up")
COMPENSATORY = Look("Compensatory", SKY, "triangle-down")
SPARSE = Look("Sparse limit", ORANGE, "diamond")
BLOCK_RIDGE = Look("Block-wise ridge", INK)
GUIDE = Look("", GREY, dash="dot")


def series(index: int, name: str) -> Look:
    """The look of the index-th of several like series."""
    symbols = ("circle", "square", "triangle-up", "diamond", "x")
    return Look(name, SERIES[index % 5], symbols[index % 5], DASHES[index % 5])
