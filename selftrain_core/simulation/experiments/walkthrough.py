"""One replicate with every vector kept, for looking at."""

from dataclasses import dataclass

import pandas as pd

from ...arrays import Floats
from ...estimators.ridge import Ridge
from ...loop import self_train
from ...model.scenario import Scenario
from ..design import Design
from ..size import check_size
from ..study import draw_studies


@dataclass(frozen=True, eq=False)
class Walkthrough:
    """s = Xᵀy, s_tr = f·s + noise, s_v = s − s_tr and β̂ = G s_tr/n_tr, with the two accuracies of β̂."""

    scenario: Scenario
    beta: Floats
    s: Floats
    noise: Floats
    s_tr: Floats
    s_v: Floats
    beta_hat: Floats
    summary_r2: float
    true_r2: float

    def to_frame(self) -> pd.DataFrame:
        """One row for each variant."""
        return pd.DataFrame(
            {name: getattr(self, name) for name in ("beta", "s", "noise", "s_tr", "s_v", "beta_hat")}
        )


def walk_through(scenario: Scenario, theta: float, design: Design) -> Walkthrough:
    """The last replicate of the design, exactly as `simulate` draws it."""
    check_size(scenario, factor_only=True)
    (study,) = draw_studies([scenario], design, range(design.replicates - 1, design.replicates))
    training, validation = study.pseudo_split()
    tuning = self_train([(Ridge(theta), training)], validation)
    s_tr = scenario.n_tr * training.r[0]
    return Walkthrough(
        scenario=scenario,
        beta=study.beta[0],
        s=scenario.n * study.r[0],
        noise=s_tr - scenario.n_tr * study.r[0],
        s_tr=s_tr,
        s_v=scenario.n_v * validation.r[0],
        beta_hat=tuning.beta[0, 0],
        summary_r2=float(tuning.scores.r2[0, 0]),
        true_r2=float(tuning.score(study.truth()).r2[0, 0]),
    )
