"""Score the final weights on an independent GWAS of the target's population, which tuning never sees."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...arrays import Floats
from ...progress import Steps, finished, part, working
from ..io.layout import Preview
from ..io.reference import standardised
from ..io.source import Source
from ..qc.coverage import check_enough
from ..qc.population import Population, prepare
from .choice import ChosenModel
from .mismatch import Mismatch, measure_mismatch
from .noise import check_overlap
from .passes import Passes
from .stretches import stretch_edges

_FOLDS = 5
_LEAST_COVERED = 0.9  # of the sum of the squared standardised weights


@dataclass(frozen=True, eq=False)
class IndependentStudy:
    """A GWAS after the checks that the others had. Its variants are the target's, at their `place`."""

    population: Population
    mismatch: Mismatch


def load_independent(source: Source, layout: Preview, passes: Passes) -> Steps[IndependentStudy]:
    """Read it against the target's panel, and warn if it shares people with any study that is tuned on."""
    found, target = (yield from part(prepare(source, layout, passes.seed), 0, 0.9)), passes.populations[0]
    mismatch = yield from part(measure_mismatch(found, passes.seed, is_tuned=False), 0.9, 0.95)
    rows = found.variants.merge(target.variants[["variant", "place", "scale"]], on="variant", how="left")
    rows = found.ledger.drop(rows, rows["place"].isna(), "not among the target's variants")
    check_enough(rows, found.ledger)
    found = replace(found, variants=rows.astype({"place": int}).reset_index(drop=True))
    for population in passes.populations:
        yield from part(check_overlap(population, found, passes.seed), 0.95, 1)
    yield finished(IndependentStudy(found, mismatch))


def independent_r2(study: IndependentStudy, passes: Passes, model: ChosenModel) -> Steps[tuple[float, float]]:
    """⟨r, β̂⟩²/β̂ᵀΣβ̂ in the study's variants, negative if the score runs backwards, and its standard error."""
    test, mismatch, ledger = study.population.variants, study.mismatch, study.population.ledger
    place, target = test["place"].to_numpy(), passes.populations[0]
    covered = float((model.beta[place] ** 2).sum() / (model.beta**2).sum())
    if covered < _LEAST_COVERED:
        ledger.warn(
            f"its variants carry only {covered:.0%} of the squared weights, so the test R² is that of a part "
            "of the score, and is too low for the whole. Tune on the variants that both have, with --extract."
        )
    if not covered:
        yield finished((0.0, 0.0))
        return
    scale = np.zeros(len(model.beta))
    scale[place] = test["sd"].to_numpy() / target.variants["sd"].to_numpy()[place]
    parts, beta = (yield from part(_variances(passes, model, scale))), (model.beta * scale)[place]
    variance = parts.sum() * (1 + 2 * model.optimism * mismatch.drift) + mismatch.white_share * beta @ beta
    correlation = float(test["r"].to_numpy() @ beta / np.sqrt(variance))
    if correlation < 0:
        ledger.warn(
            "the score runs backwards in it, so its test R² is shown as negative. The score may predict "
            "nothing, or one study may have its alleles swapped or its trait reversed: check both."
        )
    n = float(test["n"].median())
    of_variance = 2 * (parts**2).sum() / parts.sum() ** 2 / mismatch.people  # the stretches are independent
    error = np.sqrt(4 * correlation**2 / n + 2 / n**2 + correlation**4 * of_variance)
    yield finished((correlation * abs(correlation), float(error)))


def _variances(passes: Passes, model: ChosenModel, scale: Floats) -> Steps[Floats]:
    """The variance of the score, with its weights times `scale`, in each stretch and in new people.

    A score varies less in the panel on which it was fitted. So the model is refitted without each fold of the
    panel, and its variance there is compared with that in the rest. The excess is proportional to 1/people.
    """
    target = passes.populations[0]
    fold = np.arange(len(target.reference.people)) % _FOLDS
    fits = []
    for k in range(_FOLDS):
        refits = yield from part(
            passes.refit(model.members, fold != k), k / (_FOLDS + 1), (k + 1) / (_FOLDS + 1)
        )
        fits.append(model.factors @ refits.beta * scale)
    parts, inside, outside = [], 0.0, 0.0
    for where in (slice(*ends) for ends in pairwise(stretch_edges(target.variants))):
        genotypes = standardised(target.reference.counts(target.variants["variant"].to_numpy()[where]))
        parts.append(np.var(genotypes @ (model.beta[where] * scale[where])))
        for k, fit in enumerate(fits):
            sd = genotypes[fold != k].std(axis=0)
            scores = genotypes @ (fit[where] / np.where(sd > 1e-6, sd, np.inf))
            inside, outside = inside + scores[fold != k].var(), outside + scores[fold == k].var(ddof=1)
        yield working("Measuring the score's variance", (_FOLDS + where.stop / len(scale)) / (_FOLDS + 1))
    excess = max(outside / inside - 1, 0) if inside else 0
    yield finished(np.array(parts) * (1 + excess * (_FOLDS - 1) / _FOLDS))
