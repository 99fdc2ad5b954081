"""The Start page's diagram, as HTML: a real split, the pseudo-split with noise c, and the leakage left.

Its small bars are effect estimates from one fixed draw of a tiny study without LD. With no noise the
pseudo-split's two parts are copies of each other, and with c = 1 they differ as a real split's do.
"""

import numpy as np

from selftrain_core.arrays import Floats
from selftrain_core.split import pseudo_split
from selftrain_core.theory import error_correlation

from ...figures.style import COMPENSATORY, DEPENDENCE, INDIVIDUAL, SUMMARY

_VARIANTS = 16
_PEOPLE = 200
_EFFECTS, _TRAINING_ERROR, _VALIDATION_ERROR, _NOISE = np.random.default_rng(3).normal(size=(4, _VARIANTS))


def example_splits(train_fraction: float, c: float) -> tuple[Floats, Floats]:
    """Return the tiny study's real split and its pseudo-split, each as (training, validation) estimates."""
    sizes = _PEOPLE * np.array([[train_fraction], [1 - train_fraction]])
    real = 0.12 * _EFFECTS + np.array([_TRAINING_ERROR, _VALIDATION_ERROR]) / np.sqrt(sizes)
    published = (sizes * real).sum(axis=0) / _PEOPLE
    return real, np.array(pseudo_split(published, c * _NOISE, _PEOPLE, train_fraction))


def diagram_html(train_fraction: float, c: float) -> str:
    """Draw both splits and the bars of the leakage. `assets/start.css` styles them."""
    real, pseudo = example_splits(train_fraction, c)
    tallest = np.abs([*example_splits(train_fraction, 1), example_splits(train_fraction, 0)[1]]).max()
    shared = error_correlation(train_fraction, c)
    verdict = (
        "Exact copies: the same errors"
        if c == 0
        else "Unrelated errors"
        if c == 1
        else f"Errors correlate at {shared:.2f}"
    )
    people = (f"↓ {train_fraction:.0%} of people", "↓ the rest")
    noise = (f"↓ + {c:g} × noise", f"↓ − {c:g} × noise")
    return (
        '<div class="st-diagram">'
        + _split(
            "Individual-level: a real split", INDIVIDUAL.colour, people, real / tallest, "Unrelated errors"
        )
        + _split("Summary-only: a pseudo-split", SUMMARY.colour, noise, pseudo / tallest, verdict)
        + '<figure class="leak"><figcaption>Shared errors leak into R²</figcaption>'
        + _meter("Leakage", 1, DEPENDENCE.colour, "")
        + _meter("Compensation", c**2, COMPENSATORY.colour, f"{c**2:.0%}")
        + "</figure></div>"
    )


def _split(title: str, colour: str, arrows: tuple[str, str], estimates: Floats, verdict: str) -> str:
    boxes = (
        f'<div class="part">{name}{_bars(values)}</div>'
        for name, values in zip(("Training", "Validation"), estimates, strict=True)
    )
    return (
        f'<figure class="split" style="--colour: {colour}"><figcaption>{title}</figcaption>'
        f"<div>{arrows[0]}</div><div>{arrows[1]}</div>{''.join(boxes)}<p>{verdict}</p></figure>"
    )


def _bars(heights: Floats) -> str:
    bars = "".join(f'<i style="transform: scaleY({height:.2f})"></i>' for height in heights)
    return f'<div class="bars" aria-hidden="true">{bars}</div>'


def _meter(name: str, share: float, colour: str, figure: str) -> str:
    bar = f'<div class="track"><i style="width: {share:.1%}; background: {colour}"></i></div>'
    return f"<span>{name}</span>{bar}<b>{figure}</b>"
