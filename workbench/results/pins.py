"""Pinned models side by side. Criteria are compared only among models that describe the same prepared series."""

from contextlib import suppress
from dataclasses import dataclass, replace
from string import ascii_uppercase, digits

import pandas as pd

from engine import Fit, InputError
from engine.evaluation.accuracy import MODEL, Backtest
from workbench import results
from workbench.results import backtesting
from workbench.results.searching import VERDICTS
from workbench.state.analysis import Analysis
from workbench.text import describing, tables
from workbench.text.formatting import MISSING, fixed, number

_CLEAR_LEAD = 2  # in AICc


@dataclass(frozen=True, eq=False)
class Pin:
    """A pinned model under its letter, fitted by maximum likelihood. `failure` says why there is no fit."""

    letter: str
    analysis: Analysis
    fit: Fit | None
    failure: str = ""


def pins(analysis: Analysis) -> list[Pin]:
    found = []
    for letter, model in zip(ascii_uppercase, analysis.pinned, strict=False):
        own = replace(
            analysis, model=model, method="ml", start=None, automatic=None, baseline=None, cycles=(), pinned=()
        )
        try:
            found.append(Pin(letter, own, results.fit(own)))
        except InputError as error:
            found.append(Pin(letter, own, None, str(error)))
    return found


def table(pinned: list[Pin]) -> pd.DataFrame:
    """One column a model that could be fitted, as text."""
    fits = {pin.letter: pin.fit for pin in pinned if pin.fit}
    errors = _backtest_errors(pinned)
    columns = {}
    for pin in pinned:
        if fit := pin.fit:
            peers = {letter: other for letter, other in fits.items() if _basis(other) == _basis(fit)}
            columns[pin.letter] = {
                **{name: _estimate(fit, name) for name in _coefficients(list(fits.values()))},
                **tables.criteria(fit),
                "AICc above the best": _lead(pin.letter, peers),
                "Residuals": VERDICTS[results.is_adequate(pin.analysis)],
                "Backtest MAE": number(errors.get(pin.letter)),
            }
    return pd.DataFrame(columns).rename_axis("").reset_index()


def conclusion(pinned: list[Pin]) -> str:
    fits = {pin.letter: pin.fit for pin in pinned if pin.fit}
    if len(fits) < 2:
        return "Change the model and pin it too, to compare the two."
    errors = _backtest_errors(pinned)
    tested = f" Model {min(errors, key=errors.__getitem__)} erred least in the backtest." if len(errors) > 1 else ""
    if len({_basis(fit) for fit in fits.values()}) == 1:
        best, second, *_ = sorted(fits, key=lambda letter: fits[letter].aicc)
        is_close = fits[second].aicc - fits[best].aicc < _CLEAR_LEAD
        doubt = f" Model {second} is within {_CLEAR_LEAD} of it, too close to tell them apart." if is_close else ""
        return f"Model {best} has the lowest AICc.{doubt}{tested}"
    return (
        "These models differ in transform, differencing, lags of inputs or what is removed first. Their likelihoods "
        f"and criteria describe different series, so those cannot rank them all.{tested}"
    )


def forecasts(pinned: list[Pin]) -> dict[str, pd.Series]:
    paths = {}
    for pin in pinned:
        with suppress(InputError):
            name = f"{pin.letter}: {describing.full_name(pin.analysis.model)}"
            paths[name] = results.forecast(pin.analysis)["forecast"]
    return paths


def _basis(fit: Fit) -> tuple:
    """What fixes the series whose likelihood a model reports. Lags of inputs leave some responses out."""
    model, used = fit.model, fit.innovations.isna().to_numpy().tobytes()
    period = model.period if model.seasonal[1] or model.seasonal_means else 1
    return model.transform, model.order[1], model.seasonal[1], model.trend, model.seasonal_means, period, used


def _lead(letter: str, peers: dict[str, Fit]) -> str:
    if len(peers) == 1:
        return "Not comparable"
    own, best = peers[letter].aicc, min(fit.aicc for fit in peers.values())
    return f"{fixed(0 if own == best else own - best, 2)} (among {', '.join(peers)})"


def _coefficients(fits: list[Fit]) -> list[str]:
    """The AR, MA and constant terms of any of the models, by kind and then by lag."""
    kinds = ["ar", "ma", "sar", "sma", "mean", "drift", "constant"]
    names = {name for fit in fits for name in (*fit.model.arma_names, fit.model.constant_name) if name}
    return sorted(names, key=lambda name: (kinds.index(name.rstrip(digits)), len(name), name))


def _estimate(fit: Fit, name: str) -> str:
    if name not in fit.coefficients.index:
        return MISSING
    row = fit.coefficients.loc[name]
    estimate, error, *_ = tables.estimate_cells(row, name in fit.model.arma_names)
    return f"{estimate} ({error})" if row["std_error"] > 0 else estimate


def _backtest_errors(pinned: list[Pin]) -> dict[str, float]:
    """The mean absolute errors in the data's units, over the origins at which every tested model could be fitted."""
    tested: dict[str, Backtest] = {}
    for pin in pinned:
        with suppress(InputError):
            tested[pin.letter] = backtesting.backtest(pin.analysis)
    own = {letter: one.forecasts[one.forecasts["method"] == MODEL] for letter, one in tested.items()}
    shared = set.intersection(*(set(rows["origin"]) for rows in own.values())) if own else set()
    cut = {letter: replace(tested[letter], forecasts=rows[rows["origin"].isin(shared)]) for letter, rows in own.items()}
    return {letter: one.summary["mae"].iloc[0] for letter, one in cut.items()} if shared else {}
