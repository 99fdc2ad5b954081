"""The paper's two ways to tune on a simulated study: on people who are held out, and on pseudo-splits."""

from dataclasses import dataclass

from ..loop import self_train
from ..score import Scores
from .study import Members


@dataclass(frozen=True, eq=False)
class Outcome:
    """One algorithm's scores of its candidates, and their true scores."""

    estimated: Scores
    true: Scores

    def pooled(self, splits: int, kept: slice = slice(None)) -> "Outcome":
        """Average each replicate's `splits` rows, or the `kept` ones."""
        return Outcome(self.estimated.pooled(splits, kept), self.true.pooled(splits, kept))


def train_individual(members: Members, *, gram: bool = False) -> Outcome:
    """Algorithms S.1 to S.3: tune on people who are really held out."""
    target = members[0][1]
    trainings = [(estimator, study.real_split.training) for estimator, study in members]
    tuning = self_train(trainings, target.real_split.validation, gram=gram)
    return Outcome(tuning.scores, tuning.score(target.truth()))


def train_summary(members: Members, *, gram: bool = False) -> Outcome:
    """Algorithms 1 to 3: tune on pseudo-splits, and average the splits of each replicate."""
    return train_each_split(members, gram=gram).pooled(members[0][1].design.splits)


def train_each_split(members: Members, *, gram: bool = False) -> Outcome:
    """Algorithms 1 to 3, with one row for each pseudo-split."""
    target = members[0][1]
    splits = {study: study.pseudo_split() for study in dict.fromkeys(study for _, study in members)}
    trainings = [(estimator, splits[study].training) for estimator, study in members]
    tuning = self_train(trainings, splits[target].validation, gram=gram)
    return Outcome(tuning.scores, tuning.score(target.truth(target.design.splits)))
