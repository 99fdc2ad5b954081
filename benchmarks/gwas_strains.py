"""Two parts of the accuracy benchmark: a panel that drifts from its study, and imperfect LD references."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

from selftrain_core import TunedScore
from selftrain_core.gwas import InputError
from selftrain_core.gwas.io import Source
from selftrain_core.gwas.io.reference import standardised
from selftrain_core.gwas.qc import factors, frequencies, thinning

from .gwas_genomes import LENGTH, PEOPLE, simulate_genome
from .gwas_references import Block, blocks_of, changed, windowed, write_prscs
from .gwas_settings import Study, StudyDesign, tuned, write_study, written

SPLITS = (40, 80, 200, 400, 1000)  # generations ago
DRIFTED = {f"{time} generations": (f"split_{time}", 500) for time in SPLITS} | {"African": ("african", 500)}


def as_references(sources: Sequence[Source]) -> list[Source]:
    """The same studies, with each panel as a PRS-CS reference with all its LD: a block for a chromosome."""
    return [
        replace(
            one,
            panel=write_prscs(Path(f"{one.panel}_ld"), blocks_of(one.panel, None)),
            panel_people=len(Path(f"{one.panel}.fam").read_text().splitlines()),
        )
        for one in sources
    ]


def independent_rows() -> AbstractContextManager[Any]:
    """The control: a reference's people are drawn independently from N(0, R)."""
    return mock.patch.object(
        thinning._Rotations, "draw", lambda self, rank, rng: rng.standard_normal((self.people, rank))
    )


def against_truth(study: Study, result: TunedScore, baseline: float) -> tuple[float, float]:
    """The true R² as a share of the baseline, and the pseudo-R² as a multiple of the true R²."""
    true = study.true_r2(written(study, result))[0]
    return true / baseline, result.pseudo_r2 / true


def _outcome(study: Study, source: Source, seed: int, baseline: float) -> dict[str, float]:
    try:
        result = tuned([source], seed)
    except InputError as error:
        print(error, flush=True)
        return {"refused": 1}
    share, honesty = against_truth(study, result, baseline)
    found = {"share": share, "pseudo/true": honesty, "mismatch": result.readings[0].ld_mismatch}
    return found | {"warned": float(bool(result.warnings)), "refused": 0}


def drift_sweep(
    genomes: Sequence[int], causal: Sequence[float], folder: Path, cache: Path | None
) -> Iterator[dict[str, Any]]:
    """Each study with panels of 500 ever further from it. The refusal of another ancestry is switched off."""
    people = {name: PEOPLE[name] for name in ("study", "panel", "test")} | DRIFTED
    for genome_seed in genomes:
        genome = simulate_genome(genome_seed, StudyDesign().chromosomes, people, cache and cache / "drift")
        ours = genome.counts["study"].mean(axis=1) / 2
        for seed, share in enumerate(causal, 1000 * genome_seed):
            study = write_study(folder, genome, StudyDesign(), share, seed)
            matched = study.true_r2(written(study, tuned(study.sources, seed)))[0]
            for panel in DRIFTED:
                study = write_study(folder, genome, StudyDesign(panel=panel), share, seed)
                theirs = genome.counts[panel].mean(axis=1) / 2
                squares = (ours - theirs) ** 2 - theirs * (1 - theirs) / 999  # Hudson's, for 1,000 alleles
                fst = squares.mean() / (ours + theirs - 2 * ours * theirs).mean()
                with mock.patch.object(frequencies, "_REFUSED_FST", 1):
                    yield {"case": panel, "F_ST": fst} | _outcome(study, study.sources[0], seed, matched)


def _as_one_block(blocks: Sequence[Block], counts: np.ndarray) -> Block:
    """All the variants on one chromosome, in one dense matrix."""
    variants, x = pd.concat(variants for variants, _ in blocks), standardised(counts.T)
    position = variants["position"] + LENGTH * (variants["chromosome"].astype(int) - 1)
    return variants.assign(chromosome=1, position=position), (x.T @ x / len(x)).round(6)


def strained_references(
    genomes: Sequence[int], causal: Sequence[float], folder: Path, cache: Path | None
) -> Iterator[dict[str, Any]]:
    """Shares are of the R² from the genotypes of the panel of 500. The refusal of a size is switched off."""
    for genome_seed in genomes:
        genome = simulate_genome(genome_seed, StudyDesign().chromosomes, cache=cache or folder)
        panel = write_study(folder, genome, StudyDesign(), causal[0], 0).sources[0].panel
        blocks, whole = list(blocks_of(panel)), list(blocks_of(panel, None))
        in_study = (
            standardised(genome.counts["study"][genome.typed][v.index].T, np.float32) for v, _ in whole
        )
        cases: dict[str, tuple[Any, int]] = {
            "as it is": (whole, 500),
            "cut inside LD": (blocks, 500),
            "size halved": (whole, 250),
            "size doubled": (whole, 1000),
            "two decimals": (changed(whole, lambda r: r.round(2)), 500),
            "window of 300": (changed(whole, partial(windowed, width=300)), 500),
            "window of 100": (changed(whole, partial(windowed, width=100)), 500),
            "one block of 6,000": ([_as_one_block(whole, genome.counts["panel"][genome.typed, :500])], 500),
            "biobank": (((v, x.T @ x / len(x)) for (v, _), x in zip(whole, in_study, strict=True)), 300_000),
        }
        folders = {case: write_prscs(folder / case, own) for case, (own, _) in cases.items()}
        for seed, share in enumerate(causal, 1000 * genome_seed):
            study = write_study(folder, genome, StudyDesign(), share, seed)
            baseline = study.true_r2(written(study, tuned(study.sources, seed)))[0]
            for case, (_, people) in cases.items():
                unplaced = {
                    "chromosome": None,
                    "position": None,
                }  # matched by ID, as one block has moved them
                source = replace(study.sources[0], panel=folders[case], panel_people=people, columns=unplaced)
                with mock.patch.object(factors.Factors, "_refuse_size"):
                    yield {"case": case} | _outcome(study, source, seed, baseline)
