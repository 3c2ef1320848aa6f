"""The total over the horizon, in words."""

from engine.timeline import time_label
from workbench import results
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.formatting import alike


def sentence(analysis: Analysis) -> str:
    """A combination gives no limits for a total, so those of the best single model stand beside its sum."""
    running = results.total(analysis)
    last, digits = running.iloc[-1], describing.resolution(running.tail(1))
    span = " to ".join(dict.fromkeys(time_label(running.index, end) for end in (0, -1)))
    amount, *reaches = alike(last.drop("std_error"), digits)
    pairs = zip(analysis.levels, reaches[::2], reaches[1::2], strict=True)
    if limits := describing.listed([f"{level:g}% limits of {lower} to {upper}" for level, lower, upper in pairs]):
        amount += f", with {limits}"
    if not analysis.combined:
        return f"The total for {span} is forecast at {amount}."
    (combined,) = alike([results.forecast(analysis)["forecast"].sum()], digits)
    return f"The combined forecasts for {span} add up to {combined}. The best single model puts the total at {amount}."
