"""What holidays add to the time of an automatic forecast of five years of days. The aim is a ratio of at most 3.

Run it with `python -m benchmarks.holidays`. It compares processor times, taken in turns in one run.
"""

import time
from statistics import median

import numpy as np
import pandas as pd

import engine
from engine.terms.calendar.day_types import day_types

ROUNDS = 3


def five_years(country: str) -> pd.Series:
    days, random = pd.date_range("2020", "2024-12-31"), np.random.default_rng(0)
    types = day_types(country, 2020, 2024)
    is_holiday = types.names[types.rows(days.to_numpy().astype("M8[D]"))] != ""
    seasons = 0.1 * np.cos(2 * np.pi * np.arange(len(days)) / 365.25) - 0.2 * (days.day_of_week > 4)
    noise = random.normal(0, 0.03, len(days)) + random.normal(0, 0.005, len(days)).cumsum()
    return pd.Series(1_000 * np.exp(seasons - 0.3 * is_holiday + noise), days)


def seconds(y: pd.Series, country: str | None) -> float:
    start = time.process_time()
    found = engine.auto_forecast(y, 28, country=country)
    assert bool(found.model.calendar) == bool(country)
    return time.process_time() - start


def main() -> None:
    for country in ("US", "ES-MD"):
        y = five_years(country)
        rounds = [(seconds(y, None), seconds(y, country)) for _ in range(ROUNDS)]
        plain, holidays = (median(times) for times in zip(*rounds, strict=True))
        print(f"{country}: {plain:.2f} s without holidays, {holidays:.2f} s with them, ratio {holidays / plain:.2f}")


if __name__ == "__main__":
    main()
