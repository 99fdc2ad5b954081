"""The Overfit page: the leakage from reusing one data set, and the noise that cancels it."""

from dataclasses import replace
from typing import Any

import numpy as np

from selftrain_core import Scenario, Terms, cancellation_theory
from selftrain_core.arrays import Floats
from selftrain_core.simulation import mean_of, stream_terms

from ...cards import Card, Rows, Runner, View
from ...figures.accuracy import theta_axis
from ...figures.chart import Chart, Trace, axis, bars, line, mark, points
from ...figures.labels import Side, label_series
from ...figures.style import COMPENSATORY, DEPENDENCE, GREY, GUIDE, INDIVIDUAL, SUMMARY, Look
from ...settings import shared
from ...settings.kinds import Number
from ...settings.values import Settings
from ..common import ridge
from ..common.claimed import best_claim, claim_chart
from ..common.ridge import THETA
from ..common.words import format_percent, format_r2, format_theta, sentences

NOISE = Number(
    "c",
    "c · amount of noise",
    1.0,
    0,
    1.5,
    step=0.05,
    help="Multiplies the noise of the pseudo-split. 0 adds none, and 1 is the paper's Algorithm 1.",
)

_NET = SUMMARY.named("Net")
_SMALL = '<br><span style="font-size:0.8em">({})</span>'
_UNDER_BARS = [
    "Signal",
    "Leakage" + _SMALL.format("dependence-<br>induced"),
    "Compensation" + _SMALL.format("compensatory"),
    "Net",
]
_TERM_NAMES = {
    "individual": "Signal (individual-level)",
    "dependence": "Signal + leakage (dependence-induced)",
    "compensatory": "Compensation (compensatory)",
    "net": "Net",
}


def _study(settings: Settings) -> Scenario:
    """Return the sidebar's study with the panel's own LD. Blocks of one variant have no LD to differ in."""
    s, rho_w = settings.scenario, settings[shared.RHO_W]
    return s if rho_w == s.rho or s.n_blocks == s.p else replace(s, rho_w=rho_w)


def leak_and_compensation(settings: Settings) -> tuple[float, float]:
    """Return the limits of the leakage and of the compensatory term at θ, as multiples of the signal."""
    limit = cancellation_theory(_study(settings), [settings[THETA]], noise_scale=settings[NOISE])
    return float((limit.leakage / limit.signal)[0]), float((limit.compensatory / limit.signal)[0])


def share_axis(**options: Any) -> dict[str, Any]:
    """Make the axis on which the signal is 100%."""
    spec = axis("Share of the signal", tickformat=",.4~%", **options)
    return spec | {"title": spec["title"] | {"standoff": 12}}  # clear of its wide tick labels


def _answer_for_another_panel(settings: Settings, s: Scenario) -> str:
    """Say which θ the claim picks, and what that costs against the best one in the same range."""
    claim, best = (best_claim(s, settings.thetas, c) for c in (settings[NOISE], None))
    picks = (
        f"summary-only tuning picks θ ≈ {format_theta(float(f'{claim.theta:.2g}'))}, claims R² = "
        f"{format_r2(claim.claimed)} and gets {format_r2(claim.true)}"
    )
    is_best = format_r2(claim.true) == format_r2(best.true)
    cost = "which is still the best" if is_best else f"where {format_r2(best.true)} was possible"
    return (
        f"With the wrong LD, the claim goes wrong. At ρ_w = {s.rho_w:g} for ρ = {s.rho:g}, {picks}, {cost}."
    )


def _answer(settings: Settings, leak: float, removed: float) -> str:
    s, c = _study(settings), settings[NOISE]
    if s.rho_w is not None:
        return _answer_for_another_panel(settings, s)
    amounts = (
        f"Reuse adds {format_percent(leak)} to the signal, and the noise takes "
        f"{format_percent(removed) if c else 'nothing'} away."
    )
    if c == 1:
        return f"Because the added noise cancels the leakage exactly. {amounts}"
    if c < 1:
        return f"With c = {c:g} it does overfit. {amounts} Only c = 1 cancels the leakage."
    return f"Noise cancels the leakage, but c = {c:g} is too much. {amounts}"


