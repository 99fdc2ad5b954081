"""Six kinds of noise, and repeated splits."""

from selftrain_ui.shell import page, widgets
from selftrain_ui.views.practice.noise import ENTRIES, NORM, VIEW

TRIES = [
    "Let the training panel measure the score's variance. The reported R² then distorts whatever the noise.",
    "Set ρ to 0. With no LD to ignore, ignoring it is right.",
    "Compare one pair of splits with the individual-level hold-out in the last row.",
]

FORMULAS = r"""
The noise has covariance $(n_{tr} n_v/n)\operatorname{var}(y)\,M$.

| Noise | $M$ |
|---|---|
| Population LD | $\Sigma$ |
| A separate panel | $W_2^\top W_2/n_w$, from other people |
| The training panel | $W^\top W/n_w$, which also fits $\hat\beta$ |
| Ignoring LD | $I$ |
| Rank one | $ee^\top/(n\operatorname{var}(y))$, with $e = s - n\Sigma\beta$ |
| No noise | $0$ |

A negative R² marks a score that seems to predict backwards. The black line is the true limit, and the broad
blue one is what theory expects each noise to report. Rank-one noise has no limit.
Repeated splits average $\langle s_v, \hat\beta\rangle$ and $\|\hat\beta\|_\Sigma^2$ before taking their
ratio.
"""

page.heading(VIEW)
widgets.row(ENTRIES, NORM)
page.cards(VIEW)
page.footer(TRIES, FORMULAS, formula=r"\operatorname{Cov}(z) = (n_{tr} n_v/n)\operatorname{var}(y)\,\Sigma")
