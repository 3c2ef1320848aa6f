"""The total over the horizon, in words."""

from engine.timeline import time_label
from workbench import results
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.formatting import count, same_precision


def sentence(analysis: Analysis) -> str:
    running = results.total(analysis)
    last, digits = running.iloc[-1], describing.resolution(running.tail(1))
    span = " to ".join(dict.fromkeys(time_label(running.index, end) for end in (0, -1)))
    amount, *bounds = same_precision(last.drop("std_error"), digits)
    pairs = zip(analysis.levels, bounds[::2], bounds[1::2], strict=True)
    if intervals := describing.listed([describing.prediction_interval(*pair) for pair in pairs]):
        amount += f", with {intervals}"
    return f"The total for {span} is forecast at {amount}.{_beside_the_sum(analysis, last['forecast'], digits)}"


def _beside_the_sum(analysis: Analysis, total: float, digits: float) -> str:
    """Why the forecasts add up to something else, if they do."""
    added, shown = same_precision([results.forecast(analysis)["forecast"].sum(), total], digits)
    if added == shown:
        return ""
    if analysis.horizon == 1:
        return f" It is simulated, so it differs a little from the forecast of {added}."
    return (
        f" The {count(analysis.horizon, 'forecast')} add up to {added} instead, because each is a median, and the "
        "median of a total is not the sum of the medians. Forecast the mean for steps that add up to their total."
    )
