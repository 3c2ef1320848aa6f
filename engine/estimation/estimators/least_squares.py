"""The least-squares, or covariance, estimator of an autoregression."""

from engine.arrays import FloatArray
from engine.estimation.estimators.preliminary import Shape, Solution
from engine.estimation.estimators.regression import lagged, regress


def least_squares(values: FloatArray, shape: Shape) -> Solution:
    """Regress each value on the p before it, wherever none is missing. The result need not be stable."""
    line = regress(values[shape.p :], lagged(values, shape.ar_lags, shape.p))
    return Solution(shape.process(line.coefficients, line.mean_square), line.covariance)
