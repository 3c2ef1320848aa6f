import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from workbench.server.cache import Cache, on_first_miss


def counted(cache, make=str):
    calls = []

    @cache
    def function(argument):
        calls.append(argument)
        return make(argument)

    return function, calls


def test_the_least_recently_used_result_goes_first():
    function, calls = counted(Cache(2, 10**9, 60))
    for argument in "abacab":
        assert function(argument) == argument
    assert calls == list("abcb")


def test_memory_is_freed_past_the_byte_limit():
    function, _ = counted(Cache(100, 2_500_000, 60), lambda _: {"values": (np.zeros(125_000),)})
    held = [weakref.ref(function(k)["values"][0]) for k in range(5)]
    assert [array() is not None for array in held] == [False, False, False, True, True]


def test_data_shared_by_many_entries_counts_once():
    upload = bytes(1_000_000)
    function, calls = counted(Cache(100, 1_500_000, 60), len)
    for k in [0, 1, 2, 0, 1, 2]:
        function((upload, k))
    assert len(calls) == 3


def test_idle_results_expire(monkeypatch):
    function, calls = counted(Cache(10, 10**9, 60))
    for now in (0, 50, 100, 161):
        monkeypatch.setattr(time, "monotonic", lambda now=now: now)
        function("a")
    assert len(calls) == 2


def test_simultaneous_callers_share_one_computation():
    together = threading.Barrier(4)
    function, calls = counted(Cache(10, 10**9, 60), lambda _: time.sleep(0.02))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: (together.wait(), function("a")), range(4)))
    assert calls == ["a"]


def test_a_failure_is_not_remembered():
    function, calls = counted(Cache(10, 10**9, 60), int)
    for _ in range(2):
        with pytest.raises(ValueError, match="invalid literal"):
            function("x")
    assert len(calls) == 2


def test_a_caller_hears_of_its_first_wait_and_of_no_cached_result():
    square, heard = Cache(10, 10**6, 60)(lambda x: x * x), []
    square(1)
    with on_first_miss(lambda: heard.append("miss")):
        assert (square(1), heard) == (1, [])
        assert (square(2), square(3), heard) == (4, 9, ["miss"])
