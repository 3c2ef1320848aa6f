"""`components`: a fitted series as its trend, season, groups of terms and remainder, and the adjusted series."""

import numpy as np
import pandas as pd
from scipy.fft import irfft, next_fast_len, rfft
from scipy.optimize import brentq

from engine.arrays import FloatArray
from engine.errors import InputError
from engine.estimation.result import Fit
from engine.forecasting.smoothing import smooth
from engine.likelihood.filtering import run_filter
from engine.model import Transform
from engine.preparation.transforms import untransformed
from engine.theory.process import Process
from engine.theory.signal_extraction import component_filters
from engine.theory.weights import lag_filter

NOT_OFFICIAL = (
    "This is not an official X-13 adjustment. It splits your own model in the way that X-13's SEATS does, but X-13 "
    "also chooses and tests the model and its outliers, often uses the X-11 moving averages instead, and checks the "
    "result for leftover seasonality. Agencies may also force the yearly totals to agree. The latest values are the "
    "least certain, and will be revised as data arrive."
)
_ADJUSTED_FOR = ("season", "calendar")


def components(fit: Fit) -> pd.DataFrame:
    """Split a series as its fitted model implies, and adjust it for the season and the calendar.

    Args:
        fit: What `fit` returned, for any model.

    Returns:
        A DataFrame with a row a step: `observed`, `trend`, `season`, a column for each other group of terms that the
        model has (`calendar`, `events`, `regressors`), `remainder` and `adjusted`. `trend` and `adjusted` are in the
        data's units. After a log the other components are factors that multiply the trend, and `attrs["factors"]` is
        True. Otherwise they are in the data's units, and add to it. `adjusted` is the series without `season` and
        `calendar`. At a gap, it and `remainder` are NaN.

    Example:
        >>> import boxjenkins as bj
        >>> fit = bj.fit(bj.example("air_passengers"), bj.Model((0, 1, 1), (0, 1, 1), 12, "log"))
        >>> bj.components(fit).loc["1960-07-01", ["observed", "season", "adjusted"]].round(1).tolist()
        [622.0, 1.3, 484.1]
    """
    if not isinstance(fit, Fit):
        raise InputError(f"components needs the result of fit, not a {type(fit).__name__}. Fit a model first.")
    y, transform = fit.window.y, fit.model.transform
    parts = _regression_parts(fit)
    for name, values in _stochastic_parts(fit).items():
        parts[name] = parts[name] + values
    _centre(parts, fit)
    scaled, seasonal = fit.problem.prepared.scaled, [name for name in _ADJUSTED_FOR if name in parts]
    has_factors = transform in ("log", 0)
    # Each component is what it does to those before it. The season's come last, so that the rest make `adjusted`.
    others = [name for name in parts if name not in ("trend", *seasonal)]
    parts["remainder"] = scaled - sum(parts.values())
    total, columns = parts["trend"], {"trend": untransformed(parts["trend"], transform)}
    for name in (*others, "remainder", *seasonal):
        effect, after = parts[name], total + np.nan_to_num(parts[name])
        change = untransformed(after, transform) - untransformed(total, transform) if transform is not None else effect
        columns[name] = np.exp(effect) if has_factors else np.where(np.isnan(effect), np.nan, change)
        total = after
    removed = sum(parts[name] for name in seasonal)
    adjusted = np.where(removed == 0, y, untransformed(scaled - removed, transform))
    ordered = {name: columns[name] for name in ("trend", *seasonal, *others, "remainder")}
    table = pd.DataFrame({"observed": y.to_numpy(), **ordered, "adjusted": adjusted}, y.index)
    table.attrs = {"factors": has_factors, "notes": (*_cautions(fit, parts, adjusted), NOT_OFFICIAL)}
    return table


def _regression_parts(fit: Fit) -> dict[str, FloatArray]:
    """The effect of each group of terms on the modelling scale, with any pattern that was removed first."""
    problem, positions = fit.problem, np.arange(len(fit.window))
    parts = {"trend": np.zeros(len(positions)), "season": np.zeros(len(positions))}
    if (pattern := problem.prepared.pattern) is not None:
        parts["trend"] += pattern.trend(positions) + pattern.levels.mean()
        if len(pattern.levels) > 1:
            parts["season"] += pattern.at(positions) - parts["trend"]
    for term, coefficient, column in zip(problem.owners, fit.estimate.regression, problem.design, strict=True):
        parts[term.group] = parts.get(term.group, 0.0) + coefficient * column
    return parts


