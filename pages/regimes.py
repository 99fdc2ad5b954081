"""Many settings at once."""

from selftrain_ui.settings.populations import R_G
from selftrain_ui.shell import page, session, widgets
from selftrain_ui.views.common.prediction import SPLITS
from selftrain_ui.views.idea.regime_map import COLOUR, SELF_TRAINING, X, Y
from selftrain_ui.views.idea.regimes import SHOW, question, titled
from selftrain_ui.views.idea.sweep import AGAINST, QUANTITY, uses_two_populations

TRIES = [
    "Colour the map by the gain of tuning. It pays where the study and the panel are both large.",
    "Colour it by regret. Self-training loses the largest share where the study is smallest.",
    "Open Sweep, and plot the best θ against ρ. As LD fades, it runs off to infinity.",
]

FORMULAS = r"""
Each cell of the map, and each value on a sweep's line, is Theorem 1 at its best $\theta$. The best weight
$\omega_1$ is that of Corollary 2. The untuned estimator is the limit $\theta \to \infty$, where
$\hat\beta \propto s_{tr}$:

$$
R^2_\infty = \frac{[(h^2/p)\operatorname{tr}\Sigma^2]^2}
{\operatorname{tr}\Sigma^2/n_{tr} + (h^2/p)\operatorname{tr}\Sigma^3}.
$$

Regret and worth are for a choice within the range of $\theta$ under More settings.
*How sure is it?* explains them.
"""

view = titled(question(session.stored()))
page.heading(view)
widgets.widget(SHOW, tabs=True)
stored = session.stored()
if stored[SHOW] == "map":
    widgets.row(X, Y, COLOUR, *([SPLITS] if stored[COLOUR] in SELF_TRAINING else []))
elif stored[SHOW] == "sweep":
    widgets.row(QUANTITY, AGAINST, *([R_G] if uses_two_populations(stored) else []))
page.cards(view)
page.footer(TRIES, FORMULAS)
