"""An analysis and its results in plain words."""

import numpy as np
import pandas as pd

from engine import Easter, Holidays, Model, RecurringDates, TradingDays
from engine.estimation.groups import joint_tests, ungrouped
from engine.estimation.methods import METHODS
from engine.estimation.result import Fit
from engine.identification.hypothesis import SIGNIFICANCE
from engine.inputs.shapes import describe
from engine.preparation.transforms import transform_name
from engine.timeline import align, frequency_name, time_label, timeline_of
from workbench import results
from workbench.results import evidence
from workbench.state.analysis import Analysis, Dataset
from workbench.text.formatting import capitalised, count, number, same_precision

_NO_NAMES = ("value", "column 1", "column 2")  # what the reader calls a column that has no heading
_TIMES = {1: "one", 2: "two", 3: "three"}
METHOD_LABELS = {name: METHODS[name].label for name in ("ml", *METHODS)}  # the default first
TREND_SHAPES = {1: "linear", 2: "quadratic", 3: "cubic", 4: "quartic", 5: "quintic"}


def title(data: Dataset) -> str:
    """The series' name: an example's title, the column and whatever picks it from a long table, or else the file's."""
    y, example = results.series(data), data.source.example
    reading = results.reading(data.source, data.options)
    if example and y.name == reading.table.columns[0]:
        return example.title
    labels = [label for _, label in reading.guesses.where]
    if not labels and reading.table.shape[1] == 1 and y.name in _NO_NAMES:
        return data.source.name.rsplit(".", 1)[0] or str(y.name)
    return ", ".join([*(label for label in labels if f" / {label} / " not in f" / {y.name} / "), str(y.name)])


def units(data: Dataset) -> str:
    example = data.source.example
    return example.units if example and title(data) == example.title else str(results.series(data).name)


def modelling_units(data: Dataset, model: Model) -> str:
    return units(data) if model.transform is None else capitalised(scale_name(model))


def scale_name(model: Model) -> str:
    """Such as "log scale", to follow "on the"."""
    return (
        "original scale"
        if model.transform is None
        else f"{transform_name(model.transform).replace(' transform', '')} scale"
    )


def std_error_heading(analysis: Analysis) -> str:
    """For a forecast table, where only a single model's is on the modelling scale."""
    return std_error_heading_of(None if analysis.combined or analysis.baseline else analysis.model)


def std_error_heading_of(single: Model | None) -> str:
    if single is None or single.transform is None:
        return "Std. error (data's units)"
    return f"Std. error ({scale_name(single)})"


def point_note(analysis: Analysis) -> str:
    """What kind of centre the forecast is, where a transform makes the mean and the median differ."""
    if analysis.model.transform is None or analysis.combined or analysis.baseline:
        return ""
    if analysis.point == "mean":
        return "The forecast is the mean, and not the median that undoing the transform gives."
    return "Each forecast is a median, as undoing the transform gives. Medians do not add up to a total; means do."


def coefficients_note(model: Model) -> str:
    if model.transform is None:
        return ""
    return f"The estimates, their standard errors and σ² are for the series on the {scale_name(model)}."


def extent(y: pd.Series) -> str:
    """Such as "144 monthly observations, January 1949 to December 1960"."""
    if not isinstance(y.index, pd.DatetimeIndex):
        return f"{count(y.count(), 'observation')} without dates"
    span = f"{time_label(y.index, 0)} to {time_label(y.index, -1)}"
    return f"{count(y.count(), 'observation')}, {frequency_name(y.index)}, {span}"


def introduction(data: Dataset) -> str:
    """What an example teaches, or what it took to read a file."""
    if example := data.source.example:
        return example.teaches
    notes = "; ".join(results.reading(data.source, data.options).notes)
    y = results.series_as_read(data)
    gaps = int(y.isna().sum())
    account = capitalised(f"{notes or 'read as it stands'}; {count(gaps, 'gap') if gaps else 'no gaps'}.")
    return " ".join([account, *align(y).notes])


def preparation_steps(model: Model) -> list[str]:
    """Each as a noun phrase, in the order in which they are applied."""
    steps = [f"the {transform_name(model.transform)}"] if model.transform is not None else []
    if model.trend:
        steps.append(f"removing a {TREND_SHAPES[model.trend]} trend")
    if model.seasonal_means:
        steps.append("removing seasonal means")
    if model.fourier:
        steps.append(f"Fourier terms for {listed([f'{term.period:g}' for term in model.fourier])} steps")
    if model.calendar:
        steps.append(f"terms for {listed(_calendar_terms(model))}")
    if model.events:
        steps.append(f"allowing for {count(len(model.events), 'event')}")
    for times, kind in ((model.seasonal[1], "seasonal"), (model.order[1], "ordinary")):
        if times:
            steps.append(f"{_TIMES[times]} {kind} difference{'s' if times > 1 else ''}")
    return steps


