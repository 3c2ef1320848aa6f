"""Numbers that stand for a gap, such as -99.99."""

import numpy as np

from engine.arrays import FloatArray

_NINES = np.array([float("9" * whole + "." + "9" * part) for whole in range(1, 10) for part in range(5)])
_USUAL_CODES = np.concatenate([-_NINES, _NINES[_NINES >= 99]])
_MIN_OCCURRENCES = 3  # times, for a value that could be a measurement if it came once
_MIN_DISTINCT_VALUES = 10  # with fewer distinct values, any of them may stand apart


def missing_codes(values: FloatArray) -> list[float]:
    """The values, given in order of time, that lie too far from the others to be measurements."""
    present = values[~np.isnan(values)]
    if not len(present):
        return []
    return _runs_of_nines(present) or ([float(present.min())] if _has_code_at_bottom(present) else [])


def _runs_of_nines(present: FloatArray) -> list[float]:
    if not np.isin([present.min(), present.max()], _USUAL_CODES).any():
        return []
    suspect = np.isin(present, _USUAL_CODES)
    rest = present[~suspect]
    if len(rest) < 3:
        return []
    codes, counts = np.unique(present[suspect], return_counts=True)
    low, high = float(rest.min()), float(rest.max())
    return [float(code) for code, count in zip(codes, counts, strict=True) if _is_far(code, count, low, high)]


def _is_far(code: float, count: int, low: float, high: float) -> bool:
    width = high - low
    if code > 0:
        return code - high > width * (1 if count > 1 else 5) and code > 2 * high and (count > 1 or code >= 999)
    if code <= -99:
        return low >= 0 or low - code > width / 2
    return low - code > width / 4 if count >= _MIN_OCCURRENCES else low - code > width and code < -9.9


def _has_code_at_bottom(present: FloatArray) -> bool:
    """Whether the lowest value is a code of the file's own: the likes of -200, or -1 where nothing else is negative."""
    code = float(present.min())
    is_code = present == code
    if is_code.sum() < _MIN_OCCURRENCES or not (code == -1 or (code <= -99 and code.is_integer())):
        return False
    rest = present[~is_code]
    if len(np.unique(rest)) < _MIN_DISTINCT_VALUES:
        return False
    low, high = float(rest.min()), float(rest.max())
    if code < -1:
        return low - code > high - low or (low >= 0 and low - code > (high - low) / 4)
    # A true -1 is reached by ordinary steps, and a code by leaps.
    leaps = np.abs(np.diff(present))[np.diff(is_code)]
    return low >= 0 and bool(np.median(leaps) > 3 * max(1.0, float(np.median(np.abs(np.diff(rest))))))
