"""`backtest`: forecast the series' own past from several origins, beside simple baselines."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from engine import limits
from engine.arrays import FloatArray, as_series
from engine.automatic.forecast import auto_forecast
from engine.errors import InputError, whole_number
from engine.estimation.design import as_regressors
from engine.estimation.fitting import fit
from engine.estimation.problem import pose
from engine.evaluation.accuracy import MODEL, Backtest, naive_scale
from engine.forecasting.baselines import BASELINES, predict_baseline
from engine.forecasting.forecast import Point, Uncertainty, checked_levels, forecast
from engine.forecasting.prediction import checked_horizon
from engine.likelihood.sample import operations
from engine.model import Model
from engine.preparation.guerrero import guerrero_lambda
from engine.selection.effort import Progress, checked_progress, on_stretch, recent_start, rows, varying
from engine.selection.outliers import detect_outliers
from engine.selection.seasons import seasonal_cycles
from engine.terms import Event
from engine.timeline import default_period, time_label
from engine.wording import counted

MIN_TRAINING = 6
EFFORT = 3e10  # multiplications: some seconds
EVALUATIONS = 60  # of the likelihood, for each coefficient of a fit

# From the past values and regressors, the future regressors and where that past starts, to the forecast table.
Forecaster = Callable[[pd.Series, pd.DataFrame | None, pd.DataFrame | None, int], pd.DataFrame]


def backtest(
    y: Any,
    model: Model | None,
    horizon: int,
    *,
    origins: int = 10,
    period: Any = None,
    level: float = 95,
    regressors: Any = None,
    method: str = "ml",
    point: Point = "median",
    uncertainty: Uncertainty = "plug-in",
    estimated_lambda: bool = False,
    detected: tuple[Event, ...] | None = None,
    progress: Progress | None = None,
) -> Backtest:
    """Fit again at each origin, on the values before it alone, and forecast `horizon` steps. One origin is a hold-out.

    A `model` of None tests `auto_forecast`. `period` is the season of the baselines and of MASE; None takes the
    model's, or the calendar's. Regressors are taken as known ahead.

    Choices that were drawn from the whole series must be declared, so that they are made afresh at each origin:
    `estimated_lambda` for a Box-Cox lambda, and `detected` for the events that outlier detection found.
    """
    y, horizon, report = as_series(y), checked_horizon(horizon), checked_progress(progress)
    wanted, level = whole_number(origins, "The number of origins", 1, limits.MAX_ORIGINS), checked_levels([level])[0]
    regressors = as_regressors(regressors, len(y), "observation")
    notes = ["The regressors' future values were taken as known."] if regressors is not None else []
    forecaster: Forecaster
    if model is None:
        cycles = seasonal_cycles(y.iloc[: _origins(y, horizon, wanted)[0]], period)
        forecaster = partial(_automatic, horizon, period, level)
        affordable = max(2, 20_000 // (len(y) - recent_start(y, cycles)))
    else:
        if not isinstance(model, Model):
            raise InputError(f"The model must be an engine.Model, or None for the automatic forecast, not {model!r}.")
        usual = model.period if model.period > 1 else default_period(y.index)
        cycles = seasonal_cycles(y, usual if period is None else period)
        found = None if detected is None else Model((0, 0, 0), events=detected).events
        ahead = partial(forecast, horizon=horizon, levels=[level], point=point, uncertainty=uncertainty)
        forecaster = partial(_refitted, model, method, ahead, bool(estimated_lambda), found)
        affordable = _affordable(y, model, regressors, recent_start(y, cycles))
        notes.append("The orders are the same at every origin. If chosen on the whole series, they have a small edge.")
    season = min(round(cycles[0]), limits.MAX_PERIOD) if cycles else 1
    if affordable < wanted:
        notes.append(f"Each fit is slow here, so the origins were cut from {wanted} to {affordable}.")

    stops = _origins(y, horizon, min(wanted, affordable))
    tables, failures, lengths = [], [], (*cycles, *(term.period for term in (model.fourier if model else ())))
    for done, stop in enumerate(stops):
        report(done, len(stops))
        start = recent_start(y.iloc[:stop], lengths)
        past, known = y.iloc[start:stop], varying(rows(regressors, start, stop))
        future = None if known is None or regressors is None else regressors.iloc[stop : stop + horizon][known.columns]
        if start:
            notes.append(f"Each fit used the latest {stop - start:,} observations before its origin.")
        if regressors is not None and (known is None or known.shape[1] < regressors.shape[1]):
            notes.append("A regressor was left out at the origins before which it had never changed.")
        try:
            own = forecaster(past, known, future, start).to_numpy()[:, :3].T
        except InputError as error:
            failures.append(f"At {time_label(y.index, stop - 1)}: {error}")
            continue
        results = {MODEL: own, **dict(_baselines(past.to_numpy(), horizon, season, level))}
        tables.append(_table(y, stop, results, naive_scale(past.to_numpy(), season)))
    report(len(stops), len(stops))
    if not tables:
        raise InputError(f"The model could not be tested at any origin. {failures[-1]}")
    if failures:
        were = "was" if len(failures) == 1 else "were"
        notes.append(f"{len(failures)} of the {len(stops)} origins {were} left out. {failures[-1]}")
    # A baseline is compared only if it could run at every origin.
    table = pd.concat(tables, ignore_index=True)
    complete = table.groupby("method")["step"].transform("size") == len(tables) * horizon
    return Backtest(table[complete].reset_index(drop=True), level, tuple(dict.fromkeys(notes)))


def _origins(y: pd.Series, horizon: int, count: int) -> list[int]:
    """How many values each origin knows. They are evenly spaced, at most a horizon apart, and in the later half."""
    seen = np.flatnonzero(y.notna().to_numpy())
    end = int(seen[-1]) + 1
    last = end - horizon
    if np.searchsorted(seen, last) < MIN_TRAINING:
        most = end - int(seen[MIN_TRAINING - 1]) - 1 if len(seen) > MIN_TRAINING else 0
        remedy = f"Choose a horizon of {most:,} or less" if most else "Add data"
        held = counted(horizon, "step")
        raise InputError(f"Holding out {held} leaves fewer than {MIN_TRAINING} values to fit. {remedy}.")
    first = min(last, int(seen[max(len(seen) // 2, MIN_TRAINING) - 1]) + 1)
    spacing = min(horizon, max(1, (last - first) // max(count - 1, 1)))
    return list(range(last, first - 1, -spacing))[:count][::-1]


def _affordable(y: pd.Series, model: Model, regressors: pd.DataFrame | None, start: int) -> int:
    problem = pose(y.iloc[start:], on_stretch(model, start, len(y)), varying(rows(regressors, start)))
    return max(1, int(EFFORT / (EVALUATIONS * (model.arma_count + 1) * operations(problem.sample.objective, model))))


def _automatic(
    horizon: int, period: Any, level: float, past: pd.Series, known: Any, future: Any, start: int
) -> pd.DataFrame:
    return auto_forecast(past, horizon, period, levels=[level], regressors=known, future_regressors=future).forecast


def _refitted(
    model: Model,
    method: str,
    ahead: Callable[..., pd.DataFrame],
    estimated_lambda: bool,
    detected: tuple[Event, ...] | None,
    past: pd.Series,
    known: Any,
    future: Any,
    start: int,
) -> pd.DataFrame:
    declared = tuple(event for event in model.events if event not in (detected or ()))
    model = on_stretch(replace(model, events=declared), start, start + len(past))
    if estimated_lambda:
        model = replace(model, transform=guerrero_lambda(past, model.period))
    if detected is not None:
        model = detect_outliers(past, model, known).fit.model
    return ahead(fit(past, model, method, known), regressors=future)


def _baselines(values: FloatArray, horizon: int, season: int, level: float) -> Iterator[tuple[str, FloatArray]]:
    for name in BASELINES if season > 1 else ("naive", "holt-winters"):
        with suppress(InputError):
            mean, error = predict_baseline(values, name, horizon, season)
            yield BASELINES[name], mean + np.outer([0, -1, 1], ndtri(0.5 + level / 200) * error)


def _table(y: pd.Series, stop: int, results: dict[str, FloatArray], scale: float) -> pd.DataFrame:
    centre, lower, upper = np.hstack(list(results.values()))
    horizon = len(centre) // len(results)
    steps = np.tile(np.arange(1, horizon + 1), len(results))
    columns = {
        "method": np.repeat(list(results), horizon),
        "origin": y.index[np.full(len(steps), stop - 1)].to_flat_index(),
        "step": steps,
        "time": y.index[stop - 1 + steps].to_flat_index(),
        "actual": y.to_numpy()[stop - 1 + steps],
    }
    return pd.DataFrame(columns | {"forecast": centre, "lower": lower, "upper": upper, "scale": scale})
