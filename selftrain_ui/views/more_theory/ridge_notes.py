"""Notes on what the paper prints about ridge: Corollary 1, R²'s denominator, Cov(Xᵀy) and sparsity."""

from dataclasses import replace

from selftrain_core import no_ld_theory, ridge_theory, uncertainty_theory
from selftrain_core.simulation import mean_of, spread_of
from selftrain_core.theory import printed_corollary_1

from ...cards import Card, Runner
from ...figures.accuracy import r2_axis, theta_axis
from ...figures.chart import Chart, axis, line, whiskers
from ...figures.labels import label_series
from ...figures.style import PRINTED, SUMMARY
from ...live.scale_models import scale_note
from ...settings.values import Settings
from ..common import ridge
from ..common.scenarios import scaled, without_ld
from ..common.sizes import in_scale_model
from ..common.words import format_r2, format_theta, sentences
from .comparison import DERIVED, SIMULATED, printed_and_derived, simulated_points

_SIZES = (200, 500, 1500)
_SPREAD_THETA = 3.0
_KAPPAS = (0.003, 0.03, 0.3, 1.0)


def corollary_1(settings: Settings, run: Runner) -> Card:
    """The largest of the disagreements. It carries the page's answer."""
    s, thetas = without_ld(settings.scenario), ridge.line_thetas(settings)
    printed, derived = printed_corollary_1(s, thetas), no_ld_theory(s, thetas)
    traces, result = printed_and_derived(thetas, printed, derived, -1), ridge.simulated(settings, run, s)
    if result:
        traces += simulated_points(settings.thetas, mean_of(result.true, result.panel), -1)
    answer = (
        f"In six formulas, none of which touches its main claim. At θ = {format_theta(thetas[-1])}, "
        f"Corollary 1 prints R² = {format_r2(printed[-1])}, where we derive {format_r2(derived[-1])}"
        + (f" and simulate {format_r2(result.true[:, -1].mean())}." if result else ".")
    )
    text = "The printed form has (θ + τ)·n_w where Theorem 1 at Σ = I has h²·n_tr, so it grows without bound."
    note = scale_note(s, result.scenario if result else None)
    chart = Chart("Corollary 1", theta_axis(), axis("R²", log=True), traces, note=note)
    return Card("corollary_1", chart, text, answer=answer)


def normalisation(settings: Settings, run: Runner) -> Card:
    s, thetas = settings.scenario, ridge.line_thetas(settings)
    result, derived = ridge.simulated(settings, run, s), ridge_theory(s, thetas)
    traces = printed_and_derived(thetas, s.n_v * derived, derived, -1)
    expected = ridge.expected_traces(thetas, s, result, only="summary")
    # A gap of under 10% cannot be seen on this logarithmic axis.
    traces += [label_series(trace, at=0.2) for trace in expected if (trace["y"] > 1.1 * derived).any()]
    if result:
        mean = mean_of(result.summary, result.panel)
        traces += simulated_points(settings.thetas, mean, -1, SUMMARY.named("Simulated"))
    text = (
        "The algorithms divide by n_v once. The proofs divide by n_v², which keeps R² below 1. The choice "
        "of θ is the same."
    )
    note = scale_note(s, result.scenario if result else None)
    chart = Chart("R² in the algorithms", theta_axis(), axis("R²", log=True), traces, note=note)
    return Card("normalisation", chart, text)


def covariance(settings: Settings, run: Runner) -> Card:
    """The spread of the estimate against p, for noise with the printed covariance and with Σ."""
    studies = [scaled(settings.scenario, p) for p in _SIZES]
    predicted = [uncertainty_theory(s, [_SPREAD_THETA]).sd_second_order[0] for s in studies]
    traces = [line(_SIZES, predicted, DERIVED.named("Predicted for Σ"))]
    looks = {"rank_one": PRINTED.named("As printed, eeᵀ"), "population": SUMMARY.named("As derived, Σ")}
    for noise, look in looks.items():
        spreads = {}
        for s in studies:
            design = settings.design(s, noise=noise)
            result = run(ridge.ridge_stream, s, (_SPREAD_THETA,), design, scale_model="never")
            if result and len(result.panel) > 2:
                spreads[s.p] = spread_of((result.summary - result.summary_true)[:, 0], result.panel)
        if spreads:
            trace = whiskers(list(spreads), spreads.values(), look, joined=noise == "rank_one")
            traces.append(label_series(trace, f"{look.name}: {format_r2(trace['y'][-1])}", at=1))
    text = (
        "The printed covariance is the outer product of e = Xᵀy − nΣβ. It needs the unknown β and has rank "
        f"one, so its error does not vanish as p grows. Both are simulated at "
        f"θ = {_SPREAD_THETA:g}. The prediction is a derivation checked by simulation, and not a theorem."
    )
    x, y = (
        axis("Variants p", log=True, tickvals=_SIZES),
        axis("SD of the R² estimate's error", rangemode="tozero"),
    )
    return Card("covariance", Chart("Cov(Xᵀy)", x, y, traces), text)


def sparsity(settings: Settings, run: Runner) -> Card:
    s, best = settings.scenario, ridge_theory(settings.scenario, settings.thetas).argmax()
    derived = [float(ridge_theory(replace(s, kappa=kappa), settings.thetas[best])[0]) for kappa in _KAPPAS]
    requests = {kappa: ridge.simulated(settings, run, replace(s, kappa=kappa)) for kappa in _KAPPAS}
    results = {kappa: result for kappa, result in requests.items() if result}
    traces = [label_series(line(_KAPPAS, derived, DERIVED), f"As derived: {format_r2(derived[0])}", at=0.4)]
    note = spreads = ""
    if results:
        means = [mean_of(result.true[:, best], result.panel) for result in results.values()]
        traces.append(whiskers(list(results), means, SIMULATED))
        smallest = min((result.scenario for result in results.values()), key=lambda one: one.p)
        note, where = scale_note(s, smallest), in_scale_model(s, smallest)
        if all(len(result.panel) > 2 for result in results.values()):
            sds = [result.true[:, best].std(ddof=1) for result in results.values()]
            spreads = (
                f"Across studies{where}, R² has an SD of {format_r2(min(sds))} to {format_r2(max(sds))}."
            )
    text = sentences(
        "The paper's text says that accuracy depends on κ. At fixed h², ridge's limit does not.", spreads
    )
    x = axis("Share of causal variants κ", log=True)
    return Card("sparsity", Chart("Sparsity", x, r2_axis(*traces), traces, note=note), text)
