"""The error and regret of self-training, beside those of a real validation set."""

from selftrain_ui.shell import page, session, widgets
from selftrain_ui.views.common.prediction import SPLITS
from selftrain_ui.views.practice.validation import ONE_TAB, TAB
from selftrain_ui.views.practice.worth_answer import METHOD, SOURCE

TRIES = [
    "Go from two pseudo-splits to one. It is worth far fewer people, and the training share now matters.",
    "Raise n_w. A larger panel wins back what estimating LD costs.",
    "Pick LDpred2, the method of the paper's comparison. It has no formula, and takes longer.",
]

FORMULAS = r"""
The paper leaves this question open. What follows is a first-order derivation for ridge with Gaussian data,
checked by simulation. It is not a theorem of the paper.

Let $\varrho_a$ be the signed accuracy at penalty $a$, and $C_{ab}$ the correlation of two scores. The error
$\varepsilon$ of the estimated $\varrho$ is close to Gaussian. For one pseudo-split its covariance is

$$
K_{ab} = \frac{C_{ab}}{n_v} - \frac{\varrho_a \varrho_b}{2n}.
$$

A pair of splits with opposite noise, $+z$ and $-z$, cancels the part that is linear in $z$. With it goes
$n_v$, and so the training share. Taking $\Sigma$ from a panel adds $\varrho_a \varrho_b C_{ab}^2 / 2n_w$.
Opposite noise is the two-fold case of Liu, Panigrahi and Soloff, *Cross-validation with antithetic Gaussian
randomization*.

$$
\text{error of } R^2 = \sqrt{4\varrho^2 K + 2K^2}, \qquad
\text{regret} = \max \varrho^2 - \mathbb{E}\, \varrho^2_{\arg\max(\varrho + \varepsilon)}.
$$

The real people are not among the study's $n$. They judge fits to $n_{tr}$ people, as self-training does, and
pick the largest sample correlation with their trait. The *worth* is the number of them with the same regret.
The simulation chooses among 40 penalties. The prediction uses a finer grid, because each fit's own best
$\theta$ varies enough to average out the grid's spacing.
"""

page.heading(ONE_TAB)
widgets.widget(TAB, tabs=True)
if (tab := session.stored()[TAB]) == "worth":
    widgets.row(SPLITS, SOURCE, METHOD)
elif tab == "splits":
    widgets.row(SOURCE, None, None)
page.cards(ONE_TAB)
page.footer(
    TRIES,
    FORMULAS,
    formula=r"\text{regret} = \max \varrho^2 - \mathbb{E}\, \varrho^2_{\arg\max(\varrho + \varepsilon)}",
)
