import itertools

import numpy as np
import pytest

import engine
from engine import Model
from engine.cancellation import ThreadPool, cancellable, checkpoint
from engine.estimation.problem import build_problem
from engine.likelihood import metering
from engine.likelihood.filtering import run_filter
from engine.likelihood.multistart import refine_minimum
from engine.theory.process import Process

Y = np.random.default_rng(0).normal(size=2_000).cumsum()
MODEL = Model((2, 1, 2), (1, 0, 1), 12)


class Stopped(BaseException):
    pass


def stopping_at(last):
    """A check that raises at this call, and the count of its calls."""
    calls = itertools.count(1)

    def check():
        if next(calls) >= last:
            raise Stopped

    return check, calls


@pytest.fixture(autouse=True)
def short_pieces(monkeypatch):
    """For the first piece of each call. The kernels hold their own copy for the rest."""
    engine.fit(Y[:200], MODEL).residuals  # noqa: B018 (compiles them before the change)
    monkeypatch.setattr(metering, "OPERATIONS_BETWEEN_CHECKPOINTS", 1e5)


@pytest.mark.parametrize(
    "work",
    [
        lambda: refine_minimum(build_problem(Y, MODEL).sample.objective, np.zeros(6), 1e-8),
        lambda: run_filter(Y, Process(ma=(0.99,), sma=(0.99,), period=52)),
    ],
)
def test_a_kernel_stops_in_the_middle_and_gives_no_result(work):
    counting, calls = stopping_at(np.inf)
    with cancellable(counting):
        work()
    check, _ = stopping_at(next(calls) - 1)  # the last checkpoint is inside the kernel, since none follows it
    with cancellable(check), pytest.raises(Stopped) as stopped:
        work()
    assert "_callback" in [entry.name for entry in stopped.traceback]


def test_a_fit_stopped_at_any_checkpoint_does_no_more_and_leaves_the_next_unchanged():
    expected = engine.fit(Y[:300], MODEL).coefficients
    for last in itertools.count(1):
        check, calls = stopping_at(last)
        try:
            with cancellable(check):
                found = engine.fit(Y[:300], MODEL).coefficients
            break
        except Stopped:
            assert next(calls) == last + 1
    assert last > 5
    assert found.equals(expected)


@pytest.mark.parametrize(
    "work",
    [
        lambda: engine.compare_methods(Y, Model((1, 1, 1))),
        lambda: engine.find_outliers(engine.fit(Y, Model((1, 1, 1)))),
        lambda: engine.search(Y),
        lambda: engine.auto_forecast(Y, 3),
        lambda: engine.forecast_many({"a": Y, "b": -Y}, 3),
    ],
)
def test_loops_of_fits_stop_too(work):
    with cancellable(stopping_at(8)[0]), pytest.raises(Stopped):
        work()


def test_a_pools_tasks_stop_with_the_work_that_submitted_them():
    with ThreadPool(1) as pool:
        with cancellable(stopping_at(1)[0]):
            stopped = pool.submit(checkpoint)
        assert isinstance(stopped.exception(), Stopped)
        assert pool.submit(checkpoint).exception() is None
