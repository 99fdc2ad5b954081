"""Memory and time of `selftrain tune` with its default grid, up to a million variants and a panel of 500.

The genome is the example's chromosome 22 many times over, each copy with its own mosaic people and effects.
Each variant explains as much at every size, so the work for a variant stays the same. At the largest
size, the panel can also be written as an LD reference, in blocks of about 850 variants.
"""

import argparse
import sys
import tempfile
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from selftrain_core.gwas.io.source import Source

from .gwas_mosaics import Mosaics, donors, write_panel
from .gwas_process import Cost, measure_tune, verdicts
from .gwas_references import blocks_of, write_ldpred2, write_prscs

TARGET_GIGABYTES = 2
LINEAR = 1.15  # the most that the time for each variant may grow from the smallest size to the largest
REFERENCE_TIME = 1.5  # the most that an LD reference may take, in times the CPU time from genotypes
WRITERS = {"prscs": write_prscs, "ldpred2": write_ldpred2}
PANEL, N, CAUSAL = 500, 100_000, 0.01
H2_PER_VARIANT = 0.4 / 1_000_000

_SPAN = 52_000_000  # base pairs for each copy


def write_genome(source: Source, copies: int) -> None:
    (pool, variants), rng = donors(), np.random.default_rng(0)
    p, sd = len(variants), np.maximum(pool.std(axis=0), 0.1)
    tables, panels = [], []
    for copy in range(copies):
        study = Mosaics.draw(pool, N, rng)
        effect = rng.standard_normal(p) * (rng.random(p) < CAUSAL) * np.sqrt(H2_PER_VARIANT / CAUSAL) / sd
        y = study.times(effect) + rng.standard_normal(N)  # the other copies are part of the noise
        own = variants.assign(
            chromosome=str(1 + copy % 22),
            sid=variants["sid"] + f"_{copy}",
            bp_position=variants["bp_position"] + copy // 22 * _SPAN,
        )
        tables.append(study.gwas(y, own))
        panels.append((Mosaics.draw(pool, PANEL, rng).genotypes(), own))
    pd.concat(tables).to_csv(source.sumstats, sep="\t", index=False, float_format="%.6g")
    genotypes, names = zip(*panels, strict=True)
    write_panel(Path(source.panel), np.concatenate(genotypes, axis=1), pd.concat(names))


def write_genome_apart(source: Source, copies: int) -> None:
    """Write it in another process, because a measured child's peak memory starts at its parent's."""
    with get_context("spawn").Pool(1) as pool:
        pool.apply(write_genome, (source, copies))


def write_reference(kind: str, source: Source, folder: Path) -> None:
    WRITERS[kind](folder, blocks_of(source.panel))


def reference_targets(kind: str, source: Source, genotypes: Cost, *options: str) -> list[tuple[str, bool]]:
    """Tune from the panel as an LD reference of this kind, and compare that with the cost from genotypes."""
    with tempfile.TemporaryDirectory() as name:
        with get_context("spawn").Pool(1) as pool:
            pool.apply(write_reference, (kind, source, Path(name)))
        cost = measure_tune(Source(source.sumstats, name), Path(name), "--panel-people", str(PANEL), *options)
    ratio = cost.cpu_seconds / genotypes.cpu_seconds
    print(
        kind,
        f"{cost.seconds:.0f} s, {cost.cpu_seconds:.0f} CPU s",
        cost.output[cost.output.index("100% Done") :],
        flush=True,
    )
    return [
        (f"{kind}: {cost.gigabytes:.2f} GB; target {TARGET_GIGABYTES}", cost.gigabytes < TARGET_GIGABYTES),
        (
            f"{kind}: {ratio:.2f} times the CPU time from genotypes; target {REFERENCE_TIME}",
            ratio <= REFERENCE_TIME,
        ),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--copies", type=int, nargs="+", default=[4, 16, 64], help="of 15,938 variants each")
    parser.add_argument(
        "--references", nargs="+", choices=WRITERS, default=[], help="need up to 8 GB of disk"
    )
    parser.add_argument("--jobs", help="cores for tune (default: all)")
    given = parser.parse_args()
    sizes, p, options = sorted(given.copies), len(donors()[1]), ["--jobs", given.jobs] * bool(given.jobs)
    costs = []
    print(f"{'variants':>10}{'seconds':>9}{'CPU s':>8}{'CPU ms each':>13}{'peak GB':>9}")
    with tempfile.TemporaryDirectory() as name:
        source = Source(Path(name) / "gwas.tsv", Path(name) / "panel")
        for number, copies in enumerate([1, *sizes]):
            write_genome_apart(source, copies)
            cost = measure_tune(source, Path(name), *options)
            if number:  # the first run only fills the caches
                costs.append(cost)
                each = 1000 * cost.cpu_seconds / (copies * p)
                row = f"{cost.seconds:9.0f}{cost.cpu_seconds:8.0f}{each:13.3f}{cost.gigabytes:9.2f}"
                print(f"{copies * p:10,}{row}", flush=True)
        print(costs[-1].output[costs[-1].output.index("100% Done") :], flush=True)
        of_references = [
            one for kind in given.references for one in reference_targets(kind, source, costs[-1], *options)
        ]
    growth = costs[-1].cpu_seconds / sizes[-1] / (costs[0].cpu_seconds / sizes[0])
    peak = costs[-1].gigabytes
    return verdicts(
        [
            (
                f"{peak:.2f} GB for {sizes[-1] * p:,} variants; target {TARGET_GIGABYTES}",
                peak < TARGET_GIGABYTES,
            ),
            (
                f"CPU time for each variant grew {growth:.2f} times; linear is up to {LINEAR}",
                growth <= LINEAR,
            ),
            *of_references,
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
