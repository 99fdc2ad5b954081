"""The R² that summary data claims with a given amount of noise, beside the truth."""

from functools import lru_cache

from selftrain_core import Scenario, ridge_theory, theory
from selftrain_core.arrays import Floats

from ...cards import Runner
from ...figures.accuracy import both_algorithms, r2_axis, theta_axis
from ...figures.chart import Chart, Trace, line
from ...figures.labels import label_gap, label_point, label_series
from ...figures.style import INDIVIDUAL, SUMMARY, THEORY
from ...settings.values import Settings
from . import ridge
from .sizes import validation_people
from .words import VISIBLE_SHARE, few_variants_caveat, format_r2, format_theta, sentences

_NAMES = {SUMMARY.name: "Summary-only (public)", INDIVIDUAL.name: "Individual-level (private)"}

best_claim = lru_cache(maxsize=256)(theory.best_claim)


def claim_chart(
    settings: Settings, run: Runner, c: float, title: str, study: Scenario | None = None
) -> tuple[Chart, str]:
    """Chart the claimed and the true R² against θ, and return the caveats that the chart needs with it.

    `study` stands in for the sidebar's, on a page that changes it.
    """
    s, thetas = study or settings.scenario, ridge.line_thetas(settings)
    true, claimed = ridge_theory(s, thetas), theory.claimed_r2(s, thetas, c)
    limits = [line(thetas, true, THEORY), line(thetas, claimed, SUMMARY.named("Summary-only limit").wide())]
    traces = [label_series(limits[0], "Truth", at=0.97, side="below")]
    caveats = ["A negative R² marks a score that seems to predict backwards."] if claimed.min() < 0 else []
    if claimed.max() > 1:
        why = ", because it is validated on its own errors" if s.rho_w is None else ""
        caveats.append(f"No real R² passes 1. This estimate does{why}.")
    result = ridge.simulated(settings, run, s, noise_scale=c)
    if result is None:
        traces.append(label_series(limits[1], _NAMES[SUMMARY.name], at=0.36, side="left"))
    else:
        traces.append(limits[1] | {"showlegend": False})
    expected = ridge.expected_traces(thetas, s, result, noise_scale=c, signed=True)
    traces += [*expected, *map(name_on_chart, both_algorithms(settings.thetas, result, keep_sign=True))]
    if any("scale_model" not in trace["meta"] for trace in expected):
        caveats.append(f"Dashes allow for the bias of an R² estimated on n_v = {s.n_v:,} people.")
    if result:
        if any("scale_model" in trace["meta"] for trace in expected):
            caveats.append(f"Dotted lines allow for the bias of {validation_people(s, result.scenario)}.")
        caveats.append(few_variants_caveat(s, result.scenario))
    traces += _peak_labels(s, best_claim(s, settings.thetas, c), thetas)
    return Chart(title, theta_axis(), r2_axis(*traces), traces), sentences(*caveats)


def name_on_chart(trace: Trace) -> Trace:
    """Name either algorithm's points on the chart, saying whether its data is public. Bands pass through."""
    if trace["meta"]["role"] != "simulation":
        return trace
    # The curves rise here, which leaves room above them on the left and below them on the right.
    if trace["name"] == SUMMARY.name:
        return label_series(trace, _NAMES[SUMMARY.name], at=0.36, side="left")
    return label_series(trace, _NAMES[INDIVIDUAL.name], at=0.23, side="right")


def _peak_labels(s: Scenario, claim: theory.Claim, thetas: Floats) -> list[Trace]:
    """Label the true peak and, where the claim visibly differs, the claimed peak and its gap."""
    gap = claim.claimed - claim.true
    if abs(gap) < VISIBLE_SHARE * claim.true:
        return [ridge.peak_label(s, thetas)]
    theta = format_theta(float(f"{claim.theta:.2g}"))
    labels = [
        ridge.peak_label(s, thetas, side="below" if gap > 0 else "above"),
        label_point(
            claim.theta,
            claim.claimed,
            f"Claims {format_r2(claim.claimed)} at θ ≈ {theta}",
            SUMMARY,
            side="above" if gap > 0 else "below",
        ),
    ]
    if abs(gap) > 0.15 * claim.true:  # a shorter bracket leaves no room for its text
        digits = 3 if abs(gap) >= 0.01 else 12  # so that the gap equals the difference of the printed R²
        printed_gap = round(claim.claimed, digits) - round(claim.true, digits)
        side = "above" if gap > 0 else "below"
        text = f"{format_r2(abs(printed_gap))} {side} {format_r2(claim.true)}"
        labels.append(label_gap(claim.theta, claim.true, claim.claimed, text))
    return labels
