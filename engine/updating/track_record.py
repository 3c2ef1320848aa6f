"""Forecasts as they were issued, and how they did."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.forecasting.baselines import predict_baseline
from engine.updating.times import Time, as_index, times_of

Numbers = tuple[float | None, ...]  # None where there is no finite number


@dataclass(frozen=True)
class IssuedForecast:
    """`intervals` holds (level, lower, upper), and `naive` is the seasonal naive forecast from the same origin.

    `known` counts the first steps whose outcomes were already at hand. Those are never scored.
    """

    origin: Time
    model: str
    times: tuple[Time, ...]
    forecast: Numbers
    intervals: tuple[tuple[float, Numbers, Numbers], ...]
    naive: Numbers
    known: int = 0

    def __post_init__(self) -> None:
        columns = self.forecast, self.naive, *(bound for _, *bounds in self.intervals for bound in bounds)
        if not self.times or any(len(column) != len(self.times) for column in columns):
            raise InputError("A recorded forecast needs one number of each kind for each of its times.")

    def table(self, like: pd.Index, skipped: int = 0) -> pd.DataFrame:
        """As `forecast` gave it, but for the standard errors."""
        columns = {"forecast": self.forecast}
        for level, lower, upper in self.intervals:
            columns |= {f"lower_{level:g}": lower, f"upper_{level:g}": upper}
        return pd.DataFrame(columns, as_index(self.times, like, skipped), dtype=float)


def as_numbers(values: pd.Series | np.ndarray) -> Numbers:
    return tuple(value if np.isfinite(value) else None for value in values.tolist())


def issue(y: pd.Series, table: pd.DataFrame, model: str, period: int, skipped: int = 0) -> IssuedForecast:
    """The record of a forecast `table` that was made from `y`."""
    naive = np.full(len(table), np.nan)
    with suppress(InputError):  # a season has no value to repeat
        naive, _ = predict_baseline(y.to_numpy(), "seasonal-naive", len(table), period)
    levels = [name.removeprefix("lower_") for name in table.columns if name.startswith("lower_")]
    intervals = tuple((float(k), as_numbers(table[f"lower_{k}"]), as_numbers(table[f"upper_{k}"])) for k in levels)
    origin, times = times_of(y.index[-1:], skipped)[0], times_of(table.index, skipped)
    return IssuedForecast(origin, model, times, as_numbers(table["forecast"]), intervals, as_numbers(naive))


def outcomes(record: Sequence[IssuedForecast], y: pd.Series, skipped: int = 0) -> pd.DataFrame:
    """One row for each step of each forecast. Of several from one origin, the last before the outcome is `scored`."""
    tables = []
    for issued in record:
        table, steps = issued.table(y.index, skipped), np.arange(1, len(issued.times) + 1)
        outcome = y.reindex(table.index).to_numpy()
        about = {
            "origin": as_index([issued.origin], y.index, skipped)[0],
            "model": issued.model,
            "step": steps,
            "time": table.index,
        }
        table = pd.concat([pd.DataFrame(about), table.reset_index(drop=True)], axis=1)
        table = table.assign(naive=np.array(issued.naive, float), outcome=outcome, error=outcome - table["forecast"])
        tables.append(table.assign(scored=table["error"].notna() & (steps > issued.known)))
    rows = pd.concat(tables, ignore_index=True)
    rows["scored"] &= ~rows.duplicated(["origin", "step", "scored"], keep="last")
    return rows


def accuracy(rows: pd.DataFrame) -> pd.DataFrame:
    """By steps ahead, and last for "all": `count`, `bias`, `mae`, `naive_mae`, and per cent `within_80` and so on."""
    rows = rows[rows["scored"]]
    measures = {
        "bias": rows["error"],
        "mae": rows["error"].abs(),
        "naive_mae": (rows["outcome"] - rows["naive"]).abs(),
    }
    for level in sorted((name.removeprefix("lower_") for name in rows if name.startswith("lower_")), key=float):
        lower, upper = rows[f"lower_{level}"], rows[f"upper_{level}"]
        is_inside = ~(rows["outcome"] < lower) & ~(rows["outcome"] > upper)
        measures[f"within_{level}"] = 100 * is_inside.astype(float).where(lower.notna() | upper.notna())
    each = pd.DataFrame(measures)
    groups = each.groupby(rows["step"])
    table = groups.mean()
    table.insert(0, "count", groups.size())
    if len(each):
        table.loc["all"] = [len(each), *each.mean()]
    # The two errors must be over the same outcomes to be compared.
    lacking = each["naive_mae"].isna().groupby(rows["step"]).any()
    table.loc[[*lacking.index[lacking], *(["all"] if lacking.any() else [])], "naive_mae"] = np.nan
    return table.astype({"count": int})
