"""Results as tables for people to read. The cells are text unless a function says otherwise."""

from collections.abc import Iterable

import pandas as pd

from engine.estimation.comparison import Comparison
from engine.estimation.groups import Group, joint_tests, ungrouped
from engine.estimation.result import Fit
from engine.forecasting.garch import Volatility
from engine.identification.hypothesis import HypothesisTest
from engine.reading.records import Problem
from engine.theory.roots import Roots
from engine.timeline import time_label
from workbench.text.describing import METHOD_LABELS
from workbench.text.formatting import MISSING, capitalised, fixed, number, p_value, same_precision

GUIDE = pd.DataFrame(
    [
        ("AR(p)", "Decays, perhaps in waves", "Cuts off after lag p"),
        ("MA(q)", "Cuts off after lag q", "Decays"),
        ("ARMA(p, q)", "Decays after lag q", "Decays after lag p"),
        ("Seasonal AR(P)", "Decays at the seasonal lags", "Cuts off after P seasons"),
        ("Seasonal MA(Q)", "Cuts off after Q seasons", "Decays at the seasonal lags"),
        ("White noise", "About 1 spike in 20 outside the band", "About 1 spike in 20 outside the band"),
        ("Needs a difference", "Falls slowly from near 1", "One spike near 1, at lag 1"),
    ],
    columns=["Model", "ACF", "PACF"],
)


def coefficients(fit: Fit) -> pd.DataFrame:
    """A group of like coefficients is one row, with the test that all of them are zero."""
    table = _coefficient_rows(fit, ungrouped(fit))
    for label, terms, statistic, p in joint_tests(fit).itertuples():
        test = f"Joint test: χ² = {fixed(statistic, 1)}" if statistic >= 0 else MISSING
        table.loc[len(table)] = label, f"{terms:,} terms", MISSING, test, p_value(p)
    return table


def group_coefficients(fit: Fit, group: Group) -> pd.DataFrame:
    return _coefficient_rows(fit, fit.coefficients.loc[list(group.names)])


def _coefficient_rows(fit: Fit, estimates: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for name, row in estimates.iterrows():
        estimate, error, lower, upper = estimate_cells(row, name in fit.model.arma_names)
        rows.append(
            (name, estimate, error, f"{lower} to {upper}" if row["std_error"] > 0 else error, p_value(row["p_value"]))
        )
    return pd.DataFrame(rows, columns=["Coefficient", "Estimate", "Std. error", "95% confidence interval", "p-value"])


def estimate_cells(row: pd.Series, unitless: bool) -> list[str]:
    """An estimate, its error and interval, to the digits that the error justifies: three places or more for ARMA."""
    error = row["std_error"]
    digits = (error if error < 0.01 else 0.01) if unitless else error / 10
    return same_precision([row["estimate"], error, row["lower"], row["upper"]], digits)


def garch(found: Volatility) -> pd.DataFrame:
    columns = {"estimate": "Estimate", "std_error": "Std. error", "robust_std_error": "Robust std. error"}
    cells = found.coefficients[list(columns)].map(lambda value: number(value, 3))
    return cells.rename(columns=columns).rename_axis("Coefficient").reset_index()


def criteria(fit: Fit) -> dict[str, str]:
    scores = {"Log-likelihood": fit.loglik, "AIC": fit.aic, "AICc": fit.aicc, "BIC": fit.bic}
    return {"σ²": number(fit.sigma2)} | {name: fixed(value, 2) for name, value in scores.items()}


def comparison(found: Comparison) -> pd.DataFrame:
    """One row a method, the likeliest first, with each estimate outside a group and its standard error."""
    rows = []
    for name, summary in found.summary.loc[list(found.fits)].sort_values("below_best").iterrows():
        fit, cells = found.fits[name], {}
        for coefficient, row in ungrouped(fit).iterrows():
            estimate, error, *_ = estimate_cells(row, coefficient in fit.model.arma_names)
            cells[coefficient] = f"{estimate} ({error})" if row["std_error"] > 0 else estimate
        scores = number(fit.sigma2), fixed(fit.loglik, 2), fixed(summary["below_best"], 2)
        rows.append((summary["label"], *cells.values(), *scores))
    return pd.DataFrame(rows, columns=["Method", *cells, "σ²", "Log-likelihood", "Below the best"])


def methods(table: pd.DataFrame) -> pd.DataFrame:
    """The engine's table of methods, with those that suit first, and without the remedy that each refusal repeats."""
    rows = [
        (row.label, row.family, row.use, "Yes" if row.suits else f"No. {row.why_not.partition(' Choose ')[0]}")
        for row in table.loc[list(METHOD_LABELS)].sort_values("suits", ascending=False, kind="stable").itertuples()
    ]
    return pd.DataFrame(rows, columns=["Method", "Kind", "When to use it", "Suits this model?"])


def as_text(table: pd.DataFrame, corner: str) -> pd.DataFrame:
    """Any small table of numbers, with its index as a first column under the heading `corner`."""
    rows = [(str(label), *map(number, values)) for label, values in zip(table.index, table.to_numpy(), strict=True)]
    return pd.DataFrame(rows, columns=[corner, *table.columns])


def spss_statistics(table: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (name, fixed(value, 0) if value.is_integer() else number(value, 6), definition)
        for name, value, definition in table.itertuples()
    ]
    return pd.DataFrame(rows, columns=["Statistic", "Value", "SPSS's definition"])


def tests(results: Iterable[HypothesisTest]) -> pd.DataFrame:
    rows = [
        (test.name, test.null, fixed(test.statistic, 2), number(test.lags, 1), p_value(test.p_value), test.conclusion)
        for test in results
    ]
    return pd.DataFrame(rows, columns=["Test", "Null hypothesis", "Statistic", "Lags", "p-value", "Conclusion"])


def roots(found: Roots) -> pd.DataFrame:
    rows = [
        (
            capitalised(factor),
            fixed(real, 3),
            fixed(imaginary, 3),
            fixed(modulus, 3),
            fixed(1 / modulus, 3),
            fixed(cycle, 1),
        )
        for factor, real, imaginary, modulus, cycle in found.table.itertuples(index=False)
    ]
    return pd.DataFrame(rows, columns=["Root of", "Real", "Imaginary", "Modulus", "Inverse's modulus", "Cycle length"])


def roots_caption(found: Roots) -> str:
    caption = "The table has the roots themselves, without the differences. The chart has their inverses, 1 / root."
    if seasonal := [factor for factor in (found.sar, found.sma) if len(factor.inverse_roots)]:
        caption += f" Each seasonal root is drawn as a ring of {seasonal[0].step:,} points, nearer the circle."
    return caption


def problems(found: Iterable[Problem]) -> pd.DataFrame:
    return pd.DataFrame(found, columns=["Line", "Column", "Content", "What happened"])


def forecast(table: pd.DataFrame, std_error: str = "Std. error") -> pd.DataFrame:
    """Numbers, under headings such as "Lower 80%"."""
    headings = {name: capitalised(f"{name.replace('_', ' ')}%" if "_" in name else name) for name in table.columns}
    return with_times(table.rename(columns=headings | {"std_error": std_error}))


def with_times(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its index as a first column: dates in words, or observations counted from 1."""
    index = table.index
    if not isinstance(index, pd.DatetimeIndex):
        heading, labels = "Observation", index + 1
    else:
        heading = "Date"
        labels = [time_label(index, k) for k in range(len(index))] if len(index) <= 2000 else index
    while heading in table.columns:
        heading += " "
    return table.set_axis(pd.Index(labels, name=heading)).reset_index()
