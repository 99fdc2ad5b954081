"""Formatting of numbers, and the caveats that several pages' sentences share."""

import numpy as np

from selftrain_core import Scenario
from selftrain_core.arrays import Floats, Ints
from selftrain_core.simulation import MIN_PANELS

from ...live.scale_models import FEW_CAUSAL
from .sizes import scale_model_of, whose

# A difference smaller than this share of a chart's height cannot be seen on it.
VISIBLE_SHARE = 0.02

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
    """Write a share as a percentage, with two significant digits below 10%. Only 1 itself is "100%"."""
    share = float(value)
    if 0.995 <= share < 1 - 1e-12:
        return f"{share:.1%}" if share < 0.9995 else "over 99.9%"
    decimals = (abs(share) < 0.1) + (abs(share) < 0.01)
    return f"{share:,.{decimals}%}" if abs(share) >= 0.001 else "under 0.1%"


def format_share(value: float | Floats) -> str:
    """Write a share of studies as a whole percentage. None is rounded to all, or to none."""
    share = float(value)
    return "under 1%" if share < 0.005 else "over 99%" if share >= 0.995 else f"{share:.0%}"


def format_weight(value: float | Floats) -> str:
    """Write a weight to two decimals, or to as many more as it takes to tell it from 0 and from 1."""
    weight = float(value)
    distance = min(weight, 1 - weight)
    return f"{weight:.{2 if not 0 < distance < 0.005 else min(1 - int(np.floor(np.log10(distance))), 15)}f}"


def format_count(count: int, noun: str) -> str:
    """Write a count with its noun in the singular or plural, such as "1 panel" or "1,000 replicates"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def few_variants_caveat(asked: Scenario, simulated: Scenario) -> str:
    """Warn that a limit is only approximate when the simulated p is small. It is empty otherwise."""
    few = f"The line is a limit for many variants, and {whose(asked, simulated)}p = {simulated.p:,} is few."
    return few if simulated.p < _FEW_VARIANTS else ""


def finite_size_caveats(
    asked: Scenario, simulated: Scenario, height: float, *, selects_variants: bool = False
) -> str:
    """Say why simulated points may visibly miss a limit of this height. It is empty for a large study.

    The number of causal variants matters only to a method that `selects_variants`, such as thresholding.
    """
    model, causal = scale_model_of(asked, simulated), max(round(simulated.kappa * simulated.p), 1)
    is_biased, model_is_biased = (1 / s.n_v > VISIBLE_SHARE * height for s in (asked, simulated))
    return sentences(
        f"An R² estimated on n_v = {asked.n_v:,} people is too high by about 1/n_v = "
        f"{format_r2(1 / asked.n_v)}, so points tend to sit above the limit."
        if is_biased
        else None,
        f"The scale model validates on only {simulated.n_v:,}, which lifts its points"
        f"{' further' if is_biased else ''}."
        if model and model_is_biased
        else None,
        few_variants_caveat(asked, simulated),
        f"The line assumes many causal variants, and {'the scale model' if model else 'this trait'} has "
        f"about {causal:,}."
        if selects_variants and causal < FEW_CAUSAL
        else None,
    )


def advice_for_ld(s: Scenario) -> str:
    """Name the controls that would give LD to a study that has none, such as "Raise ρ"."""
    steps = {"raise ρ": s.rho == 0, "use fewer LD blocks": s.n_blocks == s.p}
    advice = " and ".join(step for step, is_needed in steps.items() if is_needed)
    return advice[:1].upper() + advice[1:]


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
