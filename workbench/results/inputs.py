"""An Analysis's transfer functions, interventions and scenarios."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import pandas as pd

import engine
from engine import Event, InputError, Model, Transfer
from engine.inputs import own_models
from engine.inputs.intervention import EventEffect
from engine.inputs.residual_check import InputCheck, check_input, checkable_inputs
from engine.inputs.response import InputResponse
from engine.inputs.shapes import TransferAdvice, advise_transfer, with_transfer
from engine.timeline import align, time_label
from workbench import results
from workbench.server.cache import cached
from workbench.state.analysis import Analysis, Dataset, Scenario
from workbench.state.changes import changed
from workbench.text import describing
from workbench.text.formatting import fixed, same_precision

MAX_UNASKED = 3  # inputs that are examined before the visitor picks one
MAX_STATED = 6
ON_THE_PAGE = "Current values"


def numeric(data: Dataset) -> list[str]:
    """The regressors that can have a transfer function."""
    past = results.selection(data).regressors
    return [] if past is None else [name for name in past if past[name].dtype != "category"]


@cached
def stochastic(data: Dataset) -> list[str]:
    """Those that can be cross-correlated and forecast."""
    y, past, _ = results.selection(data)
    return [] if past is None else own_models.stochastic_inputs(align(y, past))


def transfer_of(model: Model, name: str) -> Transfer:
    return next((one for one in model.transfers if one.regressor == name), Transfer(name))


def advice(analysis: Analysis, name: str) -> TransferAdvice:
    """It does not depend on the input's present transfer function, so adopting it changes nothing here."""
    return _advice(analysis.data, with_transfer(analysis.model.preparation, Transfer(name)), name)


@cached
def _advice(data: Dataset, steps: Model, name: str) -> TransferAdvice:
    y, past, _ = results.selection(data)
    return advise_transfer(align(y, past), steps, name)


def unadopted(analysis: Analysis) -> TransferAdvice | None:
    """The advice for the first input that acts at once in the model, and later in the data."""
    for name in stochastic(analysis.data)[:MAX_UNASKED]:
        if transfer_of(analysis.model, name) == Transfer(name):
            with suppress(InputError):  # its own panel says why
                if (found := advice(analysis, name)).transfer not in (None, Transfer(name)):
                    return found
    return None


def adopted(analysis: Analysis, transfer: Transfer) -> Analysis:
    """With this transfer function. Where nothing is known of the input's future, its own model forecasts it."""
    name, known = transfer.regressor, results.selection(analysis.data).future_regressors
    choices: dict = {"model": with_transfer(analysis.model, transfer)}
    if transfer.denominator:
        choices |= {"method": "ml"}
    is_given = any(cell[1] == name for cell in analysis.future) or (known is not None and known[name].notna().any())
    is_first = transfer_of(analysis.model, name) == Transfer(name)
    if is_first and not is_given and name in stochastic(analysis.data):
        choices["forecast_inputs"] = (*analysis.forecast_inputs, name)
    return changed(analysis, **choices)


def with_responses(analysis: Analysis) -> list[str]:
    """The inputs whose transfer function is in the fit."""
    return [one.regressor for one in analysis.model.transfers if one in results.fit(analysis).problem.owners]


def response(analysis: Analysis, name: str) -> InputResponse:
    return engine.input_response(results.fit(analysis), name)


def checkable(analysis: Analysis) -> list[str]:
    return _checkable(results.fit(analysis))


def check(analysis: Analysis, name: str) -> InputCheck:
    done = (one for one in results.diagnosis(analysis).transfer_checks if one.correlation.name == name)
    return next(done, None) or _check(results.fit(analysis), name)


def event_effect(analysis: Analysis, events: tuple[Event, ...] | None = None) -> EventEffect:
    return _event_effect(results.fit(analysis), events)


_checkable, _check, _event_effect = cached(checkable_inputs), cached(check_input), cached(engine.event_effect)


def known_events(analysis: Analysis) -> tuple[Event, ...]:
    """Those in the fit that the visitor named, and outlier detection did not find."""
    named = (event for event in analysis.model.events if event not in analysis.detected)
    return tuple(event for event in named if event in results.fit(analysis).problem.owners)


def assumptions(analysis: Analysis) -> list[str]:
    """What the forecast takes the regressors' future to be."""
    if analysis.baseline or (ahead := results.future_inputs(analysis)) is None:
        return []
    more = len(ahead.assumptions) - MAX_STATED
    rest = [f"The table of future values has the other {more:,} regressors."] if more > 1 else []
    return [*ahead.assumptions[: MAX_STATED if rest else None], *rest]


def cautions(analysis: Analysis) -> tuple[str, ...]:
    ahead = results.future_inputs(analysis)
    return () if analysis.baseline or ahead is None else ahead.cautions


def with_scenario(analysis: Analysis, name: str) -> Analysis:
    """With the present future kept under this name, in place of any that had it."""
    kept = Scenario(name.strip(), analysis.future, analysis.inputs_to_forecast)
    return changed(analysis, scenarios=(*(one for one in analysis.scenarios if one.name != kept.name), kept))


def scenario_analyses(analysis: Analysis) -> dict[str, Analysis]:
    """By name, and last the present values if no scenario has them."""
    plain = replace(analysis, scenarios=(), baseline=None)
    named = {
        one.name: replace(plain, future=one.future, forecast_inputs=one.forecast_inputs) for one in analysis.scenarios
    }
    return named if plain in named.values() or ON_THE_PAGE in named else named | {ON_THE_PAGE: plain}


def scenario_forecasts(analysis: Analysis) -> dict[str, pd.DataFrame]:
    return {name: results.forecast(one) for name, one in scenario_analyses(analysis).items()}


def scenario_table(analysis: Analysis) -> pd.DataFrame:
    """One row a scenario, as text: its last forecast, and how far that is from the first scenario's."""
    forecasts, level, rows = scenario_forecasts(analysis), max(analysis.levels, default=None), []
    name, first = next(iter(forecasts.items()))
    base, digits = first["forecast"].iloc[-1], describing.resolution(first)
    for own, table in forecasts.items():
        last = table.iloc[-1]
        gap = last["forecast"] - base
        row = {
            "Scenario": own,
            f"Forecast for {time_label(table.index, -1)}": same_precision([last["forecast"]], digits)[0],
        }
        if level:
            bounds = same_precision(last[[f"lower_{level:g}", f"upper_{level:g}"]], digits)
            row[f"{level:g}% prediction interval"] = " to ".join(bounds)
        share = f" ({fixed(100 * gap / base, 1)}%)" if base > 0 else ""
        rows.append(row | {f"Against {name}": f"{same_precision([gap], digits)[0]}{share}"})
    return pd.DataFrame(rows)


def scenario_notes(analysis: Analysis) -> Iterator[str]:
    for name, one in scenario_analyses(analysis).items():
        yield f"{name}: {' '.join([*assumptions(one), *cautions(one)])}"
