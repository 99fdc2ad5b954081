"""An index of the paper's results: the page that shows each, and the function that computes it."""

import pandas as pd

from ...cards import Card

# (result, what it says, the page's title, a name in selftrain_core)
RESULTS = (
    ("Algorithms 1, S.1", "Tuning on a pseudo-split and on a real one", "Theory and simulation", "simulate"),
    ("Lemma 1", "The panel's resolvent", "Random matrices", "model.resolvent.ridge_resolvent"),
    ("Lemma 2", "A sample covariance, squared", "Random matrices", "theory.random_matrices.second_moment"),
    ("Theorem 1", "The limit of ridge", "Theory and simulation", "ridge_theory"),
    ("Corollary 1", "Ridge without LD", "Theory and simulation", "no_ld_theory"),
    ("I⁽¹⁾ and I⁽²⁾", "Why the dependence cancels", "Why it does not overfit", "cancellation_theory"),
    ("Figure 1, left", "Both algorithms choose one θ", "Is the same θ chosen?", "optimal_theta"),
    ("Theorem 2", "A fixed subset of variants", "Thresholding", "Subset"),
    ("Figure 2, left", "Both choose one threshold", "Thresholding", "Threshold"),
    ("Figures 1, 2, right", "24 settings", "Regimes", "simulate"),
    ("Theorem 3", "Any linear estimator", "Ensembles", "limit_r2"),
    ("Theorem 4", "A weighted sum of estimators", "Ensembles", "ensemble_theory"),
    ("Algorithms 2, S.2", "Tuning an ensemble", "Ensembles", "simulate_ensemble"),
    ("Theorem 5", "Several populations", "Populations", "population_theory"),
    ("Corollaries 2, 3", "The best weight of two", "Populations", "population_theory"),
    (
        "Algorithms 3, S.3",
        "Tuning across populations",
        "Populations",
        "simulate_populations",
    ),
    (
        "Marchenko–Pastur law",
        "The panel's spectrum",
        "Random matrices",
        "theory.random_matrices.marchenko_pastur",
    ),
    ("Section 6.2", "Lassosum2-pseudo", "Nonlinear methods", "Lassosum2"),
    ("Section 6.2", "LDpred2-pseudo", "Nonlinear methods", "LDpred2"),
    ("Section 6.2", "Self-training on real files", "Your data", "tune"),
    (
        "Figures 3, 4; Table S.1",
        "Small validation sets",
        "How sure is it?",
        "simulation.stream_validation_size",
    ),
)


def index_card() -> Card:
    table = pd.DataFrame(RESULTS, columns=["Result", "Subject", "Page", "In selftrain_core"])
    return Card(
        "index",
        text="Each result of the paper, and where to find it. Dotted names are internal.",
        table=table,
    )
