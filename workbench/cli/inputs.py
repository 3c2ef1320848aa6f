"""The flags for transfer functions, events and the inputs' future, as choices of an Analysis."""

from argparse import Namespace
from dataclasses import replace

from engine import Event, InputError, Transfer
from engine.inputs.shapes import with_transfer
from engine.terms.event import EventKind
from engine.timeline import timeline_of
from workbench import results
from workbench.results import events, evidence, inputs
from workbench.state.analysis import Analysis, Scenario
from workbench.state.changes import changed

EVENT_SHAPES: dict[str, tuple[EventKind, int]] = {
    "gradual-step": ("step", 1),
    "fading-pulse": ("pulse", 1),
    "gradual-fading-pulse": ("pulse", 2),
}


def check_together(flags: Namespace) -> None:
    if flags.all and (flags.transfer or flags.event or flags.forecast_input or flags.scenario):
        raise InputError("--transfer, --event, --forecast-input and --scenario are for one series. Leave out --all.")
    if flags.forecast_input and not flags.order:
        raise InputError("--forecast-input is for one model. Give --order, such as --order 0,1,1.")


def with_inputs(flags: Namespace, analysis: Analysis) -> Analysis:
    timeline = timeline_of(results.series(analysis.data).index)
    for shape, when in flags.event:
        kind, denominator = EVENT_SHAPES.get(shape, (shape, 0))
        event = Event(kind, int(when) - 1 if timeline.times is None and when.isdecimal() else when, denominator)
        analysis = events.with_events(analysis, (replace(event, position=event.at(timeline)),), detected=False)
    for name, orders in flags.transfer:
        transfer = Transfer(name, *orders) if orders else _advised(flags, analysis, name)
        analysis = changed(analysis, model=with_transfer(analysis.model, transfer))
    for name in flags.forecast_input:
        if name not in inputs.stochastic(analysis.data):
            raise InputError(
                f"{name!r} is not a regressor that moves often enough to be forecast. Leave it to be held."
            )
    named = [Scenario(name, _cells(analysis, values), _rest(flags, values)) for name, values in flags.scenario]
    guessed = "forecast" if flags.forecast_input else analysis.backtest_inputs
    return changed(analysis, forecast_inputs=flags.forecast_input, scenarios=tuple(named), backtest_inputs=guessed)


def _advised(flags: Namespace, analysis: Analysis, name: str) -> Transfer:
    if name not in inputs.stochastic(analysis.data):
        raise InputError(f"{name!r} cannot be cross-correlated. Give its orders, as in --transfer {name}=1,0,1.")
    if not flags.order:
        analysis = replace(analysis, model=evidence.recommendation(analysis.data, analysis.model).model)
    return inputs.advice(analysis, name).transfer or Transfer(name)


def _cells(analysis: Analysis, values: dict[str, str]) -> tuple[tuple[int, str, float | str], ...]:
    """Each value at every step, since a value in the file would otherwise take over."""
    past, cells = results.selection(analysis.data).regressors, []
    for name, text in values.items():
        if past is None or name not in past:
            raise InputError(f"The scenario sets {name!r}, which is not a regressor. Add --regressor {name}.")
        try:
            value = text if past[name].dtype == "category" else float(text)
        except ValueError:
            raise InputError(f"The scenario sets {name!r} to {text!r}. Give a number.") from None
        if isinstance(value, str) and value not in past[name].cat.categories:
            raise InputError(f"The scenario sets {name!r} to {text!r}, which it never was. Give one of its labels.")
        cells += [(step, name, value) for step in range(analysis.horizon)]
    return tuple(cells)


def _rest(flags: Namespace, values: dict[str, str]) -> tuple[str, ...]:
    return tuple(name for name in flags.forecast_input if name not in values)
