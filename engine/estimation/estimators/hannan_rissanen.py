"""The Hannan-Rissanen estimator: a regression on estimated shocks, refined by one Gauss-Newton step."""

from dataclasses import replace
from functools import partial

import numpy as np

from engine.arrays import FloatArray
from engine.estimation.estimators.durbin import regress_on_shocks
from engine.estimation.estimators.preliminary import Shape, Solution, is_admissible
from engine.estimation.estimators.regression import lagged, regress
from engine.theory.asymptotics import asymptotic_covariance
from engine.theory.process import Process
from engine.theory.weights import lag_filter

_UNREFINED = (
    "Hannan-Rissanen's refinement step was left out, because it needs a stable and invertible model before and after. "
    "These are the rougher estimates of its regression step."
)


def hannan_rissanen(values: FloatArray, shape: Shape, depth: int | None = None, refine: bool = True) -> Solution:
    """The refinement makes it as efficient as maximum likelihood in large samples."""
    rough = regress_on_shocks(values, shape, depth, less_current_shock=False)
    if not refine:
        return rough
    if not (is_admissible(rough.process) and is_admissible(refined := _refined(values, shape, rough.process))):
        return rough._replace(notes=(_UNREFINED, *rough.notes))
    start = max(shape.p, shape.q)
    process = replace(refined, sigma2=float(np.mean(_shocks(values, refined, start)[start:] ** 2)))
    return Solution(process, partial(asymptotic_covariance, process, len(values) - start, shape.free))


def _refined(values: FloatArray, shape: Shape, process: Process) -> Process:
    start = max(shape.p, shape.q)
    shocks = _shocks(values, process, start)
    by_ar, by_ma = (lag_filter(np.ones(1), factor, shocks) for factor in (process.ar_polynomial, process.ma_polynomial))
    step = regress(shocks[start:], lagged(by_ar, shape.ar_lags, start) + lagged(by_ma, shape.ma_lags, start))
    return shape.process(np.array(process.ar + process.ma)[shape.free] + step.coefficients)


def _shocks(values: FloatArray, process: Process, start: int) -> FloatArray:
    """The model's residuals, taken as zero before `start`."""
    moving_average = lag_filter(process.ar_polynomial, np.ones(1), values)
    moving_average[:start] = 0
    return lag_filter(np.ones(1), process.ma_polynomial, moving_average)
