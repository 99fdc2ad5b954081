"""The lines of a script for the series that a chart has only at some settings."""

from collections.abc import Mapping

from ...figures.chart import Chart, Trace
from ...figures.style import BLOCK_RIDGE, SPARSE

_MEANS = """figure.add_scatter(x=thetas, y=run.summary.mean(axis=0), name="Summary-only", mode="markers")
figure.add_scatter(x=thetas, y=run.individual.mean(axis=0), name="Individual-level", mode="markers")
"""
_SINGLE_STUDIES = """for index, curve in enumerate(run.summary[:5]):
    figure.add_scatter(x=thetas, y=curve, name=f"Study {index + 1}")
"""
_TRUE = 'figure.add_scatter(x=thetas, y=run.summary_true.mean(axis=0), name="True R²", mode="markers")\n'
_BAND = """low, high = uncertainty_theory({study}, thetas{blockwise}).interval(0.95)
figure.add_scatter(x=np.r_[thetas, thetas[::-1]], y=np.r_[low, high[::-1]], name="{name}", fill="toself")
"""
_THRESHOLD = """best_threshold = threshold_theory(scenario, np.geomspace(1e-15, 1, 301)).max()
figure.add_scatter(x=thetas, y=np.full(len(thetas), best_threshold), name="{name}")
"""
_SPARSE = 'figure.add_scatter(x=thetas, y=np.full(len(thetas), sparse_theory(scenario)), name="{name}")\n'
_BLOCKWISE = 'figure.add_scatter(x=thetas, y=ridge_theory(scenario, thetas{blockwise}), name="{name}")\n'
# The script of each series that theory predicts, by the end of its name.
_PREDICTED = {
    "Predicted 95% band": _BAND,
    "Best P-value threshold": _THRESHOLD,
    SPARSE.name: _SPARSE,
    BLOCK_RIDGE.name: _BLOCKWISE,
}


def blockwise_argument(own: Mapping[str, object]) -> str:
    return ", blockwise=True" if own.get("blockwise") else ""


def optional_series(chart: Chart, own: Mapping[str, object], simulated: str) -> str:
    """Return the lines for a ridge chart's overlays and simulated series.

    `own` holds the values of the page's own controls, and `simulated` names the study that is simulated.
    """
    has_noise = "c" in own or "added" in own
    lines, path = [], "BlockRidge" if own.get("blockwise") else "RidgePath"
    for trace in chart.traces:
        study = simulated if "scale_model" in trace["meta"] else "scenario"
        if "validations" in trace["meta"]:
            options = ", noise_scale=c, signed=True" if has_noise else ""
            call = f"expected_r2({study}, {path}(thetas), {_validation(trace)}{options})"
            lines.append(
                f'expected = {call}\nfigure.add_scatter(x=thetas, y=expected, name="{trace["name"]}")\n'
            )
        for ending, code in _PREDICTED.items():
            if trace["name"].endswith(ending):
                lines.append(code.format(study=study, name=trace["name"], blockwise=blockwise_argument(own)))
    if not has_noise:
        lines.append(_SINGLE_STUDIES if own.get("single") else _MEANS)
    return "".join([*lines, _TRUE if own.get("true") else ""])


def expected_weight_series(chart: Chart, simulated: str) -> str:
    """Return the lines for the expected values on the chart of R² against the target's weight."""
    lines = []
    for trace in chart.traces:
        if "validations" in trace["meta"]:
            is_model = "scale_model" in trace["meta"]
            limit = f"population_theory({simulated}, thetas, r_g)" if is_model else "limit"
            lines.append(f"expected = {limit}.expected_r2_at(weights, {_validation(trace)})\n")
            lines.append(f'figure.add_scatter(x=omega, y=expected, name="{trace["name"]}")\n')
    return "".join(lines)


def _validation(trace: Trace) -> str:
    return f'validation="{trace["meta"]["validations"][0]}"'
