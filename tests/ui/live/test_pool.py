"""The pool has no workers here: each test takes its turns by hand, so nothing depends on timing."""

import itertools
import tempfile
import threading

import numpy as np
import pytest

from selftrain_core.gwas.datasets.example import write_example
from selftrain_core.progress import Progress
from selftrain_ui.live import pool as pool_module
from selftrain_ui.live.analysis import Upload, UploadedStudy, upload_stream
from selftrain_ui.live.pool import Job, Pool
from selftrain_ui.live.runners import BackgroundRunner, Visitor


@pytest.fixture
def pool(monkeypatch):
    ticks = itertools.count(step=0.6 * pool_module.TURN_SECONDS)
    monkeypatch.setattr(pool_module, "monotonic", lambda: next(ticks))  # one step a turn
    return Pool(workers=0, cache_bytes=100_000)


@pytest.fixture
def log():
    return []


@pytest.fixture
def stream(log):
    def steps(name, count=3, size=1):
        for done in range(1, count + 1):
            log.append(name)
            yield Progress(np.full(size, done), done, count)

    return steps


def ask(visitor, stream, *requests):
    runner = BackgroundRunner(visitor)
    results = [runner(stream, *request) for request in requests]
    runner.start()
    return runner, results


def work(pool, turns=1000):
    for _ in range(turns):
        if pool._next():
            pool._take_turn(pool._next, pool._has_job)


def test_identical_requests_are_computed_once_and_then_cached(pool, stream, log):
    visitors = [Visitor(pool), Visitor(pool)]
    for visitor in visitors:
        assert ask(visitor, stream, ["a"])[0].pending
    work(pool)
    for visitor in visitors:
        visitor.leave()
    runner, results = ask(Visitor(pool), stream, ["a"])
    assert log == ["a"] * 3 and results == [3] and not runner.pending


def test_visitors_who_ask_at_the_same_moment_both_hear_of_the_result(pool, stream, log):
    runners = [BackgroundRunner(Visitor(pool)) for _ in range(2)]
    for runner in runners:
        runner(stream, "a")
    for runner in runners:
        runner.start()
    assert not any(runner.outdated for runner in runners)
    work(pool)
    assert log == ["a"] * 3 and all(runner.outdated and runner.share_done == 1 for runner in runners)


def test_a_page_that_is_still_being_drawn_when_its_tab_closes_starts_nothing(pool, stream, log):
    visitor = Visitor(pool)
    visitor.leave()
    ask(visitor, stream, ["a"])
    work(pool)
    assert log == [] and pool.waiting_visitors == 0


def test_a_job_stops_when_its_last_visitor_leaves_or_moves_on(pool, stream, log):
    first, second = Visitor(pool), Visitor(pool)
    ask(first, stream, ["a", 99])
    ask(second, stream, ["a", 99])
    first.leave()
    work(pool, 2)
    ask(second, stream, ["b", 1])
    work(pool)
    assert log == ["a", "a", "b"] and pool.waiting_visitors == 0


def test_a_visitor_with_many_jobs_gets_no_more_turns_than_another(pool, stream, log):
    ask(Visitor(pool), stream, *([f"many {i}", 99] for i in range(10)))
    ask(Visitor(pool), stream, ["one", 99])
    work(pool, 10)
    assert log.count("one") == 5


def test_heavy_jobs_run_one_after_another(pool, stream, log):
    for name in "ab":
        pool.assign(name, [Job(name, stream(name), heavy=True)])
    work(pool)
    assert log == ["a"] * 3 + ["b"] * 3


@pytest.mark.parametrize(("under_way", "order"), [(1, "aabbcc"), (2, "abababccc"), (3, "abcabc")])
def test_only_so_many_jobs_are_half_done_at_once(pool, stream, log, under_way, order):
    limited = Pool(workers=0, under_way=under_way)
    for name in "abc":
        limited.assign(name, [Job(name, stream(name, order.count(name)))])
    work(limited)
    assert "".join(log) == order


