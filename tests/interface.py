"""Read today's public interface, in the form in which `ui/promised.json` records the released one."""

import contextlib
import inspect
import io
import re

import numpy as np

import selftrain_core as core
from selftrain_ui import charts, tune_report
from selftrain_ui.commands.selftrain import main
from selftrain_ui.export.tables import chart_csv
from tests.ui.cards import SMALL, cards

SMALL_STUDY = core.Scenario(p=40, n=100, n_w=20, n_blocks=2)


def results(tuned):
    """One of each object that users are given, by the call that returns it."""
    s = SMALL_STUDY
    return {
        "Scenario": s,
        "Ridge": core.Ridge(1),
        "RidgePath": core.RidgePath([1]),
        "Subset": core.Subset([True]),
        "Threshold": core.Threshold([1]),
        "Ensemble": core.Ensemble([core.Ridge(1)]),
        "Lassosum2": core.Lassosum2(),
        "LDpred2": core.LDpred2(),
        "simulate": core.simulate_ridge(s, [1], replicates=2),
        "cancellation_theory": core.cancellation_theory(s, [1]),
        "ensemble_theory": core.ensemble_theory(s, [core.Ridge(1)]),
        "population_theory": core.population_theory([s, s], [1, 1], 0.5),
        "uncertainty_theory": core.uncertainty_theory(s, [1, 10]),
        "choice_theory": core.choice_theory(s, [1, 10]),
        "simulate_choices": core.simulate_choices(s, [1, 10], replicates=2),
        "simulate_cancellation": core.simulate_cancellation(s, [1], replicates=2),
        "BlockRidge": core.BlockRidge([1]),
        "forecast": core.forecast(h2=0.3, kappa=0.01, cases=100, controls=100, prevalence=0.1),
        "tune": tuned,
        "tune.readings": tuned.readings[0],
        "tune.grid": tuned.grid,
    }


def attributes(value):
    return [name for name in dir(value) if not name.startswith("_")]


def arguments(name):
    """Each argument's name, after `*` if it is keyword-only, with its default."""
    function = {"charts": charts, "save": tune_report.save}.get(name) or getattr(core, name)
    return [
        "*" * (one.kind is one.KEYWORD_ONLY)
        + one.name
        + ("" if one.default is one.empty else f"={_rounded(one.default)}")
        for one in inspect.signature(function).parameters.values()
    ]


def _rounded(default):
    return re.sub(r"(\.\d{4})\d+", r"\1", repr(default))


def columns(tuned):
    """The columns of every table that a result gives or a run writes."""
    tables = {
        f"{name}.to_frame": value.to_frame()
        for name, value in results(tuned).items()
        if hasattr(value, "to_frame")
    }
    tables |= {
        "tune.weights": tuned.weights,
        "tune.members": tuned.members,
        "tune.readings.dropped": tuned.readings[0].dropped,
    }
    files = {name: content.decode("utf-8-sig") for name, content in tune_report.result_files(tuned).items()}
    chart = chart_csv(cards("start", **SMALL)["accuracy"].chart, {}).splitlines()
    weights = files["weights.tsv"].splitlines()
    return {name: list(table.columns) for name, table in tables.items()} | {
        "chart CSV": next(line for line in chart if not line.startswith("#")).split(","),
        "weights.tsv header": [line[1:].partition("=")[0] for line in weights if re.match(r"#\w+=", line)],
        "weights.tsv": next(line for line in weights if not line.startswith("#")).split("\t"),
        "tuning.csv": files["tuning.csv"].splitlines()[0].split(","),
    }


def flags(command):
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        main([command, "--help"])
    return sorted(set(re.findall(r"--[a-z][\w.-]*\w|--n\b", printed.getvalue())))


def meaning(chart):
    """A chart's axes, its series in order, and the highest value of each prediction, which shows its units.

    Expected lines come and go with the study's size, and a name's ending may hold a simulated share.
    """
    series = [
        t for t in chart.traces if t["meta"]["role"] != "guide" and not t["name"].startswith("Expected")
    ]
    return {
        "axes": [chart.x["title"]["text"], chart.y["title"]["text"]],
        "series": [t["name"].partition(": ")[0] for t in series],
        "highest": {t["name"]: _highest(t) for t in series if t["meta"]["role"] in ("theory", "published")},
    }


def _highest(trace):
    values = np.array(trace["meta"].get("z", trace["z"]) if "z" in trace else trace["y"], float)
    return float(f"{np.nanmax(values):.4g}")
