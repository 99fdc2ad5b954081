"""lassosum2 and LDpred2 under both algorithms. No theorem covers them."""

from dataclasses import replace

import numpy as np

from selftrain_core import Scenario
from selftrain_core.arrays import signed_square
from selftrain_core.estimators import METHODS, SIMULATED_MAX_BLOCK, Hyperparameter, Method
from selftrain_core.simulation import ENSEMBLE, MethodComparison, mean_of, stream_methods

from ...cards import Card, Rows, Runner, View
from ...figures.accuracy import r2_axis
from ...figures.chart import Chart, axis, bars, dots, points, whiskers
from ...figures.labels import label_peak
from ...figures.style import GREY, INDIVIDUAL, SUMMARY, Look, series
from ...live.scale_models import scale_note
from ...settings import shared
from ...settings.kinds import Choice
from ...settings.values import Settings
from ..common.sizes import in_scale_model
from ..common.words import format_count, format_r2, sentences

_KAPPAS = (0.001, 0.01, 0.1, 1.0)
_MOST_REPLICATES = 10
_LEAST_R2 = 0.001


def _values(method: Method, parameter: Hyperparameter) -> np.ndarray:
    return np.asarray(method.candidates.settings[parameter.column])


def _slice_control(method: Method, parameter: Hyperparameter) -> Choice:
    values = {f"{value:g}": f"{value:g}" for value in np.unique(_values(method, parameter))}
    explanation = "The tuning curve holds this setting fixed."
    return Choice(parameter.column, parameter.title, "best", {"best": "The best"} | values, help=explanation)


# For each method with two settings, the control that chooses which of its curves is drawn.
SLICES = {
    key: _slice_control(method, method.axes[1])
    for key, method in METHODS.items()
    if len(method.axes) > 1 and not method.has_theory
}


def _answer(s: Scenario, result: MethodComparison | None) -> str:
    """How much of a real hold-out's accuracy the methods without a theorem keep."""
    names = [method.name for method in METHODS.values() if not method.has_theory]
    if not result or not set(names) <= set(result.models):
        return "No theorem covers them, so they are being tuned both ways in simulation."
    columns = [result.models.index(name) for name in names]
    summary, individual = (one.true.mean(axis=0)[columns] for one in (result.summary, result.individual))
    where = in_scale_model(s, result.scenario)
    if individual.min() < _LEAST_R2:
        weakest = names[individual.argmin()]
        stays = f"{weakest} stays under R² = {_LEAST_R2}"
        return f"Too little to tune{where}: even on a real hold-out, {stays}."
    shares = summary / individual
    verdict = "Yes" if shares.min() >= 0.945 else "Nearly" if shares.min() >= 0.8 else "No"
    kept = " and ".join(
        f"{name} {'reaches ' if name == names[0] else ''}{share:.0%}"
        for name, share in zip(names, shares, strict=True)
    )
    return f"{verdict}{where}: tuned on summary data, {kept} of the true R² that a real hold-out gives."


def _curve_card(settings: Settings, method: Method, result: MethodComparison | None) -> Card:
    traces, parts, along = [], [], method.axes[0]
    if result and (run := result.curves.get(method.name)):
        x = _values(method, along)
        shown = np.ones(len(x), bool)
        for fixed in method.axes[1:]:
            values, picked = _values(method, fixed), settings[SLICES[method.key]]
            best = values[signed_square(run.summary_correlation).mean(axis=0).argmax()]
            value = best if picked == "best" else float(picked)
            shown &= np.isclose(values, value)
            parts.append(f"At {fixed.symbol} = {value:g}.")
        diverged = run.summary_diverged, run.individual_diverged
        for look, r2, failed in zip(
            (SUMMARY, INDIVIDUAL), (run.summary, run.individual), diverged, strict=True
        ):
            if (kept := shown & ~failed.any(axis=0)).any():
                mean = mean_of(r2[:, kept], run.panel)
                band, means = points(x[kept], mean, look)
                peak = f"{format_r2(mean.value.max())} at {along.symbol} = {x[kept][mean.value.argmax()]:.2g}"
                traces += [band, means, label_peak(means, peak, side="above" if look is SUMMARY else "below")]
        if len(crosses := x[shown & np.any(diverged, axis=(0, 1))]):
            look = Look("Diverged", GREY, "x")
            traces.append(dots(crosses, np.zeros(len(crosses)), look, size=9, cliponaxis=False))
        on_chart = np.array(diverged)[..., shown]
        parts.append(
            f"{on_chart.sum():,} of this chart's {on_chart.size:,} fits diverged. None of those is chosen."
            if on_chart.any()
            else "None of this chart's fits diverged."
        )
    x_axis, note = axis(along.title, log=True), _size_note(settings, result)
    chart = Chart(f"Tuning {method.name}", x_axis, r2_axis(*traces), traces, note=note)
    return Card(method.key, chart, sentences(*parts))


