"""How well a fit's coefficients are known together: their asymptotic covariance, and confidence ellipses."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtri

from engine.errors import InputError
from engine.estimation.estimators.preliminary import free_coefficients
from engine.estimation.result import Fit
from engine.theory.asymptotics import asymptotic_covariance

ELLIPSE_POINTS = 121


def asymptotic_table(fit: Fit) -> pd.DataFrame:
    """The textbook large-sample covariance of efficient estimates of the ARMA coefficients, at the fit's values."""
    names = [name for name in fit.model.arma_names if name not in fit.model.zeros]
    if not names:
        raise InputError("The asymptotic covariance is that of the AR and MA coefficients, and this model has none.")
    return pd.DataFrame(asymptotic_covariance(fit.process, fit.n_used, free_coefficients(fit.problem)), names, names)


def confidence_ellipse(fit: Fit, first: str, second: str, level: float = 95) -> pd.DataFrame:
    """The closed outline of the joint confidence region from the fit's own covariance, one column a coefficient."""
    names = checked_names(fit, first, second)
    if fit.covariance is None:
        raise InputError("This fit has no standard errors, and so no confidence ellipse. Its notes say why.")
    covariance = fit.covariance.loc[names, names].to_numpy()
    errors = np.sqrt(covariance.diagonal())
    phase = np.arccos(np.clip(covariance[0, 1] / errors[0] / errors[1], -1, 1))
    angles = np.linspace(0, 2 * np.pi, ELLIPSE_POINTS)[:, None] + [0, phase]
    centre = fit.coefficients.loc[names, "estimate"].to_numpy()
    return pd.DataFrame(centre + np.sqrt(chi_square(level, 2)) * errors * np.cos(angles), columns=names)


def chi_square(level: Any, freedom: int) -> float:
    """The quantile at a percentage."""
    if not (isinstance(level, Real) and 1 <= float(level) < 100):
        raise InputError(f"{level!r} is not a confidence level. Give a percentage from 1 to under 100, such as 95.")
    return float(chdtri(freedom, 1 - float(level) / 100))


def checked_names(fit: Fit, *names: str) -> list[str]:
    known = list(fit.coefficients.index)
    for name in names:
        if name not in known:
            raise InputError(
                f"This fit has no coefficient {name!r}. Its coefficients are: {', '.join(known) or 'none'}."
            )
    if len(set(names)) < len(names):
        raise InputError(f"Both coefficients are {names[0]!r}. Choose two different ones.")
    return list(names)
