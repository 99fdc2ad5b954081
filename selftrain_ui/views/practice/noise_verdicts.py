"""The words for each kind of noise's verdict, and the answer that they add up to."""

from collections.abc import Mapping

from selftrain_core.simulation import Fairness

from ..common.words import format_count, format_r2, sentences

_AS_WORDS = {
    "population": "the population's LD",
    "separate_panel": "a separate panel's LD",
    "training_panel": "the training panel's LD",
    "diagonal": "no LD",
    "rank_one": "rank one",
    "none": "zero variance",
}
_MARKS = {"fair": "✓ ", "biased": "✗ ", "scattered": "✗ "}


def marked(title: str, fairness: Fairness | None) -> str:
    """Put a tick or a cross before a chart's title, unless the run decides nothing."""
    return _MARKS.get(fairness.verdict, "") + title if fairness else title


def explanation(fairness: Fairness) -> str:
    """Explain a verdict that the chart does not show."""
    return {
        "too few replicates": "Too few replicates to judge.",
        "scattered": f"Studies scatter {fairness.scatter:.1f} times as widely as with the population's LD.",
        "unfair in theory": "Unfair in theory, but this run is too small to show it.",
    }.get(fairness.verdict, "")


def why_past_one(noise: str, norm: str) -> str:
    """Say why a pseudo-split reports an R² that no real score can have."""
    if norm == "training_panel":
        return "R² passes ±1 because the training panel puts the score's variance far too low."
    if noise == "diagonal":
        return "R² passes ±1 because this noise is far larger than the study's own error."
    if noise in ("none", "training_panel"):
        return "R² passes 1 because the score is validated on its own errors."
    return "R² passes 1 because its estimate is very noisy, which squaring turns into a bias."


def answer(judged: Mapping[str, Fairness], norm: str, where: str) -> str:
    """Answer from the verdicts, or from theory while they are missing or decide nothing.

    `where` qualifies the simulation, as " in a scale model" does.
    """
    fair = [_AS_WORDS[noise] for noise, one in judged.items() if one.verdict == "fair"]
    unfair = [one for one in judged.values() if one.verdict in ("biased", "scattered")]
    if len(judged) < len(_AS_WORDS) or not (fair or unfair):
        if norm == "training_panel":
            return "In theory none, when the panel that fits the score also measures its variance."
        return "In theory, noise with the population's LD or with that of a separate panel."
    here = where.strip() or "here"
    if len(fair) == len(judged):
        return f"Any of the six {here}, since the study has almost no leakage to cancel."
    listed = " or ".join(filter(None, [", ".join(fair[:-1]), *fair[-1:]]))
    gaps = [abs(one.gap) for one in unfair if one.verdict == "biased"]
    how = f"by up to {format_r2(max(gaps))} in R²" if gaps else "by scattering more"
    if gaps and norm == "training_panel":
        how += ", as the panel that fits the score puts its variance too low"
    if len(unfair) == len(judged):
        return f"None of the six {here}. They mislead {how}."
    return sentences(
        f"{here.capitalize()}, noise with {listed}." if fair else f"None of the six {here}.",
        f"{format_count(len(unfair), 'kind')} {'misleads' if len(unfair) == 1 else 'mislead'} {how}."
        if unfair
        else "The others are unfair in theory, but this run is too small to show it.",
    )
