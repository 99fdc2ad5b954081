"""The paper's UK Biobank results, as published. Nothing here is computed by this project."""

from functools import cache
from importlib.resources import files

import pandas as pd

from ...cards import Card
from ...figures.chart import Chart, axis, diagonal, dots, line
from ...figures.labels import label_series
from ...figures.style import INDIVIDUAL, PRINTED, SUMMARY

_NAMES = {
    "lassosum2_pseudo": "Lassosum2-pseudo",
    "ensemble_pseudo": "Ensemble-pseudo",
    "ldpred2_pseudo": "LDpred2-pseudo",
    "ldpred2_1000": "LDpred2, 1,000 people",
    "ldpred2_500": "LDpred2, 500 people",
    "ldpred2_100": "LDpred2, 100 people",
}
_SOURCE = (
    "The figures are from Table S.1 of Su, Huang, Jin and Zhao, “On self-training of summary data with "
    "genetic applications”. Below is every trait, as their Figures 3 and 4 show them."
)
_SIDES = ("left", "middle", "right")
_SIZES = (100, 500, 1000)
_FIGURE_3 = (
    ("ldpred2_pseudo", "lassosum2_pseudo"),
    ("lassosum2_pseudo", "ensemble_pseudo"),
    ("ldpred2_pseudo", "ensemble_pseudo"),
)


@cache
def table_s1() -> pd.DataFrame:
    """Return the paper's Table S.1: the heritability and out-of-sample R² of 71 DXA imaging traits."""
    with (files("selftrain_ui") / "assets" / "table_s1.csv").open(encoding="utf-8") as source:
        return pd.read_csv(source, comment="#")


@cache
def means_card() -> Card:
    means = table_s1().mean()
    pseudo, real = means["ldpred2_pseudo"], [means[f"ldpred2_{n}"] for n in _SIZES]
    people = dots(_SIZES, real, INDIVIDUAL.named("LDpred2, real people"), size=10, meta={"role": "published"})
    level = line((50, 2000), [pseudo] * 2, SUMMARY.named("LDpred2-pseudo"), role="published")
    traces = [
        label_series(people, f"{people['name']}: {real[-1]:.4f}", at=1, side="below"),
        label_series(level, f"{level['name']}: {pseudo:.4f}", at=0),
    ]
    text = (
        f"Over the paper's {len(table_s1())} imaging traits, self-training has a mean R² of {pseudo:.4f}, "
        f"and tuning on {_SIZES[-1]:,} people {real[-1]:.4f}. These are published, and not computed here."
    )
    x, y = (
        axis("Real validation people n_v", log=True),
        axis("Mean out-of-sample R²", rangemode="tozero"),
    )
    return Card(
        "published_means",
        Chart("UK Biobank, as published", x, y, traces, {"showlegend": False}),
        text,
    )


@cache
def scatter_rows() -> list[list[Card]]:
    return [
        [Card("published", text=_SOURCE)],
        [
            _scatter(f"4, {side}", f"ldpred2_{n}", "ldpred2_pseudo")
            for side, n in zip(_SIDES, _SIZES, strict=True)
        ],
        [_scatter(f"3, {side}", x, y) for side, (x, y) in zip(_SIDES, _FIGURE_3, strict=True)],
    ]


def _scatter(place: str, x: str, y: str) -> Card:
    table = table_s1()
    names = [f"Trait {trait}; h² = {h2:g}" for trait, h2 in zip(table["trait"], table["h2"], strict=True)]
    hover = f"%{{text}}<br>{_NAMES[x]}: %{{x}}<br>{_NAMES[y]}: %{{y}}<extra></extra>"
    look, meta = PRINTED.named("As published"), {"role": "published", "z": names}
    traces = [
        diagonal([table[x], table[y]]),
        dots(table[x], table[y], look, text=names, hovertemplate=hover, meta=meta),
    ]
    chart = Chart(
        f"Figure {place}, as published",
        axis(f"R², {_NAMES[x]}"),
        axis(f"R², {_NAMES[y]}"),
        traces,
        {"showlegend": False},
    )
    text = (
        f"{_NAMES[y]} is ahead for {(table[y] > table[x]).sum()} traits and behind for "
        f"{(table[y] < table[x]).sum()}."
    )
    return Card(f"{y}_against_{x}", chart, text, short=True)
