"""`correlogram`: the ACF and PACF of what a model's AR and MA terms must describe."""

from dataclasses import replace
from typing import Any

from engine import limits
from engine.errors import InputError
from engine.identification.correlogram import Bands, Correlogram, Divisor, sample_correlogram
from engine.model import Model
from engine.preparation.pipeline import stationary_series
from engine.selection.arma_part import arma_part
from engine.timeline import align


def correlogram(
    y: Any,
    model: Model | None = None,
    lags: int | None = None,
    *,
    regressors: Any = None,
    divisor: Divisor = "n",
    bands: Bands = "white-noise",
) -> Correlogram:
    """The sample ACF and PACF, from which to read the AR and MA orders.

    Args:
        y: A Series or any sequence of numbers, with NaN for gaps.
        model: How to prepare `y`: its transform, differences and regression terms. Its AR and MA orders play no
            part. None takes `y` as it is.
        lags: The last lag. None takes 10 log₁₀ n, or three seasons.
        regressors: A table with one row an observation, whose effects are taken out first.
        divisor: Of the autocovariance: "n" or "n-k".
        bands: The 95% bands: "white-noise" (±1.96/√N), "centred" (-1/N ± 2/√N), or "bartlett", which widen with
            the lag and test whether the ACF has cut off.

    Returns:
        The correlogram. Its `table` has one row a lag from 1, with `acf`, `pacf`, their bands and `autocovariance`.

    Example:
        >>> import boxjenkins as bj
        >>> differenced = bj.Model((0, 1, 0), (0, 1, 0), 12, "log")
        >>> table = bj.correlogram(bj.example("air_passengers"), differenced).table
        >>> table.loc[[1, 12], "acf"].round(3).tolist()
        [-0.341, -0.387]
    """
    window = align(y, regressors)
    if model is None:
        model = Model((0, 0, 0), period=min(window.timeline.period, limits.MAX_PERIOD))
    if not isinstance(model, Model):
        raise InputError(f"The model must be an engine.Model or None, not {model!r}. Give the lags as lags=24.")
    errors, steps, notes = arma_part(window, model)
    values = stationary_series(errors, steps).to_numpy()
    sample = sample_correlogram(values, lags, period=model.on(window.timeline).period, divisor=divisor, bands=bands)
    return replace(sample, notes=(*notes, *sample.notes))
