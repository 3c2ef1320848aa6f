"""`forecast_many`: forecast each of many series, on local threads or on any executor."""

import logging
import os
from collections.abc import Generator, Hashable, Iterable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, as_completed
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine import limits
from engine.automatic.forecast import auto_forecast, given_terms
from engine.cancellation import ThreadPool
from engine.display import Displayable, Part, Table
from engine.errors import InputError
from engine.estimation.fitting import fit
from engine.estimation.methods import method_options
from engine.forecasting.forecast import checked_levels, forecast
from engine.forecasting.prediction import checked_horizon
from engine.model import Model
from engine.preparation.transforms import transform_name
from engine.progress import Progress, checked_progress
from engine.selection.adequacy import is_adequate
from engine.selection.search import MAX_THREADS
from engine.terms.calendar.countries import checked_country
from engine.terms.event import Event


@dataclass(frozen=True, eq=False)
class Outcome:
    """One series' forecast, or else the `error` that stopped it. It holds no Fit, so it is small enough to send.

    `model` is the best single model, and `combined` the number of models in the forecast. `adequate` says whether
    that model's residuals pass, and is None where they cannot be tested.
    """

    forecast: pd.DataFrame | None = None
    model: Model | None = None
    combined: int = 0
    adequate: bool | None = None
    notes: tuple[str, ...] = ()
    error: str = ""


@dataclass(frozen=True, eq=False)
class Batch(Displayable):
    """`outcomes` has an entry for every series, in the order given."""

    outcomes: dict[Hashable, Outcome]

    @property
    def forecasts(self) -> pd.DataFrame:
        """Every forecast table, one under another, indexed by `series` and `time`."""
        tables = {name: one.forecast for name, one in self.outcomes.items() if one.forecast is not None}
        names = pd.Index(list(tables), tupleize_cols=False).repeat([len(table) for table in tables.values()])
        whole = pd.concat(tables.values()) if tables else pd.DataFrame({"forecast": []})
        return whole.set_axis(pd.MultiIndex.from_arrays([names, whole.index], names=["series", "time"]))

    @property
    def errors(self) -> dict[Hashable, str]:
        """Why each series that has no forecast has none."""
        return {name: one.error for name, one in self.outcomes.items() if one.error}

    @property
    def summary(self) -> pd.DataFrame:
        """One row a series: `model`, `scale`, `combined`, `adequate`, the `first` and `last` forecasts, and `note`."""
        rows = [
            ("", "", 0, None, np.nan, np.nan, one.error)
            if one.forecast is None or one.model is None
            else (
                str(one.model),
                transform_name(one.model.transform),
                one.combined,
                one.adequate,
                *one.forecast["forecast"].to_numpy()[[0, -1]],
                " ".join(one.notes),
            )
            for one in self.outcomes.values()
        ]
        index = pd.Index(list(self.outcomes), name="series", tupleize_cols=False)
        columns = ["model", "scale", "combined", "adequate", "first", "last", "note"]
        return pd.DataFrame(rows, index, columns).astype({"adequate": "boolean"})

    def _parts(self) -> Iterator[Part]:
        yield Table(self.summary, "{:.7g}")


