"""lassosum2 and LDpred2 under both algorithms. No theorem covers them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from selftrain_core import Scenario, sparse_theory
from selftrain_core.arrays import signed_square
from selftrain_core.estimators import METHODS, SIMULATED_MAX_BLOCK, Hyperparameter, Method
from selftrain_core.simulation import (
    ENSEMBLE,
    Design,
    Mean,
    MethodComparison,
    Progress,
    Simulation,
    mean_of,
    picked,
    stream_methods,
)
from selftrain_core.theory import panel_needed

from ...cards import Card, Rows, Runner, ScaleModel, View
from ...figures.accuracy import r2_axis
from ...figures.chart import Chart, axis, bars, dots, line, points, whiskers
from ...figures.labels import label_peak, label_series
from ...figures.style import BLOCK_RIDGE, GREEN, GREY, INDIVIDUAL, PURPLE, SKY, SPARSE, SUMMARY, Look, series
from ...live.scale_models import scale_note, scaled_by
from ...settings import shared
from ...settings.kinds import Choice
from ...settings.values import Settings
from ..common import ridge
from ..common.sizes import in_scale_model
from ..common.words import format_count, format_r2, sentences

_KAPPAS = (0.001, 0.01, 0.1, 1.0)
_MOST_REPLICATES = 10
_LEAST_R2 = 0.001
_RIDGE, _BLOCK_RIDGE = METHODS["ridge"], "block-wise ridge"
_THETAS = tuple(np.asarray(_RIDGE.candidates.settings["theta"]).tolist())
_LOOKS = {
    _RIDGE.name: Look("", GREY, "circle-open"),
    _BLOCK_RIDGE: BLOCK_RIDGE,
    "thresholding": Look("", PURPLE, "triangle-up"),
    "lassosum2": Look("", SKY, "square"),
    "LDpred2": SPARSE,
    ENSEMBLE: Look("", GREEN, "diamond-open", "dot"),  # LDpred2 often lies under it, and shows through
}


@scaled_by("cut_blocks")
def methods_stream(s: Scenario, design: Design) -> Iterator[Progress[MethodComparison]]:
    return stream_methods(s, design)


@dataclass(frozen=True, eq=False)
class _Tuned:
    """The comparison at one κ, and each tuned model's true R² under either algorithm."""

    comparison: MethodComparison
    summary: dict[str, Mean]
    individual: dict[str, Mean]


def _tuned(s: Scenario, design: Design, run: Runner, scale_model: ScaleModel) -> _Tuned | None:
    """Request every method. The paper's ridge needs a scale model of its own, with a smaller panel."""
    result = run(methods_stream, s, design, scale_model=scale_model)
    ridges: dict[str, Simulation | None] = {
        name: run(stream, s, _THETAS, design, scale_model=scale_model)
        for name, stream in ((_RIDGE.name, ridge.ridge_stream), (_BLOCK_RIDGE, ridge.block_ridge_stream))
    }
    if result is None:
        return None
    summary, individual = (
        {name: mean_of(one.true[:, i], result.panel) for i, name in enumerate(result.models)}
        for one in (result.summary, result.individual)
    )
    for name, path in ridges.items():
        if path:
            summary[name] = mean_of(picked(path.summary_true, path.summary_choice), path.panel)
            individual[name] = mean_of(picked(path.true, path.individual_choice), path.panel)
        elif result.scenario != s:
            summary.pop(name, None)
            individual.pop(name, None)
    return _Tuned(result, summary, individual)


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
    """How much of an individual-level hold-out's accuracy the methods without a theorem keep."""
    names = [method.name for method in METHODS.values() if not method.has_theory]
    if not result or not set(names) <= set(result.models):
        return "No theorem covers them, so they are being tuned both ways in simulation."
    columns = [result.models.index(name) for name in names]
    summary, individual = (one.true.mean(axis=0)[columns] for one in (result.summary, result.individual))
    where = in_scale_model(s, result.scenario)
    if individual.min() < _LEAST_R2:
        weakest = names[individual.argmin()]
        stays = f"{weakest} stays under R² = {_LEAST_R2}"
        return f"Too little to tune{where}: even on an individual-level hold-out, {stays}."
    shares = summary / individual
    verdict = "Yes" if shares.min() >= 0.945 else "Nearly" if shares.min() >= 0.8 else "No"
    kept = " and ".join(
        f"{name} {'reaches ' if name == names[0] else ''}{share:.0%}"
        for name, share in zip(names, shares, strict=True)
    )
    return (
        f"{verdict}{where}: tuned on summary data, {kept} of the true R² that an individual-level "
        "hold-out gives."
    )


