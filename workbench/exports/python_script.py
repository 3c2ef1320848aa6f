"""A Python script that carries its data and repeats an analysis with the engine's public names.

Users' text enters only as string literals, and never as a name or in a comment.
"""

import textwrap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import MISSING, fields
from typing import Any

import pandas as pd

from engine import Model
from engine.terms.term import Term
from engine.timeline import timeline_of
from workbench import results
from workbench.results import inputs
from workbench.state.analysis import Analysis

_OPENING = '''"""Repeats an analysis from the Box-Jenkins Workbench. It needs only the boxjenkins package."""

from math import nan

import pandas as pd

import engine
'''


def python_script(analysis: Analysis) -> str:
    y, past, _ = results.selection(analysis.data)
    future = results.future_regressors(analysis)
    values = _numbers(results.series_as_read(analysis.data), 4)
    parts = [f"y = pd.Series(\n    {values},\n    index={_index(y.index)},\n    name={y.name!a},\n)"]
    parts += [f"y.iloc[{steps.start}:{steps.stop}] = nan  # left out: {when}" for steps, when in left_out(analysis)]
    if past is not None and future is not None:
        parts += [f"regressors = {_table(past)}", f"future_regressors = {_table(future)}"]
    given = ", regressors=regressors" if past is not None else ""
    fitting = _keywords(
        {"method": analysis.method, "start": analysis.start, **analysis.method_options}, {"start": None}
    )
    estimating = f"engine.fit(y, model, {fitting}{given})"
    if analysis.held:
        earlier, known, _ = results.selection(analysis.data.before(analysis.held))
        parts.append(
            "# The estimates come from the data as they were before the latest values came.\n"
            f"earlier = pd.Series(\n    {_numbers(earlier, 4)},\n    index=y.index[:{len(earlier)}],\n)"
        )
        if known is not None:
            parts.append(f"earlier_regressors = {_table(known)}")
        estimating = f"engine.fit(earlier, model, {fitting}{given.replace('=', '=earlier_')}).apply(y{given})"
    steps = [
        f"model = {_model(analysis.model)}",
        f"fit = {estimating}",
        _forecast(analysis),
        *_inputs(analysis),
    ]
    printing = 'print(fit, engine.diagnose(fit), forecast.to_string(), sep="\\n\\n")'
    body = "\n\n".join([*parts, "\n".join(steps), printing])
    has_gaps = bool(analysis.held) or y.hasnans or (past is not None and past.isna().any(axis=None))
    return (_OPENING if has_gaps else _OPENING.replace("from math import nan\n\n", "")) + f"\n{body}\n"


def left_out(analysis: Analysis) -> list[tuple[range, str]]:
    """The positions of each spell that is left out, and its dates in the timeline's own words."""
    timeline = timeline_of(results.series(analysis.data).index)
    return [(steps, spell.label(timeline)) for spell in analysis.data.left_out if (steps := spell.positions(timeline))]


def _forecast(analysis: Analysis, values: str = "future_regressors") -> str:
    horizon, has_regressors = analysis.horizon, bool(analysis.data.regressors)
    if chosen := analysis.baseline:
        return (
            "\n# The forecast is a baseline's, which was chosen in place of the model above.\n"
            f"forecast = engine.baseline_forecast(y, {chosen.name!a}, {horizon}, period={chosen.period}, "
            f"levels={analysis.levels})"
        )
    if analysis.combined:
        known = ", regressors=regressors, future_regressors=future_regressors" if has_regressors else ""
        if analysis.data.country:
            known += f", country={analysis.data.country!a}"
        if (kept := results.kept_terms(analysis)).terms:
            known += f", terms={_model(kept)}"
        return (
            "\n# The automatic forecast combines several models, of which the one above is the best.\n"
            f"automatic = engine.auto_forecast(y, {horizon}, {analysis.cycles or 1}, levels={analysis.levels}{known})\n"
            "forecast = automatic.forecast"
        )
    usual = {"point": "median", "uncertainty": "plug-in"}
    settings = _keywords({name: getattr(analysis, name) for name in ("levels", *usual)}, usual)
    if has_regressors:
        settings += f", regressors={_future(analysis, values)}"
    return f"forecast = engine.forecast(fit, {horizon}, {settings})"