def forecast_many(
    series: Any,
    horizon: int,
    period: Any = None,
    *,
    levels: Iterable[float] = (80, 95),
    model: Model | None = None,
    method: str = "ml",
    depth: int | None = None,
    refine: bool = True,
    country: str | None = None,
    events: Iterable[Event] = (),
    terms: Model | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Batch:
    """Forecast each of many series. One that fails gets its reason, and the rest go on.

    Args:
        series: A DataFrame with one series a column, or a mapping from names to series.
        horizon: The number of steps ahead.
        period: As in `auto_forecast`.
        levels: Of the prediction intervals, in per cent.
        model: The model to fit to every series. None uses `auto_forecast`.
        method, depth, refine: The estimator for `model` and its options, as in `fit`.
        country, events, terms: For every automatic forecast, as in `auto_forecast`. A given model holds its own.
        executor: Any `concurrent.futures.Executor`, which is left running. None uses local threads.
        progress: Called as `progress(done, total)` on the caller's thread. An exception from it stops the work.

    Returns:
        The batch. `forecasts` has a row for each series and time, `summary` a row for each series, and `errors` the
        reason for each that failed.

    Example:
        >>> import boxjenkins as bj
        >>> batch = bj.forecast_many({"nile": bj.example("nile"), "too short": [1.0]}, 5)
        >>> len(batch.forecasts), list(batch.errors)
        (5, ['too short'])
    """
    named, report, done = _named(series), checked_progress(progress), {}
    automatic: dict[str, Any] = {"terms": given_terms(events, terms)}
    if country is not None:
        automatic["country"] = checked_country(country)
    if model is not None and (automatic["terms"].terms or country):
        raise InputError("country, events and terms are for automatic forecasts. Put them in the model instead.")
    outcomes = each_outcome(named, horizon, period, levels, model, method, executor, depth, refine, **automatic)
    with closing(outcomes):
        report(0, len(named))
        for name, outcome in outcomes:
            done[name] = outcome
            report(len(done), len(named))
    return Batch({name: done[name] for name in named})


def each_outcome(
    series: Mapping[Any, Any],
    horizon: int,
    period: Any = None,
    levels: Iterable[float] = (80, 95),
    model: Model | None = None,
    method: str = "ml",
    executor: Executor | None = None,
    depth: int | None = None,
    refine: bool = True,
    **automatic: Any,
) -> Generator[tuple[Any, Outcome], None, None]:
    """Each name and outcome as it is finished. Closing the generator cancels the series that have not begun.

    Further keywords are for `auto_forecast`.
    """
    options = method_options(method, depth, refine)
    settings = (
        checked_horizon(horizon),
        period,
        checked_levels(levels),
        model,
        method,
        automatic if model is None else options,
    )
    _check(len(series), settings[0], model, method, executor)
    pool = executor or ThreadPool(min(os.cpu_count() or 1, MAX_THREADS), "batch")
    names: dict[Future[Outcome], Any] = {}
    try:
        for name, y in series.items():
            names[pool.submit(_outcome, y, *settings)] = name
        for future in as_completed(names):
            yield names[future], _collected(future)
    finally:
        for future in names:
            if not future.done():
                future.cancel()
        if executor is None:
            pool.shutdown(wait=False)


def _named(series: Any) -> Mapping[Hashable, Any]:
    if isinstance(series, pd.DataFrame):
        if series.columns.has_duplicates:
            name = series.columns[series.columns.duplicated()][0]
            raise InputError(f"Two columns are named {name!r}. Rename or drop one of them.")
        return dict(series.items())
    if not isinstance(series, Mapping):
        raise InputError("The series must be a DataFrame with one a column, or a mapping from names to series.")
    return series


def _check(count: int, horizon: int, model: Any, method: Any, executor: Any) -> None:
    most = min(limits.MAX_BATCH_SERIES, limits.MAX_BATCH_ROWS // horizon)
    if count > most:
        raise InputError(
            f"There are {count:,} series, and the limit at {horizon:,} steps ahead is {most:,}. Split them up."
        )
    if model is None and method != "ml":
        raise InputError("Automatic forecasts use maximum likelihood. Give a model, or leave out the method.")
    if not isinstance(model, Model | None):
        raise InputError(f"The model must be an engine.Model, or None for automatic forecasts, not {model!r}.")
    if not isinstance(executor, Executor | None):
        raise InputError("executor must be a concurrent.futures.Executor. For Dask, pass client.get_executor().")


def _outcome(
    y: Any, horizon: int, period: Any, levels: list[float], model: Model | None, method: str, options: dict[str, Any]
) -> Outcome:
    try:
        if model is None:
            found = auto_forecast(y, horizon, period, levels=levels, **options)
            return Outcome(found.forecast, found.model, len(found.members), is_adequate(found.best), found.notes)
        fitted = fit(y, model, method, **options)
        return Outcome(forecast(fitted, horizon, levels), model, 1, is_adequate(fitted), fitted.notes)
    except InputError as error:
        return Outcome(error=str(error))


def _collected(future: Future[Outcome]) -> Outcome:
    """A lost worker or a fault costs one series. A lost executor would fail all the rest, so it is an error."""
    try:
        return future.result()
    except (BrokenExecutor, CancelledError) as error:
        raise InputError("The cluster or pool stopped before the batch was done. Start it, and try again.") from error
    except Exception as error:
        logging.getLogger(__name__).debug("A series failed", exc_info=True)
        return Outcome(error=f"The work on this series broke off ({type(error).__name__}: {error}). Try it alone.")
