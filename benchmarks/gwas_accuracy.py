"""The true R² of the written weights, against the best candidate in hindsight, on msprime genotypes.

The study, the panel and the test people are all different. Hindsight has every advantage: each candidate is
refitted on the full statistics and the whole panel, and the best R² in the test people counts. The control
is the same run with the pseudo-split's noise switched off, and it must do worse. Each study is also tuned
from its panel as an LD reference, for which the control draws its people independently from that LD.

The part "drift" moves the panel away from the study, and "references" strains the LD reference.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from selftrain_core import TunedScore
from selftrain_core.estimators import DEFAULT_METHODS
from selftrain_core.estimators.method import Grid
from selftrain_core.gwas.qc import neighbours, signs
from selftrain_core.gwas.steps import complete
from selftrain_core.gwas.tuning import splitting
from selftrain_core.gwas.tuning.grid import families
from selftrain_core.gwas.tuning.run import prepare_passes
from selftrain_core.gwas.tuning.workers import Workers

from .gwas_genomes import simulate_genome
from .gwas_process import verdicts
from .gwas_settings import SETTINGS, Study, tuned, write_study, written
from .gwas_strains import against_truth, as_references, drift_sweep, independent_rows, strained_references

MEAN_SHARE, LOWEST_SHARE, PSEUDO_RANGE = 0.93, 0.85, (0.75, 1.3)
REFERENCE_SHARE = 0.97  # of the true R² from the genotypes
# The shares of the variants, the R² and the time that the check of z may cost.
MOST_DROPPED, MOST_LOST, MOST_TIME = 0.001, 0.01, 0.2
CAUSAL = (0.01, 0.3)
GENOMES = (101, 102)  # the method was developed on seeds 1 and 2


def without_noise(study: Study, seed: int, **options: Any) -> TunedScore:
    """The control: training and validation statistics are the same, so one split is enough."""
    with mock.patch.object(splitting, "white_noise", lambda _, splits, width: np.zeros((splits, width))):
        return tuned(study.sources, seed, grid=Grid(splits=1), **options)


def hindsight(study: Study, seed: int, methods: tuple[str, ...] = DEFAULT_METHODS) -> tuple[float, int]:
    """The best true R² of any candidate, and how many diverge on the full data."""
    passes = complete(prepare_passes(study.sources, seed, Workers()))
    members = [
        (family.population, family.candidates.estimator)
        for family in families(passes.populations, methods, Grid())
    ]
    refits, used = complete(passes.refit(members)), passes.populations[0].variants
    weights = np.zeros((len(refits.beta), len(study.names)))
    weights[:, used["variant"]] = refits.beta / used["sd"].to_numpy()
    return float(study.true_r2(weights[~refits.diverged]).max()), int(refits.diverged.sum())


def with_cost_of_check(study: Study, seed: int) -> tuple[TunedScore, dict[str, float]]:
    """Tune, and measure what comparing each z with its neighbours costs in variants, R² and CPU time."""
    spent, start = [], time.process_time()

    def timed(*arguments: Any) -> neighbours.Verdicts:
        before, found = time.process_time(), neighbours.judge_block(*arguments)
        spent.append(time.process_time() - before)
        return found

    with mock.patch.object(signs, "judge_block", timed):
        result = tuned(study.sources, seed)
    added, lost = sum(spent) / (time.process_time() - start - sum(spent)), 0.0
    dropped = sum(
        one.dropped["rows"][one.dropped["reason"].str.contains("contradicts")].sum()
        for one in result.readings
    )
    if dropped:
        with mock.patch.object(signs, "without_contradictions", lambda rows, _: rows):
            unchecked = tuned(study.sources, seed)
        lost = 1 - study.true_r2(written(study, result))[0] / study.true_r2(written(study, unchecked))[0]
    return result, {"dropped": dropped / result.readings[0].rows, "lost": lost, "added time": added}


def from_references(study: Study, seed: int, true: float, *, with_control: bool) -> dict[str, float]:
    """The true R² as a share of that from genotypes, and the pseudo-R² over the truth."""
    sources = as_references(study.sources)
    result = tuned(sources, seed)
    share, honesty = against_truth(study, result, true)
    found = {"reference": share, "its pseudo/true": honesty, "its warnings": len(result.warnings)}
    control = np.nan, np.nan
    if with_control:
        with independent_rows():
            control = against_truth(study, tuned(sources, seed), true)
    return found | {"independent": control[0], "their pseudo/true": control[1]}


def trial(study: Study, seed: int) -> dict[str, float]:
    result, cost_of_check = with_cost_of_check(study, seed)
    weights, (best, diverged) = written(study, result), hindsight(study, seed)
    true, (covariance, variance) = study.true_r2(weights)[0], study.moments(weights)
    try:
        control = study.true_r2(written(study, without_noise(study, seed)))[0]
    except ValueError:  # it can reach a pseudo-R² above 1, which is refused
        control = np.nan
    separate = np.nan
    if len(study.sources) > 1:
        separate = study.true_r2(
            np.sum([written(study, tuned([one], seed)) for one in study.sources], axis=0)
        )[0]
    return {
        "true": true,
        "share": true / best,
        "control": control / best,
        "pseudo/true": result.pseudo_r2 / true,
        "error/se": (result.pseudo_r2 - true) / result.pseudo_r2_se,
        "slope": covariance[0] / variance[0],
        "mismatch": result.readings[0].ld_mismatch,
        "distrusted": "cannot be trusted" in " ".join(result.warnings),
        "warnings": len(result.warnings),
        "diverged": int((result.to_frame()["status"] == "diverged").sum()),
        "on full data": diverged,
        "over separate": true / separate,
        **cost_of_check,
    }


def parser_of_studies(description: str | None, genomes: tuple[int, ...]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--genomes", type=int, nargs="+", default=genomes, help="msprime seeds")
    parser.add_argument("--settings", nargs="+", choices=SETTINGS, default=list(SETTINGS), metavar="NAME")
    parser.add_argument("--causal", type=float, nargs="+", default=CAUSAL, help="shares of causal variants")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the genotypes, 320 MB for each seed")
    return parser


def studies(options: argparse.Namespace) -> Iterator[tuple[str, int, Study]]:
    """Each setting's name, the trait's seed and its files. Settings that share a seed share their effects."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for genome_seed in options.genomes:
            for setting in options.settings:
                genome = simulate_genome(
                    genome_seed, SETTINGS[setting].chromosomes, cache=options.cache or folder
                )
                for causal in options.causal:
                    seed = 1000 * genome_seed + round(100 * causal)
                    yield setting, seed, write_study(folder, genome, SETTINGS[setting], causal, seed)


