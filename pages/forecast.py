"""The Forecast page: what a real study can expect."""

from selftrain_ui.settings import forecast as controls
from selftrain_ui.shell import navigation, page, session, widgets
from selftrain_ui.views.practice.forecast import VIEW

TRIES = [
    "Choose LDL cholesterol, then body mass index. The fewer variants matter, the further ridge falls "
    "behind.",
    "Type 3M people. The panel of 503 now holds both methods back, until you raise n_w.",
    "Switch to a disease, and move people from the controls to the cases. An even split is worth the most.",
]

FORMULAS = r"""
**A sparse method.** With $\lambda$ the eigenvalues of $\Sigma$, start from $\gamma_2 = p/h^2$ and repeat
$\gamma_1 = 1/\operatorname{mean}[1/(n\lambda + \gamma_2)] - \gamma_2$ and
$\gamma_2 = 1/\operatorname{mmse}(\gamma_1) - \gamma_1$. Then

$$
R^2 \approx h^2 - \sum_\lambda \frac{\lambda}{n\lambda + \gamma_2}.
$$

$\operatorname{mmse}(\gamma)$ is the least mean squared error for one effect that is seen with noise of
variance $1/\gamma$, and κ enters through it. This is an approximation checked by simulation, and not in the
paper.

**Block-wise ridge** is Theorem 1 in each LD block, at the best θ. All $n$ people train.

**A disease** of prevalence $K$, with a share $P$ of cases, acts like a study of its liability in
$n\,\varphi(t)^2 P(1-P)/[K(1-K)]^2$ people, where $t = \Phi^{-1}(1-K)$.

**The genome** has 1,054,330 variants in 1,700 blocks with ρ = 0.945, which stands for HapMap3 in Europeans.
"""

page.heading(VIEW)
is_disease = session.stored()[controls.DISEASE]
widgets.row(controls.TRAIT, controls.DISEASE, *(controls.OF_DISEASE if is_disease else [controls.PEOPLE]))
page.cards(VIEW)
if not page.presenting():
    widgets.row(controls.TARGET, None, None)
    navigation.link("populations", "For other ancestries, see Populations")
page.footer(TRIES, FORMULAS)
