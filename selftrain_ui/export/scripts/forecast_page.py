"""The script of the Forecast page's chart."""

from typing import Any

from selftrain_core import Scenario
from selftrain_core.simulation import Design, informed_sampler, trained_sizes

from ...figures.forecast import CEILING, LOOKS, MEASURED, SIMULATED
from ...live.scale_models import Arguments
from ...settings import forecast as controls
from ...settings.forecast import LINE_SIZES, THETAS, people_per_multiple
from ...settings.values import Settings

_FORECAST = """study = forecast({arguments})
print(study, "and for R² = {target}:", study.people_needed({target}), "people")

figure = go.Figure()
sizes = np.geomspace({sizes})
figure.add_scatter(x=sizes, y=study.r2_at(sizes, "sparse"), name="{sparse}")
figure.add_scatter(x=sizes, y=study.r2_at(sizes, "ridge"), name="{ridge}")
figure.add_scatter(x=sizes[[0, -1]], y=[study.h2, study.h2], name="{ceiling}")
figure.add_vline(study.n)
figure.update_xaxes(title="People in the GWAS", type="log")
figure.update_yaxes(title="R²")
"""
_POINTS = """

def add_points(name, model, estimator, people, scale, **options):
    # A scale model has a few of the genome's blocks. One of its people stands for `scale` in the GWAS.
    runs = [simulate(replace(model, n=2 * n), estimator, **options) for n in people]  # half of them train
    best = [run.true.mean(axis=0).max() for run in runs]
    figure.add_scatter(x=scale * np.array(people), y=best, name=name, mode="markers")

"""


def body(settings: Settings, ridge: Arguments | None, sparse: Arguments | None) -> str:
    """Return the script without its imports and its ending, given the arguments of the page's simulations."""
    code = _FORECAST.format(
        arguments=", ".join(f"{key}={value!r}" for key, value in controls.arguments_of(settings).items()),
        target=settings[controls.TARGET],
        sizes=f"{LINE_SIZES[0]:.0f}, {LINE_SIZES[-1]:.0f}, {len(LINE_SIZES)}",
        ceiling=CEILING.name,
        **{method: look.name for method, look in LOOKS.items()},
    )
    if trait := controls.published_trait(settings):
        point = f"x=[{trait.n}], y=[{trait.measured_r2}]"
        code += f'figure.add_scatter({point}, name="{MEASURED.name}", mode="markers")\n'
    simulations: dict[str, Any] = {"ridge": ridge, "sparse": sparse}
    calls = [_points(settings, method, *arguments) for method, arguments in simulations.items() if arguments]
    return code + (_POINTS + "".join(calls) if calls else "")


def _points(
    settings: Settings, method: str, model: Scenario, multiples: tuple[float, ...], design: Design
) -> str:
    sampler = informed_sampler(model)
    estimator = (
        f"BlockRidge(np.geomspace({THETAS[0]:g}, {THETAS[-1]:g}, {len(THETAS)}))"
        if method == "ridge"
        else f"LDpred2(pis={sampler.pis.tolist()}, h2_factors={sampler.h2_factors.tolist()}, h2=model.h2)"
    )
    people = trained_sizes(model, multiples)
    scale = people_per_multiple(controls.forecast_of(settings)) / model.n_tr
    options = ", ".join(
        f"{key}={getattr(design, key)}" for key in ("replicates", "seed", "replicates_per_panel")
    )
    return (
        f"\nmodel = {model!r}\nestimator = {estimator}\noptions = dict({options})\n"
        f'add_points("{SIMULATED[method].name}", model, estimator, {people}, {scale:.12g}, **options)\n'
    )
