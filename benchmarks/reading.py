"""Reading a large CSV, beside pandas.read_csv with date parsing in the same run.

python -m benchmarks.reading
"""

import io
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

import engine

ROWS = 1_000_000
TARGET = 1.0  # the most that a clean file may take, as a multiple of pandas' time


def _csv(rows: int, **dialect: str) -> bytes:
    values = np.round(500 + np.random.default_rng(0).normal(size=rows).cumsum(), 3)
    times = pd.date_range("2000", periods=rows, freq="15min", name="time")
    return pd.Series(values, times, name="load").to_csv(**dialect).encode()


def _seconds(*readers: Callable[[], object]) -> list[float]:
    """The least CPU time of each in three turns. CPU time counts every thread, and not other programs."""
    best = [np.inf] * len(readers)
    for _ in range(3):
        for place, read in enumerate(readers):
            start = time.process_time()
            read()
            best[place] = min(best[place], time.process_time() - start)
    return best


def _compare(data: bytes, **dialect: str) -> tuple[float, float]:
    def peer() -> pd.Series:
        return pd.read_csv(io.BytesIO(data), index_col=0, parse_dates=True, **dialect)["load"]

    pd.testing.assert_series_equal(engine.read_series(data), peer(), check_freq=False)
    ours, theirs = _seconds(lambda: engine.read_series(data), peer)
    return ours, theirs


def reading_times() -> pd.DataFrame:
    """Seconds and their ratio for each file. The half-size file shows how time grows."""
    european = {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M"}
    files = {
        "clean": (ROWS, {}),
        "clean, half the rows": (ROWS // 2, {}),
        "European, its dialect told to pandas": (ROWS, european),
    }
    times = {name: _compare(_csv(rows, **dialect), **dialect) for name, (rows, dialect) in files.items()}
    table = pd.DataFrame.from_dict(times, orient="index", columns=["read_series", "read_csv"])
    return table.assign(ratio=table["read_series"] / table["read_csv"])


def main() -> int:
    table = reading_times()
    print(table.round(2).to_string())
    ratio = table.loc["clean", "ratio"]
    print(f"A clean file of {ROWS:,} rows takes {ratio:.2f} times as long as pandas; the target is {TARGET:g}.")
    return int(ratio > TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
