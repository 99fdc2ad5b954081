"""What a real study can expect: the accuracy of a sparse method and of block-wise ridge on a human genome."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from math import inf

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..arrays import Floats
from ..lazy import cached_property
from ..model.scenario import MAX_SIZE, Scenario
from . import disease
from .master import TrainingSet
from .optimum import SEARCHED, peak
from .ridge_traces import RidgeTraces, ridge_traces
from .sparse import panel_needed, sparse_r2

# HapMap3 variants in Europeans. At this ρ, AR(1) has their mean LD score of about 17.5.
HUMAN_P, HUMAN_RHO, HUMAN_BLOCKS = 1_054_330, 0.945, 1700
FORECAST_METHODS = ("sparse", "ridge")


@dataclass(frozen=True, repr=False)
class Forecast:
    """The accuracy that a GWAS can expect in new people of its own ancestry, as `forecast` returns it.

    For a disease, every R² is of the liability.

    Attributes
    ----------
    h2, kappa, n_w : float
        The trait and the panel, as they were given.
    case_share, prevalence : float or None
        The share of cases in the GWAS and in the population. Both are None for a quantitative trait.
    n : int
        The people in the GWAS.
    equivalent_n : float
        The size of a quantitative study that is as informative. It is `n` for a quantitative trait.
    sparse : float
        The R² of a sparse method with known LD. It is an approximation checked by simulation.
    ridge, theta : float
        The R² of block-wise ridge with this panel, and the best penalty, at which it is reached.
    auc, top_decile_relative_risk : float or None
        For a disease, the sparse score's area under the ROC curve, and the risk of its top tenth as a
        multiple of the population's.
    panel_needed : int
        The smallest panel with which LDpred2 is expected to come within 5% of `sparse`.
    sparse_holds : bool
        Whether the panel has that size. If not, `sparse` is too high.
    most_people : int
        The largest GWAS, up to 10,000,000 people, for which this panel is large enough.
    ridge_with_known_ld : float
        What `ridge` tends to as the panel grows.

    Examples
    --------
    >>> from selftrain_core import forecast
    >>> study = forecast(h2=0.5, kappa=0.02, n=300_000)
    >>> study
    Forecast(n=300,000: R² 0.342 by a sparse method, 0.288 by block-wise ridge)
    >>> larger = study.with_people(study.people_needed(0.45))
    >>> round(larger.sparse, 3), larger.sparse_holds
    (0.45, False)
    """

    _study: Scenario  # its n is the GWAS's total size, and its training share plays no part
    case_share: float | None = None
    prevalence: float | None = None

    @property
    def h2(self) -> float:
        return self._study.h2

    @property
    def kappa(self) -> float:
        return self._study.kappa

    @property
    def n_w(self) -> int:
        return self._study.n_w

    @property
    def n(self) -> int:
        return self._study.n

    @property
    def equivalent_n(self) -> float:
        return self._training(self.n).n_tr

    @cached_property
    def sparse(self) -> float:
        return self._r2(self.n, "sparse")

    @property
    def ridge(self) -> float:
        return self._best_ridge[1]

    @property
    def theta(self) -> float:
        return self._best_ridge[0]

    @property
    def auc(self) -> float | None:
        return None if self.prevalence is None else disease.auc(self.sparse, self.prevalence)

    @property
    def top_decile_relative_risk(self) -> float | None:
        return (
            None
            if self.prevalence is None
            else disease.top_decile_relative_risk(self.sparse, self.prevalence)
        )

    @property
    def panel_needed(self) -> int:
        return panel_needed(self._training(self.n), self._study.n_blocks)

    @property
    def sparse_holds(self) -> bool:
        return self.n_w >= self.panel_needed

    @cached_property
    def most_people(self) -> int:
        sizes, blocks = range(1, MAX_SIZE + 1), self._study.n_blocks
        return bisect_right(sizes, self.n_w, key=lambda n: panel_needed(self._training(n), blocks))

    @property
    def ridge_with_known_ld(self) -> float:
        return sparse_r2(self._training(self.n), 1.0, self._study.ld.spectrum)

    def with_people(self, n: float) -> "Forecast":
        """Return the forecast for a GWAS of `n` people in all, with the same share of cases."""
        if isinstance(n, float) and n == inf:
            raise ValueError("n = inf is not a size. If `people_needed` gave it, choose a lower target.")
        return replace(self, _study=replace(self._study, n=_count("n", n, 2)))

    def r2_at(self, sizes: ArrayLike, method: str = "sparse") -> Floats:
        """Return the R² of "sparse" or "ridge" at each total size, with the same share of cases."""
        checks.one_of("method", method, FORECAST_METHODS)
        return np.array(
            [self._r2(n, method) for n in checks.reals("sizes", sizes, 2, MAX_SIZE, 1000).tolist()]
        )

    def people_needed(self, r2: float, method: str = "sparse") -> float:
        """Return the smallest total size at which "sparse" or "ridge" reaches `r2`.

        The share of cases stays the same. The result is an int, or inf where h², the panel or the limit of
        10,000,000 people forbids the target. A study of that size may need a larger panel:
        `with_people(n).sparse_holds` says so.
        """
        target = checks.real("r2", r2, 0, 1)
        checks.one_of("method", method, FORECAST_METHODS)
        n = bisect_left(range(MAX_SIZE + 1), target, lo=2, key=lambda n: self._r2(n, method))
        return n if n <= MAX_SIZE else inf

    def to_frame(self) -> pd.DataFrame:
        """Return a table with one row."""
        names = ["n", "equivalent_n", "sparse", "ridge", "theta", "sparse_holds"]
        names += [] if self.prevalence is None else ["auc", "top_decile_relative_risk"]
        return pd.DataFrame([{name: getattr(self, name) for name in names}])

    def __repr__(self) -> str:
        text = f"n={self.n:,}: R² {self.sparse:.3g} by a sparse method, {self.ridge:.3g} by block-wise ridge"
        if self.prevalence is not None:
            text += f"; AUC {self.auc:.3g}"
        if not self.sparse_holds:
            text += f"; the sparse figure needs a panel of {self.panel_needed:,}"
        return f"Forecast({text})"

    def _training(self, n: float) -> TrainingSet:
        if self.prevalence is not None and self.case_share is not None:
            n *= disease.worth_of_a_person(self.prevalence, self.case_share)
        return TrainingSet(self.h2, self._study.p, n)

    def _r2(self, n: float, method: str) -> float:
        if method == "ridge":
            return peak(self._traces, self._training(n))[1]
        return sparse_r2(self._training(n), self.kappa, self._study.ld.spectrum)

    @cached_property
    def _traces(self) -> RidgeTraces:
        return ridge_traces(self._study, SEARCHED, blockwise=True)

    @cached_property
    def _best_ridge(self) -> tuple[float, float]:
        return peak(self._traces, self._training(self.n))


def forecast(
    *,
    h2: float,
    kappa: float,
    n: int | None = None,
    cases: int | None = None,
    controls: int | None = None,
    prevalence: float | None = None,
    n_w: int = 503,
    p: int = HUMAN_P,
    rho: float = HUMAN_RHO,
    n_blocks: int = HUMAN_BLOCKS,
) -> Forecast:
    """The accuracy that a GWAS of a human trait can expect, in new people of the study's own ancestry.

    All of the study's people train, as in the final fit of `tune`.

    Parameters
    ----------
    h2 : float
        The heritability that the variants explain. For a disease it is on the liability scale.
    kappa : float
        The share of variants that have an effect.
    n : int, optional
        The people in the GWAS of a quantitative trait, up to 10,000,000.
    cases, controls : int, optional
        For a disease, these take the place of `n`.
    prevalence : float, optional
        For a disease, the share of the population that has it.
    n_w : int
        The people in the reference panel. The default is the number of Europeans in 1000 Genomes.
    p, rho, n_blocks : optional
        The genome, as in `Scenario`. The defaults stand for HapMap3 variants in Europeans.

    Returns
    -------
    Forecast

    Examples
    --------
    >>> from selftrain_core import forecast
    >>> disease = forecast(h2=0.3, kappa=0.005, cases=20_000, controls=80_000, prevalence=0.05)
    >>> round(disease.sparse, 3), round(disease.auc, 2)
    (0.122, 0.71)
    """
    of_disease = {"cases": cases, "controls": controls, "prevalence": prevalence}
    given = [name for name, value in of_disease.items() if value is not None]
    remedy = "Give n alone for a quantitative trait, or cases, controls and prevalence for a disease."
    if n is not None and given:
        raise ValueError(f"n = {checks.shown(n)} was given together with {' and '.join(given)}. {remedy}")
    if n is None and len(given) < len(of_disease):
        missing = " and ".join(name for name in of_disease if name not in given) if given else "n"
        raise ValueError(f"The study is incomplete without {missing}. {remedy}")
    case_share = None
    if n is None:
        cases, controls = _count("cases", cases, 1), _count("controls", controls, 1)
        n, case_share = cases + controls, cases / (cases + controls)
        checks.whole("cases + controls", n, 2, MAX_SIZE)
        prevalence = checks.real("prevalence", prevalence, 1e-6, 1 - 1e-6)
    # A training share of a half is valid at every n.
    n, p, n_w, n_blocks = (
        _count("n", n, 2),
        _count("p", p, 1),
        _count("n_w", n_w, 1),
        _count("n_blocks", n_blocks, 1),
    )
    genome = Scenario(h2=h2, kappa=kappa, n=n, p=p, n_w=n_w, rho=rho, n_blocks=n_blocks, train_fraction=0.5)
    return Forecast(genome, case_share, prevalence)


def _count(name: str, value: object, low: int) -> int:
    """Require a count, which may be written as 3e5."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return checks.whole(name, value, low, MAX_SIZE)
