"""Classic public series, and one that is simulated, with what each teaches and where it came from."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from engine import Event, Fourier, Holidays, InputError, Model, Transfer, read_series


@dataclass(frozen=True)
class Example:
    title: str
    units: str
    teaches: str
    source: str
    model: Model  # the one that `teaches` speaks of
    regressors: tuple[str, ...] = ()
    country: str | None = None


_BROCKWELL_DAVIS = "Brockwell and Davis (1991), Time Series: Theory and Methods"
_DURBIN_KOOPMAN = "Durbin and Koopman (2001), Time Series Analysis by State Space Methods"

EXAMPLES = {
    "air_passengers": Example(
        "Airline passengers",
        "Passengers (thousands)",
        "A season that grows with the level: take the log, then a seasonal and an ordinary difference.",
        "Box, Jenkins and Reinsel, Time Series Analysis: Forecasting and Control, Series G",
        Model((0, 1, 1), (0, 1, 1), 12, "log"),
    ),
    "lake_huron": Example(
        "Lake Huron",
        "Water level (feet)",
        "An AR(2) around a slowly falling line. Remove the trend, then compare the estimators.",
        f"{_BROCKWELL_DAVIS}, Series A",
        Model((2, 0, 0), trend=1),
    ),
    "internet_usage": Example(
        "Internet usage",
        "Users connected",
        "One difference and no season. Two quite different models fit almost equally well.",
        _DURBIN_KOOPMAN,
        Model((3, 1, 0)),
    ),
    "co2": Example(
        "Mauna Loa CO₂",
        "CO₂ (parts per million)",
        "A smooth trend and a steady season, which give very narrow prediction intervals.",
        "Keeling and Whorf, Scripps Institution of Oceanography",
        Model((0, 1, 1), (0, 1, 1), 12),
    ),
    "uk_gas": Example(
        "UK gas consumption",
        "Gas (millions of therms)",
        "A quarterly season that changes its shape and size.",
        _DURBIN_KOOPMAN,
        Model((0, 1, 1), (0, 1, 1), 4, "log"),
    ),
    "lynx": Example(
        "Canadian lynx",
        "Lynx trapped",
        "A ten-year cycle that is not a season: complex AR roots describe it.",
        f"{_BROCKWELL_DAVIS}, Series G",
        Model((2, 0, 0), transform="log"),
    ),
    "sunspots": Example(
        "Sunspots",
        "Sunspot number",
        "The series that autoregression was invented for. Try a subset model with lags 1, 2 and 9.",
        "Tong, Non-Linear Time Series",
        Model((9, 0, 0), transform="sqrt", zeros=tuple(f"ar{lag}" for lag in range(3, 9))),
    ),
    "nile": Example(
        "Nile at Aswan",
        "Flow (10⁸ m³)",
        "One drop in level, in 1899, which can pass for a unit root.",
        _DURBIN_KOOPMAN,
        Model((0, 0, 0), events=(Event("step", 28),)),
    ),
    "presidents": Example(
        "Presidential approval",
        "Approval (%)",
        "A series with gaps, which the exact likelihood fits without filling them in.",
        "The Gallup Organisation",
        Model((1, 0, 0), period=4),
    ),
    "sales_lead": Example(
        "Sales and a leading indicator",
        "Sales",
        "An input that acts three steps later and then dies away: find its transfer function on Identify.",
        "Box and Jenkins (1976), Time Series Analysis: Forecasting and Control, Series M",
        Model((0, 1, 1), constant=True, transfers=(Transfer("lead", delay=3, denominator=1),)),
        regressors=("lead",),
    ),
    "stock_indices": Example(
        "European stock indices",
        "Index at the close",
        "A random walk in the log, whose changes come in stormy and calm spells. Diagnose offers a GARCH model.",
        "Erste Bank AG, Vienna: daily closes from 1991 to 1998",
        Model((0, 1, 0), transform="log", constant=True),
    ),
    "seatbelts": Example(
        "Seat belts and road casualties",
        "Driver casualties",
        "Regression with ARIMA errors: how did the law of 1983 change drivers' deaths and serious injuries?",
        "Harvey (1989), Forecasting, Structural Time Series Models and the Kalman Filter",
        Model((0, 1, 1), (0, 1, 1), 12, "log"),
        regressors=("petrol_price", "law"),
    ),
    "shop_sales": Example(
        "Daily shop sales (simulated)",
        "Items sold",
        "Simulated days with a weekly and a yearly season, US holidays and promotions. Thanksgiving lies ahead.",
        "Simulated for this workbench: these are no real shop's sales",
        Model((1, 0, 0), (0, 1, 1), 7, "log", fourier=(Fourier(365.25, 2),), calendar=(Holidays("US"),)),
        regressors=("promotion",),
        country="US",
    ),
}


def example_bytes(name: str) -> bytes:
    return Path(__file__).with_name(f"{name}.csv").read_bytes()


def example(name: str, column: str | None = None) -> pd.Series:
    """One of the app's example series.

    Args:
        name: "air_passengers", "co2", "internet_usage", "lake_huron", "lynx", "nile", "presidents", "seatbelts",
            "sales_lead", "shop_sales" (simulated), "stock_indices", "sunspots" or "uk_gas".
        column: A regressor in place of the series itself. "seatbelts" has "petrol_price" and "law", and
            "sales_lead" has "lead". "shop_sales" has "promotion".

    Returns:
        The series, as `read_series` gives it.

    Example:
        >>> import boxjenkins as bj
        >>> bj.example("air_passengers").head(3).tolist()
        [112.0, 118.0, 132.0]
    """
    if not isinstance(name, str) or name not in EXAMPLES:
        raise InputError(f"There is no example {name!r}. Choose one of: {', '.join(EXAMPLES)}.")
    return read_series(example_bytes(name), column)
