"""Simulations and work on real files report their progress in one way."""

import pytest

from selftrain_core import Ridge, Scenario
from selftrain_core.gwas.tuning import spectrum_steps, tune_steps
from selftrain_core.progress import finish, finished, part, working
from selftrain_core.simulation import Design, stream_accuracy, stream_methods

S = Scenario(p=40, n=100, n_w=20, n_blocks=2)


@pytest.mark.parametrize(
    "stream",
    [
        lambda source: stream_accuracy(S, [Ridge(1)], Design(replicates=5, batch=2)),
        lambda source: stream_methods(S, Design(replicates=2)),
        lambda source: tune_steps([source], methods=["ridge"]),
        lambda source: spectrum_steps(source.panel),
    ],
    ids=["ridge", "nonlinear methods", "tune", "spectrum"],
)
def test_a_stream_s_share_rises_to_one_and_its_last_step_has_the_result(stream, example):
    steps = list(stream(example.sources[0]))
    shares = [step.share for step in steps]
    assert shares == sorted(shares) and 0 <= shares[0] < shares[-1] == 1
    assert steps[-1].result is not None


def test_a_part_is_rescaled_never_goes_back_and_hands_over_its_result():
    def inner():
        yield from (working("reading", share) for share in (0.5, 0.25, 1))
        yield finished(3)

    def outer():
        yield finished(2 * (yield from part(inner(), 0.5, 0.75)))

    assert [(step.text, step.share) for step in outer()][:-1] == [
        ("reading", s) for s in (0.625, 0.625, 0.75)
    ]
    assert finish(outer()) == 6
