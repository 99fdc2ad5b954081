"""The controls of the Forecast page, and the published traits that they can load."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from selftrain_core import Forecast, forecast
from selftrain_core.model import MAX_SIZE

from . import shared
from .kinds import Choice, Flag, Number, Typed, stepped, typed
from .values import Settings


class Trait(NamedTuple):
    """A published GWAS, its estimated h² and κ, and the R² that its score had in other people."""

    name: str
    n: int
    h2: float
    kappa: float
    measured_r2: float


SOURCE = (
    "Privé, Albiñana, Arbel, Pasaniuc and Vilhjálmsson, “Inferring disease architecture and predictive "
    "ability with LDpred2-auto”"
)
# UK Biobank results from SOURCE, rounded.
TRAITS = {
    "height": Trait("Height", 306_000, 0.55, 0.017, 0.367),
    "bone_density": Trait("Heel bone density", 176_000, 0.29, 0.005, 0.189),
    "bmi": Trait("Body mass index", 305_000, 0.26, 0.024, 0.125),
    "hba1c": Trait("Blood sugar (HbA1c)", 292_000, 0.17, 0.0049, 0.115),
    "blood_pressure": Trait("Systolic blood pressure", 286_000, 0.15, 0.014, 0.062),
    "ldl": Trait("LDL cholesterol", 292_000, 0.12, 0.0012, 0.104),
    "education": Trait("Years of education", 251_000, 0.11, 0.018, 0.033),
    "insomnia": Trait("Insomnia", 306_000, 0.064, 0.013, 0.015),
}
# `benchmarks.forecast_traits` on all of that source's traits whose R² is above 0.01.
TRAITS_COMPARED, MEDIAN_ERROR = 102, 0.044

# The sizes at which lines are drawn, and the penalties among which simulated ridge takes its best.
LINE_SIZES = np.geomspace(1000, MAX_SIZE, 37)
THETAS = np.geomspace(0.01, 10_000, 19)
TRAINED = 1_000_000  # the people who train in the study of which the simulated sizes are multiples

_OWN, _FIRST = "own", TRAITS["height"]


def _target_for(trait: Trait) -> float:
    return float(f"{0.8 * trait.h2:.2g}")


TRAIT = Choice(
    "trait",
    "Trait",
    "height",
    {key: trait.name for key, trait in TRAITS.items()} | {_OWN: "Your own"},
    help=f"Loads the size, h² and κ of a UK Biobank GWAS. They are rounded from {SOURCE}.",
)
DISEASE = Flag(
    "disease", "A disease", False, help="A case-control study. Its h² and R² are of the liability."
)
PEOPLE = typed("gwas_n", "People in the GWAS", _FIRST.n, 1000, MAX_SIZE)
CASES = typed("cases", "Cases", 20_000, 100, MAX_SIZE // 2)
CONTROLS = typed("controls", "Controls", 80_000, 100, MAX_SIZE // 2)
PREVALENCE = typed("prevalence", "Prevalence", 0.05, 0.0001, 0.9, "The share of the population that has it.")
H2 = Number("trait_h2", shared.H2.label, _FIRST.h2, 0.01, 1, step=0.01, help=shared.H2.help)
KAPPA = stepped("trait_kappa", shared.KAPPA.label, _FIRST.kappa, 1e-4, 1, shared.FINE, shared.KAPPA.help)
PANEL = stepped(
    "panel_n",
    shared.N_W.label,
    503,
    100,
    10**6,
    "1 2 3 7",
    f"{shared.N_W.help} 1000 Genomes has 503 Europeans.",
)
TARGET = Typed("target", "Target R²", _target_for(_FIRST), 0.001, 1, step=0.01)

SLIDERS = (H2, KAPPA, PANEL)
OF_DISEASE = (CASES, CONTROLS, PREVALENCE)
ALL = (TRAIT, DISEASE, PEOPLE, *OF_DISEASE, *SLIDERS, TARGET)
_DEFINE_A_TRAIT = (DISEASE, H2, KAPPA)


def values_of(key: str) -> dict[str, Any]:
    """Return the values that a trait loads. There are none for the visitor's own."""
    if not (trait := TRAITS.get(key)):
        return {}
    defining = {DISEASE.key: False, H2.key: trait.h2, KAPPA.key: trait.kappa}
    return defining | {PEOPLE.key: trait.n, TARGET.key: _target_for(trait)}


def with_trait(settings: Settings, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Choosing a trait loads its values, and changing its h², κ or kind makes it the visitor's own."""
    if TRAIT.key in changes:
        return {**values_of(changes[TRAIT.key]), **changes}
    is_changed = any(
        changes.get(control.key, settings[control]) != settings[control] for control in _DEFINE_A_TRAIT
    )
    return {**changes, TRAIT.key: _OWN} if is_changed else dict(changes)


def published_trait(settings: Settings) -> Trait | None:
    """Return the chosen trait, unless a link has given it another h², κ or kind."""
    values = values_of(settings[TRAIT])
    is_same = values and all(settings[control] == values[control.key] for control in _DEFINE_A_TRAIT)
    return TRAITS[settings[TRAIT]] if is_same else None


def arguments_of(settings: Settings) -> dict[str, Any]:
    """Return the arguments of `forecast`."""
    size = {c.key: settings[c] for c in OF_DISEASE} if settings[DISEASE] else {"n": settings[PEOPLE]}
    return {"h2": settings[H2], "kappa": settings[KAPPA], **size, "n_w": settings[PANEL]}


def forecast_of(settings: Settings) -> Forecast:
    return forecast(**arguments_of(settings))


def people_per_multiple(study: Forecast) -> float:
    """Return the total size of a GWAS like this one that is as informative as the simulated study."""
    return TRAINED * study.n / study.equivalent_n
