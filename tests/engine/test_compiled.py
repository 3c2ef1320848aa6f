import logging

import numpy as np
import pytest
from numba.core.caching import IndexDataCacheFile

from engine import compiled


def total(values):
    result = 0.0
    for value in values:
        result += value
    return result


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Calls the kernel as a new process would, and says whether it came from the cache."""
    monkeypatch.setattr(compiled, "_CACHE_FOLDER", str(tmp_path))

    def was_cached():
        function = compiled.kernel(total)
        assert function(np.arange(5.0)) == 10
        return bool(function.stats.cache_hits)

    return was_cached


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("share", [0, 0.5])
def test_an_empty_or_cut_off_file_in_the_cache_is_replaced(start, tmp_path, caplog, suffix, share):
    assert not start()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[: int(share * file.stat().st_size)])
    with caplog.at_level(logging.WARNING):
        assert [start(), start()] == [False, True]
    assert caplog.text.count("a cached kernel is damaged") == 1


def test_a_full_disk_does_not_fail_the_call_that_compiled(start, monkeypatch, caplog):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert [start(), start()] == [False, False]
    assert "No space left" in caplog.text