def _models_card(settings: Settings, result: MethodComparison | None) -> Card:
    traces, text = [], ""
    if result:
        for look, tuned in ((SUMMARY, result.summary), (INDIVIDUAL, result.individual)):
            mean = mean_of(tuned.true, result.panel)
            labels = {
                "text": list(map(format_r2, mean.value)),
                "textposition": "inside",
                "insidetextanchor": "start",
            }
            traces.append(bars(result.models, mean.value, look, errors=mean.error, **labels))
        cut = f"lassosum2 and LDpred2 see LD blocks cut to {SIMULATED_MAX_BLOCK} variants."
        text = sentences(
            f"Simulated, with {format_count(len(result.panel), 'replicate')}.",
            cut if result.blocks_cut else None,
        )
    names = [*(method.name for method in METHODS.values()), ENSEMBLE]
    x = axis("", type="category", categoryarray=names, range=[-0.5, len(names) - 0.5])
    y, note = r2_axis(*traces, title="True R²"), _size_note(settings, result)
    return Card(
        "models",
        Chart("The tuned models at your κ", x, y, traces, note=note),
        text,
        answer=_answer(settings.scenario, result),
    )


def _kappa_card(settings: Settings, results: dict[float, MethodComparison]) -> Card:
    traces, first = [], next(iter(results.values()), None)
    if first:
        means = [mean_of(result.summary.true, result.panel) for result in results.values()]
        for i, model in enumerate(first.models):
            traces.append(
                whiskers(list(results), [mean[i] for mean in means], series(i + 1, model), joined=True)
            )
    x, y = axis("Share of causal variants κ", log=True), r2_axis(*traces, title="True R²")
    chart = Chart("Tuned on summary data, as κ varies", x, y, traces, note=_size_note(settings, first))
    return Card(
        "kappa",
        chart,
        "Ridge uses the panel whole, and the iterative methods block by block." if first else "",
    )


def _size_note(settings: Settings, result: MethodComparison | None) -> str:
    return scale_note(settings.scenario, result.scenario if result else None)


def build(settings: Settings, run: Runner) -> Rows:
    s, design = settings.scenario, settings.design(most=_MOST_REPLICATES)
    result, sweep = run(stream_methods, s, design), {}
    if result and ENSEMBLE in result.models:  # the other κ wait, so that the first result comes sooner
        for kappa in sorted({*_KAPPAS, s.kappa}):
            # No previews, because one line must not join points that were simulated at different sizes.
            other = run(stream_methods, replace(s, kappa=kappa), design, scale_model="past_limits")
            if other and ENSEMBLE in other.models:
                sweep[kappa] = other
    curves = [_curve_card(settings, method, result) for method in METHODS.values() if not method.has_theory]
    return [
        [_models_card(settings, result), _kappa_card(settings, sweep)],
        *(curves[i : i + 2] for i in range(0, len(curves), 2)),
    ]


VIEW = View(
    "nonlinear",
    "Does it work for lassosum2 and LDpred2?",
    build,
    tuple(SLICES.values()),
    ignores=lambda _: (shared.THETA_MIN, shared.THETA_MAX),
    main_control=shared.KAPPA,
)
