"""The Theory page: simulations beside the closed forms, without LD and with it."""

from selftrain_ui.shell import page, widgets
from selftrain_ui.views.idea.theory import VIEW

TRIES = [
    "Lower κ. Ridge's line and its bands stay as they are, but the sparse limit pulls far ahead.",
    "Switch on block-wise ridge, and raise the number of blocks. Its line lifts off the paper's.",
    "Raise p/n to 100. The points leave the limit for their expected value. The simulated true R² stays on "
    "it.",
    "Raise n_w to 2,000. With LD the peak lifts. The left ends drop, because a small θ is at its most "
    "unstable as n_w nears p.",
]

FORMULAS = r"""
**Theorem 1.** Let $\tau$ solve $1/\tau = 1 + \operatorname{tr}[\Sigma D]/n_w$ with
$D = (\tau\Sigma + \theta I)^{-1}$, and let $E = (1 + \rho_{n_w}) D\Sigma D$. Under both kinds of training,

$$
R^2 \to \frac{\left[(h^2/p)\operatorname{tr}(\Sigma D\Sigma)\right]^2}
{\operatorname{tr}(E\Sigma)/n_{tr} + (h^2/p)\operatorname{tr}(\Sigma E\Sigma)}.
$$

**Corollary 1.** With $\Sigma = I$, $\gamma = p/n_w$ and $\Delta = \sqrt{(1-\theta-\gamma)^2 + 4\theta}$,

$$
R^2 \to \frac{h^2 n_{tr}}{(1 + \rho_{n_w})(p/h^2 + n_{tr})}, \qquad
\rho_{n_w} = \frac{1 + \gamma + \theta - \Delta}{2\Delta}.
$$

**Block-wise ridge** (not in the paper) has these traces in each block, with the whole panel, and adds them
up.

**The sparse limit** (not in the paper) is what the best method for this κ reaches with known LD. It is an
approximation checked by simulation, and *What will my study get?* gives its formula.

**At a finite size** (not in the paper) an estimate squares a noisy number. Its mean is about
$R^2 + (1 - R^2)/n_v$ on an individual-level hold-out, and $R^2 + 1/n_v - R^2(1 + 2t)/n$ on a pseudo-split,
where $t$ is the share of the score's variance that is sampling noise.
"""

page.heading(VIEW)
widgets.row(*VIEW.own)
page.cards(VIEW)
page.footer(
    TRIES,
    FORMULAS,
    r"R^2 \to [(h^2/p)\operatorname{tr}(\Sigma D\Sigma)]^2 \,/\, "
    r"[\operatorname{tr}(E\Sigma)/n_{tr} + (h^2/p)\operatorname{tr}(\Sigma E\Sigma)]",
)
