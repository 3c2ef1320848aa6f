"""A series and its regressors laid out for the kernels, by the cheapest of the three routes to the likelihood."""

from typing import NamedTuple

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.compiled import kernel
from engine.likelihood.objective import CONDITIONAL, UNCONDITIONAL, Objective, profile
from engine.model import Model
from engine.preparation.differencing import difference
from engine.theory.process import difference_polynomial

# The most numbers that the gaps' dummies may take. Beyond it the Kalman filter, which needs none, takes over.
MAX_DUMMY_CELLS = 4_000_000

_EMPTY = np.zeros(0)
_WHITE_NOISE = np.zeros(5, np.int64)


class Sample(NamedTuple):
    """`scaling` is R of the differenced regressors and series, which `objective` holds in orthonormal form."""

    objective: Objective
    scaling: FloatArray


def build_sample(values: FloatArray, design: FloatArray, model: Model, criterion: int) -> Sample:
    """`design` has one regressor a row. Complete series go by Mélard's recursion, others by dummies or Kalman."""
    (p, d, q), (seasonal_p, seasonal_d, seasonal_q) = model.order, model.seasonal
    columns = np.empty((len(design) + 1, len(values)))
    columns[:-1], columns[-1] = design, values
    missing = np.isnan(values)
    gaps, dummies, differences = int(np.count_nonzero(missing)), 0, _EMPTY
    used = len(values) - gaps - model.lost
    if gaps:
        observed = np.flatnonzero(~missing)
        span = slice(observed[0], observed[-1] + 1)
        columns, missing = columns[:, span], missing[span]
        dummies = int(np.count_nonzero(missing))
    if dummies and not _dummies_are_cheaper(dummies, len(missing), model):
        dummies, differences = 0, difference_polynomial(d, seasonal_d, model.period)
    else:
        columns = difference(_with_dummies(columns, missing) if dummies else columns, d, seasonal_d, model.period)
    if criterion == CONDITIONAL:
        used -= p + seasonal_p * model.period

    orders = np.array([p, q, seasonal_p, seasonal_q, model.period], np.int64)
    free = np.array([name not in model.zeros for name in model.arma_names], bool)
    columns = np.ascontiguousarray(columns)
    _, scaling = profile(Objective(UNCONDITIONAL, _WHITE_NOISE, free, columns, dummies, differences, used), _EMPTY)
    _standardise(columns, scaling)
    return Sample(Objective(criterion, orders, free, columns, dummies, differences, used), scaling)


@kernel
def _standardise(columns: FloatArray, scaling: FloatArray) -> None:
    """Divide R out of the regressors and the series, so that no level or unit can cost precision."""
    first, n = len(columns) - len(scaling), columns.shape[1]
    for j in range(len(scaling)):
        for i in range(j):
            for t in range(n):
                columns[first + j, t] -= scaling[i, j] * columns[first + i, t]
        scale = 1 / scaling[j, j] if scaling[j, j] else 0.0
        for t in range(n):
            columns[first + j, t] *= scale
    # A filtered run of zeros decays into denormal numbers, which some processors handle a hundred times slower.
    for j in range(len(columns)):
        for t in range(n):
            columns[j, t] += 1e-100


def suits_orders(sample: Sample, values: FloatArray, model: Model) -> bool:
    """Whether a sample that was built for other AR and MA orders takes the route round gaps that these would."""
    observed = np.flatnonzero(~np.isnan(values))
    span = int(observed[-1] - observed[0]) + 1
    gaps = span - len(observed)
    return not gaps or _dummies_are_cheaper(gaps, span, model) == bool(sample.objective.dummies)


def operations(objective: Objective, model: Model) -> float:
    """Roughly how many multiplications one evaluation takes, with a loop's overhead counted in."""
    count, n = objective.columns.shape
    if len(objective.differences):
        return n * _kalman_step(model, count)
    return n * _melard_step(model, count)


def _melard_step(model: Model, count: int) -> float:
    (p, _, q), (seasonal_p, _, seasonal_q) = model.order, model.seasonal
    size = max(p + seasonal_p * model.period, q + seasonal_q * model.period)
    return (count + 2) * (size + 20) + count**2


def _kalman_step(model: Model, count: int) -> float:
    size = model.longest_lag + 1
    return size * (size + 30) + count * (size + 40) + count**2


def _dummies_are_cheaper(gaps: int, n: int, model: Model) -> bool:
    return gaps * n <= MAX_DUMMY_CELLS and _melard_step(model, gaps + 1) < _kalman_step(model, 1)


def _with_dummies(columns: FloatArray, missing: BoolArray) -> FloatArray:
    """Put a dummy for each gap first. It absorbs whatever stands in the gap, so a neighbour's value will do."""
    gaps = np.flatnonzero(missing)
    latest_observed = np.maximum.accumulate(np.where(missing, 0, np.arange(len(missing))))
    result = np.zeros((len(gaps) + len(columns), len(missing)))
    result[np.arange(len(gaps)), gaps] = 1
    result[len(gaps) :] = columns[:, latest_observed]
    return result
