"""The lines on which simulated estimates land, where a study's size lifts them visibly off the limit."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from selftrain_core import Scenario
from selftrain_core.arrays import Bools, Floats
from selftrain_core.theory import mean_estimate

from ...figures.chart import Trace, line
from ...figures.style import GREY, INDIVIDUAL, SUMMARY, TRUE, Look
from .sizes import for_scale_model, scale_model_of
from .words import VISIBLE_SHARE

# The library's name for each algorithm's validation, and its look.
ALGORITHMS = {"individual": INDIVIDUAL, "summary": SUMMARY}
EXPECTED = Look("Expected at this size", GREY, dash="dash")
TRUE_LINE = TRUE.named("True R², simulated")

Curves = Mapping[str, Floats]


def expected_lines(
    x: ArrayLike,
    limit: Floats | Curves,
    expected: Callable[[Scenario, str], Floats],
    asked: Scenario,
    simulated: Scenario | None,
) -> list[Trace]:
    """Draw `expected(study, validation)` at the visitor's size, and then at that of a scale model.

    A line is left out where it would lie on one that is already drawn. `limit` is the first of those, for
    both algorithms or for each.
    """
    drawn = dict(limit) if isinstance(limit, Mapping) else dict.fromkeys(ALGORITHMS, limit)
    own = _lines(x, {validation: expected(asked, validation) for validation in drawn}, drawn)
    if not (model := scale_model_of(asked, simulated)):
        return own
    drawn = {validation: landing_line(own, validation, curve) for validation, curve in drawn.items()}
    means = {validation: expected(model, validation) for validation in drawn}
    return [*own, *map(for_scale_model, _lines(x, means, drawn, merged_name="expected"))]


def landing_line(lines: Sequence[Trace], validation: str, limit: Floats) -> Floats:
    """Return the curve on which one algorithm's points should land: its last expected line, or the limit."""
    own = [trace["y"] for trace in lines if validation in trace["meta"].get("validations", ())]
    return np.array(own[-1]) if own else limit


def expected_where_fitted(
    x: ArrayLike, r2: Floats, asked: Scenario, simulated: Scenario, fitted: Bools
) -> list[Trace]:
    """Draw the expected value of the simulated estimates of `r2`, for an estimator that selects variants.

    An empty score is estimated at exactly 0, without the upward bias. `fitted` says, for each replicate and
    point, whether the score has any variant. No formula gives such a score's share of sampling noise, so its
    small term is left out.
    """
    means = {
        validation: r2 + fitted.mean(axis=0) * (mean_estimate(simulated, np.sqrt(r2), 0, validation) - r2)
        for validation in ALGORITHMS
    }
    drawn = dict.fromkeys(ALGORITHMS, r2)
    if scale_model_of(asked, simulated):
        return [for_scale_model(trace) for trace in _lines(x, means, drawn, merged_name="expected")]
    return _lines(x, means, drawn)


def true_lines(
    x: ArrayLike, true_r2: Floats, asked: Scenario, simulated: Scenario, fitted: Bools
) -> list[Trace]:
    """Where theory gives no line, draw the mean true R² as one, with the estimates' expected value."""
    true = line(x, true_r2, TRUE_LINE, role="simulation")
    return [true, *expected_where_fitted(x, true_r2, asked, simulated, fitted)]


def _lines(x: ArrayLike, means: Curves, drawn: Curves, merged_name: str = EXPECTED.name) -> list[Trace]:
    """Draw the means that visibly differ from `drawn`. Summary-only's stands for both if they are close."""

    def expected(look: Look, *validations: str) -> Trace:
        return line(x, means[validations[0]], look, meta={"role": "theory", "validations": validations})

    visible = VISIBLE_SHARE * max(np.abs(mean).max() for mean in means.values())
    apart = [
        validation for validation in means if np.abs(means[validation] - drawn[validation]).max() > visible
    ]
    if apart and len(means) == 2 and np.abs(means["summary"] - means["individual"]).max() <= 2 * visible:
        return [expected(EXPECTED.named(merged_name), "summary", "individual")]
    looks = {validation: ALGORITHMS[validation] for validation in apart}
    return [
        expected(look.named(f"Expected, {look.name.lower()}").dashed(), one) for one, look in looks.items()
    ]