def waterfall_card(settings: Settings, *, steps: int = 4) -> Card:
    """Chart signal + leakage − compensation = net at one θ. Only the first `steps` bars are drawn."""
    leak, removed = leak_and_compensation(settings)
    net = 1 + (leak - removed)
    terms = [
        (INDIVIDUAL.named("Signal"), 1.0, 0.0, ""),
        (DEPENDENCE.named("+ Leakage"), leak, 1.0, "+"),
        (COMPENSATORY.named("− Compensation"), 0 - removed, 1 + leak, "−"),
        (_NET.named("= Net"), net, 0.0, "−" if net < 0 else ""),
    ]
    style: dict[str, Any] = {"textposition": "outside", "cliponaxis": False, "meta": {"role": "theory"}}
    traces = [
        bars([look.name], [height], look, base=[base], text=[_bar_text(sign, height)], **style)
        for look, height, base, sign in terms[:steps]
    ]
    # With some bars held back, the axis must not give their height away.
    top = 1.15 * (1 + leak) if steps > 1 else 2
    names = [look.name for look, *_ in terms]
    ticks: dict[str, Any] = {"tickvals": names, "ticktext": _UNDER_BARS, "tickangle": 0}
    x = axis("", type="category", categoryarray=names, range=[-0.5, 3.5], **ticks)
    y = share_axis(span=(min(0, net - 0.12 * top) if net < 0 and steps == 4 else 0, top))
    level = {"type": "line", "y0": 1, "y1": 1, "layer": "below"}
    level |= {"line": {"color": GREY, "dash": "dot", "width": 1.5}}
    layout = {
        "showlegend": False,
        "barmode": "overlay",
        # The signal's level leaves gaps for the labels of the last two bars.
        "shapes": [level | {"x0": x0, "x1": x1} for x0, x1 in ((-0.5, 1.7), (2.3, 2.7), (3.3, 3.5))],
    }
    chart = Chart(f"The validation score at θ = {format_theta(settings[THETA])}", x, y, traces, layout)
    why = "Noise added to training is taken from validation."
    if _study(settings).rho_w is not None:
        still = (
            "still happens to match"
            if format_percent(leak) == format_percent(removed)
            else "no longer matches"
        )
        why = f"The noise has the panel's LD, and its compensation {still} the leakage."
    return Card("waterfall", chart, why if steps == 4 else "", answer=_answer(settings, leak, removed))


def _bar_text(sign: str, height: float) -> str:
    size = abs(height)
    return "0%" if size < 1e-12 else f"{sign}{format_percent(size)}" if size >= 0.001 else f"{sign}<0.1%"


def accuracy_card(settings: Settings, run: Runner) -> Card:
    """Chart the R² that summary-only training reports at this c, beside the truth."""
    s, c = _study(settings), settings[NOISE]
    chart, caveats = claim_chart(settings, run, c, f"The R² reported at c = {c:g}", s)
    if s.rho_w is None:
        return Card("accuracy", chart, caveats)
    ratio = cancellation_theory(s, [best_claim(s, settings.thetas, c).theta], noise_scale=c).norm_ratio[0]
    cause = (
        "That LD also misjudges the score's variance. At the chosen θ it measures "
        f"{format_percent(ratio)} of it."
    )
    return Card("accuracy", chart, sentences(cause, caveats))