def targets(trials: pd.DataFrame) -> list[tuple[str, bool]]:
    means, by_setting = trials.groupby("setting").mean(), trials.set_index("setting")
    honest = trials["pseudo/true"].between(*PSEUDO_RANGE) | trials["distrusted"]
    matched = by_setting[~by_setting.index.str.startswith("drifted")]
    found = [
        (f"Each setting keeps {MEAN_SHARE:.0%} on average", means["share"].min() >= MEAN_SHARE),
        (f"No trial keeps under {LOWEST_SHARE:.0%}", trials["share"].min() >= LOWEST_SHARE),
        (
            "The control misses one of those two",
            means["control"].min() < MEAN_SHARE or trials["control"].min() < LOWEST_SHARE,
        ),
        (f"The pseudo-R² is within {PSEUDO_RANGE} times the truth, or distrusted", honest.all()),
        ("No warning with a matched panel", not matched["warnings"].any()),
        ("Two populations do as well as separate runs", not (means["over separate"] < 1).any()),
    ]
    thinned, control = trials["reference"].mean(), trials["independent"].mean()
    found += [
        (f"An LD reference keeps {thinned:.1%} of the R² from genotypes", thinned >= REFERENCE_SHARE),
        (
            f"Its pseudo-R² is within {PSEUDO_RANGE} when matched",
            matched["its pseudo/true"].between(*PSEUDO_RANGE).all(),
        ),
        (f"Independent rows keep {control:.1%}, and miss that target", not control >= REFERENCE_SHARE),
        (
            f"The check of z drops at most {trials['dropped'].max():.2%}",
            trials["dropped"].max() < MOST_DROPPED,
        ),
        (f"It loses at most {trials['lost'].max():.2%} of the R²", trials["lost"].max() < MOST_LOST),
        (f"It adds {trials['added time'].mean():.1%} to the time", trials["added time"].mean() <= MOST_TIME),
    ]
    for kind in ("matched", "drifted"):
        if {f"{kind}, 500", f"{kind}, 2,000"} <= set(means.index):
            small, large = (by_setting["true"][[f"{kind}, {size}"]].to_numpy() for size in ("500", "2,000"))
            gain = large / small
            text = f"The larger {kind} panel gives {gain.mean():.3f} times the R² (lowest {gain.min():.3f})"
            found.append((text, gain.mean() >= 1))
    return [(text, bool(met)) for text, met in found]


def all_settings(options: argparse.Namespace) -> int:
    rows = []
    for setting, seed, study in studies(options):
        row = trial(study, seed)
        row |= from_references(study, seed, row["true"], with_control=setting == "matched, 500")
        print(
            f"{setting:19}{seed:7}",
            *(f"{name} {value:.3g}" for name, value in row.items()),
            sep="  ",
            flush=True,
        )
        rows.append({"setting": setting, **row})
    trials = pd.DataFrame(rows)
    ranged = ("share", "pseudo/true", "slope", "mismatch", "reference", "its pseudo/true")
    summary = dict.fromkeys(trials.columns[1:], "mean") | dict.fromkeys(ranged, ("mean", "min", "max"))
    print(trials.groupby("setting", sort=False).agg(summary).round(3).to_string())
    return verdicts(targets(trials))


def main() -> int:
    parser, parts = parser_of_studies(__doc__, GENOMES), ["settings", "drift", "references"]
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    with threadpool_limits(1), tempfile.TemporaryDirectory() as name:
        status = all_settings(options) if "settings" in options.parts else 0
        for part, strain in (("drift", drift_sweep), ("references", strained_references)):
            if part in options.parts:
                rows = pd.DataFrame(strain(options.genomes, options.causal, Path(name), options.cache))
                summary = rows.groupby("case", sort=False).agg(["mean", "min", "max"])
                print(summary.round(3).to_string(), flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main())
