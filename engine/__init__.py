"""Seasonal ARIMA modelling. The names exported here are the public interface; the submodules are internal."""

from engine.automatic.batch import forecast_many
from engine.automatic.forecast import auto_forecast
from engine.diagnostics.diagnosis import diagnose
from engine.errors import InputError
from engine.estimation.comparison import compare_methods
from engine.estimation.fitting import fit
from engine.estimation.result import Fit
from engine.estimation.spectrum import periodogram
from engine.evaluation.backtest import backtest
from engine.forecasting.baselines import baseline_forecast
from engine.forecasting.components import components
from engine.forecasting.forecast import forecast
from engine.forecasting.garch import volatility
from engine.forecasting.simulation import simulate
from engine.forecasting.smoothing import fill_gaps
from engine.identification.unit_roots import unit_root_tests
from engine.inputs.correlation import cross_correlation
from engine.inputs.future import future_inputs
from engine.inputs.intervention import event_effect
from engine.inputs.response import input_response
from engine.model import Model
from engine.reading.reader import read_series
from engine.selection.correlogram import correlogram
from engine.selection.outliers import find_outliers
from engine.selection.recommendation import recommend
from engine.selection.search import search
from engine.terms.calendar.easter import Easter
from engine.terms.calendar.holidays import Holidays
from engine.terms.calendar.recurring import RecurringDates
from engine.terms.calendar.trading_days import TradingDays
from engine.terms.event import Event
from engine.terms.fourier import Fourier
from engine.terms.transfer import Transfer

__all__ = [
    "Easter",
    "Event",
    "Fit",
    "Fourier",
    "Holidays",
    "InputError",
    "Model",
    "RecurringDates",
    "TradingDays",
    "Transfer",
    "auto_forecast",
    "backtest",
    "baseline_forecast",
    "compare_methods",
    "components",
    "correlogram",
    "cross_correlation",
    "diagnose",
    "event_effect",
    "fill_gaps",
    "find_outliers",
    "fit",
    "forecast",
    "forecast_many",
    "future_inputs",
    "input_response",
    "periodogram",
    "read_series",
    "recommend",
    "search",
    "simulate",
    "unit_root_tests",
    "volatility",
]
