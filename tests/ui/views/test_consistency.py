"""Wherever a page's controls stand, its answer agrees with its charts, and its advice can be followed."""

import re

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from selftrain_core.theory import disease
from selftrain_ui.cards import answer_of
from selftrain_ui.figures.typeset import without_markup
from selftrain_ui.settings import forecast, shared
from selftrain_ui.settings.kinds import Choice, Choices, Flag
from selftrain_ui.settings.populations import Populations
from selftrain_ui.views.catalogue import VIEWS, finished_cards

NUMBER = r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?%?"
PAGES = [path for path in VIEWS if path not in ("glossary", "your-data", "lessons")]
# These stay small or fixed, so that a page is simulated in a moment.
QUICK = {"p": (20, 60), "replicates": (1, 6), "seed": (0, 1), "runs": (1, 7), "show": ("map", "sweep")}
QUICK |= {
    "panel_n": (100, 503),
    "pops": (2, 3),
    "colour": ("r2", "theta", "gain"),
    "joint": (False,),
    "method": ("ridge",),
}


def values_of(control):
    if control.key in QUICK:
        return st.sampled_from(QUICK[control.key])
    if isinstance(control, Flag):
        return st.booleans()
    if isinstance(control, Choices):
        return st.lists(st.sampled_from(list(control.options)), min_size=2, max_size=3, unique=True).map(
            tuple
        )
    if isinstance(control, Choice):
        return st.sampled_from(list(control.options))
    stops = control.stops or np.arange(control.low, control.high + 1e-9, control.step).round(2).tolist()
    stops = [stop for stop in stops if stop <= 300] if control.key.startswith("n_w") else stops
    return st.sampled_from(stops) | st.sampled_from([stops[0], stops[-1], min(control.default, stops[-1])])


def value(text):
    return float(text.replace(",", "").rstrip("%")) / (100 if text.endswith("%") else 1)


def rounds_to(number, text):
    """Whether `text` is this number, to the digits that it prints."""
    digits, _, power = text.replace(",", "").rstrip("%").partition("e")
    unit = 10.0 ** (int(power or 0) - len(digits.partition(".")[2])) / (100 if text.endswith("%") else 1)
    return abs(abs(number) - value(text)) <= 0.51 * unit


def drawn(card, role):
    return [t for t in card.chart.traces if t["meta"]["role"] == role]


def heights(trace):
    return np.array(trace["y"], float)


def written(page):
    """Every number that the charts and tables print: in labels, on bars, under bars and in titles."""
    texts = [card.table.to_string() for card in page.values() if card.table is not None]
    for chart in (card.chart for card in page.values() if card.chart):
        texts += [chart.title, *chart.x.get("ticktext", ()), *chart.x.get("categoryarray", ())]
        for trace in chart.traces:
            texts += [trace["meta"].get("label", {}).get("text", ""), trace["name"]]
            texts += trace.get("text", ()) if trace["type"] == "bar" else ()
    return {
        found for text in texts for found in re.findall(NUMBER, without_markup(text.replace("<br>", " ")))
    }


def start_numbers(page, _):
    truth, claim = (heights(line) for line in drawn(page["accuracy"], "theory")[:2])
    at = claim.argmax()
    return [(claim[at], 0.01), (truth[at], np.ptp(truth[max(at - 1, 0) : at + 2]) / truth[at] + 0.001)]


def theory_numbers(page, settings):
    if settings.values["single"]:
        return [(share / 100, 0) for share in range(101)]  # the share is of all studies, and five are drawn
    gaps = []
    for card in (page["no_ld"], page["ld"]):
        lines = drawn(card, "theory")
        limit = next((t for t in lines if t["name"] == "Block-wise ridge"), lines[0])
        for points, validation in zip(drawn(card, "simulation"), ("summary", "individual"), strict=False):
            line = [limit, *(t for t in lines if validation in t["meta"].get("validations", ()))][-1]
            gaps.append(np.abs(heights(points) - heights(line)[::3]).max())
    return [(max(gaps), 0)]


def population_numbers(page, settings):
    if "weight" not in page:
        return []
    curve, mix = heights(drawn(page["weight"], "theory")[0]), Populations.of(settings)
    named = [*(s.n for s in mix.scenarios), *(s.h2 for s in mix.scenarios), *mix.r_g[0]]
    return [(number, 0) for number in (*named, curve[-1])]


def overfit_numbers(page, _):
    truth, claim = (heights(line) for line in drawn(page["accuracy"], "theory")[:2])
    theta = drawn(page["accuracy"], "theory")[0]["x"][claim.argmax()]
    return [*start_numbers(page, _), (truth.max(), 0.005), (theta, 0.25)]


def forecast_numbers(page, settings):
    chart = page["accuracy"].chart
    r2 = [t["y"][0] for t in chart.traces if t.get("marker", {}).get("symbol") == "circle-open"]
    risks = [
        measure(r2[0], settings.values["prevalence"])
        for measure in (disease.auc, disease.top_decile_relative_risk)
    ]
    return [(number, 0) for number in (*r2, *np.divide(r2, settings.values["trait_h2"]), *risks)]


