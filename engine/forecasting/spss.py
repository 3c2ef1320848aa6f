"""A fit's statistics, fitted values and forecasts as SPSS's ARIMA procedure defines them."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray
from engine.errors import InputError, whole_number
from engine.estimation.result import Fit
from engine.forecasting.forecast import check_option, checked_levels
from engine.forecasting.inputs import input_values
from engine.forecasting.prediction import predict
from engine.identification.samples import trimmed
from engine.intervals import critical_value
from engine.model import Transform
from engine.preparation.differencing import difference
from engine.preparation.transforms import untransformed
from engine.theory.roots import find_roots
from engine.theory.weights import lag_filter, psi_weights

INITIALISATIONS = {
    "exact": "EXACT: the best prediction from the values so far, with a standard error that starts larger.",
    "cls": "CLS: differences before the start are taken at their mean, and shocks as zero.",
    "autoinit": "AUTOINIT: the first values serve only to start the recursion, with their shocks taken as zero.",
}


class _Variance(NamedTuple):
    squares: float
    freedom: int

    @property
    def value(self) -> float:
        return self.squares / self.freedom


def spss_statistics(fit: Fit) -> pd.DataFrame:
    """One row a statistic, with its `value` and SPSS's `definition`. They differ from the Fit's own, which are R's."""
    variance, n = _variance(fit), fit.n_used
    count = n - variance.freedom
    adjusted = variance.squares * np.exp(np.log(fit.filtered.variances[fit.innovations.notna()]).mean())
    loglik = np.inf
    if variance.value:
        loglik = -n / 2 * np.log(2 * np.pi * variance.value) - adjusted / (2 * variance.value)
    rows = {
        "N": (n, "The number of residuals, after differencing and gaps."),
        "Parameters": (count, "Np, the number of coefficients. SPSS does not count the variance."),
        "Degrees of freedom": (variance.freedom, "N − Np."),
        "SSQ": (variance.squares, "The sum of squared residuals."),
        "Adjusted SSQ": (adjusted, "SSQ times the Nth root of the determinant of the series' relative covariance."),
        "Residual variance": (variance.value, "SPSS's σ²: SSQ over the degrees of freedom, where R divides by N."),
        "L": (loglik, "SPSS's log-likelihood: −N ln σ − adjusted SSQ / 2σ² − N ln(2π) / 2."),
        "AIC": (-2 * loglik + 2 * count, "SPSS's AIC: −2 L + 2 Np."),
        "SBC": (-2 * loglik + np.log(n) * count, "SPSS's Schwarz criterion: −2 L + Np ln N."),
    }
    return pd.DataFrame(rows.values(), pd.Index(rows, name="SPSS statistic"), ["value", "definition"])


def spss_series(
    fit: Fit, horizon: int = 0, *, initialisation: str = "exact", level: float = 95, regressors: Any = None
) -> pd.DataFrame:
    """FIT, ERR, SEP, LCL and UCL for each observation, then for `horizon` steps ahead, with Student-t intervals.

    ERR is on the modelling scale and the rest in the data's units. `regressors` has one row a future step.
    """
    check_option(initialisation, "initialisation", INITIALISATIONS)
    horizon = whole_number(horizon, "The horizon", 0, limits.MAX_HORIZON)
    (level,), variance = checked_levels([level]), _variance(fit)
    prepared, index = fit.problem.prepared, fit.window.y.index
    fixed = fit.estimate.regression @ fit.problem.design + prepared.removed(np.arange(len(index)))
    predicted, spread = fit.filtered.predictions + fixed, np.sqrt(fit.filtered.variances)
    if horizon:
        ahead = predict(fit, horizon, regressors)
        predicted = np.append(predicted, ahead.mean)
        spread = np.append(spread, ahead.std_error / (np.sqrt(fit.sigma2) or 1))
        fixed = np.append(fixed, _fixed_ahead(fit, horizon, regressors))
        index = index.append(fit.window.future_index(horizon))
    actual = np.append(prepared.scaled, np.full(horizon, np.nan))
    if initialisation != "exact":
        predicted, spread = _conditional(
            fit, np.append(fit.regression_errors, actual[len(prepared.values) :]), initialisation
        )
        predicted += fixed

    error, transform = spread * np.sqrt(variance.value), fit.model.transform
    reach = critical_value(level, variance.freedom) * error
    table = {
        "FIT": untransformed(predicted, transform),
        "ERR": actual - predicted,
        "SEP": error * _slope(predicted, transform),
        "LCL": untransformed(predicted - reach, transform),
        "UCL": untransformed(predicted + reach, transform),
    }
    return pd.DataFrame(table, index)


def _variance(fit: Fit) -> _Variance:
    if not fit.filtered.exact:
        raise InputError("SPSS's results are defined only for a stable model. Fit it by maximum likelihood.")
    return _Variance(float((fit.innovations**2).sum()), fit.n_used - len(fit.coefficients))


def _fixed_ahead(fit: Fit, horizon: int, regressors: Any) -> FloatArray:
    positions = len(fit.window) + np.arange(horizon)
    design = fit.problem.design_at(fit.problem.steps_ahead(horizon, input_values(regressors))[0])
    return fit.estimate.regression @ design + fit.problem.prepared.removed(positions)


def _conditional(fit: Fit, errors: FloatArray, initialisation: str) -> tuple[FloatArray, FloatArray]:
    """Predictions by the model's recursion, and their standard errors for unit noise. Gaps at the end are forecast."""
    process, values, first = fit.process, trimmed(errors), int(np.argmax(~np.isnan(errors)))
    if np.isnan(values).any():
        raise InputError(f"{initialisation.upper()} needs an unbroken series, and this one has gaps. Choose EXACT.")
    roots = find_roots(process)
    if max(roots.ma.largest, roots.sma.largest) > 1 + 1e-6:
        raise InputError(f"{initialisation.upper()} needs an invertible MA part, or its errors explode. Choose EXACT.")
    ar, ma, one = process.ar_polynomial, process.ma_polynomial, np.ones(1)
    differences = difference(values, process.d, process.seasonal_d, process.period)
    given = len(ar) - 1 if initialisation == "autoinit" else 0
    moving_average = lag_filter(ar, one, differences)
    moving_average[:given] = 0
    shocks = lag_filter(one, ma, moving_average)

    predicted, spread = np.full((2, len(errors)), np.nan)
    start, end = first + fit.model.lost + given, first + len(values)
    predicted[start:end], spread[start:end] = errors[start:end] - shocks[given:], 1
    if steps := len(errors) - end:
        carried = lag_filter(ma, one, np.append(shocks, np.zeros(steps)))[-steps:]
        predicted[end:] = _continued(process.difference_polynomial, values, _continued(ar, differences, carried))
        spread[end:] = np.sqrt(np.cumsum(psi_weights(process, steps) ** 2))
    return predicted, spread


def _continued(polynomial: FloatArray, history: FloatArray, forcing: FloatArray) -> FloatArray:
    """The values after `history` for which polynomial(B) gives `forcing`."""
    past = lag_filter(polynomial, np.ones(1), history[-len(polynomial) :])
    return lag_filter(np.ones(1), polynomial, np.append(past, forcing))[len(past) :]


def _slope(values: FloatArray, transform: Transform) -> FloatArray | float:
    """The derivative of the inverse transform, which carries a standard error into the data's units."""
    if transform is None:
        return 1.0
    if transform == "sqrt":
        return 2 * np.maximum(values, 0)
    with np.errstate(divide="ignore", over="ignore"):
        return untransformed(values, transform) ** (1 if transform == "log" else 1 - transform)
