"""How time and memory grow with the season, the length and the number of threads."""

import multiprocessing
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import psutil

import engine
from benchmarks.cases import Case, comparison_cases, median_seconds, seasonal_case
from benchmarks.fits import time_rival


def whole_job(case: Case) -> None:
    fitted = case.fit()
    str(engine.diagnose(fitted))
    engine.forecast(fitted, 24)


def seconds_and_megabytes(work: Callable[[Case], object], case: Case) -> tuple[float, float]:
    """Run in a fresh process, since memory that an earlier case freed would hide this one's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, work, case).result()


def _measure(work: Callable[[Case], object], case: Case) -> tuple[float, float]:
    whole_job(seasonal_case(12, 200, 0.01))
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.001):
            sizes.append(process.memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    work(case)
    done.set()
    watcher.join()
    return median_seconds(lambda: work(case), budget=2), (max(sizes) - sizes[0]) / 1e6


def long_seasons() -> pd.DataFrame:
    cases = [seasonal_case(period, 10 * period, gaps) for period in (52, 168, 365) for gaps in (0, 0.01)]
    rows = {case.name: seconds_and_megabytes(Case.fit, case) for case in cases}
    table = pd.DataFrame(rows, ["seconds", "MB"]).T
    table["R at period 48 / ours"] = time_rival("R", [seasonal_case(48, 1344)])[0, 0] / table["seconds"]
    return table


def lengths(gaps: float) -> pd.DataFrame:
    cases = [seasonal_case(12, n, gaps) for n in (10_000, 100_000, 1_000_000)]
    table = pd.DataFrame({case.name: seconds_and_megabytes(whole_job, case) for case in cases}, ["seconds", "MB"]).T
    return table.join((table / table.shift()).add_suffix(", growth"))


def threads() -> pd.DataFrame:
    """Two processes share nothing, so they show what the machine's two cores can give at that moment."""
    rows = {}
    with ThreadPoolExecutor(2) as pair, ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        for case in (case for case in comparison_cases() if any(case.model.seasonal)):
            turns = [
                [sum(pool.map(_fits_a_second, [case] * jobs)) for pool, jobs in ((pair, 1), (pair, 2), (processes, 2))]
                for _ in range(9)
            ]
            rows[case.name] = np.median([[one, two / one, apart / one] for one, two, apart in turns], axis=0)
    return pd.DataFrame(rows, ["one thread", "two threads / one", "two processes / one"]).T


def _fits_a_second(case: Case) -> float:
    start, count = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - start) < 0.5:
        case.fit()
        count += 1
    return count / elapsed


def main() -> None:
    for title, measure in (
        ("Long seasons: (1,0,1)(0,1,1) on ten seasons", long_seasons),
        ("Length: fit, diagnose and forecast", lambda: pd.concat([lengths(0), lengths(0.01)])),
        ("Threads: fits a second", threads),
    ):
        print(title, measure().to_string(float_format="{:,.3f}".format, na_rep=""), "", sep="\n", flush=True)


if __name__ == "__main__":
    main()
