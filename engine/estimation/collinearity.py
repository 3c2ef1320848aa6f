"""Which columns of a regression say nothing new, once the series is differenced, and why."""

import numpy as np

from engine.arrays import BoolArray, FloatArray
from engine.estimation.design import Design
from engine.model import Model

# Rounding alone leaves about this share of a column's size once the others explain it.
ROUNDING = 1e-13
COLLINEAR = 1e-8


def redundant(design: Design, scaling: FloatArray) -> BoolArray:
    """Column j of `scaling` writes differenced column j on the earlier ones; the diagonal is the part that is new."""
    lengths = np.linalg.norm(np.triu(scaling[:-1, :-1]), axis=0)
    return ~(scaling.diagonal()[:-1] > np.maximum(COLLINEAR * lengths, _rounding(design.values)))


def fault(design: Design, scaling: FloatArray, j: int, model: Model) -> str:
    """What is wrong with a redundant column, to follow its name."""
    after = " once the series is differenced" if model.differences else ""
    length, partners = np.linalg.norm(scaling[: j + 1, j]), []
    if length > _rounding(design.values[j]):
        earlier = np.flatnonzero(~redundant(design, scaling)[:j])
        factor = scaling[np.ix_(earlier, earlier)]
        shares = np.linalg.solve(factor, scaling[earlier, j]) * np.linalg.norm(factor, axis=0)
        partners = [design.names[i] for i in earlier[np.abs(shares) > 1e-6 * length]]
    if np.nanmin(design.values[j]) == np.nanmax(design.values[j]) or partners == ["mean"]:
        return "is constant wherever the series is observed"
    if partners:
        named = " and ".join(map(repr, partners[:3]))
        return f"is collinear with {named}{' and others' if len(partners) > 3 else ''}{after}"
    return f"is zero wherever the series is observed{after}"


def _rounding(values: FloatArray) -> FloatArray:
    return 100 * ROUNDING * np.sqrt(np.nansum(values**2, axis=-1))
