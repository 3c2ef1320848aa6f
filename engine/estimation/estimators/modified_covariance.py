"""The modified covariance, or forward-backward, estimator of an autoregression."""

import numpy as np

from engine.arrays import FloatArray
from engine.estimation.estimators.preliminary import Shape, Solution, require
from engine.estimation.estimators.regression import lagged, regress


def modified_covariance(values: FloatArray, shape: Shape) -> Solution:
    """Minimise the squared errors of predicting forwards and backwards together. The result need not be stable."""
    require(len(values), shape.p + len(shape.ar_lags) + 1)
    both = np.concatenate([values, np.full(shape.p, np.nan), values[::-1]])  # no row spans the join
    line = regress(both[shape.p :], lagged(both, shape.ar_lags, shape.p))
    # The backward rows hold the same observations again, and so add no information.
    one_way = line._replace(mean_square=2 * line.mean_square)
    return Solution(shape.process(line.coefficients, line.mean_square), one_way.covariance)
