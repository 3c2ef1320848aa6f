"""The log, square-root and Box-Cox transforms, and their inverses."""

import numpy as np
import pandas as pd
from scipy.special import boxcox, inv_boxcox

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.model import Transform
from engine.timeline import time_label


def transform_name(transform: Transform) -> str:
    """The transform in words, to follow "the" or "a"."""
    if isinstance(transform, float | int):
        return f"Box-Cox transform (λ = {transform:.3g})"
    return {None: "original scale", "log": "log", "sqrt": "square root"}[transform]


def transformed(y: pd.Series, transform: Transform) -> FloatArray:
    """The values on the modelling scale."""
    values = y.to_numpy()
    if transform is None:
        return values
    _check_domain(y, transform)
    if isinstance(transform, str):
        return np.log(values) if transform == "log" else np.sqrt(values)
    result = boxcox(values, transform)
    # y^λ overflows, or vanishes beside the 1 that Box-Cox subtracts.
    if np.isinf(result).any() or (transform and np.nanmax(np.abs(transform * result + 1)) < 1e-10 and values.any()):
        raise InputError(
            f"A {transform_name(transform)} loses all precision on values of this size. "
            "Choose a lambda nearer 0, or rescale the series."
        )
    return result


def untransformed(values: FloatArray, transform: Transform) -> FloatArray:
    """Values on the modelling scale in the data's units. Those beyond the transform's range go to its edge."""
    if transform is None:
        return values
    with np.errstate(over="ignore"):
        if isinstance(transform, str):
            return np.exp(values) if transform == "log" else np.maximum(values, 0) ** 2
        edge = 0.0 if transform > 0 else np.inf
        return np.where(transform * values <= -1, edge, inv_boxcox(values, transform))


def _check_domain(y: pd.Series, transform: Transform) -> None:
    values = y.to_numpy()
    takes_zero = transform == "sqrt" or (isinstance(transform, float | int) and transform > 0)
    outside = values < 0 if takes_zero else values <= 0
    if outside.any():
        first = int(outside.argmax())
        remedy = "no transform" if (values < 0).any() else "the square root or no transform"
        raise InputError(
            f"A {transform_name(transform)} needs {'values of 0 or more' if takes_zero else 'positive values'}, but "
            f"{'the series' if y.name is None else y.name} is {values[first]:g} at {time_label(y.index, first)}. "
            f"Choose {remedy}."
        )
