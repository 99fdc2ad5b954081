"""The predicted error and regret of validation, and the words for them that several pages share."""

from functools import lru_cache
from typing import Any

from selftrain_core import Scenario, Uncertainty, choice_theory, ridge_theory, uncertainty_theory
from selftrain_core.theory import refined_grid

from ...settings.kinds import stepped

SPLITS = stepped(
    "splits", "Pseudo-splits", 2, 1, 8, "1 2 4 8", help="How many are averaged. They come in ± pairs."
)

FEWEST_PEOPLE = 10  # the formula for a sample correlation does not hold in smaller groups
DERIVED = "The prediction is a first-order derivation checked by simulation, not a theorem of the paper."

_refined = lru_cache(maxsize=64)(refined_grid)
predicted_choice = lru_cache(maxsize=256)(choice_theory)


@lru_cache(maxsize=256)
def predicted(s: Scenario, thetas: tuple[float, ...], **options: Any) -> Uncertainty:
    """Return `uncertainty_theory` over the range of `thetas`, on the finer grid that simulation follows."""
    return uncertainty_theory(s, _refined(s, thetas), **options)


def best_on_grid(s: Scenario, thetas: tuple[float, ...]) -> int:
    """Return the index of the simulated θ with the highest limit."""
    return int(ridge_theory(s, thetas).argmax())


def name_splits(count: int) -> str:
    """Name a number of paired pseudo-splits, such as "one ± pair"."""
    if count % 2:
        return "one pseudo-split" if count == 1 else f"{count} pseudo-splits"
    return "one ± pair" if count == 2 else f"{count // 2} ± pairs"


def format_people(count: float) -> str:
    """Write a number of people to two significant digits, which is all that a worth has."""
    return f"{float(f'{count:.2g}'):,.0f}"