def regression_note(data: Dataset, model: Model) -> str:
    """A sentence on the regression whose effects the tests and the correlograms do not see, if there is one."""
    kinds = {
        "regressors": data.regressors,
        "events": model.events,
        "Fourier terms": model.fourier,
        "calendar": model.calendar,
    }
    names = listed([f"the {kind}" for kind, terms in kinds.items() if terms])
    return f"The effects of {names} are taken out first." if names else ""


def unit_root_caption(data: Dataset, steps: Model) -> str:
    """Which series a table of unit-root tests is of, and why the advice may quote another p-value."""
    done = listed(preparation_steps(steps))
    tested = f"These tests are of the whole series {f'after {done}' if done else 'with no transform or difference'}."
    advice = "The advice runs its own KPSS tests, one difference at a time and on a long series' latest stretch"
    if evidence.has_regression(data, steps):
        advice += ", with those effects estimated before differencing"
    return " ".join(filter(None, [tested, regression_note(data, steps), f"{advice}, so its p-values can differ."]))


def correlogram_caption(data: Dataset, model: Model, notes: tuple[str, ...]) -> str:
    return " ".join(
        filter(None, ["By chance, about one spike in twenty leaves the band.", regression_note(data, model), *notes])
    )


def full_name(model: Model) -> str:
    """The orders, with the scale and whatever else sets the model apart."""
    name = str(model)
    if model.transform is not None:
        name += f" on the {scale_name(model)}"
    if extras := _deterministic_terms(model, trend="a trend removed"):
        name += f" ({', '.join(extras)})"
    return name


def _deterministic_terms(model: Model, trend: str) -> list[str]:
    """A phrase for each kind that the model has. `trend` is the phrase for a trend."""
    phrases = []
    if model.trend:
        phrases.append(trend)
    if model.seasonal_means:
        phrases.append("seasonal means removed")
    if model.fourier:
        phrases.append("Fourier terms")
    phrases += _calendar_terms(model)
    if model.events:
        phrases.append(count(len(model.events), "event"))
    phrases += (f"{one.regressor} with {describe(one)}" for one in model.transfers)
    return phrases


def _calendar_terms(model: Model) -> list[str]:
    kinds = {Holidays: "holidays", TradingDays: "trading days", Easter: "Easter", RecurringDates: "your own dates"}
    return [name for kind, name in kinds.items() if any(isinstance(term, kind) for term in model.calendar)]


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def choices_before(analysis: Analysis, step: int) -> list[str]:
    """The choices of the steps before this one (counted from 1), in a few words each."""
    model = analysis.model
    prepared = [] if model.transform is None else [transform_name(model.transform)]
    prepared += _deterministic_terms(model, trend="trend removed")
    if step == 3:
        prepared.append(f"d = {model.order[1]}")
        if model.period > 1:
            prepared.append(f"D = {model.seasonal[1]}")
    method = method_name(analysis.method, **analysis.method_options)
    made = {2: title(analysis.data), 3: ", ".join(prepared), 5: f"{model}, by {method}"}
    if step == 6 and not analysis.automatic and evidence.lacks_a_model(analysis.data, model):
        return [made[2]]
    if step == 6 and analysis.baseline:
        return [made[2], "baseline forecast"]
    if step == 6 and analysis.combined:
        return [made[2], "automatic forecast"]
    return [words for first, words in made.items() if words and step >= first]


def method_name(method: str, depth: int | None = None, refine: bool = True) -> str:
    """To stand in a sentence, where only the methods named after people keep their capitals."""
    label = METHODS[method].label
    name = label if method in ("yule-walker", "burg", "durbin", "hannan-rissanen") else label.lower()
    options = [] if depth is None else [f"depth {depth:,}"]
    if not refine:
        options.append("unrefined")
    return f"{name} ({', '.join(options)})" if options else name


def significance(fit: Fit) -> str:
    """Which coefficients the data cannot tell from zero, and which are held there."""
    held = f" Held at zero: {', '.join(fit.model.zeros)}." if fit.model.zeros else ""
    return _significance(fit) + held


