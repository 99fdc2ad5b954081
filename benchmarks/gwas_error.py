"""Whether the standard errors of the pseudo-R² and of the test R² are right, across studies and seeds.

Each study is a new generated example of 2,000 variants, with its own effects, GWAS, panel of 500 and test
GWAS of the same size. Its true R² is known exactly. An error is an estimate less the true R² of the written
weights, in that run's standard errors, so its root mean square should be 1. The control is the error that a
validation on N people with a known Σ would have, 2√(R²/N), which must be too small.
"""

import argparse
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from selftrain_core.gwas.datasets import write_example

from .gwas_process import verdicts
from .gwas_settings import tuned

N = 20_000
SIGNALS = {"weak": (0.02, 0.3), "sparse": (0.05, 0.01), "strong": (0.3, 0.3)}  # h², and the causal share
FAIR = (0.7, 1.4)


def runs(folder: Path, signal: str, study: int, seeds: int) -> list[dict[str, object]]:
    h2, causal = SIGNALS[signal]
    example = write_example(folder, seed=study, sizes=(N,), blocks=20, people=500, h2=h2, causal=causal)
    test = replace(
        example.sources[0], sumstats=example.write_independent_gwas(folder / "test", n=N, seed=study)
    )
    rows: list[dict[str, object]] = []
    for seed in range(seeds):
        result = tuned(list(example.sources), seed, test=test)
        true = example.true_r2(result.weights)
        assert result.test_r2 is not None and result.test_r2_se is not None
        rows.append(
            {
                "signal": signal,
                "study": study,
                "true": true,
                "pseudo": result.pseudo_r2,
                "se": result.pseudo_r2_se,
            }
            | {"error": (result.pseudo_r2 - true) / result.pseudo_r2_se}
            | {"control": (result.pseudo_r2 - true) / (2 * np.sqrt(result.pseudo_r2 / N))}
            | {"test/true": result.test_r2 / true, "test error": (result.test_r2 - true) / result.test_r2_se}
        )
    return rows


def summarised(rows: pd.DataFrame) -> dict[str, float]:
    rms = {name: np.sqrt((rows[name] ** 2).mean()) for name in ("error", "control", "test error")}
    between_seeds = np.sqrt(rows.groupby("study")["pseudo"].var().mean() / (rows["se"] ** 2).mean())
    means = {name: rows[name].mean() for name in ("true", "se", "test/true")}
    return (
        means
        | rms
        | {"bias": rows["error"].mean(), "within 2": (rows["error"].abs() < 2).mean(), "seeds": between_seeds}
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--studies", type=int, default=20, help="for each signal")
    parser.add_argument("--seeds", type=int, default=2, help="for each study")
    options, found = parser.parse_args(), {}
    with threadpool_limits(1), tempfile.TemporaryDirectory() as name:
        for signal in SIGNALS:
            rows = [
                row
                for k in range(options.studies)
                for row in runs(Path(name), signal, 100 + k, options.seeds)
            ]
            found[signal] = summarised(pd.DataFrame(rows))
            print(
                signal, *(f"{key} {value:.3g}" for key, value in found[signal].items()), sep="  ", flush=True
            )
    table = pd.DataFrame(found).T
    return verdicts(
        [
            (
                f"The pseudo-R²'s error is within {FAIR} standard errors",
                bool(table["error"].between(*FAIR).all()),
            ),
            ("So is the test R²'s", bool(table["test error"].between(*FAIR).all())),
            ("The control's is not", bool((table["control"] > FAIR[1]).any())),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
