"""`fill_gaps`: each missing value given all the others, by the Kalman smoother (de Jong, 1989 and 1991).

The state is that of `likelihood/kalman.py`. Each unknown starting value is filtered as one more series, and estimated
by generalised least squares. A step costs O(r²).
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from engine.arrays import FloatArray
from engine.compiled import kernel
from engine.errors import InputError
from engine.estimation.result import Fit
from engine.forecasting.forecast import checked_levels
from engine.intervals import critical_value
from engine.likelihood.kalman import kalman_filter
from engine.likelihood.metering import metered
from engine.preparation.transforms import untransformed
from engine.theory.process import Process

# The numbers that the backward pass may hold. A longer series is filtered again, a block at a time.
BLOCK_CELLS = 4_000_000
_TINY = 1e-100  # keeps what decays from becoming denormal, which is slow


def fill_gaps(fit: Fit, levels: Iterable[float] = (80, 95)) -> pd.DataFrame:
    """Estimate each missing value from the observations on both sides of it. The fit itself never fills a gap.

    Args:
        fit: What `fit` returned. Its estimates are taken as true.
        levels: Of the prediction intervals, in per cent.

    Returns:
        A DataFrame with a row for each gap: `estimate`, `lower_80`, `upper_80` and so on in the data's units, and
        `std_error` on the modelling scale. A gap where a regressor is missing too has no estimate.

    Example:
        >>> import boxjenkins as bj
        >>> y = bj.example("lake_huron")
        >>> filled = bj.fill_gaps(bj.fit(y.drop(y.index[50]), bj.Model((2, 0, 0))))
        >>> filled["estimate"].round(1).tolist(), float(y.iloc[50])
        ([577.2], 576.75)
    """
    if not isinstance(fit, Fit):
        raise InputError(f"fill_gaps needs the result of engine.fit, not a {type(fit).__name__}. Fit a model first.")
    levels, errors, transform = checked_levels(levels), fit.regression_errors, fit.model.transform
    unseen, is_gap = np.flatnonzero(np.isnan(errors)), fit.window.y.isna().to_numpy()
    mean, variance = smooth(errors, fit.process, is_causal=fit.filtered.exact)
    mean = mean + fit.estimate.regression @ fit.problem.design[:, unseen] + fit.problem.prepared.removed(unseen)
    for term in dict.fromkeys(fit.problem.owners):
        if (unknown := term.unknown(fit.window)) is not None:
            mean[unknown[unseen]] = np.nan
    error = np.where(np.isnan(mean), np.nan, np.sqrt(fit.sigma2 * variance))
    columns = {"estimate": untransformed(mean, transform)}
    for level in levels:
        reach = critical_value(level) * error
        columns[f"lower_{level:g}"] = untransformed(mean - reach, transform)
        columns[f"upper_{level:g}"] = untransformed(mean + reach, transform)
    return pd.DataFrame(columns | {"std_error": error}, fit.window.y.index[unseen])[is_gap[unseen]]


def smooth(values: FloatArray, process: Process, *, is_causal: bool = True) -> tuple[FloatArray, FloatArray]:
    """The mean of each NaN given the rest, and its variance relative to the noise's."""
    if not np.isnan(values).any():
        return np.zeros(0), np.zeros(0)
    ar, differences = process.ar_polynomial, process.difference_polynomial
    level = np.nanmean(values) if len(differences) > 1 else 0.0  # which the differences ignore, and costs precision
    if not is_causal:
        ar, differences = np.ones(1), np.trim_zeros(np.convolve(ar, differences), "b")
    weights, noise, state, covariance = _start(ar, process.ma_polynomial, differences)
    size, count = len(noise), len(state)
    length = max(BLOCK_CELLS // (size + count), 4 * size)
    blocks = [values[first : first + length] - level for first in range(0, len(values), length)]

    starts, products = [], np.zeros((count, count))
    for block in blocks:
        starts.append((state.copy(), covariance.copy()))
        predictions, rows = _filter(block, weights, noise, state, covariance)
        seen = ~np.isnan(block)
        errors = -predictions[seen]
        errors[:, 0] += block[seen]
        products += errors.T @ (errors / rows[seen, :1])
    inverse = np.linalg.inv(products[1:, 1:])
    unknowns = np.append(1.0, -inverse @ products[1:, 0])

    means, variances = [], []
    score, information = np.zeros((count, size)), np.zeros((size, size))
    for block, start in zip(blocks[::-1], starts[::-1], strict=True):
        predictions, rows = _filter(block, weights, noise, *start)
        _smooth_back(block, weights, predictions, rows, score, information)
        smoothed = predictions[gaps := np.isnan(block)]
        means.append(smoothed @ unknowns + level)
        variances.append(rows[gaps, 0] + np.sum(smoothed[:, 1:] @ inverse * smoothed[:, 1:], axis=1))
    return np.concatenate(means[::-1]), np.maximum(np.concatenate(variances[::-1]), 0)


def _start(ar: FloatArray, ma: FloatArray, differences: FloatArray) -> tuple[FloatArray, ...]:
    """The transition's weights, the noise's, a first state for the series and each unknown, and its covariance."""
    nothing = np.zeros((1, 0))
    unknown, _, covariance = metered(kalman_filter, -ar[1:], ma[1:], differences, nothing, nothing, np.zeros(0))
    size, whole = len(covariance) - 1, np.convolve(ar, differences)
    weights, noise, state = np.zeros(size), np.zeros(size), np.zeros((1 + unknown, size + 1))
    weights[: len(whole) - 1], noise[: len(ma)] = -whole[1:], ma
    for j in range(unknown):
        state[1 + j, j : j + len(ar)] = ar
    return weights, noise, state, covariance


@kernel
def _filter(
    values: FloatArray, weights: FloatArray, noise: FloatArray, state: FloatArray, covariance: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Advance the states and the upper triangle of P. Returns each step's predictions, and the first row of its P."""
    count, size = len(state), len(noise)
    predictions, rows, gain = np.zeros((len(values), count)), np.zeros((len(values), size + 1)), np.zeros(size)
    for t in range(len(values)):
        observed, row = not np.isnan(values[t]), rows[t]
        for i in range(size):
            row[i] = covariance[0, i]
        for i in range(size):
            gain[i] = row[i + 1] / row[0] if observed else -weights[i]
        for i in range(size):
            by_gain = row[0] * gain[i] - row[i + 1]
            for j in range(i, size):
                moved = by_gain * gain[j] - gain[i] * row[j + 1] + noise[i] * noise[j]
                covariance[i, j] = covariance[i + 1, j + 1] + moved
        for k in range(count):
            prediction = predictions[t, k] = state[k, 0]
            value = prediction if not observed else values[t] if k == 0 else _TINY
            for i in range(size):
                state[k, i] = state[k, i + 1] + weights[i] * value + gain[i] * (value - prediction)
    return predictions, rows


@kernel
def _smooth_back(
    values: FloatArray,
    weights: FloatArray,
    predictions: FloatArray,
    rows: FloatArray,
    score: FloatArray,
    information: FloatArray,
) -> None:
    """r ← Z'v/F + L'r and N ← Z'Z/F + L'NL. At a gap, the predictions become a + Pr, and `rows[t, 0]` P - PNP."""
    count, size = score.shape
    gain, product = np.zeros(size), np.zeros(size)
    for t in range(len(values) - 1, -1, -1):
        observed, row = not np.isnan(values[t]), rows[t]
        for i in range(size):
            gain[i] = row[i + 1] / row[0] if observed else -weights[i]
        for k in range(count):
            first = ((values[t] if k == 0 else 0.0) - predictions[t, k]) / row[0] if observed else 0.0
            for i in range(size):
                first -= gain[i] * score[k, i]
            for i in range(size - 1, 0, -1):
                score[k, i] = score[k, i - 1]
            score[k, 0] = first
        corner = 1 / row[0] if observed else 0.0
        for i in range(size):
            product[i] = 0.0
            for j in range(size):
                product[i] += information[i, j] * gain[j]
            corner += gain[i] * product[i]
        for i in range(size - 1, 0, -1):
            for j in range(1, size):
                information[i, j] = information[i - 1, j - 1]
        for i in range(1, size):
            information[0, i] = information[i, 0] = -product[i - 1]
        information[0, 0] = corner
        if not observed:
            explained = 0.0
            for i in range(size):
                for k in range(count):
                    predictions[t, k] += row[i] * score[k, i]
                for j in range(size):
                    explained += row[i] * information[i, j] * row[j]
            row[0] -= explained
