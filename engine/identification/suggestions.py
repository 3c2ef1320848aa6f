"""Orders suggested by where the ACF and PACF cut off, as a practised reader would find them."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import FloatArray, as_series
from engine.errors import InputError
from engine.identification.correlogram import autocorrelations
from engine.identification.samples import is_constant, long_run_variance, observed, standardised, trimmed
from engine.intervals import Z_95
from engine.model import Model
from engine.preparation.pipeline import stationary_series
from engine.theory.levinson import durbin_levinson
from engine.theory.weights import lag_filter
from engine.wording import counted

MIN_VALUES = 10
MAX_AR, MAX_MA, MAX_SEASONAL = 12, 4, 2
MAX_SUGGESTIONS = 4
# In a longer series, spikes far too small to matter are significant, and would call for huge, slow models.
MAX_EFFECTIVE_N = 5_000


@dataclass(frozen=True)
class Suggestion:
    model: Model
    reason: str


class _Interpretation(NamedTuple):
    """One way to read a correlogram. `cost` is the squared size of the spikes left over, plus a price a term."""

    cost: float
    ar: int
    ma: int
    reason: str


def suggest_orders(y: Any, model: Model) -> tuple[Suggestion, ...]:
    """A few models, the likeliest first, that keep `model`'s transform, differences and other settings.

    With one difference, a drift is included where the differences clearly do not average zero.
    """
    values = trimmed(stationary_series(as_series(y), model).to_numpy())
    n, period = len(observed(values)), model.period
    if n < MIN_VALUES or is_constant(values):
        drift = model.differences == 1 and is_constant(values) and bool(values[0])
        why = "is constant" if is_constant(values) else f"has only {counted(n, 'value')}, too few to read a correlogram"
        plain = _with_orders(replace(model, constant=True) if drift else model, (0, 0), (0, 0))
        return (Suggestion(plain, f"The prepared series {why}, so it needs no AR or MA terms."),)
    centred, spread = standardised(values, "Suggesting orders", MIN_VALUES)
    seasonal = _seasonal_interpretations(centred, period, n, model.seasonal[1] > 0)
    # Beside a season's spike lie its echoes, which say nothing about the short lags.
    has_season = model.seasonal[1] or seasonal[0].ar or seasonal[0].ma
    lags = min(MAX_AR, n // 4, max(period - 2, min(period - 1, 3)) if has_season else MAX_AR)
    ordinary = _interpretations(_acf(centred, lags), n, 1, MAX_AR, MAX_MA, prefer_ma=model.differences > 0)

    note = ""
    if model.differences == 1 and model.constant is None:
        variance = long_run_variance(observed(centred), min(n // 4, max(period, int(np.sqrt(n)))))
        if abs(np.nanmean(values) / spread) > Z_95 * np.sqrt(variance / n):
            model, note = replace(model, constant=True), "The differences do not average zero, so a drift is included."

    pairs = [(short, long) for short in ordinary for long in seasonal]
    suggestions = []
    for short, long in sorted(pairs, key=lambda pair: pair[0].cost + pair[1].cost):
        with suppress(InputError):  # the model reaches back too far
            candidate = _with_orders(model, (short.ar, short.ma), (long.ar, long.ma))
            suggestions.append(Suggestion(candidate, " ".join(filter(None, (short.reason, long.reason, note)))))
    plain = _with_orders(model, (0, 0), (0, 0))
    fallback = Suggestion(plain, "The period is too long for the seasonal terms that the correlogram calls for.")
    return tuple(suggestions[:MAX_SUGGESTIONS]) or (fallback,)


def _with_orders(model: Model, ordinary: tuple[int, int], seasonal: tuple[int, int]) -> Model:
    order = (ordinary[0], model.order[1], ordinary[1])
    return replace(model, order=order, seasonal=(seasonal[0], model.seasonal[1], seasonal[1]), zeros=())


def _acf(centred: FloatArray, lags: int) -> FloatArray:
    return np.nan_to_num(autocorrelations(centred, lags)[0])


def _seasonal_interpretations(centred: FloatArray, period: int, n: int, differenced: bool) -> list[_Interpretation]:
    cycles = min(MAX_SEASONAL + 1, n // (2 * period) or int(n > period + MIN_VALUES))
    if period == 1 or not cycles:
        return [_Interpretation(0, 0, 0, "")]
    # Short-lag dependence leaks into the seasonal lags, so filter it out first.
    short = durbin_levinson(np.append(1.0, _acf(centred, min(period // 2, 3)))).coefficients
    filtered = lag_filter(np.append(1, -short), np.ones(1), np.nan_to_num(centred))
    filtered = np.where(np.isnan(centred), np.nan, filtered / np.sqrt(np.mean(filtered[~np.isnan(centred)] ** 2)))
    acf = _acf(filtered, cycles * period)[period - 1 :: period]
    return _interpretations(acf, n, period, MAX_SEASONAL, MAX_SEASONAL, prefer_ma=differenced)


def _interpretations(
    acf: FloatArray, n: int, step: int, most_ar: int, most_ma: int, prefer_ma: bool
) -> list[_Interpretation]:
    """The AR, MA and mixed readings of autocorrelations at lags step, 2·step, …, the best first."""
    n = min(n, MAX_EFFECTIVE_N)
    price = max(np.log(n), Z_95**2)
    pacf = np.nan_to_num(durbin_levinson(np.append(1.0, acf)).partials)
    ar_costs = [float(n * pacf[p:] @ pacf[p:]) + price * p for p in range(min(most_ar, len(acf)) + 1)]
    # Beyond lag q, the autocorrelations of an MA(q) have Bartlett's variance.
    ma_costs = [
        float(n * acf[q:] @ acf[q:] / (1 + 2 * acf[:q] @ acf[:q])) + price * q
        for q in range(min(most_ma, len(acf)) + 1)
    ]
    p, q = int(np.argmin(ar_costs)), int(np.argmin(ma_costs))
    where, kind = ("At the seasonal lags the", "seasonal ") if step > 1 else ("The", "")

    def cut(chart: str, order: int, part: str) -> str:
        term = f"{'a seasonal' if step > 1 else 'an'} {part}({order})"
        return f"{where} {chart} largely cuts off after lag {order * step}, which points to {term} part."

    readings = []
    if not (p and q):
        quiet = "No seasonal lag stands out." if step > 1 else "No short lag stands out clearly in the ACF or PACF."
        readings.append(_Interpretation(ar_costs[0], 0, 0, quiet))
    # An MA(1) cannot have an autocorrelation beyond ±0.5, nor an MA(q) one beyond cos(π / (q + 2)).
    possible = abs(acf[0]) < np.cos(np.pi / (q + 2)) + 2 / np.sqrt(n)
    if q and possible and ma_costs[q] < ar_costs[p] + 4 * price:
        # A negative spike after differencing is far more often an MA term than an AR one.
        bonus = price if prefer_ma and acf[0] < 0 else 0.0
        readings.append(_Interpretation(ma_costs[q] - bonus, 0, q, cut("ACF", q, "MA")))
    # For the same reason a lone MA term there need only clear AIC's price of 2.
    leans = prefer_ma and not q and acf[0] < -np.sqrt(2 / n)
    if leans:
        reason = (
            f"{where} ACF leans negative at lag {step}, which after differencing often calls for one {kind}MA term."
        )
        readings.append(_Interpretation(ar_costs[0] + 2 - n * acf[0] ** 2, 0, 1, reason))
    if p:
        # A positive ACF without differencing is more often AR.
        bonus = price if not prefer_ma and acf[0] > 0 else 0.0
        readings.append(_Interpretation(ar_costs[p] - bonus, p, 0, cut("PACF", p, "AR")))
    if (long := int(np.argmin(ar_costs - (price - Z_95**2) * np.arange(len(ar_costs))))) > p + 2:
        reason = f"The PACF has further spikes as far as lag {long}, which an AR({long}) part would cover."
        readings.append(_Interpretation(ar_costs[long], long, 0, reason))
    if p > 3:
        short = int(np.argmin(ar_costs[1:4])) + 1
        reason = f"The largest PACF spikes end at lag {short}, so an AR({short}) part is a simpler try."
        readings.append(_Interpretation(ar_costs[short], short, 0, reason))
    if not readings:
        readings.append(_Interpretation(ar_costs[1], 1, 0, cut("PACF", 1, "AR")))
    best = min(reading.cost for reading in readings)
    if p or q:
        reason = f"{where} ACF and PACF may both be dying away, which points to a mixed {kind}ARMA(1,1) part."
        pacf_lingers = p > 2 or (p == 2 and n * pacf[2:3] @ pacf[2:3] > 2)
        mixed = q > 1 and pacf_lingers and _decays(acf, n)
        readings.append(_Interpretation(best + price * (-0.5 if mixed else 1), 1, 1, reason))
    elif step == 1:
        reason = "As a check, see whether a single {} term earns its place."
        readings.append(_Interpretation(ar_costs[1], 1, 0, reason.format("AR")))
        if not leans:
            readings.append(_Interpretation(ma_costs[1], 0, 1, reason.format("MA")))
    return sorted(readings)


def _decays(acf: FloatArray, n: int) -> bool:
    """Whether the ACF falls geometrically after lag 1, as that of an ARMA(1,1) does, to within sampling error."""
    ratio = acf[1:] @ acf[:-1] / (acf[:-1] @ acf[:-1])
    return bool(np.abs(acf[1:] - ratio * acf[:-1]).max() < 2 / np.sqrt(n))