@pytest.mark.parametrize("kind", ["quick", "private"])
def test_first_points_and_uploads_do_not_wait_for_a_half_done_job(pool, stream, log, kind):
    limited = Pool(workers=0, under_way=1)
    limited.assign("a", [Job("a", stream("a", 99))])
    work(limited, 1)
    limited.assign("b", [Job("b", stream("b"), **{kind: True})])
    work(limited, 1)
    assert log == ["a", "b"]


def test_the_cache_is_bounded_in_bytes(pool, stream):
    visitor = Visitor(pool)
    for name in "abcd":
        ask(visitor, stream, [name, 1, 5000])
        work(pool)
    visitor.leave()
    assert [bool(pool.find((stream, (name, 1, 5000)))) for name in "abcd"] == [False, False, True, True]


@pytest.mark.parametrize(
    ("error", "said"), [(ValueError("Lower p."), "Lower p."), (KeyError("x"), "Try another")]
)
def test_a_failure_becomes_a_sentence_and_keeps_the_result_so_far(pool, error, said):
    def failing():
        yield Progress("so far", 1, 2)
        raise error

    visitor = Visitor(pool)
    ask(visitor, failing, [])
    work(pool)
    runner, results = ask(visitor, failing, [])
    assert results == ["so far"] and not runner.pending and said in next(iter(runner.problems))


def test_a_worker_survives_a_result_that_cannot_be_cached(pool, stream, log, caplog):
    def unpicklable():
        yield Progress(threading.Lock(), 1, 1)

    visitor = Visitor(pool)
    ask(visitor, unpicklable, [])
    work(pool)
    runner, (result,) = ask(visitor, unpicklable, [])
    assert result is not None and not runner.pending and not pool.find((unpicklable, ())).running
    assert list(runner.problems) == ["The server could not save this result, so it may be simulated again."]
    assert "cannot pickle" in caplog.text
    ask(visitor, stream, ["a"])
    work(pool)
    assert log == ["a"] * 3


@pytest.mark.parametrize("during_its_turn", [True, False])
def test_a_stream_that_fails_as_it_is_closed_does_not_block_other_heavy_jobs(
    pool, stream, log, caplog, during_its_turn
):
    def failing():
        try:
            if during_its_turn:
                pool.discard(job)
            yield Progress(None, 0, 1)
        finally:
            raise OSError("The folder is in use.")

    job = Job("failing", failing(), heavy=True, private=True)
    pool.assign("first", [job])
    work(pool, 1)
    pool.discard(job)
    assert job.finished and not job.running and job.error == "The server could not clean up after this run."
    assert "The folder is in use." in caplog.text
    pool.assign("second", [Job("a", stream("a"), heavy=True)])
    work(pool)
    assert log == ["a"] * 3


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (ValueError("n is 0."), "n is 0."),
        (MemoryError(), "out of memory"),
        (KeyError("x"), "another setting"),
    ],
)
def test_a_failed_run_tells_its_visitor_what_kind_of_failure_it_was(pool, error, words):
    def failing():
        yield Progress(None, 0, 1)
        raise error

    job = Job("failing", failing())
    pool.assign("first", [job])
    work(pool)
    assert job.finished and words in job.error


def test_an_upload_is_deleted_when_its_visitor_leaves_in_mid_run(pool, tmp_path, monkeypatch):
    source = write_example(tmp_path / "example", blocks=4).sources[0]
    panel = {f"../../p{end}": source.panel.with_suffix(end).read_bytes() for end in (".bed", ".bim", ".fam")}
    upload, visitor = (
        Upload([UploadedStudy("../gwas", source.sumstats.read_bytes(), panel)], 0),
        Visitor(pool),
    )
    (temp := tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temp))
    runner, _ = ask(visitor, upload_stream, [upload])
    work(pool, 3)
    assert runner.pending and upload.studies == []
    assert sorted(p.name for p in temp.glob("*/0/*")) == ["panel.bed", "panel.bim", "panel.fam", "sumstats"]
    visitor.leave()
    assert list(temp.iterdir()) == [] and pool.find((upload_stream, (upload,))) is None
