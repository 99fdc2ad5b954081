"""The θ that each algorithm chooses."""

from selftrain_ui.shell import page
from selftrain_ui.views.idea.choice import VIEW

TRIES = [
    "Lower p/n to 0.1. The two θ draw together, and tuning loses a tenth as much.",
    "Set h² to 0.1 and p/n to 2. The signal is too weak to tune on, and not tuning wins.",
    "Set ρ to 0. There is no finite optimum, and many studies run to the grid's edge.",
]

FORMULA = r"\text{regret} = \max_\theta R^2_{true}(\theta) - R^2_{true}(\hat\theta)"
FORMULAS = rf"""
Each algorithm maximises the signed ratio
$\langle s_v, \hat\beta(\theta)\rangle / \|\hat\beta(\theta)\|_\Sigma$, so a score that predicts backwards
never wins. Its choice $\hat\theta$ is judged on the true accuracy of the fits that it chose among:

$$
R^2_{{true}}(\theta) = \frac{{(\beta^\top\Sigma\hat\beta)^2}}{{\|\hat\beta\|_\Sigma^2}}, \qquad {FORMULA}.
$$

The second hold-out is another $n_v$ real people, who judge the same fits as the first. Not tuning means the
marginal effects, which are ridge at $\theta = \infty$. *How sure is it?* explains the predicted regret. It
leaves out that each fit's own best $\theta$ varies, which costs any fixed $\theta$ a little, even theory's.
"""

page.heading(VIEW)
page.cards(VIEW)
page.footer(TRIES, FORMULAS, formula=FORMULA)
