"""Seasonal ARIMA modelling. The names exported here are the public interface; the submodules are internal."""

from engine.diagnostics.diagnosis import diagnose
from engine.errors import InputError
from engine.estimation.fitting import fit
from engine.estimation.result import Fit
from engine.forecasting.forecast import forecast
from engine.model import Model
from engine.reading.reader import read_series
from engine.terms import Event, Fourier

__all__ = ["Event", "Fit", "Fourier", "InputError", "Model", "diagnose", "fit", "forecast", "read_series"]
