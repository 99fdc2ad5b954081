"""The small study of lesson 0 and its charts."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from selftrain_core import Scenario
from selftrain_core.arrays import Floats
from selftrain_core.simulation import PanelEstimate, SmallGwas, panel_estimate, small_gwas

from ...cards import Card, Runner
from ...figures.chart import Chart, axis, bars, dots, heatmap, line
from ...figures.labels import label_point, label_series
from ...figures.style import BLUE, GREY, GUIDE, INDIVIDUAL, INK, SUMMARY, TRUE, VERMILION, Look
from ...settings import shared
from ...settings.values import Settings
from ..common.words import format_r2

PEOPLE = VARIANTS = 500
BLOCK_SIZE = 20
APART = 10  # how far apart the two variants of the question on LD are

_SHOWN_PEOPLE = 15
_SHOWN_VARIANTS = 3 * BLOCK_SIZE
_LARGEST_PANEL = 10_000
_NO_LEGEND = {"showlegend": False}
_SQUARE = _NO_LEGEND | {"margin": {"l": 34, "r": 6, "t": 46, "b": 52}}
_COLOUR_BAR = {
    "orientation": "h",
    "y": 1,
    "thickness": 8,
    "outlinewidth": 0,
    "dtick": 1,
    "ypad": 4,
    "len": 160,
    "lenmode": "pixels",
}
# Both scales are translucent around 0, so that they suit a light and a dark page.
_CLEAR, _HALF_BLUE = "rgba(128,128,128,0.12)", "rgba(0,114,178,0.5)"
_COUNT_COLOURS = [
    [end / 3, colour] for count, colour in enumerate((_CLEAR, _HALF_BLUE, BLUE)) for end in (count, count + 1)
]
_CORRELATION_COLOURS = [[0, VERMILION], [0.5, _CLEAR], [1, BLUE]]

_small_gwas, _panel_estimate = lru_cache(maxsize=2)(small_gwas), lru_cache(maxsize=16)(panel_estimate)


def _study(settings: Settings, p: int) -> Scenario:
    return Scenario(n=PEOPLE, p=p, rho=settings[shared.RHO], n_blocks=p // BLOCK_SIZE)


def gwas_of(settings: Settings) -> SmallGwas:
    """Return the lesson's study, which has its own size and the visitor's h², κ, ρ and seed."""
    study = replace(_study(settings, VARIANTS), h2=settings[shared.H2], kappa=settings[shared.KAPPA])
    return _small_gwas(study, settings[shared.SEED])


def panel_size(settings: Settings) -> int:
    """Return the visitor's n_w, as far as the lesson can draw so many people."""
    return min(settings[shared.N_W], _LARGEST_PANEL)


def ld_of(settings: Settings) -> PanelEstimate:
    """Return the true and the estimated LD of the first three blocks."""
    study = replace(_study(settings, _SHOWN_VARIANTS), n_w=panel_size(settings))
    return _panel_estimate(study, settings[shared.SEED])


def genotype_cards(settings: Settings, run: Runner) -> list[Card]:
    """Chart a corner of the genotype matrix, and the same people's trait beside it."""
    study, person = gwas_of(settings).study, np.arange(1, _SHOWN_PEOPLE + 1)
    counts = heatmap(
        np.arange(1, BLOCK_SIZE + 1),
        person,
        study.counts[:_SHOWN_PEOPLE, :BLOCK_SIZE],
        "Allele count",
        meta={"role": "simulation"},
        texttemplate="%{z}",
        textfont={"color": INK, "size": 11},
        showscale=False,
        **_cells(_COUNT_COLOURS, 0, 2) | {"opacity": 0.6},
    )
    trait = bars(study.trait[:_SHOWN_PEOPLE], person, Look("Trait", GREY), orientation="h")
    rows = axis("Person", span=(_SHOWN_PEOPLE + 0.5, 0.5), showgrid=False)
    return [
        Card("genotypes", Chart("Some of the genotypes", axis("Variant"), rows, [counts], _NO_LEGEND)),
        Card("trait", Chart("Their trait", axis("Trait"), rows, [trait], _NO_LEGEND)),
    ]