def _significance(fit: Fit) -> str:
    single, joint = ungrouped(fit)["p_value"], joint_tests(fit)["p_value"]
    p_values = {name: p for name, p in single.items() if name != "mean"} | {f"the {k}": p for k, p in joint.items()}
    if not fit.model.arma_count and not p_values:
        return "This model has no AR or MA terms, so it treats the prepared series as white noise."
    if np.isnan(list(p_values.values())).all():
        return "There are no standard errors to judge the estimates by."
    weak = [name for name, p in p_values.items() if p >= SIGNIFICANCE]
    if not weak:
        aside = ", the mean aside" if single.max() >= SIGNIFICANCE else ""
        return (
            f"Every estimate{', or group of estimates,' if len(joint) else ''} is clearly different from zero{aside}."
        )
    names = listed(weak) if len(weak) <= 6 else f"{len(weak)} of the coefficients"
    return f"The data cannot tell {names} from zero, so a smaller model may do as well."


def removed_trend(fit: Fit) -> str:
    """The numbers behind the word "trend" in the equation."""
    pattern, index = fit.problem.prepared.pattern, fit.y.index
    if pattern is None or not fit.model.trend:
        return ""
    first, last = pattern.trend(np.array([0, len(index) - 1])) + pattern.levels.mean()
    start, end = same_precision([first, last], abs(last - first) / 10)
    slope = f", by {number((last - first) / (len(index) - 1), 3)} a step" if fit.model.trend == 1 else ""
    scale = " on the modelling scale" if fit.model.transform is not None else ""
    return f"The trend runs from {start} at {time_label(index, 0)} to {end} at {time_label(index, -1)}{slope}{scale}."


def forecast_summary(analysis: Analysis, forecast: pd.DataFrame) -> tuple[str, str]:
    """A headline for the last step of a forecast, and a sentence on its prediction interval."""
    level = max(analysis.levels, default=None)
    columns = ["forecast"] + ([f"lower_{level:g}", f"upper_{level:g}"] if level else [])
    digits = resolution(forecast)
    ends = np.transpose([forecast[name].to_numpy()[[0, -1]] for name in columns])
    (first, *_), (last, *bounds) = (same_precision(row, digits) for row in ends)
    headline = f"The forecast for {time_label(forecast.index, -1)} is {last}"
    if level:
        headline += f", with {prediction_interval(level, *bounds)}"
    y = results.series(analysis.data)
    at = int(np.flatnonzero(y.notna())[-1])
    which = "value" if at == len(y) - 1 else "value that is not left out"
    latest = f"The latest {which} was {same_precision([y.iloc[at]], digits)[0]}, for {time_label(y.index, at)}."
    if len(forecast) > 1:
        following = "The next" if at == len(y) - 1 else capitalised(time_label(forecast.index, 0))
        latest += f" {following} is forecast at {first}."
    return f"{headline}.", latest


def prediction_interval(level: float, lower: str, upper: str) -> str:
    """Such as "an 80% prediction interval of 12 to 15"."""
    article = "an" if int(level) in (8, 11, 18, *range(80, 90)) else "a"
    return f"{article} {level:g}% prediction interval of {lower} to {upper}"


def resolution(forecast: pd.DataFrame) -> float:
    """The size of difference that matters in a forecast table: the half-width of its first interval."""
    first = dict(zip(forecast.columns, forecast.to_numpy()[0], strict=True))
    bounds = [value for name, value in first.items() if name != "std_error"]
    return float((np.fmax.reduce(bounds) - np.fmin.reduce(bounds)) / 2 or abs(first["forecast"]) / 100)


def left_out(data: Dataset) -> list[str]:
    """A sentence on the spells that are left out, if any are, and a caution where they end the series."""
    if not data.left_out:
        return []
    y = results.series(data)
    notes = [f"Left out as gaps: {listed([spell.label(timeline_of(y.index)) for spell in data.left_out])}."]
    if np.isnan(y.iloc[-1]):
        notes.append("The latest values are left out, so the forecast assumes a return to the pattern before them.")
    return notes


def facts(analysis: Analysis) -> str:
    """The season, the gaps and where the data came from."""
    y, period, source = results.series_as_read(analysis.data), analysis.model.period, analysis.data.source
    gaps = len(y) - y.count()
    return " ".join(
        [
            f"The seasonal period is {period:,} steps." if period > 1 else "No season.",
            f"{count(gaps, 'gap')}, which the fit allows for without filling in." if gaps else "No gaps.",
            *left_out(analysis.data),
            f"Source: {source.example.source}." if source.example else f"From {source.name}.",
        ]
    )
