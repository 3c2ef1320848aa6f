"""Forecasting one series."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import engine
from engine import InputError
from engine.estimation.spectrum import DEFAULT_AR_METHOD
from engine.reading.options import ReadOptions
from engine.reading.reader import locate
from engine.timeline import timeline_of
from engine.timeline.spells import Spell
from workbench import results
from workbench.cli import terminal
from workbench.cli.inputs import with_inputs
from workbench.exports import sheets
from workbench.exports.files import EXPORTS
from workbench.exports.spreadsheets import csv_file
from workbench.results import automatic, calendar, evidence, inputs, spells
from workbench.saving.files import serialise
from workbench.state.analysis import Analysis, Dataset, Source
from workbench.state.changes import analysis_of, changed
from workbench.text import describing, typed_dates
from workbench.text.formatting import count
from workbench.updating import record

_BY_SUFFIX = {".xlsx": "workbook", ".py": "python", ".r": "r"}
_MAX_PROBLEMS = 5


def files(flags: Namespace, source: Source, options: ReadOptions) -> dict[Path | None, bytes]:
    analysis = _analysis(flags, by_name_or_position(flags.column, partial(_dataset, flags, source, options)))
    contents = outputs(flags, analysis)
    notes = list(_notes(analysis))
    if flags.spectrum:
        method, steps = flags.spectrum_method or DEFAULT_AR_METHOD, analysis.model.preparation
        found = evidence.spectrum(analysis.data, steps, method=method, order=flags.spectrum_order)
        contents[flags.spectrum] = csv_file(found.table.reset_index())
        prepared = describing.listed(describing.preparation_steps(steps)) or "none"
        fitted = f"The spectrum is an AR({found.ar_order})'s, by {describing.method_name(found.ar_method)}."
        notes += [f"{fitted} The series' preparation: {prepared}.", found.conclusion, *found.notes]
    terminal.note(*notes)  # last, so that bad input gives its one line alone
    return contents


def outputs(flags: Namespace, analysis: Analysis) -> dict[Path | None, bytes]:
    """The analysis comes last, so that it is never in place without the forecast that it records."""
    kinds = {flags.output: _BY_SUFFIX.get(suffix(flags.output), "forecast")}
    if flags.report:
        kinds[flags.report] = "report"
    contents = {path: EXPORTS[kind].build(analysis) for path, kind in kinds.items()}
    return contents | ({flags.save: serialise(record.issued(analysis))} if flags.save else {})


def suffix(path: Path | None) -> str:
    return path.suffix.lower() if path else ""


def by_name_or_position(column: str | None, read: Any) -> Any:
    """`read(column)`. A number is a position only where no column has it for a name."""
    try:
        return read(column)
    except InputError:
        if column is None or not column.isdecimal():
            raise
        return read(int(column))


def constrains_search(flags: Namespace) -> bool:
    """Whether the orders are left open, but not all else."""
    return not flags.order and (flags.transform, flags.constant, flags.method or "ml") != (None, None, "ml")


def model_choices(flags: Namespace) -> dict[str, Any]:
    """Those that the flags make, by their names in Model."""
    names = ("order", "seasonal", "period", "transform", "constant")
    given = {name: value for name in names if (value := getattr(flags, name)) is not None}
    return given | ({"transform": None} if flags.transform == "none" else {})


def method_choices(flags: Namespace) -> dict[str, Any]:
    return {"method": flags.method or "ml", "depth": flags.depth, "refine": flags.refine}


def check_season(flags: Namespace, period: int) -> None:
    if any(flags.seasonal or ()) and period == 1:
        raise InputError("--seasonal needs a season, and this series has none. Give one, such as --period 12.")


def _dataset(flags: Namespace, source: Source, options: ReadOptions, column: str | int | None) -> Dataset:
    try:
        data = Dataset(source, options, results.reading(source, options).series(column).name)
    except InputError:
        if column is None:
            raise
        # As for read_series, the column may be a label in a long table, or a total beside a grid of months.
        y, settled = locate(source.content, column, options)
        data = Dataset(source, settled, str(y.name))

    def named(columns: list[str]) -> tuple[str, ...]:
        regressors = results.reading(source, data.options).select(data.column, columns).regressors
        return () if regressors is None else tuple(regressors.columns)

    chosen = [*flags.regressor, *flags.category, *(name for name, _ in flags.transfer), *flags.forecast_input]
    return replace(data, regressors=named(list(dict.fromkeys(chosen))), categorical=named(flags.category))


def _analysis(flags: Namespace, data: Dataset) -> Analysis:
    ranges = tuple(Spell(*ends) for ends in flags.leave_out)
    data = replace(data, left_out=spells.joined(ranges, timeline_of(results.series(data).index)))
    fresh, choices = analysis_of(data), model_choices(flags)
    check_season(flags, choices.get("period", fresh.model.period))
    horizon = fresh.horizon if flags.horizon is None else flags.horizon
    analysis = changed(fresh, horizon=horizon, levels=flags.levels, **method_choices(flags), **choices)
    analysis = changed(analysis, country=flags.country)
    for name, path in flags.dates:
        analysis = calendar.with_own_dates(analysis, name, _text(path))
    analysis = with_inputs(flags, analysis)
    if flags.order:
        analysis = changed(analysis, calendar=(*analysis.model.calendar, *calendar.chosen_for(analysis).terms))
        return changed(analysis, uncertainty=flags.uncertainty or analysis.uncertainty)
    if not constrains_search(flags):
        return automatic.automatic_analysis(analysis)
    y, regressors, _ = results.selection(data)
    fixed: dict[str, Any] = {name: choices[name] for name in ("transform", "constant") if name in choices}
    fixed |= {"events": analysis.model.events, "transfers": analysis.model.transfers}
    fixed |= {"country": flags.country, "calendar": analysis.model.calendar}
    return changed(analysis, model=engine.search(y, flags.period, regressors=regressors, **fixed).candidates[0].model)


def _text(path: Path) -> str:
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as opened:
            text = opened.read(typed_dates.MAX_LENGTH + 1)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from error
    return text


def _notes(analysis: Analysis) -> Iterator[str]:
    data = analysis.data
    reading = results.reading(data.source, data.options)
    yield f"{describing.title(data)}: {reading.account(data.column)}."
    yield from (f"Warning: {warning}" for warning in reading.warnings(data.column))
    for line, column, text, reason in reading.problems[:_MAX_PROBLEMS]:
        yield f"Line {line:,}{f', {column}' if column else ''}: {reason} ({text[:60]})."
    if len(reading.problems) > _MAX_PROBLEMS:
        yield f"And {len(reading.problems) - _MAX_PROBLEMS:,} more."
    yield from cautions(analysis)


def cautions(analysis: Analysis) -> Iterator[str]:
    """Where the forecast comes from, and what to know before trusting it."""
    data = analysis.data
    if analysis.combined and not analysis.baseline:
        yield from results.auto_forecast(analysis).reasons
        yield from (*inputs.assumptions(analysis), *inputs.cautions(analysis))
        yield from automatic.notes(analysis)
        if results.is_adequate(analysis) is False:
            yield automatic.residual_warning(analysis)
        yield from describing.left_out(data)
    else:
        yield from sheets.provenance(analysis)
        if data.country:
            yield calendar.chosen_for(analysis).reason
        yield results.diagnosis(analysis).verdict.headline
    yield from (inputs.response(analysis, name).summary for name in inputs.with_responses(analysis))
    if events := inputs.known_events(analysis):
        yield inputs.event_effect(analysis, events).summary
    known = results.selection(data).future_regressors
    is_held = len(analysis.inputs_to_forecast) < len(data.regressors)
    if is_held and (short := analysis.horizon - (0 if known is None else len(known))) > 0:
        yield f"The file has no regressors for the last {count(short, 'step')}, so each keeps its latest value."
