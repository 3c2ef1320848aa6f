"""Opening a small file of each kind that needs a child process, beside starting an empty Python in the same run.

python -m benchmarks.opening
"""

import io
import resource
import subprocess
import sys
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import engine

ROWS = 240
TARGET = 10.0  # the most that a small workbook may take, in starts of an empty Python


def _files() -> dict[str, bytes]:
    values = np.round(500 + np.random.default_rng(0).normal(size=ROWS).cumsum(), 3)
    table = pd.DataFrame({"month": pd.date_range("2000", periods=ROWS, freq="MS"), "sales": values})
    writers = {
        "CSV (no child)": partial(table.to_csv, index=False),
        ".xlsx": partial(table.to_excel, index=False, engine="xlsxwriter"),
        ".ods": partial(table.to_excel, index=False, engine="odf"),
        "JSON": partial(table.to_json, orient="records", date_format="iso"),
        "Stata": partial(table.to_stata, write_index=False),
        "Parquet": table.to_parquet,
    }
    files = {}
    for name, write in writers.items():
        write(file := io.BytesIO())
        files[name] = file.getvalue()
        np.testing.assert_array_equal(engine.read_series(files[name]), values)
    return files


def _processor_seconds() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def _seconds(action: Callable[[], object]) -> float:
    """The least CPU time of five turns, that of child processes included."""
    turns = []
    for _ in range(5):
        start = _processor_seconds()
        action()
        turns.append(_processor_seconds() - start)
    return min(turns)


def main() -> int:
    empty = _seconds(lambda: subprocess.run([sys.executable, "-c", ""], check=True))
    seconds = pd.Series({name: _seconds(partial(engine.read_series, data)) for name, data in _files().items()})
    print(pd.DataFrame({"milliseconds": 1000 * seconds, "ratio": seconds / empty}).round(1).to_string())
    ratio = seconds[".xlsx"] / empty
    print(f"A workbook of {ROWS} rows takes {ratio:.1f} times as long as starting Python; the target is {TARGET:g}.")
    return int(ratio > TARGET)


if __name__ == "__main__":
    raise SystemExit(main())