def _curve_card(settings: Settings, method: Method, result: MethodComparison | None) -> Card:
    traces, parts, along = [], [], method.axes[0]
    if result and (run := result.curves.get(method.name)):
        x = _values(method, along)
        shown = np.ones(len(x), bool)
        for fixed in method.axes[1:]:
            values, choice = _values(method, fixed), settings[SLICES[method.key]]
            best = values[signed_square(run.summary_correlation).mean(axis=0).argmax()]
            value = best if choice == "best" else float(choice)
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


def _models_card(settings: Settings, tuned: _Tuned | None) -> Card:
    traces, text, result = [], "", tuned.comparison if tuned else None
    if tuned and result:
        for look, means in ((SUMMARY, tuned.summary), (INDIVIDUAL, tuned.individual)):
            values, errors = np.array([(mean.value, mean.error) for mean in means.values()]).reshape(-1, 2).T
            labels = {
                "text": list(map(format_r2, values)),
                "textposition": "inside",
                "insidetextanchor": "start",
            }
            traces.append(bars(list(means), values, look, errors=errors, **labels))
        cut = f"lassosum2 and LDpred2 see LD blocks cut to {SIMULATED_MAX_BLOCK} variants."
        text = sentences(
            f"{format_count(len(result.panel), 'replicate')}.", cut if result.blocks_cut else None
        )
    names = list(
        dict.fromkeys([_RIDGE.name, _BLOCK_RIDGE, *(method.name for method in METHODS.values()), ENSEMBLE])
    )
    x = axis("", type="category", categoryarray=names, range=[-0.5, len(names) - 0.5])
    y, note = r2_axis(*traces, title="True R²"), _size_note(settings, result)
    chart = Chart("The tuned models at your κ", x, y, traces, note=note)
    return Card("models", chart, text, answer=_answer(settings.scenario, result))


def _kappa_card(settings: Settings, sweep: dict[float, _Tuned]) -> Card:
    s, traces, first = settings.scenario, [], next(iter(sweep.values()), None)
    for i, model in enumerate(dict.fromkeys([*first.comparison.models, _BLOCK_RIDGE]) if first else ()):
        if means := {kappa: one.summary[model] for kappa, one in sweep.items() if model in one.summary}:
            look = _LOOKS.get(model, series(i + 1, model)).named(model)
            traces.append(whiskers(list(means), means.values(), look, joined=True))
    kappas = np.geomspace(min(*_KAPPAS, s.kappa), 1, 31).tolist()
    limit = line(kappas, [sparse_theory(replace(s, kappa=kappa)) for kappa in kappas], SPARSE.wide())
    traces.append(label_series(limit, at=0.6))
    x, y = axis("Share of causal variants κ", log=True), r2_axis(*traces, title="True R²")
    note = _size_note(settings, first.comparison if first else None)
    needed = panel_needed(s, s.n_blocks)
    text = f"The sparse limit assumes {'known LD' if s.n_w >= needed else f'a panel of at least {needed:,}'}."
    return Card("kappa", Chart("Tuned on summary data, as κ varies", x, y, traces, note=note), text)


def _size_note(settings: Settings, result: MethodComparison | None) -> str:
    return scale_note(settings.scenario, result.scenario if result else None)


def build(settings: Settings, run: Runner) -> Rows:
    s, design = settings.scenario, settings.design(most=_MOST_REPLICATES)
    tuned, sweep = _tuned(s, design, run, "first"), {}
    result = tuned.comparison if tuned else None
    if result and ENSEMBLE in result.models:  # the other κ wait, so that the first result comes sooner
        for kappa in sorted({*_KAPPAS, s.kappa}):
            # No previews, because one line must not join points that were simulated at different sizes.
            other = _tuned(replace(s, kappa=kappa), design, run, "past_limits")
            if other and ENSEMBLE in other.comparison.models:
                sweep[kappa] = other
    curves = [_curve_card(settings, method, result) for method in METHODS.values() if not method.has_theory]
    return [
        [_models_card(settings, tuned), _kappa_card(settings, sweep)],
        *(curves[i : i + 2] for i in range(0, len(curves), 2)),
    ]


VIEW = View(
    "nonlinear",
    "Does it work for lassosum2 and LDpred2?",
    build,
    tuple(SLICES.values()),
    done="Simulated with seed {seed}. Whiskers are ±2 standard errors.",
    ignores=lambda _: (shared.THETA_MIN, shared.THETA_MAX),
    main_control=shared.KAPPA,
)
