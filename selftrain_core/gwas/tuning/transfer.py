"""Match another population's variants to the target's, so that its fits can be used there (Algorithm 3)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats
from ...progress import Steps, finished, part
from ..io.reference import is_rare
from ..qc import alleles
from ..qc.population import Population, check_enough
from ..qc.sites import Sites

_SAME_STUDY = 0.99  # two files whose statistics correlate more are taken to be one study
_RARER = 0.95
_NEIGHBOURS = 10


def as_target(target: Population) -> Population:
    """The target with the columns that `matched_to_target` gives the other populations."""
    return replace(target, variants=target.variants.assign(place=np.arange(len(target.variants)), scale=1.0))


def matched_to_target(other: Population, target: Population) -> Steps[Population]:
    """Keep the variants that the target also has, in the target's order and LD blocks, and add two columns.

    place: the variant's row in the target. scale: the factor that turns a standardised weight in this
    population into the target's standardised weight with the same effect per allele.
    A variant that is rare in the target stays too, with a neighbour's place and a scale of 0.
    """
    ledger, ours, theirs = other.ledger, target.variants, other.variants
    sites = Sites(ours, target.reference.name)
    text = {c: theirs[c].astype(str).astype(theirs["id"].dtype) for c in ("chromosome", "position")}
    rows = sites.locate(theirs["id"], text["chromosome"], text["position"]).assign(
        id=theirs["id"], effect_allele=theirs["a1"], other_allele=theirs["a2"], own=theirs.index
    )
    rare = yield from part(_rare_in_target(other, target, rows["site"].to_numpy() < 0))
    rows = ledger.drop(rows[~rare], rows["site"][~rare] < 0, "not among the target's variants")
    check_enough(rows, ledger)
    rows = alleles.harmonise(sites.drop_if_other_build(rows, ledger), sites, ledger)
    rows = ledger.drop(rows, rows["variant"].duplicated(keep=False), "duplicate rows that disagree")
    check_enough(rows, ledger)
    # Frequencies differ between populations, so they cannot orient an A/T variant here.
    ledger.notes.append("Its panel was then matched to the target's.")
    rows = alleles.orient_ambiguous_variants(rows.assign(panel_frequency=np.nan), ledger).sort_values(
        "variant"
    )
    check_enough(rows, ledger)
    place, sign = rows["variant"].to_numpy(), rows["sign"].to_numpy()
    own = rows["own"].to_numpy()
    _check_agreement(theirs["r"].iloc[own] * sign, ours["r"].to_numpy()[place], other, target)
    scale = np.zeros(len(theirs))
    scale[own] = sign * ours["sd"].to_numpy()[place] / theirs["sd"].to_numpy()[own]
    places = _nearest(pd.Series(place, index=own).reindex(theirs.index), theirs)
    kept = theirs.assign(place=places, scale=scale)[rare | (scale != 0)]
    kept = ledger.drop(kept, kept["place"].isna(), "not among the target's variants")
    kept = kept.astype({"place": int}).sort_values("place", kind="stable", ignore_index=True)
    if unweighted := (kept["scale"] == 0).sum():
        ledger.notes.append(
            f"{unweighted:,} variants that are rare in the target were fitted, but get no weight."
        )
    yield finished(replace(other, variants=kept.assign(block=ours["block"].to_numpy()[kept["place"]])))


def _rare_in_target(other: Population, target: Population, lacking: Bools) -> Steps[Bools]:
    """Which of the other population's variants the target lacks only because they are rare there.

    Those must stay in the other population's fits. Without them their effects would pass to their
    neighbours, which do not carry those effects in the target. A lacking variant that is common in the target
    must go, so that its neighbours do take over its effect.
    """
    theirs, names = other.variants, target.reference.variants["id"].drop_duplicates(keep=False)
    found = pd.Index(names).get_indexer(pd.Index(theirs["id"]))
    rare, in_panel, unknown = np.zeros(len(theirs), bool), lacking & (found >= 0), lacking & (found < 0)
    summary = yield from part(target.reference.summarise(names.index.to_numpy()[found[in_panel]]))
    rare[in_panel] = is_rare(summary)
    # If the variants that the target's panel lacks are rarer in the other panel too, it was filtered by
    # frequency, and they count as rare.
    if 0 < unknown.sum() <= (~lacking).sum():
        rare[unknown] = theirs["sd"][unknown].mean() < _RARER * theirs["sd"][~lacking].mean()
    yield finished(rare)


def _nearest(places: pd.Series, variants: pd.DataFrame) -> pd.Series:
    """Fill each missing place with that of a close neighbour on the same chromosome, if there is one."""
    filled = places.groupby(variants["chromosome"].to_numpy()).ffill(limit=_NEIGHBOURS)
    return filled.fillna(places.groupby(variants["chromosome"].to_numpy()).bfill(limit=_NEIGHBOURS))


def _check_agreement(theirs: pd.Series, ours: Floats, other: Population, target: Population) -> None:
    """Refuse the same study given twice, and warn if the effects of the two have opposite signs."""
    norm = np.linalg.norm(theirs) * np.linalg.norm(ours)
    correlation = float(theirs @ ours / norm) if norm else 0.0
    other.ledger.notes.append(f"Its statistics have a correlation of {correlation:.3f} with the target's.")
    if abs(correlation) > _SAME_STUDY:
        raise other.ledger.error(
            f"its statistics are nearly those of {target.ledger.name} (correlation {correlation:.3f}), and "
            "tuning needs studies of different people. Give each study once."
        )
    if correlation < -10 / np.sqrt(len(ours)):
        other.ledger.warn(
            f"its effects run against the target's (correlation {correlation:.2f}), so it can add nothing. "
            "One of the two may have its alleles swapped, or its trait reversed: check both effect alleles."
        )
