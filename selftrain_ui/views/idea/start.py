"""The Start page: public summary statistics overfit, until the visitor adds the right noise."""

from selftrain_core import Ridge, expected_r2

from ...cards import Card, Rows, Runner, View
from ...settings import shared
from ...settings.kinds import Number
from ...settings.values import Settings
from ..common.claimed import best_claim, claim_chart
from ..common.sizes import validation_people
from ..common.words import VISIBLE_SHARE, format_r2

# The other pages' c opens at 1. This one opens at 0, so that the problem comes before the fix.
ADDED_NOISE = Number(
    "added",
    "c · noise added to the public sums",
    0.0,
    0,
    1,
    step=0.05,
    help="0 adds none. 1 adds as much as picking the training people at random would: that is self-training.",
)

# Past this share of the truth, the bias of a small validation set keeps the cured claim visibly off it.
_HIDES_THE_CURE = 0.25


def answer(settings: Settings) -> str:
    """Say whether public sums can tune the score with this much noise."""
    s, c = settings.scenario, settings[ADDED_NOISE]
    claim, cured = (best_claim(s, settings.thetas, noise) for noise in (c, 1.0))
    claimed, true = format_r2(claim.claimed), format_r2(claim.true)
    reported = expected_r2(s, Ridge(cured.theta), signed=True)[0]
    too_few = f"{validation_people(s, s)} {'is' if s.n_v == 1 else 'are'} too few"
    is_too_small = abs(reported / cured.true - 1) > _HIDES_THE_CURE
    if c == 1 and is_too_small:
        return (
            f"No worse than with private data, but {too_few} for either: both miss the truth, which reaches "
            f"R² = {true}. Lower p/n."
        )
    if c == 1:
        return (
            "Yes. With the right noise added, public sums trace the same curve as private data, up to "
            f"R² = {true}. This is self-training."
        )
    if claim.claimed < (1 + VISIBLE_SHARE) * claim.true:
        return f"Yes. At c = {c:g} little leaks here: the claim stays close to the truth, R² = {true}."
    claims = f"public sums claim R² = {claimed} where the truth is {true}"
    if is_too_small:
        return f"Noise stops the leakage, but {too_few} to show it. At c = {c:g}, {claims}. Lower p/n."
    misled = ", and peak at the wrong θ" if not 1 / 1.5 < claim.theta / cured.theta < 1.5 else ""
    noise = f"c = {c:g}" if c else "none"
    return f"Yes, but only with enough noise. With {noise}, {claims}{misled}. Drag the noise up."


def build(settings: Settings, run: Runner) -> Rows:
    chart, caveats = claim_chart(settings, run, settings[ADDED_NOISE], "Accuracy at each penalty")
    return [[Card("accuracy", chart, caveats, answer=answer(settings))]]


VIEW = View(
    "start",
    "Can a risk score be tuned without private data?",
    build,
    (ADDED_NOISE,),
    ignores=lambda _: (shared.KAPPA,),
    opening="A genetic risk score's penalty θ is tuned on held-out people, whose data is private. A study "
    "publishes only sums over everyone.",
)
