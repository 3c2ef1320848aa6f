"""The report of an analysis: the forecast first, and then each step with its evidence."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import pandas as pd
from markupsafe import Markup

from engine import InputError
from engine.estimation.groups import groups_of
from engine.estimation.methods import METHODS
from engine.forecasting.shape import why_flat
from workbench import results
from workbench.charts import backtests, correlation, effects, forecasts, models, residuals, series
from workbench.exports import document as put
from workbench.exports import report_inputs, sheets, track_record
from workbench.exports.document import Section, document
from workbench.results import automatic, backtesting, calendar, components, evidence, inputs, spells, volatility
from workbench.state.analysis import Analysis
from workbench.text import describing, reasons, tables
from workbench.text.effects import components_caption, group_caption
from workbench.text.formatting import capitalised, count, number, same_precision, uncapitalised
from workbench.updating import record

Blocks = Iterator[Markup]

_MAX_ROWS = 120
_MAX_PROBLEMS = 20
_MAX_REGRESSOR_CHARTS = 4


def report(analysis: Analysis) -> bytes:
    parts = {
        "Summary": _summary,
        **({"Track record": track_record.section} if record.last_forecast(analysis) else {}),
        "Data": _data,
        **({"Automatic choices": _automatic} if analysis.automatic else {}),
        "Transform": _transform,
        "Identify": _identify,
        "Estimate": _estimate,
        "Diagnose": _diagnose,
        **({"Transfer functions": report_inputs.transfers} if analysis.model.transfers else {}),
        **({"Interventions": report_inputs.interventions} if inputs.known_events(analysis) else {}),
        **({"Dates left out": _left_out} if analysis.data.left_out else {}),
        "Components": _components,
        "Backtest": _backtest,
        "Forecast": _forecast,
        **({"Scenarios": report_inputs.named_scenarios} if analysis.scenarios else {}),
    }
    results.forecast(analysis)  # without one there is nothing to report
    sections = [Section(title, _blocks(part, analysis)) for title, part in parts.items()]
    return document(describing.title(analysis.data), f"{describing.extent(results.series(analysis.data))}.", sections)


def _blocks(part: Callable[[Analysis], Blocks], analysis: Analysis) -> list[Markup]:
    """Evidence that cannot be had, as on a very short series, gives way to the reason."""
    blocks = []
    try:
        for block in part(analysis):
            blocks.append(block)
    except InputError as error:
        blocks.append(put.text(f"Not shown. {error}"))
    return blocks


def _summary(analysis: Analysis) -> Blocks:
    data, forecast = analysis.data, results.forecast(analysis)
    yield put.answer(*describing.forecast_summary(analysis, forecast))
    title = f"{describing.title(data)}: forecast"
    yield put.chart(
        forecasts.fan(
            results.series(data),
            forecast,
            title,
            describing.units(data),
            left_out=results.left_out_values(data),
            named=calendar.ahead(analysis),
        )
    )
    verdict = results.diagnosis(analysis).verdict.headline
    checks = [f"Of the best single model: {uncapitalised(verdict)}" if analysis.combined else verdict]
    with suppress(InputError):  # the Backtest section says why there is none
        known = " that knew the regressors' future" if data.regressors and analysis.backtest_inputs == "known" else ""
        checks.append(f"In a backtest{known}: {uncapitalised(backtesting.backtest(analysis).verdict)}")
    yield put.bullets([*sheets.provenance(analysis), *checks])


def _data(analysis: Analysis) -> Blocks:
    data = analysis.data
    (y, regressors, _), reading = results.selection(data), results.reading(data.source, data.options)
    yield put.chart(series.observed(y, describing.title(data), describing.units(data), results.left_out_values(data)))
    account = (
        "" if data.source.example else " ".join([f" {reading.account(data.column)}.", *reading.warnings(data.column)])
    )
    yield put.caption(describing.facts(analysis) + account)
    scores = {"Lowest": y.min(), "Median": y.median(), "Mean": y.mean(), "Highest": y.max()}
    scores["Latest"] = results.series_as_read(data).iloc[-1]
    yield put.metrics({name: number(value) for name, value in scores.items()})
    if reading.problems:
        yield put.heading("Cells and rows that were not used as they stood")
        yield put.table(tables.problems(reading.problems[:_MAX_PROBLEMS]))
        if len(reading.problems) > _MAX_PROBLEMS:
            yield put.caption(f"The first {_MAX_PROBLEMS} of {len(reading.problems):,}.")
    if regressors is not None:
        yield put.heading(f"Regressors: {describing.listed(list(regressors.columns))}")
        yield put.chart(series.columns(regressors.iloc[:, :_MAX_REGRESSOR_CHARTS]))


def _automatic(analysis: Analysis) -> Blocks:
    yield put.bullets(results.auto_forecast(analysis).reasons)
    if analysis.combined:
        yield put.table(automatic.candidates(analysis))
        yield put.caption(automatic.CANDIDATES_CAPTION)
    yield put.caption("The next four sections examine the best single model.")


def _transform(analysis: Analysis) -> Blocks:
    data, steps = analysis.data, analysis.model.preparation
    done = describing.listed(describing.preparation_steps(steps))
    yield put.answer(f"{capitalised(done) or 'No transform and no difference'}.", evidence.stationarity(data, steps))
    advice = evidence.recommendation(data, steps)
    advised = describing.listed(describing.preparation_steps(advice.model))
    if not analysis.automatic:  # whose reasons have a section of their own
        if advised != done:
            yield put.text(f"The workbench's tests recommend {advised or 'neither'} instead, for these reasons:")
        shown = [why for why in advice.reasons if steps.period > 1 or why != advice.seasonal_d.reason]
        yield put.bullets(reasons.current(why, advised == done) for why in shown)
    yield put.bullets(filter(None, [evidence.too_many_differences(data, steps)]))
    if done:
        prepared, units = evidence.net_of_regression(data, steps), describing.modelling_units(data, steps)
        yield put.chart(series.before_and_after(results.series(data), describing.units(data), prepared, done, units))
    yield put.table(tables.tests(evidence.unit_roots(data, steps, "constant").tests))
    yield put.caption(describing.unit_root_caption(data, steps))


def _identify(analysis: Analysis) -> Blocks:
    data, steps = analysis.data, analysis.model.preparation
    best, *others = evidence.suggestions(data, steps)
    same = str(best.model) == str(analysis.model)
    choice = "That is the model used." if same else f"The model used is {analysis.model}."
    yield put.answer(f"The correlograms suggest {best.model}.", f"{best.reason} {choice}")
    sample = evidence.correlogram(data, steps)
    yield put.chart(correlation.correlograms(sample))
    yield put.caption(describing.correlogram_caption(data, steps, sample.notes))
    if others:
        yield put.table(pd.DataFrame([(one.model, one.reason) for one in others], columns=["Other readings", "Why"]))


def _estimate(analysis: Analysis) -> Blocks:
    fit, use = results.fit(analysis), uncapitalised(METHODS[analysis.method].use)
    method = describing.method_name(fit.method, **fit.options)
    yield put.answer(f"{fit.model}, fitted by {method}.", describing.significance(fit))
    yield put.equation(fit)
    yield put.caption(f"B shifts back one step, and ε is white noise. {METHODS[fit.method].label}: {use}")
    if len(fit.coefficients):
        yield put.table(tables.coefficients(fit))
    yield put.metrics(tables.criteria(fit))
    if note := describing.coefficients_note(fit.model):
        yield put.caption(note)
    yield put.bullets(fit.notes)
    units = describing.units(analysis.data)
    for group in groups_of(fit.problem):
        yield put.chart(effects.group(fit, group, units))
        yield put.caption(group_caption(fit, group))
        yield put.folded("The numbers, on the modelling scale", put.table(tables.group_coefficients(fit, group)))
    yield put.chart(models.fitted(fit, units, results.left_out_values(analysis.data)))


def _diagnose(analysis: Analysis) -> Blocks:
    diagnosis = results.diagnosis(analysis)
    verdict = diagnosis.verdict
    tone = "good" if verdict.status in ("adequate", "qualified") else "doubtful"
    yield put.answer(verdict.headline, " ".join(verdict.advice), tone)
    if diagnosis.tests:
        yield put.chart(residuals.panel(diagnosis))
        yield put.table(tables.tests(diagnosis.tests))
        yield put.chart(residuals.normality(diagnosis))
    if volatility.is_in_use(analysis):
        found = volatility.of(analysis)
        yield put.heading("Changing volatility, which the prediction intervals follow")
        yield put.chart(residuals.volatility(found))
        yield put.table(tables.garch(found))
        yield put.bullets(list(dict.fromkeys([found.summary, *found.notes])))


def _components(analysis: Analysis) -> Blocks:
    table = components.of(analysis)
    *cautions, difference = table.attrs["notes"]
    yield put.text(" ".join([components_caption(table), *cautions]))
    yield put.chart(effects.components(table, describing.units(analysis.data)))
    yield put.caption(difference)


def _left_out(analysis: Analysis) -> Blocks:
    data = analysis.data
    headline, *cautions = describing.left_out(data)
    yield put.answer(headline, " ".join([*cautions, "The prediction intervals do not allow for another such spell."]))
    both, values = spells.forecasts(analysis, data.left_out), results.left_out_values(data)
    yield put.chart(effects.spells(results.series(data), values, both, describing.units(data)))
    yield put.table(spells.comparison(both))
    yield put.caption(f"Both are from {describing.full_name(analysis.model)}.")


def _backtest(analysis: Analysis) -> Blocks:
    found, units = backtesting.backtest(analysis), describing.units(analysis.data)
    how = f"Forecasts of {count(analysis.horizon, 'step')} from {count(found.origins, 'origin')}"
    yield put.answer(found.verdict, f"{how}, each made only from the values before it.")
    yield put.table(backtesting.measures(found))
    yield put.bullets(found.notes)
    yield put.chart(backtests.holdout(results.series(analysis.data), found, units))
    yield put.chart(backtests.by_horizon(found, units))


def _cell(value: float | str) -> str:
    return value if isinstance(value, str) else number(value)


def _forecast(analysis: Analysis) -> Blocks:
    forecast, future = results.forecast(analysis), results.future_regressors(analysis)
    if not (analysis.combined or analysis.baseline) and (shape := why_flat(results.fit(analysis), forecast)):
        yield put.text(shape)
    cells = tables.forecast(forecast.head(_MAX_ROWS).drop(columns="std_error"))
    resolution = describing.resolution(forecast)
    cells = cells.assign(**{name: same_precision(cells[name], resolution) for name in cells.columns[1:]})
    if (named := calendar.ahead(analysis)) is not None:
        cells["Holiday"] = named.to_numpy()[:_MAX_ROWS]
    yield put.table(cells)
    if note := calendar.unmodelled_note(analysis):
        yield put.caption(note)
    if len(forecast) > _MAX_ROWS:
        yield put.caption(f"The first {_MAX_ROWS} of {count(len(forecast), 'step')}. The workbook and CSV have all.")
    if future is not None:
        yield put.heading("The regressors' future values")
        yield put.bullets([*inputs.assumptions(analysis), *inputs.cautions(analysis)])
        yield put.table(tables.with_times(future.head(_MAX_ROWS).astype(object).map(_cell)))
