"""Ridge and its studies in basis coordinates, so that the one self-training loop runs on stored forms."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from ..arrays import Floats
from ..estimators.base import Estimator, Fits, Training
from ..estimators.block_ridge import BlockRidge
from ..estimators.ridge import Ridge, RidgePath
from ..lazy import cached_property
from ..model.ld import Covariance
from .basis import Overlaps
from .design import Design
from .forms import Forms, Path, Paths, has_forms, stored_forms
from .study import C, Members, Study

# Past this many candidates × basis vectors, cross products are cheaper to compute than to store.
_MOST_CROSSED = 120


def is_ridge(estimator: Estimator) -> bool:
    """A subclass may fit in another way, so it does not count."""
    return type(estimator) in (Ridge, RidgePath, BlockRidge)


def forms_apply(estimators: Iterable[Estimator], design: Design) -> bool:
    """Whether every statistic is a combination of the basis vectors, and every estimator is ridge."""
    return design.genotypes is None and design.noise != "rank_one" and all(map(is_ridge, estimators))


def in_coordinates(members: Members, *, gram: bool = False) -> Members:
    """Members that give the same scores from stored forms. Where forms do not apply, they are unchanged."""
    if (paths := _paths(members, gram)) is None:
        return members
    forms = stored_forms(paths, gram=gram)
    studies = {
        s: _StudyInCoordinates(s.scenario, s.design, s.rows, s.mixing, s.kappa, overlaps)
        for (_, s), overlaps in zip(members, forms.overlaps, strict=True)
    }
    return [(_StoredRidge(e, forms, i), studies[study]) for i, (e, study) in enumerate(members)]


def are_stored(members: Members, *, gram: bool = False) -> bool:
    """Whether `in_coordinates` would need no draw and no panel."""
    paths = _paths(members, gram)
    return paths is not None and has_forms(paths, gram=gram)


def _paths(members: Members, gram: bool) -> Paths | None:
    """The members as paths of penalties, or None where forms do not apply."""
    if not forms_apply((e for e, _ in members), members[0][1].design):
        return None
    paths = [
        Path(
            np.array([e.theta]) if isinstance(e, Ridge) else cast(RidgePath, e).thetas,
            type(e) is BlockRidge,
            s,
        )
        for e, s in members
    ]
    if gram and sum(len(path.thetas) * _dimension(path.study) for path in paths) > _MOST_CROSSED:
        return None
    return paths


def _dimension(study: Study) -> int:
    """How many vectors span a replicate: its effects, two groups of people, and the splits' noise."""
    return len(study.mixing) + 2 + study.design.noise_draws


@dataclass(frozen=True, eq=False)
class _StudyInCoordinates(Study):
    """A study whose vectors are given by their coordinates: on its basis, then on its noise vectors."""

    stored_overlaps: Overlaps

    def noise_vectors(self) -> Floats:
        units = np.eye(_dimension(self))[-self.design.noise_draws :]
        return np.broadcast_to(units, (len(self.rows), *units.shape))

    def from_store(self, covariance: C) -> C:
        return covariance  # it only names a form, so no panel is needed

    @property
    def _overlaps(self) -> Overlaps:
        return self.stored_overlaps

    def _vector(self, coordinates: Floats) -> Floats:
        padded = np.zeros((len(coordinates), _dimension(self)))
        padded[:, : coordinates.shape[1]] = coordinates
        return padded

    @cached_property
    def _seeds(self) -> tuple[int, ...]:
        return ()  # ridge draws no random numbers


class _StoredRidge(Estimator):
    def __init__(self, ridge: Estimator, forms: Forms, member: int) -> None:
        self._ridge, self._forms, self._member = ridge, forms, member

    @property
    def labels(self) -> tuple[str, ...]:
        return self._ridge.labels

    def fit(self, training: Training) -> Fits:
        return _StoredFits(training.r, self._forms, self._member)


class _StoredFits(Fits):
    """The candidates G(θ)Vx, for coordinates x. A replicate's splits are consecutive rows of x."""

    def __init__(self, x: Floats, forms: Forms, member: int) -> None:
        super().__init__(np.zeros((len(x), forms.inner[member].shape[1]), bool))
        self.x, self.forms, self.member = x, forms, member

    @property
    def beta(self) -> Floats:
        raise TypeError("Stored forms hold no weights. Fit the estimator on the study itself.")

    def inner(self, r: Floats) -> Floats:
        return _evaluate(self.forms.inner[self.member], r, self.x)

    def _norm(self, ld: Covariance) -> Floats:
        return _evaluate(self.forms.norms[ld][self.member], self.x, self.x)

    @staticmethod
    def cross_products(fits: Sequence[Fits], ld: Covariance) -> Floats:
        stored = cast(Sequence[_StoredFits], fits)
        cross = stored[0].forms.cross[ld]
        lower = [
            [_evaluate(form, a.x, b.x) for b, form in zip(stored, cross[a.member], strict=False)]
            for a in stored
        ]
        members = range(len(stored))
        blocks = ([lower[i][k] if k <= i else lower[k][i].swapaxes(1, 2) for k in members] for i in members)
        return np.concatenate([np.concatenate(row, axis=2) for row in blocks], axis=1)


def _evaluate(form: Floats, left: Floats, right: Floats) -> Floats:
    """leftᵀ · form · right, for a form (replicates, ..., v, w) and equally many rows in each replicate."""
    replicates, size = len(form), form.shape[-2] * form.shape[-1]
    outer = (left[:, :, None] * right[:, None]).reshape(replicates, -1, size)
    return (outer @ form.reshape(replicates, -1, size).swapaxes(1, 2)).reshape(len(left), *form.shape[1:-2])