def variant_card(settings: Settings, run: Runner) -> Card:
    """Chart the trait against the allele count of the strongest variant."""
    gwas = gwas_of(settings)
    counts, trait = gwas.study.counts[:, gwas.strongest], gwas.study.trait
    present = np.unique(counts)
    spread_out = counts + np.linspace(-0.2, 0.2, len(counts))
    means = [trait[counts == count].mean() for count in present]
    traces = [
        dots(spread_out, trait, Look("One person", GREY), size=4, hoverinfo="skip"),
        dots(present, means, SUMMARY.named("Mean"), size=13, mode="lines+markers"),
    ]
    x = axis("Allele count", span=(-0.4, 2.4), dtick=1, zeroline=False)
    return Card("variant", Chart(f"Variant {gwas.strongest + 1}, the strongest", x, axis("Trait"), traces))


def manhattan_card(settings: Settings, run: Runner, *, revealed: bool = True) -> Card:
    """Chart each variant's evidence. The causal ones are marked once they are `revealed`."""
    gwas, variant = gwas_of(settings), np.arange(1, VARIANTS + 1)
    threshold = line([1, VARIANTS], [gwas.threshold] * 2, GUIDE, role="guide", hoverinfo="skip")
    traces = [
        dots(variant, gwas.evidence, Look("Each variant", GREY), size=5),
        label_series(threshold, "Significant", at=1),
    ]
    if revealed:
        traces.append(dots(variant[gwas.causal], gwas.evidence[gwas.causal], TRUE.named("Causal"), size=9))
    y = axis("Evidence, −log₁₀ P", rangemode="tozero")
    return Card("manhattan", Chart("The GWAS as a Manhattan plot", axis("Variant"), y, traces))


def ld_card(settings: Settings, run: Runner, *, marked: bool = False) -> Card:
    """Chart Σ. `marked` rings the pair of variants that the question is about."""
    true = ld_of(settings).true
    card = _correlations("ld", f"True LD at ρ = {settings[shared.RHO]:g}", true, "theory")
    if marked and card.chart:
        card.chart.traces.append(label_point(1 + APART, 1, f"{true[0, APART]:.2f}", side="below"))
    return card


def panel_cards(settings: Settings, run: Runner) -> list[Card]:
    """Chart Σ beside its estimate, on one scale of colours."""
    ld, title = ld_of(settings), f"From {panel_size(settings):,} people"
    return [
        _correlations("ld", "True LD", ld.true, "theory"),
        _correlations("panel", title, ld.estimated, "simulation"),
    ]


def _correlations(name: str, title: str, values: Floats, role: str) -> Card:
    variant = np.arange(1, len(values) + 1)
    cells = _cells(_CORRELATION_COLOURS, -1, 1) | {"meta": {"role": role}, "colorbar": _COLOUR_BAR}
    trace = heatmap(variant, variant, values.round(2), "Correlation", **cells)
    ends = (0.5, len(values) + 0.5)
    plain: dict[str, Any] = {"showgrid": False, "zeroline": False, "constrain": "domain"}
    x = axis("Variant", span=ends, **plain) | {"title": {"text": "Variant"}}  # A standoff would misplace it.
    y = axis("", span=ends[::-1], scaleanchor="x", constraintoward="top", **plain)
    return Card(name, Chart(title, x, y, [trace], _SQUARE))


def _cells(colours: list[Any], low: float, high: float) -> dict[str, Any]:
    return {"colorscale": colours, "zmin": low, "zmax": high}


def score_cards(settings: Settings, run: Runner) -> list[Card]:
    """Chart the trait against the score, in the study's own people and in new ones, on the same axes."""
    gwas = gwas_of(settings)
    x, y = (
        axis(title, span=1.05 * np.abs(values).max() * np.array([-1, 1]))
        for title, values in (
            ("Risk score", [gwas.study.score, gwas.new.score]),
            ("Trait", [gwas.study.trait, gwas.new.trait]),
        )
    )
    groups = (
        ("study", gwas.study, Look("The study", GREY)),
        ("new", gwas.new, Look("New people", INDIVIDUAL.colour)),
    )
    cards = []
    for name, people, look in groups:
        title, traces = (
            f"{look.name}: R² = {format_r2(people.r2)}",
            [dots(people.score, people.trait, look, size=4)],
        )
        cards.append(Card(name, Chart(title, x, y, traces, _NO_LEGEND)))
    return cards