def _future(analysis: Analysis, values: str) -> str:
    """The table of values, or a call that forecasts some of its columns by their own models."""
    ahead = results.future_inputs(analysis)
    if ahead is None or not ahead.fits:
        return values
    own = ", ".join(f"{name!a}: {_model(fit.model)}" for name, fit in ahead.fits.items())
    return f"engine.future_inputs(fit, {analysis.horizon}, {{**{values}, {own}}})"


def _inputs(analysis: Analysis) -> Iterator[str]:
    for name in inputs.with_responses(analysis):
        yield f"print(engine.input_response(fit, {name!a}).summary)"
    if known := inputs.known_events(analysis):
        yield f"print(engine.event_effect(fit, {_literal(known)}).summary)"
    if analysis.scenarios and not analysis.combined:
        yield "\nscenarios = {}"
        for name, one in inputs.scenario_analyses(analysis).items():
            yield f"values = {_table(results.future_regressors(one))}"
            yield f"scenarios[{name!a}] = {_forecast(one, 'values').removeprefix('forecast = ')}"
        yield "print(pd.concat(scenarios).to_string())"


def wrapped(items: Iterable[str], indent: int) -> str:
    """Literals with commas between, on indented lines. None may hold a space."""
    lines = textwrap.wrap(", ".join(items), 110 - indent, break_on_hyphens=False, break_long_words=False)
    return "".join(f"{' ' * indent}{line}\n" for line in lines)


def _numbers(values: pd.Series, indent: int) -> str:
    return f"[\n{wrapped(map(repr, values.tolist()), indent + 4)}{' ' * indent}]"


def _column(column: pd.Series) -> str:
    if column.dtype != "category":
        return _numbers(column, 4)
    return f"pd.Categorical.from_codes({_numbers(column.cat.codes, 4)}, {list(column.cat.categories)!a})"


def _table(table: pd.DataFrame) -> str:
    columns = "".join(f"    {name!a}: {_column(column)},\n" for name, column in table.items())
    return f"pd.DataFrame({{\n{columns}}})"


def _index(index: pd.Index) -> str:
    if not isinstance(index, pd.DatetimeIndex):
        return f"pd.RangeIndex({index[0]}, {index[-1] + 1})"
    step = index.freq
    if step is None:
        dates = wrapped((repr(time.isoformat()) for time in index), 8)
        return f"pd.to_datetime([\n{dates}    ], format='ISO8601')"
    if isinstance(step, pd.offsets.CustomBusinessDay):
        frequency = f"pd.offsets.CustomBusinessDay(weekmask={step.weekmask!r})"
    elif type(step) is pd.DateOffset:
        frequency = f"pd.DateOffset({_keywords({'n': step.n, **step.kwds}, {'n': 1})})"
    else:
        frequency = repr(step.freqstr)
    start = str(index[0]).removesuffix(" 00:00:00")
    return f"pd.date_range({start!r}, periods={len(index)}, freq={frequency})"


def _model(model: Model) -> str:
    defaults = {field.name: field.default for field in fields(Model) if field.default is not MISSING}
    text = _keywords({field.name: getattr(model, field.name) for field in fields(Model)}, defaults)
    return f"engine.Model({text})"


def _literal(value: Any) -> str:
    """A term as a call of its public class."""
    if isinstance(value, tuple) and value and isinstance(value[0], Term):
        return f"({', '.join(map(_literal, value))}{',' if len(value) == 1 else ''})"
    return f"engine.{value!a}" if isinstance(value, Term) else ascii(value)


def _keywords(values: Mapping[str, Any], defaults: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{name}={_literal(value)}" for name, value in values.items() if value != defaults.get(name, MISSING)
    )
