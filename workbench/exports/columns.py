"""How a workbook's columns look: a heading and a meaning for each name, and formats for the numbers."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from workbench.text.formatting import capitalised, decimals
from workbench.text.glossary import GLOSSARY


class Column(NamedTuple):
    heading: str
    meaning: str = ""


_SCALED = "On the modelling scale."
_CONFIDENCE = "Bound of the 95% confidence interval."
# The name of any other column of ours reads well with spaces and a capital.
_COLUMNS = {
    "forecast": Column("Forecast", "In the data's units."),
    "estimate": Column("Estimate", _SCALED),
    "std_error": Column("Std. error", "The typical size of the error."),
    "robust_std_error": Column("Robust std. error", "It does not assume normal shocks."),
    "lower": Column("Lower 95%", _CONFIDENCE),
    "upper": Column("Upper 95%", _CONFIDENCE),
    "p_value": Column("p-value", GLOSSARY["p-value"]),
    "chi_squared": Column("χ²", "The test that every coefficient of the group is zero."),
    "fitted": Column("Fitted", "Predicted one step ahead, in the data's units."),
    "residual": Column("Residual (modelling scale)", "After a transform, it is not observed less fitted."),
    "standardised_residual": Column("Standardised residual", "In standard deviations."),
    "adjusted": Column("Adjusted", "The data without the season and the calendar's effects."),
    "impulse": Column("Impulse response", f"To +1 for one step. {_SCALED}"),
    "without": Column("Without the events", "What the series would have been."),
    "steps": Column("Values fitted", "How many of the latest values the candidate was fitted to."),
    "recent_error": Column("Recent error", "The mean absolute error on the recent past, in the data's units."),
    "prior": Column("Prior weight", "The candidate's share before its recent errors count."),
    "weight": Column("Weight", GLOSSARY["Weight"]),
    "filled": Column("Is an estimate", "Whether the value is the model's estimate for a gap."),
    "origin": Column("Made from data to"),
    "step": Column("Steps ahead"),
    "error": Column("Error", "The outcome less the forecast."),
    "scored": Column("Scored", "Whether it counts in the accuracy: the outcome came after the forecast."),
    "count": Column("Outcomes"),
    "bias": Column("Mean error", "Above zero, the forecasts were too low."),
    "mae": Column("MAE", GLOSSARY["MAE"]),
    "naive_mae": Column("MAE of seasonal naive"),
    "combined": Column("Models combined"),
    "adequate": Column("Residuals pass", "The Ljung-Box test of the best single model."),
    "first": Column("Forecast, first step"),
    "last": Column("Forecast, last step"),
}
_ON_ONE_SHEET = {("Responses", "step"): Column("Step response", f"To +1 for good. {_SCALED}")}
_USERS_OWN = "input: "  # starts a name that the user chose

_FIXED_FORMATS = {"p_value": '[<0.001]"< 0.001";0.000', "weight": "0.0%", "prior": "0.0%", "chi_squared": "0.0"}
_OWN_UNITS = ("std_error", "residual", "standardised_residual")
_ROW_KEYS = ("series", "coefficient", "item", "input")  # each of their values has units of its own
_MAX_PLACES = 9


def column(sheet: str, name: str, position: int) -> Column:
    """A name that the user chose is its own heading."""
    if (sheet == "Regressors" and position) or name.startswith(_USERS_OWN):
        return Column(name)
    if known := _ON_ONE_SHEET.get((sheet, name), _COLUMNS.get(name)):
        return known
    kind, _, detail = name.partition("_")
    if kind in ("lower", "upper"):
        return Column(f"{capitalised(kind)} {detail}%", "Bound of the prediction interval, in the data's units.")
    if kind == "within":
        return Column(f"Inside {detail}%", "The per cent of outcomes inside that prediction interval.")
    if detail in ("lower", "upper"):
        return Column(f"{capitalised(kind)}, {detail} 95%", _CONFIDENCE)
    return Column(capitalised(name.replace("_", " ")))


def headings(sheet: str, table: pd.DataFrame) -> list[str]:
    """`table.attrs["headings"]` may give a more exact one for any name."""
    own = table.attrs.get("headings", {})
    return [own.get(name) or column(sheet, str(name), k).heading for k, name in enumerate(table.columns)]


def key(tables: Mapping[str, pd.DataFrame | None]) -> pd.DataFrame:
    """Each column's heading, the name that a program reads, and what it means."""
    rows = [
        (sheet, heading, str(name), column(sheet, str(name), k).meaning)
        for sheet, table in tables.items()
        if table is not None
        for k, (name, heading) in enumerate(zip(table.columns, headings(sheet, table), strict=True))
    ]
    return pd.DataFrame(rows, columns=["sheet", "heading", "name_for_programs", "meaning"])


def number_formats(sheet: str, table: pd.DataFrame) -> dict[int, np.ndarray]:
    """By a column's position, Excel's format for each cell. Columns in the same units get the same places."""
    formats: dict[int, np.ndarray] = {}
    alike: dict[int | None, list[int]] = {}
    first = table.columns[0] if len(table.columns) else None
    for k, (name, kind) in enumerate(zip(map(str, table.columns), table.dtypes, strict=True)):
        is_users = sheet == "Regressors" or name.startswith(_USERS_OWN)
        if name in _FIXED_FORMATS and not is_users:
            formats[k] = np.full(len(table), _FIXED_FORMATS[name], object)
        elif kind.kind == "f" or (first, name) == ("item", "value"):
            is_apart = name in _OWN_UNITS or name.endswith("_factor") or name.startswith("within_")
            alike.setdefault(k if is_users or (is_apart and first != "coefficient") else None, []).append(k)
    groups = table.groupby(first, sort=False).indices.values() if first in _ROW_KEYS else [slice(None)]
    for positions in alike.values():
        values = table.iloc[:, positions].apply(pd.to_numeric, errors="coerce").to_numpy(float)
        by_row = np.full(len(table), "General", object)
        for rows in groups:
            by_row[rows] = _format(values[rows])
        formats |= dict.fromkeys(positions, by_row)
    return formats


def _format(values: FloatArray) -> str:
    """Four digits of a typical value, or as many more as show three of their range."""
    values = values[np.isfinite(values)]
    if not values.any():
        return "0"
    typical, spread = float(np.median(np.abs(values[values != 0]))), float(values.max()) - float(values.min())
    places = max(decimals(typical, 4), decimals(spread, 3) if typical * 1e-9 < spread < math.inf else 0)
    if places > _MAX_PLACES or np.abs(values).max() >= 1e15:
        return "0.000E+00"
    return f"#,##0.{'0' * places}" if places and (values % 1).any() else "#,##0"
