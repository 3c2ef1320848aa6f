"""A known process in the terms of a fit: its model, and its coefficients by name."""

from engine.model import Model
from engine.theory.process import Process

FACTORS = ("ar", "ma", "sar", "sma")


def model_of(process: Process, constant: bool = False) -> Model:
    """The model with the process's own orders. It has a period only if it has seasonal terms."""
    seasonal = len(process.sar), process.seasonal_d, len(process.sma)
    order = len(process.ar), process.d, len(process.ma)
    return Model(order, seasonal, process.period if any(seasonal) else 1, constant=constant)


def coefficients_of(process: Process) -> dict[str, float]:
    """Under the names, and in the order, of `Model.arma_names`."""
    return {f"{factor}{lag}": value for factor in FACTORS for lag, value in enumerate(getattr(process, factor), 1)}
