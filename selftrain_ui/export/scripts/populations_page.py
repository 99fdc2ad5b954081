"""The scripts of the Populations page, by chart.

Each follows lines that define `populations`, `options` and `figure`. `filling.py` supplies each $value.
"""

_SETTINGS = """thetas = $population_thetas  # each population's ridge penalty
r_g = np.array($r_g)  # their genetic correlations
"""
_ONE_RUN = f"""{_SETTINGS}limit = population_theory(populations, thetas, r_g)
run = simulate_populations($simulated, thetas, r_g, **options)
"""
_EACH_ALGORITHM = 'for name, chosen in (("Summary-only", run.summary), ("Individual-level", run.individual)):'

_WEIGHT = f"""{_ONE_RUN}
omega = np.linspace(0, 1, 21)
others = limit.weights[1:] if limit.weights[1:].any() else np.ones(len(populations) - 1)
weights = np.column_stack([omega, np.outer(1 - omega, others / others.sum())])

figure.add_scatter(x=omega, y=limit.r2_at(weights), name="Theory")
${{series}}{_EACH_ALGORITHM}
    figure.add_scatter(x=omega, y=chosen.r2_at(weights).mean(axis=0), name=name, mode="markers")
figure.update_layout(xaxis_title="ω₁, the weight on the target's own score", yaxis_title="R²")
print("The best weights:", limit.weights, "with R² =", limit.r2)
"""

_WEIGHTS = f"""{_ONE_RUN}
names = ["1 (target)", *map(str, range(2, len(populations) + 1))]
figure.add_bar(x=names, y=limit.weights, name="Theory")
{_EACH_ALGORITHM}
    figure.add_bar(x=names, y=chosen.weights.mean(axis=0), name=name)
figure.update_layout(xaxis_title="Population", xaxis_type="category", yaxis_title="Weight ω")
"""

_ALONG_CORRELATION = f"""{_SETTINGS}
values, limits, runs = $values, [], []
for value in values:
    r_g[0, 1] = r_g[1, 0] = value
    limits.append(population_theory(populations, thetas, r_g))
    runs.append(simulate_populations($simulated, thetas, r_g, **options))

figure.update_xaxes(title="Genetic correlation of populations 1 and 2")
"""

_ALONG_SIZE = f"""{_SETTINGS}

def resized(studies, ratio):
    return [studies[0], replace(studies[1], n=round(ratio * studies[0].n)), *studies[2:]]


values, limits, runs = $values, [], []
for value in values:
    limits.append(population_theory(resized(populations, value), thetas, r_g))
    runs.append(simulate_populations(resized($simulated, value), thetas, r_g, **options))

figure.update_xaxes(title="Ratio of sample sizes, n₂/n₁", type="log")
"""

_EACH_SWEEP = """summary, individual = [run.summary for run in runs], [run.individual for run in runs]
for name, choices in (("Summary-only", summary), ("Individual-level", individual)):"""

_BEST_WEIGHT = f"""figure.add_scatter(x=values, y=[limit.weights[0] for limit in limits], name="Theory")
{_EACH_SWEEP}
    medians = [np.median(chosen.weights[:, 0]) for chosen in choices]
    figure.add_scatter(x=values, y=medians, name=name, mode="markers")
figure.update_yaxes(title="Best weight on the target, ω₁*")
"""

_GAIN = f"""figure.add_scatter(x=values, y=[limit.r2 - limit.member_r2[0] for limit in limits], name="Theory")
{_EACH_SWEEP}
    gains = [np.mean(chosen.true_r2 - chosen.member_r2[:, 0]) for chosen in choices]
    figure.add_scatter(x=values, y=gains, name=name, mode="markers")
figure.update_yaxes(title="True R² gained")
"""

TEMPLATES = {
    ("populations", "weight"): _WEIGHT,
    ("populations", "weights"): _WEIGHTS,
    ("populations", "correlation"): _ALONG_CORRELATION + _BEST_WEIGHT,
    ("populations", "gain"): _ALONG_CORRELATION + _GAIN,
    ("populations", "size"): _ALONG_SIZE + _BEST_WEIGHT,
}