def regime_numbers(page, _):
    (card,) = page.values()
    if not card.chart:
        return []
    first = card.chart.traces[0]
    if card.name == "map":
        return [(np.nan_to_num(np.array(first["meta"]["z"], float)).max(), 0.005)]
    x, y = np.array(first["x"]), np.nan_to_num(heights(first), nan=np.inf)
    return [(number, 0.005) for number in (y.min(), y.max(), *x[(y == y.min()) | (y == y.max())])]


def replicate_numbers(page, _):
    scores = heights(drawn(page["mean"], "simulation")[0])
    return [(scores.mean(), 0)]


def panel_numbers(page, _):
    line = page["panel_size"].chart.traces[0]
    return [(line["x"][-1], 0), (heights(line)[-1], 0.005)]


def ensemble_numbers(page, _):
    return [(bar["y"][0], 0) for bar in page["gain"].chart.traces]


def nonlinear_numbers(page, _):
    summary, individual = map(heights, page["models"].chart.traces)
    return [(share, 0) for share in summary / np.maximum(individual, 1e-300)] + [(0.001, 0)]


# What each answer may quote besides printed numbers, read from the charts' data, with a relative tolerance.
PLOTTED = {
    "start": start_numbers,
    "theory": theory_numbers,
    "populations": population_numbers,
    "overfit": overfit_numbers,
    "forecast": forecast_numbers,
    "regimes": regime_numbers,
    "replicate": replicate_numbers,
    "ensembles": ensemble_numbers,
    "nonlinear": nonlinear_numbers,
    "random-matrices": panel_numbers,
    "noise": lambda *_: [(count, 0) for count in range(7)],
    "notes": lambda page, settings: [(settings.thetas[-1], 0.005)],
}


def assert_numbers_are_shown(path, page, settings, answer):
    s, printed = settings.scenario, written(page)
    if path == "thresholding":  # Its second sentence is about each study's own choice, which no chart draws.
        answer = answer.partition(". Chosen")[0]
    answer = answer.partition(", as good as")[0]  # No chart draws Populations' worth in people.
    controls = [settings[c] for c in VIEWS[path].controls if not isinstance(c, Choice | Choices | Flag)]
    allowed = [(number, 0) for number in (*controls, s.n_v, 1)] + PLOTTED.get(path, lambda *_: [])(
        page, settings
    )
    for text in re.findall(NUMBER, re.sub(r"(under|over) [\d.]+%?|\d+ ± pairs|“[^”]*”", "", answer)):
        is_plotted = any(
            rounds_to(number, text) or abs(number - value(text)) <= slack * abs(number)
            for number, slack in allowed
        )
        assert text in printed or is_plotted, (text, answer)


ADVICE = {
    "raise ρ": lambda settings: settings[shared.RHO] < shared.RHO.high,
    "use fewer ld blocks": lambda settings: settings[shared.N_BLOCKS] > 1,
    "lower p/n": lambda settings: settings[shared.RATIO] > shared.RATIO.low,
    "raise p/n": lambda settings: settings[shared.RATIO] < shared.RATIO.high,
    "lower n_w": lambda settings: settings[shared.N_W] > shared.N_W.low,
    "raise n_w": lambda settings: settings[forecast.PANEL] < forecast.PANEL.high,
    "drag the noise up": lambda settings: settings.values["added"] < 1,
    "widen": lambda settings: (
        settings.thetas[0] > shared.THETA_MIN.low or settings.thetas[-1] < shared.THETA_MAX.high
    ),
}


def assert_advice_can_be_followed(page, settings):
    said = " ".join(
        f"{card.answer} {card.text} {card.chart.blank if card.chart else ''}" for card in page.values()
    )
    for clause in re.findall(r"\b(?:raise|lower|drag|widen|use fewer) [^.]*", said.lower()):
        followed = [can_move(settings) for words, can_move in ADVICE.items() if words in clause]
        assert all(followed) and (followed or clause.startswith("lower bound")), clause


def assert_markers_are_inside(chart):
    for label in (
        t["meta"]["label"] for t in chart.traces if "label" in t["meta"] and t["meta"]["role"] != "mark"
    ):
        for key, axis in (("x", chart.x), ("y", chart.y)):
            cells = [t[key] for t in chart.traces if t["type"] == "heatmap"]
            if cells:
                assert min(cells[0]) <= label[key] <= max(cells[0]), (chart.title, label)
            elif "range" in axis and not isinstance(label[key], str):
                low, high = 10.0 ** np.array(axis["range"]) if axis.get("type") == "log" else axis["range"]
                assert low - 1e-9 <= label[key] <= high + 1e-9, (chart.title, label)


@pytest.mark.parametrize("path", PAGES)
def test_a_page_agrees_with_itself_wherever_its_controls_stand(path):
    view = VIEWS[path]

    @settings(
        max_examples=4 if path in ("nonlinear", "notes", "validation", "forecast") else 12,
        phases=[Phase.generate],
    )
    @given(st.fixed_dictionaries({control.key: values_of(control) for control in view.controls}))
    def check(values):
        chosen = view.opened(values)
        rows = finished_cards(view, chosen)
        page = {card.name: card for row in rows for card in row}
        assert_numbers_are_shown(path, page, chosen, answer_of(rows))
        assert_advice_can_be_followed(page, chosen)
        for card in page.values():
            if card.chart:
                assert_markers_are_inside(card.chart)

    check()