def _stochastic_parts(fit: Fit) -> dict[str, FloatArray]:
    """The filters run over the regression's errors, with the gaps filled in and both ends forecast."""
    if not fit.filtered.exact:
        raise InputError(
            "The estimates describe an explosive process, which has no trend and season to split. "
            "Fit by maximum likelihood, or difference the series."
        )
    filters = {name: one for name, one in component_filters(fit.process)._asdict().items() if one is not None}
    if not filters:
        return {}
    errors, process = fit.regression_errors.copy(), fit.process
    level = np.nanmean(errors) if fit.model.differences else 0.0
    errors -= level
    errors[np.isnan(errors)] = smooth(errors, process)[0]
    reach = len(next(iter(filters.values()))) // 2
    # Run backwards, an ARIMA process has the same model.
    extended = np.concatenate([_ahead(errors[::-1], process, reach)[::-1], errors, _ahead(errors, process, reach)])
    size = next_fast_len(len(extended), real=True)
    spectrum, kept = rfft(extended, size), slice(2 * reach, len(extended))
    parts = {name: irfft(spectrum * rfft(weights, size), size)[kept] for name, weights in filters.items()}
    return parts | {"trend": parts.get("trend", 0.0) + np.full(len(errors), level)}


def _ahead(errors: FloatArray, process: Process, steps: int) -> FloatArray:
    state = run_filter(errors, process).state[:steps]
    polynomial = np.convolve(process.ar_polynomial, process.difference_polynomial)
    return lag_filter(np.ones(1), polynomial, np.pad(state, (0, steps - len(state))))


def _centre(parts: dict[str, FloatArray], fit: Fit) -> None:
    """Move to the trend whatever level the other components have, so that it runs through the data.

    Events, and holidays among ordinary days, stay measured from the steps that they do not touch.
    """
    is_monthly = fit.window.timeline.frequency.months >= 1
    for name in [name for name in parts if name not in ("trend", "season", "events")]:
        effect = parts[name]
        if is_monthly if name == "calendar" else np.mean(effect == 0) < 0.5:
            parts[name], parts["trend"] = effect - np.nanmean(effect), parts["trend"] + np.nanmean(effect)
    cycle = max([fit.model.period, *(term.period for term in fit.model.fourier)])
    if whole := round(len(fit.window) // cycle * cycle):
        shift = _seasonal_shift(parts["trend"][-whole:], parts["season"][-whole:], fit.model.transform)
        parts["season"], parts["trend"] = parts["season"] - shift, parts["trend"] + shift


def _seasonal_shift(trend: FloatArray, season: FloatArray, transform: Transform) -> float:
    """What to take from the season, so that on average it leaves the trend as it is in the data's units."""
    if transform is None or not season.any():
        return float(season.mean())
    if transform in ("log", 0):
        return float(np.log(np.mean(np.exp(season))))
    wanted = np.mean(untransformed(trend + season, transform))

    def excess(shift: float) -> float:
        return float(np.mean(untransformed(trend + shift, transform)) - wanted)

    low, high = season.min(), season.max()
    is_bracketed = np.isfinite(wanted) and -np.inf < excess(low) < 0 < excess(high) < np.inf
    return brentq(excess, low, high, xtol=1e-12 * (high - low)) if is_bracketed else 0.0


def _cautions(fit: Fit, parts: dict[str, FloatArray], adjusted: FloatArray) -> list[str]:
    notes = []
    if not parts["season"].any():
        result = "is adjusted for the calendar alone" if "calendar" in parts else "is left as it is"
        notes.append(f"The model has no lasting seasonal pattern, so the series {result}.")
    if fit.window.y.min() >= 0 > np.nanmin(adjusted):
        notes.append("Some adjusted values are negative, though no value is. A log or a square root would avoid that.")
    return notes
