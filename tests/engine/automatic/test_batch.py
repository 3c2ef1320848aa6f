import threading
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from engine import InputError, Model, auto_forecast, forecast_many, limits
from tests.series import example

WALK = Model((0, 1, 0))


@pytest.fixture
def table():
    steps = np.random.default_rng(1).normal(size=(40, 3))
    return pd.DataFrame(steps.cumsum(axis=0), pd.date_range("1980", periods=40, freq="YS"), ["c", "a", "b"])


def test_each_series_gets_the_forecast_that_it_would_get_alone():
    series = {name: example(name) for name in ("nile", "internet_usage")}
    batch = forecast_many(series, 4, levels=[90])
    for name, y in series.items():
        alone = auto_forecast(y, 4, levels=[90])
        assert_frame_equal(batch.outcomes[name].forecast, alone.forecast)
        assert_allclose(batch.forecasts.loc[name], alone.forecast)
        assert batch.summary.loc[name, ["model", "combined"]].tolist() == [str(alone.best.model), len(alone.members)]


def test_a_given_model_serves_every_column_in_order(table):
    batch = forecast_many(table, 2, model=WALK)
    assert batch.summary["last"].to_dict() == pytest.approx(table.iloc[-1].to_dict())
    assert batch.forecasts.index.tolist() == [(name, pd.Timestamp(year)) for name in "cab" for year in ("2020", "2021")]


def test_bad_series_get_their_reasons_and_the_rest_go_on(table):
    batch = forecast_many({"empty": [np.nan] * 9, "good": table["a"], "words": ["x", "y"], "one": [1.0]}, 3)
    assert list(batch.errors) == ["empty", "words", "one"]
    assert "no values" in batch.errors["empty"]
    assert batch.summary.loc["one", "note"] == batch.errors["one"]
    assert batch.forecasts.index.unique("series").tolist() == ["good"]


def test_a_batch_with_no_success_still_has_its_tables():
    batch = forecast_many({("shop", 1): []}, 3)
    assert batch.forecasts.empty
    assert batch.summary.index.tolist() == [("shop", 1)]


def test_a_lost_worker_costs_one_series(table):
    class Flaky(Executor):
        def submit(self, function, y, *settings):
            future = Future()
            future.set_exception(OSError("gone")) if y.name == "a" else future.set_result(function(y, *settings))
            return future

    errors = forecast_many(table, 2, model=WALK, executor=Flaky()).errors
    assert list(errors) == ["a"]
    assert "gone" in errors["a"]


def test_a_lost_executor_is_an_error_and_not_a_batch_of_failures(table):
    with ThreadPoolExecutor(1) as pool, pytest.raises(InputError, match="stopped before"):
        pool.submit = lambda *_, submit=pool.submit: submit(broken)
        forecast_many(table, 2, executor=pool)


def broken():
    raise BrokenExecutor


def test_progress_is_reported_on_the_callers_thread(table):
    calls = []
    forecast_many(table, 2, model=WALK, progress=lambda *counts: calls.append((*counts, threading.get_ident())))
    assert calls == [(done, 3, threading.get_ident()) for done in range(4)]


def test_stopping_cancels_the_waiting_series_and_leaves_the_executor_running(table):
    begun, gate = [], threading.Event()

    class Watched:
        def __iter__(self):
            begun.append(self)
            if len(begun) > 1:
                gate.wait(30)
            return iter(table["a"])

    def stop(done, total):
        if done:
            raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(KeyboardInterrupt):
            forecast_many({k: Watched() for k in range(20)}, 2, model=WALK, executor=pool, progress=stop)
        gate.set()
        assert pool.submit(int, "7").result() == 7
    assert len(set(begun)) <= 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"series": [1, 2, 3]}, "DataFrame"),
        ({"series": pd.DataFrame([[1, 2]], columns=["a", "a"])}, "Two columns are named 'a'"),
        ({"series": dict.fromkeys(range(limits.MAX_BATCH_SERIES + 1))}, "limit"),
        ({"horizon": 0}, "horizon"),
        ({"model": (0, 1, 1)}, "engine.Model"),
        ({"method": "burg"}, "Give a model"),
        ({"executor": 4}, "Executor"),
    ],
)
def test_a_bad_request_is_refused_once(table, arguments, words):
    with pytest.raises(InputError, match=words):
        forecast_many(**{"series": table, "horizon": 2} | arguments)
