import threading

import pytest

from workbench.server import turns
from workbench.server.turns import Job, Turns


class Abandoned(BaseException):
    pass


def test_only_a_few_run_at_once_and_the_next_follows_one_that_leaves():
    queue = Turns(2, 1e9)
    assert [queue.ask(job) for job in "abcd"] == [True, True, False, False]
    queue.leave("b")
    assert [queue.ask(job) for job in "dca"] == [False, True, True]


def test_a_long_job_gives_way_after_its_turn_but_only_if_another_waits(monkeypatch):
    queue, now = Turns(1, 2), [0]
    monkeypatch.setattr(turns.time, "monotonic", lambda: now[0])

    def running(seconds, jobs):
        now[0] = seconds
        return [job for job in jobs if queue.ask(job)]

    assert [running(0, "a"), running(9, "a"), running(9, "ba"), running(10, "ab")] == [["a"], ["a"], ["b"], ["b"]]
    assert running(12, "ba") == ["a"]


def test_a_light_job_never_waits(monkeypatch):
    monkeypatch.setattr(turns, "LIGHT_SECONDS", 1e9)
    queue = Turns(1, 1e9)
    queue.ask("other")
    Job(queue, lambda: None, lambda: pytest.fail("It waited")).check()


@pytest.mark.parametrize("is_abandoned", [False, True])
def test_a_heavy_job_says_that_it_waits_and_then_runs_or_is_abandoned(monkeypatch, is_abandoned):
    monkeypatch.setattr(turns, "LIGHT_SECONDS", 0)
    queue, told, ended = Turns(1, 1e9), threading.Event(), []
    queue.ask("other")

    def stop_if_abandoned():
        if is_abandoned and told.is_set():
            raise Abandoned

    def work():
        job = Job(queue, stop_if_abandoned, told.set)
        try:
            job.check()
            ended.append("ran")
        except Abandoned:
            ended.append("stopped")
        job.close()

    (thread := threading.Thread(target=work)).start()
    assert told.wait(30)
    if not is_abandoned:
        assert ended == []
        queue.leave("other")
    thread.join(30)
    assert ended == ["stopped" if is_abandoned else "ran"]
    queue.leave("other")
    assert queue.ask("next")
