"""`backtest`: forecast the series' own past from several origins, beside simple baselines."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.arrays import FloatArray
from engine.automatic.forecast import auto_forecast, given_terms
from engine.errors import InputError, whole_number
from engine.estimation.fitting import fit
from engine.estimation.methods import method_options
from engine.estimation.problem import build_problem
from engine.estimation.result import Fit
from engine.evaluation.accuracy import MODEL, Backtest, Untested, naive_scale
from engine.forecasting.baselines import BASELINES, predict_baseline
from engine.forecasting.forecast import Point, Uncertainty, checked_levels, forecast
from engine.forecasting.inputs import input_values
from engine.forecasting.prediction import checked_horizon
from engine.inputs.future import FORECAST, HOLD, checked_ways, inputs_ahead
from engine.intervals import critical_value
from engine.likelihood.sample import operations
from engine.model import Model
from engine.preparation.guerrero import guerrero_lambda
from engine.progress import Progress, checked_progress
from engine.selection.calendar import choose_calendar, country_for
from engine.selection.outliers import detect_outliers
from engine.selection.recent import recent_window
from engine.selection.seasons import seasonal_cycles
from engine.terms.event import Event
from engine.terms.term import Steps
from engine.timeline import Window, align
from engine.wording import counted, listed

KNOWN = "known"
MIN_TRAINING = 6
MAX_OPERATIONS = 3e10  # multiplications: some seconds
EVALUATIONS = 60  # of the likelihood, for each coefficient of a fit

# From the past and the regressors' future, to the forecast table and the fit behind it.
Forecaster = Callable[[Window, Any], tuple[pd.DataFrame, Fit]]


def backtest(
    y: Any,
    model: Model | None,
    horizon: int,
    *,
    origins: int = 10,
    period: Any = None,
    level: float = 95,
    regressors: Any = None,
    inputs: Any = KNOWN,
    country: str | None = None,
    events: Iterable[Event] = (),
    terms: Model | None = None,
    method: str = "ml",
    depth: int | None = None,
    refine: bool = True,
    point: Point = "median",
    uncertainty: Uncertainty = "plug-in",
    estimated_lambda: bool = False,
    detected: tuple[Event, ...] | None = None,
    progress: Progress | None = None,
) -> Backtest:
    """Cross-validate: fit again at each origin, on the values before it alone, and forecast what followed.

    Choices that were drawn from the whole series must be declared, by `estimated_lambda` and `detected`, so that they
    are made afresh at each origin.

    Args:
        y: A Series or any sequence of numbers, with NaN for gaps.
        model: The model to test. None tests `auto_forecast`.
        horizon: The number of steps ahead.
        origins: How many to forecast from. One is a hold-out.
        period: The season of the baselines and of MASE. None takes the model's, or the calendar's.
        level: Of the prediction intervals, in per cent.
        regressors: A table of exogenous variables, with one row an observation.
        inputs: What each origin knows of the regressors' future. "known" takes the true values, which flatters a model
            whose inputs nobody knows ahead. "hold" and "forecast" use the earlier values alone, as `future_inputs`
            does, and so does a dictionary that gives either word or a `Model` by name.
        country: A code such as "US" or "ES-MD". Its calendar terms are chosen afresh at each origin, beside any that a
            given model has.
        events, terms: For the automatic forecast, as in `auto_forecast`. A given model holds its own.
        method, depth, refine: The estimator and its options, as in `fit`.
        point, uncertainty: As in `forecast`.
        estimated_lambda: Whether the model's Box-Cox lambda was estimated from the series.
        detected: Those of the events that `find_outliers` found.
        progress: Called as `progress(done, total)` on the caller's thread. An exception from it stops the work.

    Returns:
        The backtest. `summary` has the errors and coverage of the model and of simple baselines, `by_horizon` the
        same at each step, `forecasts` every forecast, and `verdict` says who won.

    Example:
        >>> import boxjenkins as bj
        >>> airline = bj.Model((0, 1, 1), (0, 1, 1), 12, "log")
        >>> tested = bj.backtest(bj.example("air_passengers"), airline, 12, origins=3)
        >>> bool(tested.summary.loc["Model", "mase"] < 1)
        True
    """
    whole, horizon, report = align(y, regressors), checked_horizon(horizon), checked_progress(progress)
    wanted, level = whole_number(origins, "The number of origins", 1, limits.MAX_ORIGINS), checked_levels([level])[0]
    y, notes = whole.y, list(whole.notes)
    if whole.regressors is not None:
        notes.append(_inputs_note(whole, inputs))
    is_known = whole.regressors is None or (isinstance(inputs, str) and inputs == KNOWN)
    given, country = given_terms(events, terms), country_for(whole.timeline, country)
    found = None if detected is None else Model((0, 0, 0), events=detected).events
    forecaster: Forecaster
    if model is None:
        cycles = seasonal_cycles(whole.between(0, _origins(y, horizon, wanted)[0]), period)
        forecaster = partial(_automatic, horizon, period, level, given, country, found)
        affordable = max(2, 20_000 // len(recent_window(whole, cycles)))
    else:
        if not isinstance(model, Model):
            raise InputError(f"The model must be an engine.Model, or None for the automatic forecast, not {model!r}.")
        if given.terms:
            raise InputError("events and terms are for the automatic forecast. Put them in the model instead.")
        model = model.on(whole.timeline)
        usual = model.period if model.period > 1 else whole.timeline.period
        cycles = seasonal_cycles(whole, usual if period is None else period)
        estimate = partial(fit, method=method, **method_options(method, depth, refine))
        ahead = partial(forecast, horizon=horizon, levels=[level], point=point, uncertainty=uncertainty)
        forecaster = partial(_refitted, model, estimate, ahead, bool(estimated_lambda), found, country)
        affordable = _affordable(recent_window(whole, cycles), model)
        notes.append(_fixed_choices_note(model))
    season = min(round(cycles[0]), limits.MAX_PERIOD) if cycles else 1
    if affordable < wanted:
        notes.append(f"Each fit is slow here, so the origins were cut from {wanted} to {affordable}.")

    stops = _origins(y, horizon, min(wanted, affordable))
    tables, failures, lengths = [], [], (*cycles, *(term.period for term in (model.fourier if model else ())))
    untested: list[Untested] = []
    for done, stop in enumerate(stops):
        report(done, len(stops))
        window = recent_window(whole.between(0, stop), lengths)
        if window.start:
            notes.append(f"Each fit used the latest {len(window):,} observations before its origin.")
        try:
            future = (
                _known_ahead(whole, stop, horizon)
                if is_known
                else inputs_ahead(window, horizon, inputs, model or given)
            )
            own, fitted = forecaster(window, future)
        except InputError as error:
            failures.append(f"At {whole.label(stop - 1)}: {error}")
            continue
        untested += _untested(fitted, whole, horizon)
        past = window.y.to_numpy()
        results = {MODEL: own.to_numpy()[:, :3].T, **dict(_baselines(past, horizon, season, level))}
        tables.append(_table(y, stop, results, naive_scale(past, season)))
    report(len(stops), len(stops))
    if not tables:
        raise InputError(f"The model could not be tested at any origin. {failures[-1]}")
    if failures:
        were = "was" if len(failures) == 1 else "were"
        notes.append(f"{len(failures)} of the {len(stops)} origins {were} left out. {failures[-1]}")
    # A baseline is compared only if it could run at every origin.
    table = pd.concat(tables, ignore_index=True)
    complete = table.groupby("method")["step"].transform("size") == len(tables) * horizon
    return Backtest(table[complete].reset_index(drop=True), level, tuple(dict.fromkeys(notes)), tuple(untested), season)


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


def _affordable(window: Window, model: Model) -> int:
    problem = build_problem(window, model)
    evaluations = EVALUATIONS * (model.arma_count + 1) * (1 + 4 * len(problem.deltas))
    return max(1, int(MAX_OPERATIONS / (evaluations * operations(problem.sample.objective, model))))


def _fixed_choices_note(model: Model) -> str:
    kinds = {"orders": True, "Fourier terms": model.fourier, "calendar terms": model.calendar}
    *others, last = (name for name, has in kinds.items() if has)
    fixed = f"{', '.join(others)} and {last}" if others else last
    return f"The {fixed} are the same at every origin. If chosen on the whole series, they have a small edge."


def _inputs_note(whole: Window, inputs: Any) -> str:
    if isinstance(inputs, str) and inputs == KNOWN:
        return "The regressors' future values were taken as known."
    ways = checked_ways(whole, inputs)
    if any(not (isinstance(way, Model) or (isinstance(way, str) and way in (HOLD, FORECAST))) for way in ways.values()):
        raise InputError("In a backtest, each input's future is 'hold', 'forecast' or a Model. Choose one of those.")
    held, others = ([name for name, way in ways.items() if (way == HOLD) is wanted] for wanted in (True, False))
    done = [f"forecast {listed(others)} from the values before it"] if others else []
    if held:
        done.append(f"held {listed(held)} at the latest value")
    return f"The regressors' future values were not known: each origin {' and '.join(done)}."


def _known_ahead(whole: Window, stop: int, horizon: int) -> pd.DataFrame | None:
    """A step whose outcome is a gap is not scored, so any value will do for a regressor that lacks one there."""
    if whole.regressors is None:
        return None
    ahead = whole.regressors.iloc[stop : stop + horizon]
    return whole.regressors.iloc[: stop + horizon].ffill().iloc[stop:] if ahead.isna().any(axis=None) else ahead


def _untested(fitted: Fit, whole: Window, horizon: int) -> Iterator[Untested]:
    last, stop = fitted.window.stop - 1, fitted.window.stop + horizon
    for name, term, _ in fitted.problem.left_out:
        if term.is_effect:
            first = max(last - max(term.inputs().values(), default=0), 0)  # an earlier change may act only now
            steps = Steps(fitted.window, first, stop, whole.between(first, stop).regressors)
            values = term.columns(steps)[name][last - first :]
            changes = name not in fitted.model.omitted and np.fmax.reduce(values) > np.fmin.reduce(values)
            yield Untested(name, whole.y.index[last], bool(changes))


def _automatic(
    horizon: int,
    period: Any,
    level: float,
    terms: Model,
    country: str | None,
    detected: tuple[Event, ...] | None,
    past: Window,
    future: Any,
) -> tuple[pd.DataFrame, Fit]:
    terms = replace(terms, events=tuple(event for event in terms.events if event not in (detected or ())))
    run = partial(
        auto_forecast, past, horizon, period, levels=[level], future_regressors=input_values(future), country=country
    )
    found = run(terms=terms)
    if detected is not None and (outliers := detect_outliers(past, found.model).events):
        found = run(terms=terms, events=outliers)
    return found.forecast, found.best


def _refitted(
    model: Model,
    estimate: Callable[[Window, Model], Fit],
    ahead: Callable[..., pd.DataFrame],
    estimated_lambda: bool,
    detected: tuple[Event, ...] | None,
    country: str | None,
    past: Window,
    future: Any,
) -> tuple[pd.DataFrame, Fit]:
    model = replace(model, events=tuple(event for event in model.events if event not in (detected or ())))
    if estimated_lambda:
        model = replace(model, transform=guerrero_lambda(past.y, model.period))
    if country:
        model = replace(model, calendar=(*model.calendar, *choose_calendar(past, past, model, country).terms))
    if detected is not None:
        model = replace(model, events=(*model.events, *detect_outliers(past, model).events))
    fitted = estimate(past, model)
    return ahead(fitted, regressors=future), fitted


def _baselines(values: FloatArray, horizon: int, season: int, level: float) -> Iterator[tuple[str, FloatArray]]:
    for name in BASELINES if season > 1 else ("naive", "holt-winters"):
        with suppress(InputError):
            mean, error = predict_baseline(values, name, horizon, season)
            yield BASELINES[name], mean + np.outer([0, -1, 1], critical_value(level) * error)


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