def _norm_card(settings: Settings, run: Runner) -> Card:
    """Chart the score's variance as the panel's LD measures it, as a share of the true one."""
    thetas, look = ridge.line_thetas(settings), SUMMARY.named("Measured with the panel's LD")
    ratio = cancellation_theory(_study(settings), thetas, noise_scale=settings[NOISE]).norm_ratio
    truth = line(thetas[[0, -1]], [1, 1], GUIDE, role="guide", hoverinfo="skip")
    traces = [label_series(line(thetas, ratio, look), at=0.3), label_series(truth, "True variance", at=1)]
    if (result := _simulated_terms(settings, run)) and result.norm_ratio is not None:
        traces += points(settings.thetas, mean_of(result.norm_ratio, result.panel), look, showlegend=False)
    y = axis("Share of the true variance", tickformat=",.4~%", rangemode="tozero")
    text = "The reported R² divides by this variance. Below 100% it is too high, and above 100% too low."
    return Card("norm", Chart("The score's variance, ‖β̂‖²_{Σ}", theta_axis(), y, traces), text)


def _simulated_terms(settings: Settings, run: Runner) -> Terms | None:
    return run(stream_terms, _study(settings), settings.thetas, settings.design(noise_scale=settings[NOISE]))


def terms_card(settings: Settings, run: Runner) -> Card:
    """Chart each term against θ, as a share of the signal."""
    traces = _term_traces(settings, run, relative=True)
    return Card(
        "terms",
        Chart("The terms at every θ", theta_axis(), share_axis(rangemode="tozero"), traces),
        "Lines are limits, and points are simulated.",
    )


def _paper_scale_card(settings: Settings, run: Runner) -> Card:
    c, thetas = settings[NOISE], ridge.line_thetas(settings)
    limit = cancellation_theory(_study(settings), thetas, noise_scale=c)
    traces = _term_traces(settings, run, relative=False)
    if thetas[0] <= settings[THETA] <= thetas[-1]:
        traces.append(mark(settings[THETA], GUIDE, meta={"role": "mark", "kind": "setting"}))
    text = sentences(
        "The paper's dependence-induced term is signal plus leakage, and its compensatory term is the "
        "compensation. At large θ all fall like 1/θ, hence the log axis.",
        "A term that is zero or negative cannot be drawn on it." if c == 0 or limit.net.min() <= 0 else None,
    )
    y = axis("Validation inner product", log=True)
    return Card("scale", Chart("The terms on the paper's scale", theta_axis(), y, traces), text)


def _term_traces(settings: Settings, run: Runner, *, relative: bool) -> list[Trace]:
    """Draw each term's limit and simulation. Divided by the signal, they fit on one linear axis."""
    s, c, thetas = _study(settings), settings[NOISE], ridge.line_thetas(settings)
    limit = cancellation_theory(s, thetas, noise_scale=c)
    result = _simulated_terms(settings, run)
    unit = limit.signal if relative else np.ones(len(thetas))
    terms: list[tuple[str, Floats, Look, float, Side]] = [
        ("individual", limit.signal, INDIVIDUAL.wide(), 0.2, "below"),
        ("dependence", limit.dependence, DEPENDENCE.wide(), 0.3, "above"),
        ("compensatory", limit.compensatory, COMPENSATORY, 0.75, "above"),
        ("net", limit.net, _NET, 0.85, "above" if c < 0.8 else "below"),
    ]
    traces = []
    for name, values, look, at, side in terms:
        curve = line(thetas, values / unit, look)
        # On the paper's scale the terms lie too close together for names on the curves.
        traces.append(
            label_series(curve, _TERM_NAMES[name], at=at, side=side)
            if relative
            else curve | {"showlegend": not result}
        )
        if result:
            simulated = mean_of(getattr(result, name) / unit[:: ridge.LINE_STEPS], result.panel)
            size = 4.5 if look is _NET else 8
            traces += points(settings.thetas, simulated, look, size=size, showlegend=not relative)
    return traces


def build(settings: Settings, run: Runner) -> Rows:
    return [
        [waterfall_card(settings), accuracy_card(settings, run)],
        [terms_card(settings, run), _paper_scale_card(settings, run)],
        *([] if _study(settings).rho_w is None else [[_norm_card(settings, run)]]),
    ]


VIEW = View(
    "overfit",
    "Why does reusing the same data not overfit?",
    build,
    (NOISE, THETA, shared.RHO_W),
    ignores=lambda _: (shared.KAPPA,),
)
