"""The Overfit page: the leakage, and the noise that cancels it."""

from selftrain_ui.shell import page, widgets
from selftrain_ui.views.idea.overfit import VIEW

TRIES = [
    "Slide c to 0. Nothing takes the leakage away, and the reported R² climbs far above the truth.",
    "Slide c to 1.5. Too much noise is no safer: now the score looks worse than it is.",
    "Slide ρ_w to 0.95, as with a panel from another population. A poor θ wins, and claims far too much.",
    "Lower p/n to 0.1. A larger study has less sampling error to leak.",
]

FORMULAS = r"""
With $G = (W^\top W/n_w + \theta I)^{-1} \asymp D$, the validation product
$\langle s_v, G s_{tr}\rangle/(n_v n_w)$ is $I^{(1)} - I^{(2)}$ plus a cross term of mean 0:

$$
I^{(1)} = \frac{n_{tr}}{n_w}\frac{s^\top G s}{n^2} \to \frac{n_{tr}}{n_w}
\Big[\underbrace{\tfrac{h^2}{p}\operatorname{tr}(D\Sigma^2)}_{\text{signal}}
+ \underbrace{\tfrac{1}{n}\operatorname{tr}(D\Sigma)}_{\text{leakage}}\Big]
$$

$$
I^{(2)} = \frac{c^2 z^\top G z}{n_v n_w} \to \frac{n_{tr}}{n_w}\,\frac{c^2}{n}\operatorname{tr}(D\Sigma_w)
$$

$I^{(1)}$ is the dependence-induced term and $I^{(2)}$ the compensatory one. $\Sigma_w$ is the LD of the
panel's population. The paper has $\Sigma_w = \Sigma$, and only then do the two cancel. The reported R² also
divides by $\hat\beta^\top\Sigma_w\hat\beta$, where the true one divides by $\hat\beta^\top\Sigma\hat\beta$.
"""

page.heading(VIEW)
widgets.row(*VIEW.own)
page.cards(VIEW)
page.footer(TRIES, FORMULAS, r"\text{net} = \text{signal} + (1 - c^2)\,\text{leakage}")
