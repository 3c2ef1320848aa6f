"""A baseline in place of the model's forecast, where a backtest found it better."""

from engine.evaluation.accuracy import Backtest
from engine.forecasting.baselines import BASELINES
from workbench.state.analysis import Analysis, Baseline
from workbench.text import describing


def winner(found: Backtest) -> Baseline | None:
    return Baseline(name, found.season) if (name := found.winning_baseline) else None


def label(baseline: Baseline) -> str:
    season = f", with a season of {baseline.period}" if baseline.period > 1 and baseline.name != "naive" else ""
    return BASELINES[baseline.name] + season


def origin(analysis: Analysis, baseline: Baseline) -> str:
    """Where the forecast comes from, and what it ignores."""
    replaced = "the automatic combination" if analysis.combined else describing.full_name(analysis.model)
    text = f"This is a baseline's forecast ({label(baseline)}), chosen in place of {replaced}."
    if analysis.data.regressors or analysis.model.events or analysis.model.calendar:
        text += " It takes no account of regressors, events or the calendar."
    return text
