"""A fit with one rational transfer function, against the same fit with a plain regressor.

python -m benchmarks.transfers
"""

import time

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from engine import Model, Transfer, fit

LENGTHS = (150, 1_500, 15_000, 150_000)
MAX_RATIO = 10
MAX_GROWTH = 2  # of the time for each observation, between the two longest series


def seconds(y: pd.Series, x: pd.DataFrame, model: Model) -> float:
    """The least processor time of several fits, standard errors included."""
    times = []
    for _ in range(max(3, 3_000 // len(y))):
        start = time.process_time()
        _ = fit(y, model, regressors=x).coefficients
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    rows = {}
    for n in LENGTHS:
        shocks = np.random.default_rng(0).normal(size=(2, n))
        x = pd.DataFrame({"x": shocks[0].cumsum()})
        y = pd.Series(lfilter([0, 0, 0, 2], [1, -0.7], x["x"]) + lfilter([1, -0.5], [1, -1], shocks[1]))
        plain, rational = (
            seconds(y, x, Model((0, 1, 1), constant=True, transfers=transfers))
            for transfers in ((), (Transfer("x", 3, 0, 1),))
        )
        rows[n] = 1e3 * plain, 1e3 * rational, rational / plain, 1e6 * rational / n
    table = pd.DataFrame.from_dict(rows, "index", columns=["plain ms", "transfer ms", "ratio", "µs an observation"])
    print(table.round(1).to_string())
    each = table["µs an observation"]
    if table["ratio"].max() > MAX_RATIO or each.iloc[-1] > MAX_GROWTH * each.iloc[-2]:
        raise SystemExit(f"A transfer function took over {MAX_RATIO} times as long, or grew faster than the length.")


if __name__ == "__main__":
    main()
