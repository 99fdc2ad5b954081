"""Two to five populations."""

import streamlit as st

from selftrain_ui.settings.populations import CORRELATIONS, COUNT, JOINT, R_G, SOURCES, THETAS
from selftrain_ui.shell import page, session, widgets
from selftrain_ui.views.idea.populations import VIEW

TRIES = [
    "Load the preset “An under-studied population”. Most of the weight goes to the other population's score.",
    "Set r_g to 0, and then below it. The target keeps all the weight.",
    "Add a third population and set r_g to −1. Not every set of correlations is possible.",
]

FORMULAS = r"""
**Theorem 5.** With $c_{ij} = r_{ij} h_i h_j/p$, $G_j \asymp D_j$ and $G_j\Sigma_1 G_j \asymp E_j$,
$R^2 \to (\omega^\top N)^2/\omega^\top Q\omega$, where

$$
N_j = c_{1j}\operatorname{tr}(\Sigma_1 D_j\Sigma_j), \qquad
Q_{ij} = c_{ij}\operatorname{tr}(\Sigma_i D_i\Sigma_1 D_j\Sigma_j),
$$

$$
Q_{jj} = \operatorname{tr}(E_j\Sigma_j)/n_{tr,j} + c_{jj}\operatorname{tr}(\Sigma_j E_j\Sigma_j).
$$

**Corollary 2.** For two populations the best $\omega_1$ is 0, 1 or, if it lies between them,

$$
\frac{Q_{22}N_1 - Q_{12}N_2}{Q_{22}N_1 - Q_{12}N_1 + Q_{11}N_2 - Q_{12}N_2}.
$$

**Corollary 3.** $r_g = 0$ gives $\omega_1 = 1$. The simulations are Algorithms 3 and S.3, with shared
causal variants.
"""

page.heading(VIEW)
count = session.stored()[COUNT]
widgets.row(R_G, SOURCES[0].n, COUNT)
page.cards(VIEW)
if (
    not page.presenting()
    and (folded := st.expander("Each population's settings", key="populations", on_change="rerun")).open
):
    with folded:
        st.caption("Population 1, the target, takes its h², n, n_w, ρ and blocks from the sidebar.")
        widgets.row(THETAS[0], JOINT)
        for j, source in enumerate(SOURCES[: count - 1], start=1):
            correlations = [CORRELATIONS[i, j] for i in range(j)]
            own = [c for c in (THETAS[j], *source.controls, *correlations) if c not in (R_G, SOURCES[0].n)]
            with st.container(border=True):
                widgets.grid(own)
page.footer(TRIES, FORMULAS, formula=r"R^2 \to (\omega^\top N)^2 / \omega^\top Q\,\omega")
