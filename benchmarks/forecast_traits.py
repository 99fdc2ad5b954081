"""How far four predictions lie from the measured R² of real traits. Nothing is fitted to the table.

The table is a CSV with the columns trait, n, h2, kappa and r2. Lines that start with # are skipped.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd

from selftrain_core import Scenario, forecast
from selftrain_core.theory import HUMAN_BLOCKS, HUMAN_P, HUMAN_RHO, ridge_optimum

NUMBERS = ["n", "h2", "kappa", "r2"]
LEAST_R2, TARGET = 0.01, 0.06


def read_traits(path: Path) -> pd.DataFrame:
    """Return the traits whose R² is above `LEAST_R2`, or raise a ValueError that says what is wrong."""
    rule = f"Pass a comma-separated table with the columns {', '.join(NUMBERS)}."
    try:
        table = pd.read_csv(path, comment="#", skipinitialspace=True, encoding_errors="replace")
    except (OSError, ValueError) as error:
        raise ValueError(f"{path} cannot be read ({error}). {rule}") from None
    table.columns = table.columns.str.strip().str.lower()
    if missing := [name for name in NUMBERS if name not in table]:
        raise ValueError(f"{path} has no column {missing[0]}. {rule}")
    numbers = table[NUMBERS].dropna(how="all").apply(pd.to_numeric, errors="coerce")
    if (wrong := numbers.isna().any(axis=1)).any():
        raise ValueError(f"Trait {wrong.idxmax() + 1} of {path} lacks a number. Complete or remove its row.")
    if not (numbers.r2 > LEAST_R2).any():
        raise ValueError(f"No trait of {path} has an R² above {LEAST_R2}. Add one that has.")
    return numbers[numbers.r2 > LEAST_R2]


def predictions(n: int, h2: float, kappa: float) -> dict[str, float]:
    study = forecast(h2=h2, kappa=kappa, n=n)
    genome = Scenario(p=HUMAN_P, rho=HUMAN_RHO, n_blocks=HUMAN_BLOCKS, n_w=20_000)
    all_train = replace(genome, h2=h2, n=n + 1, train_fraction=n / (n + 1))
    return {
        "sparse": study.sparse,
        "ridge, block-wise with a panel of 503": study.ridge,
        "Theorem 1 with a panel of 20,000": ridge_optimum(all_train)[1],
        "rule of thumb, h²/(1 + 60,000/(n h²))": h2 / (1 + 60_000 / (n * h2)),
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    try:
        traits = read_traits(parser.parse_args().table)
        predicted = pd.DataFrame([predictions(round(n), h2, kappa) for n, h2, kappa, _ in traits.to_numpy()])
    except ValueError as error:
        parser.error(str(error))
    ratios = predicted.div(traits.r2.to_numpy(), axis=0)
    errors, close = (ratios - 1).abs().median(), ((ratios > 0.8) & (ratios < 1.25)).mean()
    print(f"{len(traits)} traits have an R² above {LEAST_R2}.")
    for name in ratios.columns:
        print(f"{name}: median error {errors[name]:.1%}; {close[name]:.0%} are within a factor of 1.25")
    print(f"Target for sparse {TARGET:.0%}: {'met' if errors['sparse'] <= TARGET else 'MISSED'}")
    return int(errors["sparse"] > TARGET)


if __name__ == "__main__":
    sys.exit(main())
