"""The Overfit page: the leak from reusing one data set, and the noise that cancels it."""

from typing import Any

import numpy as np

from selftrain_core import cancellation_theory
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
from ..common.claimed import claim_chart
from ..common.ridge import THETA
from ..common.words import format_percent, format_theta, sentences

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


def leak_and_compensation(settings: Settings) -> tuple[float, float]:
    """Return the limits of the leakage and of the compensatory term at θ, as multiples of the signal."""
    limit = cancellation_theory(settings.scenario, [settings[THETA]], noise_scale=settings[NOISE])
    return float((limit.leakage / limit.signal)[0]), float((limit.compensatory / limit.signal)[0])


def share_axis(**options: Any) -> dict[str, Any]:
    """Make the axis on which the signal is 100%."""
    return axis("Share of the signal", tickformat=",.4~%", **options)


def _answer(c: float, leak: float, removed: float) -> str:
    amounts = (
        f"Reuse adds a leak of {format_percent(leak)} to the signal, and the noise takes "
        f"{format_percent(removed) if c else 'nothing'} away."
    )
    if c == 1:
        return f"Because the added noise cancels the leak exactly. {amounts}"
    if c < 1:
        return f"With c = {c:g} it does overfit. {amounts} Only c = 1 cancels the leak."
    return f"Noise cancels the leak, but c = {c:g} is too much. {amounts}"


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
    ticks: dict[str, Any] = {"tickvals": names, "ticktext": ["Signal", "+ Leak", "− Noise", "= Net"]}
    x = axis("", type="category", categoryarray=names, range=[-0.5, 3.5], **ticks)
    y = share_axis(span=(min(0, net - 0.12 * top) if net < 0 and steps == 4 else 0, top))
    signal_level = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1, "layer": "below"}
    layout = {
        "showlegend": False,
        "barmode": "overlay",
        "shapes": [signal_level | {"line": {"color": GREY, "dash": "dot", "width": 1.5}}],
    }
    chart = Chart(f"The validation score at θ = {format_theta(settings[THETA])}", x, y, traces, layout)
    why = (
        "The noise is added to training and taken from validation, which offsets the errors that they share."
    )
    return Card("waterfall", chart, why if steps == 4 else "", answer=_answer(settings[NOISE], leak, removed))


def _bar_text(sign: str, height: float) -> str:
    size = abs(height)
    return "0%" if size < 1e-12 else f"{sign}{format_percent(size)}" if size >= 0.001 else f"{sign}<0.1%"


def accuracy_card(settings: Settings, run: Runner) -> Card:
    """Chart the R² that summary-only training reports at this c, beside the truth."""
    c = settings[NOISE]
    return Card("accuracy", *claim_chart(settings, run, c, f"The R² reported at c = {c:g}"))


def terms_card(settings: Settings, run: Runner) -> Card:
    """Chart each term against θ, as a share of the signal."""
    traces = _term_traces(settings, run, relative=True)
    return Card(
        "terms",
        Chart("The terms at every θ", theta_axis(), share_axis(rangemode="tozero"), traces),
        "The dependence-induced term is signal plus leakage. Lines are limits, and points are simulated.",
    )


def _paper_scale_card(settings: Settings, run: Runner) -> Card:
    c, thetas = settings[NOISE], ridge.line_thetas(settings)
    limit = cancellation_theory(settings.scenario, thetas, noise_scale=c)
    traces = _term_traces(settings, run, relative=False)
    if thetas[0] <= settings[THETA] <= thetas[-1]:
        traces.append(mark(settings[THETA], GUIDE, meta={"role": "mark", "kind": "setting"}))
    text = sentences(
        "The same terms as the paper defines them. At large θ all fall like 1/θ, hence the log axis.",
        "A term that is zero or negative cannot be drawn on it." if c == 0 or limit.net.min() <= 0 else None,
    )
    y = axis("Validation inner product", log=True)
    return Card("scale", Chart("The terms on the paper's scale", theta_axis(), y, traces), text)


def _term_traces(settings: Settings, run: Runner, *, relative: bool) -> list[Trace]:
    """Draw each term's limit and simulation. Divided by the signal, they fit on one linear axis."""
    s, c, thetas = settings.scenario, settings[NOISE], ridge.line_thetas(settings)
    limit = cancellation_theory(s, thetas, noise_scale=c)
    result = run(stream_terms, s, settings.thetas, settings.design(noise_scale=c))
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
        text = "Signal (individual-level)" if name == "individual" else None
        # On the paper's scale the terms lie too close together for names on the curves.
        traces.append(
            label_series(curve, text, at=at, side=side) if relative else curve | {"showlegend": not result}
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
    ]


VIEW = View(
    "overfit",
    "Why does reusing the same data not overfit?",
    build,
    (NOISE, THETA),
    ignores=lambda _: (shared.KAPPA,),
)
