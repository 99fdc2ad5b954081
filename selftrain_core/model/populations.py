"""Checks on a set of populations and on their genetic correlations."""

from numbers import Real

import numpy as np

from .. import checks
from ..arrays import Floats
from .scenario import Scenario

MAX_POPULATIONS = 20


def check_populations(populations: object) -> tuple[Scenario, ...]:
    """Scenarios on the same variants. The first is the target."""
    checked = checks.several("populations", populations, Scenario, MAX_POPULATIONS)
    for i, scenario in enumerate(checked):
        if scenario.p != checked[0].p:
            raise ValueError(
                f"populations[{i}] has p = {scenario.p:,} and the target has p = {checked[0].p:,}. "
                "Populations share their variants: give them all the same p."
            )
    return checked


def correlation_matrix(r_g: object, count: int) -> Floats:
    """A checked genetic correlation matrix, from a matrix or from one number for every pair."""
    if isinstance(r_g, Real):
        matrix = np.full((count, count), checks.real("r_g", r_g, -1, 1))
        np.fill_diagonal(matrix, 1)
    else:
        rule = (
            f"Pass one number from -1 to 1, or a symmetric {count} × {count} matrix with 1 on its diagonal."
        )
        if not isinstance(r_g, list | tuple | np.ndarray):
            raise TypeError(f"r_g = {checks.shown(r_g)} is neither a number nor a matrix. {rule}")
        rows = [checks.reals("r_g", row, -1 - 1e-9, 1 + 1e-9) for row in (r_g if np.iterable(r_g) else [])]
        if len(rows) != count or any(len(row) != count for row in rows):
            raise ValueError(f"r_g = {checks.shown(r_g)} does not fit {count} populations. {rule}")
        matrix = np.array(rows)
        if np.abs(matrix - matrix.T).max() > 1e-9 or np.abs(np.diag(matrix) - 1).max() > 1e-9:
            raise ValueError(f"r_g = {checks.shown(matrix.tolist())} is not a correlation matrix. {rule}")
    lowest = np.linalg.eigvalsh(matrix)[0] if count > 2 else 0  # any one correlation is possible
    if lowest < -1e-9:
        raise ValueError(
            f"r_g is not positive semi-definite (its smallest eigenvalue is {lowest:.3g}), so no "
            "populations can have these genetic correlations. Two that both resemble a third must "
            "resemble each other. Move the correlations towards 0: multiplying them all by "
            f"{np.floor(100 / (1 - lowest)) / 100:g} is enough."
        )
    return matrix
