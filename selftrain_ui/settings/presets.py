"""Named settings. Each starts from the defaults."""

from typing import Any

from selftrain_core.theory import HUMAN_BLOCKS, HUMAN_P, HUMAN_RHO

PRESETS: dict[str, dict[str, Any]] = {
    "The paper's Figure 1": {},
    "No LD": {"rho": 0.0},
    "Tiny panel": {"n_w": 50},
    "Panel larger than p": {"p": 500, "n_w": 2000, "p_over_n": 0.1, "n_blocks": 5},
    "Sparse trait": {"kappa": 0.005, "h2": 0.5},
    "Weak signal": {"h2": 0.1, "p_over_n": 2.0},
    "Biobank scale": {
        "p": 1_000_000,
        "p_over_n": 2.0,
        "h2": 0.5,
        "n_w": 20_000,
        "n_blocks": 2000,
        "kappa": 0.01,
    },
    "A human genome": {"p": HUMAN_P, "rho": HUMAN_RHO, "n_blocks": HUMAN_BLOCKS},
    "An under-studied population": {
        "h2": 0.5,
        "p_over_n": 5.0,
        "n_w": 300,
        "rho": 0.7,
        "h2_2": 0.5,
        "n_2": 50_000,
        "rho_2": 0.9,
    },
    "Small and quick": {"p": 500, "n_w": 100, "n_blocks": 5},
}
