"""Makes shop_sales.csv, which is no real shop's. Run `python -m workbench.examples.simulate_shop_sales`."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from engine.terms.calendar.day_types import day_types

FIRST, LAST, PLANNED_UNTIL = "2021-11-15", "2024-11-17", "2024-12-29"
# All effects are on the log scale.
WEEKDAYS = np.array([-0.10, -0.13, -0.09, -0.03, 0.10, 0.22, 0.03])
HOLIDAYS = {"Christmas Day": -1.2, "Thanksgiving Day": -0.9, "New Year's Day": -0.6, "Independence Day": -0.4}
OTHER_HOLIDAYS, WEEKEND_HOLIDAYS, CHRISTMAS_EVE, DAY_BEFORE = -0.15, -0.3, 0.25, 0.1
PROMOTION = 0.25


def simulated(noise_sd: float = 0.04) -> pd.DataFrame:
    random, dates = np.random.default_rng(2024), pd.date_range(FIRST, PLANNED_UNTIL, name="date")
    types, n = day_types("US", dates[0].year, dates[-1].year), len(dates)
    effects = np.array([HOLIDAYS.get(name, OTHER_HOLIDAYS) if name else 0.0 for name in types.names])
    effects[types.is_weekend & (types.names != "")] = WEEKEND_HOLIDAYS
    effects += CHRISTMAS_EVE * types.related["Christmas Eve"] + DAY_BEFORE * types.related["day before a holiday"]
    promotion = np.zeros(n, int)
    for start in np.cumsum(random.integers(25, 55, n // 25)):
        promotion[start : start + 3] = 1
    year = 2 * np.pi * np.arange(n) / 365.25
    level = np.log(1_200) + 0.00015 * np.arange(n) + 0.10 * np.cos(year - 0.4) + 0.04 * np.cos(2 * year - 0.9)
    noise = lfilter([1], [1, -0.5], random.normal(0, noise_sd, n))
    calendar = WEEKDAYS[dates.day_of_week] + effects[types.rows(dates.to_numpy().astype("M8[D]"))]
    sales = pd.Series(np.exp(level + calendar + PROMOTION * promotion + noise), dates).round().astype("Int64")
    return pd.DataFrame({"sales": sales.where(dates <= LAST), "promotion": promotion})


if __name__ == "__main__":
    simulated().to_csv(Path(__file__).with_name("shop_sales.csv"))
