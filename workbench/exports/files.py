"""The table of files that an analysis can become."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from engine import Model
from engine.automatic.batch import Batch
from workbench.exports import columns, sheets
from workbench.exports.python_script import python_script
from workbench.exports.r_script import r_script
from workbench.exports.spreadsheets import csv_file, workbook_file
from workbench.state.analysis import Analysis
from workbench.text import describing

EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Export(NamedTuple):
    label: str
    ending: str  # of the file's name
    mime: str
    help: str
    build: Callable[[Analysis], bytes]


def file_name(title: str, ending: str) -> str:
    """Such as "airline-passengers-report.html". Only letters and digits of the title are kept."""
    stem = "-".join(re.findall(r"[^\W_]+", title.lower()))[:60].rstrip("-")
    return f"{stem or 'series'}-{ending}"


def batch_workbook(batch: Batch, model: Model | None = None) -> bytes:
    """`model` is the one that every series was given, where the forecasts are not automatic."""
    forecasts = sheets.batch_forecasts(batch)
    forecasts.attrs["headings"] = {"std_error": describing.std_error_heading_of(model)}
    return _with_key({"Summary": sheets.batch_summary(batch), "Forecasts": forecasts})


def _workbook(analysis: Analysis) -> bytes:
    tables = {
        "Forecast": sheets.forecast,
        "Coefficients": sheets.coefficients,
        "Joint tests": sheets.groups,
        "Fitted and residuals": sheets.fitted,
        "Components": sheets.adjustment_if_any,
        "Volatility": sheets.garch,
        "Regressors": sheets.regressors,
        "Responses": sheets.responses,
        "Interventions": sheets.interventions,
        "Scenarios": sheets.scenarios,
        "Combined models": sheets.weights,
        "Candidates": sheets.candidates,
        "Completed series": sheets.filled_gaps,
        "Track record": sheets.track_record,
        "Accuracy by horizon": sheets.accuracy,
        "About": sheets.about,
    }
    built = {name: table(analysis) for name, table in tables.items()}
    for name, source in (("Forecast", analysis), ("Scenarios", replace(analysis, baseline=None))):
        if (table := built[name]) is not None:
            table.attrs["headings"] = {"std_error": describing.std_error_heading(source)}
    return _with_key(built)


def _with_key(tables: dict[str, pd.DataFrame | None]) -> bytes:
    return workbook_file(tables | {"Columns": columns.key(tables)})


def _report(analysis: Analysis) -> bytes:
    from workbench.exports.report import report  # Plotly and Jinja would slow every command that writes only CSV

    return report(analysis)


EXPORTS = {
    "report": Export(
        "Report", "report.html", "text/html", "Every step and its evidence, in one file to read or print.", _report
    ),
    "workbook": Export(
        "Excel workbook", "forecast.xlsx", EXCEL, "The forecast, coefficients, fitted values and residuals.", _workbook
    ),
    "forecast": Export(
        "Forecast (CSV)",
        "forecast.csv",
        "text/csv",
        "The forecast and its prediction intervals, at full precision.",
        lambda analysis: csv_file(sheets.forecast(analysis)),
    ),
    "coefficients": Export(
        "Coefficients (CSV)",
        "coefficients.csv",
        "text/csv",
        "Estimates, standard errors, confidence intervals and p-values.",
        lambda analysis: csv_file(sheets.coefficients(analysis)),
    ),
    "fitted": Export(
        "Fitted values and residuals (CSV)",
        "fitted.csv",
        "text/csv",
        "One row for each observation.",
        lambda analysis: csv_file(sheets.fitted(analysis)),
    ),
    "components": Export(
        "Components and adjusted series (CSV)",
        "components.csv",
        "text/csv",
        "The trend, season and other components, and the series adjusted for the season and the calendar.",
        lambda analysis: csv_file(sheets.adjustment(analysis)),
    ),
    "python": Export(
        "Python script",
        "model.py",
        "text/x-python",
        "Repeats the analysis with the engine. It carries the data.",
        lambda analysis: python_script(analysis).encode(),
    ),
    "r": Export(
        "R script",
        "model.R",
        "text/x-r",
        "Repeats the fit with arima(), in base R. It carries the data.",
        lambda analysis: r_script(analysis).encode(),
    ),
}
