"""Formatting of numbers, and the caveats that several pages' sentences share."""

import numpy as np

from selftrain_core import Scenario
from selftrain_core.arrays import Floats, Ints
from selftrain_core.simulation import MIN_PANELS

# A difference smaller than this share of a chart's height cannot be seen on it.
VISIBLE_SHARE = 0.02

_FEW_CAUSAL = 30
_FEW_VARIANTS = 300


def sentences(*parts: str | None) -> str:
    """Join sentences into a paragraph, skipping those that are empty or None."""
    return " ".join(part for part in parts if part)


def format_r2(value: float | Floats) -> str:
    """Write an R², or a difference of two, to three decimals. A value under 0.01 gets two digits."""
    size = abs(float(value))
    small = np.format_float_positional(size, 2, fractional=False, trim="-") if size >= 1e-7 else f"{size:.1e}"
    text = f"{size:,.0f}" if size >= 100 else f"{size:.3f}" if size >= 0.01 else small
    return "0" if size < 1e-13 else ("−" if value < 0 else "") + text


def format_number(value: float | Floats) -> str:
    """Write a number to three significant digits."""
    return f"{float(f'{value:.3g}'):,.12g}"


def format_theta(theta: float | Floats) -> str:
    """Write a ridge penalty to three significant digits, or as ∞."""
    return "∞" if np.isinf(theta) else format_number(theta)


def format_percent(value: float | Floats) -> str:
    """Write a share as a percentage, with two significant digits below 10%."""
    share = float(value)
    decimals = (abs(share) < 0.1) + (abs(share) < 0.01)
    return f"{share:,.{decimals}%}" if abs(share) >= 0.001 else "under 0.1%"


def format_count(count: int, noun: str) -> str:
    """Write a count with its noun in the singular or plural, such as "1 panel" or "1,000 replicates"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def few_variants_caveat(s: Scenario) -> str:
    """Warn that a limit is only approximate when p is small. It is empty otherwise."""
    return f"The line is a limit for many variants, and p = {s.p:,} is few." if s.p < _FEW_VARIANTS else ""


def finite_size_caveats(s: Scenario, height: float, *, selects_variants: bool = False) -> str:
    """Say why simulated points may visibly miss a limit of this height. It is empty for a large study.

    The number of causal variants matters only to a method that `selects_variants`, such as thresholding.
    """
    causal = max(round(s.kappa * s.p), 1)
    return sentences(
        f"An R² estimated on n_v = {s.n_v:,} people is too high by about 1/n_v = {format_r2(1 / s.n_v)}, "
        "so points tend to sit above the limit."
        if 1 / s.n_v > VISIBLE_SHARE * height
        else None,
        few_variants_caveat(s),
        f"The line assumes many causal variants, and this trait has about {causal:,}."
        if selects_variants and causal < _FEW_CAUSAL
        else None,
    )


def describe_bands(panel: Ints) -> str:
    """Say which variation the error bands cover, given each replicate's reference panel."""
    panels = len(np.unique(panel))
    if len(panel) == 1:
        return "One replicate has no error band."
    cover = "include" if panels >= MIN_PANELS else "leave out"
    return (
        f"Bands are from {len(panel):,} replicates on {format_count(panels, 'panel')}, and {cover} "
        "panel-to-panel variation."
    )
