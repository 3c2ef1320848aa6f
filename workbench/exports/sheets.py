"""Results as tables of numbers at full precision, for CSV files and workbooks. Each names its rows in a column."""

import pandas as pd

from engine import InputError
from engine.automatic.batch import Batch
from engine.estimation.groups import joint_tests
from engine.forecasting.forecast import UNCERTAINTIES
from engine.terms.calendar.countries import place_name
from workbench import results
from workbench.results import automatic, calendar, chosen_baseline, components, gaps, inputs, volatility
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.formatting import uncapitalised
from workbench.updating import record


def forecast(analysis: Analysis) -> pd.DataFrame:
    table, named = results.forecast(analysis), calendar.ahead(analysis)
    return _with_time_column(table if named is None else table.assign(holiday=named.to_numpy()))


def coefficients(analysis: Analysis) -> pd.DataFrame:
    return results.fit(analysis).coefficients.reset_index(names="coefficient")


def fitted(analysis: Analysis) -> pd.DataFrame:
    """Observed and fitted values are in the data's units, and residuals on the modelling scale."""
    fit = results.fit(analysis)
    columns = {"observed": fit.y, "fitted": fit.fitted, "residual": fit.residuals}
    columns["standardised_residual"] = fit.standardised_residuals
    if analysis.data.left_out:
        columns["left_out"] = results.left_out_values(analysis.data)
    return _with_time_column(pd.DataFrame(columns))


def adjustment(analysis: Analysis) -> pd.DataFrame:
    return _with_time_column(components.for_files(analysis))


def adjustment_if_any(analysis: Analysis) -> pd.DataFrame | None:
    """The About sheet says why there is none."""
    try:
        return adjustment(analysis)
    except InputError:
        return None


def groups(analysis: Analysis) -> pd.DataFrame | None:
    """The joint test of each group of like coefficients."""
    tests = joint_tests(results.fit(analysis))
    return tests.reset_index(names="group") if len(tests) else None


def garch(analysis: Analysis) -> pd.DataFrame | None:
    """The coefficients of the volatility, where the prediction intervals follow it."""
    if not volatility.is_in_use(analysis):
        return None
    return volatility.of(analysis).coefficients.rename_axis("coefficient").reset_index()


def regressors(analysis: Analysis) -> pd.DataFrame | None:
    """Their past values, and then those that the forecast assumes."""
    past = results.selection(analysis.data).regressors
    return None if past is None else _with_time_column(pd.concat([past, results.future_regressors(analysis)]))


def completed(analysis: Analysis) -> pd.DataFrame:
    return _with_time_column(gaps.completed(analysis))


def filled_gaps(analysis: Analysis) -> pd.DataFrame | None:
    return completed(analysis) if results.series(analysis.data).hasnans else None


def track_record(analysis: Analysis) -> pd.DataFrame | None:
    """Each step of each issued forecast, with its outcome."""
    if not record.last_forecast(analysis):
        return None
    rows = record.outcomes(analysis)
    is_dated = isinstance(results.series(analysis.data).index, pd.DatetimeIndex)
    if not is_dated:
        rows = rows.assign(origin=rows["origin"] + 1, time=rows["time"] + 1)
    return rows.rename(columns={"time": "date" if is_dated else "observation", "naive": "seasonal_naive"})


def accuracy(analysis: Analysis) -> pd.DataFrame | None:
    """The track record's measures by steps ahead."""
    return record.accuracy(analysis).reset_index(names="step") if record.last_forecast(analysis) else None


def responses(analysis: Analysis) -> pd.DataFrame | None:
    """The impulse and step response of each transfer function, on the modelling scale."""
    tables = {name: inputs.response(analysis, name).table for name in inputs.with_responses(analysis)}
    return pd.concat(tables, names=["input"]).reset_index() if tables else None


def interventions(analysis: Analysis) -> pd.DataFrame | None:
    known = inputs.known_events(analysis)
    return _with_time_column(inputs.event_effect(analysis, known).table) if known else None


