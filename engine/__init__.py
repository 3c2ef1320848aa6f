"""Seasonal ARIMA modelling. The names exported here are the public interface; the submodules are internal."""

from engine.errors import InputError
from engine.model import Model
from engine.terms import Event, Fourier

__all__ = ["Event", "Fourier", "InputError", "Model"]
