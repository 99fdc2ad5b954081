"""The scripts of the Start, Theory, Overfit and Choice pages, by page and chart.

Each follows lines that define `scenario`, `options` and `figure`. `filling.py` supplies each $value.
"""

_GRID = "thetas = $thetas\n"
_THETA_AXIS = 'figure.update_xaxes(title="Ridge penalty θ", type="log")\n'

_RIDGE = f"""{_GRID}run = simulate_ridge($simulated, thetas$blockwise, **options)

figure.add_scatter(x=thetas, y=ridge_theory(scenario, thetas), name="$theory")
${{series}}{_THETA_AXIS}figure.update_yaxes(title="R²")
print("The best penalty in theory:", optimal_theta(scenario$blockwise))
"""

_CLAIMED = f"""{_GRID}c = $c  # 0 adds no noise, and 1 is self-training
limit = cancellation_theory(scenario, thetas, noise_scale=c)
run = simulate($simulated, RidgePath(thetas), noise_scale=c, **options)


def r2(correlation):  # negative where a score seems to predict backwards
    return correlation * np.abs(correlation)


figure.add_scatter(x=thetas, y=ridge_theory(scenario, thetas), name="Theory")
figure.add_scatter(x=thetas, y=r2(limit.summary_correlation), name="Summary-only limit")
simulated = {{"Summary-only": run.summary_correlation, "Individual-level": run.individual_correlation}}
for name, correlation in simulated.items():
    figure.add_scatter(x=thetas, y=r2(correlation).mean(axis=0), name=name, mode="markers")
${{series}}{_THETA_AXIS}figure.update_yaxes(title="R²")
"""

_WATERFALL = """limit = cancellation_theory(scenario, [$theta], noise_scale=$c)
leak, removed = (limit.leakage / limit.signal)[0], (limit.compensatory / limit.signal)[0]

steps = [("Signal", 0, 1), ("+ Leakage", 1, leak), ("− Compensation", 1 + leak, -removed)]
for name, base, height in [*steps, ("= Net", 0, 1 + leak - removed)]:
    figure.add_bar(x=[name], y=[height], base=base, name=name)
figure.update_layout(barmode="overlay", yaxis_title="Share of the signal")
"""


def _terms(unit: str, y_axis: str) -> str:
    return f"""{_GRID}limit = cancellation_theory(scenario, thetas, noise_scale=$c)
run = simulate_cancellation($simulated, thetas, noise_scale=$c, **options)
unit = {unit}

terms = {{
    "Individual-level": (limit.signal, run.individual),
    "Dependence-induced": (limit.dependence, run.dependence),
    "Compensatory": (limit.compensatory, run.compensatory),
    "Net": (limit.net, run.net),
}}
for name, (predicted, simulated) in terms.items():
    figure.add_scatter(x=thetas, y=predicted / unit, name=name)
    figure.add_scatter(x=thetas, y=simulated.mean(axis=0) / unit, name=name, mode="markers")
{_THETA_AXIS}figure.update_yaxes({y_axis})
"""


_NORM = f"""{_GRID}limit = cancellation_theory(scenario, thetas, noise_scale=$c)
run = simulate_cancellation($simulated, thetas, noise_scale=$c, **options)

name = "Measured with the panel's LD"
figure.add_scatter(x=thetas, y=limit.norm_ratio, name=name)
figure.add_scatter(x=thetas, y=run.norm_ratio.mean(axis=0), name=name, mode="markers")
{_THETA_AXIS}figure.update_yaxes(title="Share of the true variance")
"""

_CHOSEN = f"{_GRID}choices = simulate_choices($simulated, thetas, **options)\n"

_CHOICES = f"""{_CHOSEN}
again = {{"Summary-only": choices.run.summary_choice, "Second hold-out": choices.second_choice}}
for name, choice in again.items():
    pairs, counts = np.unique([choices.run.individual_choice, choice], axis=1, return_counts=True)
    x, y = thetas[pairs]
    figure.add_scatter(x=x, y=y, name=name, mode="markers", marker_size=5 * np.sqrt(counts))
figure.update_xaxes(title="θ chosen by an individual-level hold-out", type="log")
figure.update_yaxes(title="θ chosen again", type="log")
"""


def _bars(predicted: str, simulated: str, y_title: str) -> str:
    """The points stand in the last group of bars, which is the scale model's if there is one."""
    return f"""{_CHOSEN}
names = $categories
for prefix, study in $studies.items():
    theory = choice_theory(study, thetas)
    for name, value in zip(names, {predicted}):
        figure.add_bar(x=[name], y=[value], name=prefix + name, offsetgroup=f"group {{prefix}}")
means = {simulated}
figure.add_scatter(x=names, y=means, name="Simulated", mode="markers", offsetgroup=f"group {{prefix}}")
figure.update_layout(barmode="group", scattermode="group", yaxis_title="{y_title}")
"""


TEMPLATES = {
    ("start", "accuracy"): _CLAIMED,
    ("theory", "no_ld"): _RIDGE.replace("$theory", "Corollary 1"),
    ("theory", "ld"): _RIDGE.replace("$theory", "Theorem 1"),
    ("overfit", "waterfall"): _WATERFALL,
    ("overfit", "accuracy"): _CLAIMED,
    ("overfit", "terms"): _terms("limit.signal", 'title="Share of the signal"'),
    ("overfit", "scale"): _terms("1", 'title="Validation inner product", type="log"'),
    ("overfit", "norm"): _NORM,
    ("choice", "curves"): _RIDGE.replace("$theory", "Theory"),
    ("choice", "choices"): _CHOICES,
    ("choice", "agreement"): _bars("theory.agreement", "choices.agreement.mean(axis=0)", "Share of studies"),
    ("choice", "regret"): _bars(
        "theory.losses.values()",
        "[regret.mean() / theory.best_r2 for regret in choices.regrets.values()]",
        "Share of the best R² lost",
    ),
}