def scenarios(analysis: Analysis) -> pd.DataFrame | None:
    """Each one's forecast, beside the regressors' values in it."""
    if not analysis.scenarios:
        return None
    tables = {
        name: _with_time_column(
            results.forecast(one).join(pd.DataFrame(results.future_regressors(one)).add_prefix("x: "))
        )
        for name, one in inputs.scenario_analyses(analysis).items()
    }
    return pd.concat(tables, names=["scenario"]).reset_index(0).reset_index(drop=True)


def about(analysis: Analysis) -> pd.DataFrame:
    fit, data = results.fit(analysis), analysis.data
    rows = [
        ("Series", describing.title(data)),
        ("From", data.source.example.source if data.source.example else data.source.name),
        ("Data", describing.extent(results.series(data))),
        *([("Country", place_name(data.country))] if data.country else []),
        ("Preparation", describing.listed(describing.preparation_steps(fit.model)) or "none"),
        ("Best single model" if analysis.combined else "Model", str(fit.model)),
        ("Method", describing.method_name(fit.method, **fit.options)),
        ("σ²", fit.sigma2),
        ("Log-likelihood", fit.loglik),
        ("AIC", fit.aic),
        ("AICc", fit.aicc),
        ("BIC", fit.bic),
        ("Residuals", results.diagnosis(analysis).verdict.headline),
        ("Components", components.account(analysis)),
        *(("Note", note) for note in provenance(analysis)),
    ]
    return pd.DataFrame(rows, columns=["item", "value"])


def weights(analysis: Analysis) -> pd.DataFrame | None:
    return results.auto_forecast(analysis).weights if analysis.combined and not analysis.baseline else None


def candidates(analysis: Analysis) -> pd.DataFrame | None:
    return results.auto_forecast(analysis).candidates if analysis.combined and not analysis.baseline else None


def provenance(analysis: Analysis) -> list[str]:
    """Where the forecast and its prediction intervals come from, and what to know before trusting them."""
    single = describing.full_name(analysis.model)
    assumed = [*inputs.assumptions(analysis), *inputs.cautions(analysis)]
    if analysis.baseline:
        rest = f"The coefficients and residuals are those of {single}."
        return [f"{chosen_baseline.origin(analysis, analysis.baseline)} {rest}", *describing.left_out(analysis.data)]
    if analysis.combined:
        found = results.auto_forecast(analysis)
        many = f"combines {len(found.members)} models"
        origin = many if len(found.members) > 1 else f"comes from {describing.full_name(found.members[0][0])}"
        rest = f"The coefficients and residuals are those of the best single model, {single}."
        return [
            f"The automatic forecast {origin}. {rest}",
            *assumed,
            *automatic.notes(analysis),
            *describing.left_out(analysis.data),
        ]
    lines = [f"The model is {single}, fitted by {describing.method_name(analysis.method, **analysis.method_options)}."]
    if note := describing.point_note(analysis):
        lines.append(note)
    if analysis.uncertainty != "plug-in":
        lines.append(f"The prediction intervals are those {uncapitalised(UNCERTAINTIES[analysis.uncertainty])}.")
    return [*lines, *assumed, *describing.left_out(analysis.data), *results.fit(analysis).notes]


def batch_forecasts(batch: Batch) -> pd.DataFrame:
    stacked = batch.forecasts
    table = _with_time_column(stacked.droplevel("series"))
    table.insert(0, "series", stacked.index.get_level_values("series"))
    return table


def batch_summary(batch: Batch) -> pd.DataFrame:
    return batch.summary.reset_index()


def _with_time_column(table: pd.DataFrame) -> pd.DataFrame:
    """With its index as a first column: dates, or observations counted from 1."""
    is_dated = isinstance(table.index, pd.DatetimeIndex)
    timed = table.reset_index(drop=True)
    name, times = ("date", table.index) if is_dated else ("observation", table.index + 1)
    timed.insert(0, name, times, allow_duplicates=True)
    return timed
