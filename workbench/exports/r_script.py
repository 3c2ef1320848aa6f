"""An R script that carries its data and repeats a fit with `arima`, saying where R has no equivalent.

Users' text enters only as string literals, and never as a name or in a comment.
"""

import math
import textwrap
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from engine import Event, Fit, Fourier
from engine.forecasting.forecast import UNCERTAINTIES
from engine.terms.constant import Constant
from engine.terms.event import DECAY_RATE
from engine.terms.term import Term
from engine.terms.trend import Trend
from engine.timeline import Timeline
from workbench import results
from workbench.exports.python_script import left_out, wrapped
from workbench.state.analysis import Analysis
from workbench.text import describing
from workbench.text.formatting import uncapitalised

_CRITERIA = {"ml": "ML", "css": "CSS"}
_NEAREST = {"yule-walker": "ar.yw", "burg": "ar.burg", "least-squares": "ar.ols"}
_EVENTS = {
    "pulse": "as.numeric(t == {0})",
    "step": "as.numeric(t >= {0})",
    "decay": f"(t >= {{0}}) * {DECAY_RATE}^pmax(t - {{0}}, 0)",
}

_ESTIMATE = """\
# arima() climbs from one start and can stop at a lower peak, so it also starts from the workbench's estimates.
from_workbench <- replace(held, is.na(held) & arma, workbench[is.na(held) & arma])
tries <- list(
  try(arima_with(fixed = held, transform.pars = all(is.na(held)), method = "{0}"), silent = TRUE),
  try(arima_with(fixed = held, init = from_workbench, transform.pars = FALSE, method = "{0}"), silent = TRUE)
)
fits <- Filter(function(one) inherits(one, "Arima"), tries)
if (length(fits)) {{
  fit <- fits[[which.max(sapply(fits, function(one) one$loglik))]]
}} else {{
  message("arima() could not estimate this model, so it takes the workbench's estimates as given: ", tries[[1]])
  fit <- arima_with(fixed = workbench, transform.pars = FALSE, method = "ML")
}}
if (any(abs(coef(fit) - workbench)[arma] > 0.01)) {{
  message("R stopped at other estimates. That happens near the unit circle, and where AR and MA terms nearly cancel.")
}}"""


def r_script(analysis: Analysis) -> str:
    fit = results.fit(analysis)
    parts = [
        _comment("Repeats an analysis from the Box-Jenkins Workbench with arima(). It needs only base R."),
        _data(fit.y, analysis),
        _preparation(fit, analysis.horizon),
        _regression(fit, analysis),
        _estimation(fit),
        _forecast(analysis),
        "print(fit)\nprint(cbind(R = coef(fit), workbench = workbench))\nprint(forecast)",
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def _data(y: pd.Series, analysis: Analysis) -> str:
    gaps = " NA is a gap." if y.hasnans else ""
    spells = "".join(
        f"y[{steps.start + 1}:{steps.stop}] <- NA  # left out: {when}\n" for steps, when in left_out(analysis)
    )
    return (
        f"{_comment(f'{describing.extent(y)}.{gaps}')}\n"
        f"series <- {_string(describing.title(analysis.data))}\n"
        f"y <- {_numbers(results.series_as_read(analysis.data))}\n{spells}"
        f"horizon <- {analysis.horizon}\n"
        "t <- seq_len(length(y) + horizon) - 1  # past and future steps, counted from 0\n"
        "past <- t < length(y)"
    )


def _preparation(fit: Fit, horizon: int) -> str:
    model, power = fit.model, fit.model.transform
    if power is None:
        there, back = "y", "z"
    elif power in ("log", 0):
        there, back = "log(y)", "exp(z)"
    elif power == "sqrt":
        there, back = "sqrt(y)", "pmax(z, 0)^2"
    else:
        there, back = f"(y^{power!r} - 1) / {power!r}", f"pmax({power!r} * z + 1, 0)^(1 / {power!r})"
    lines = [f"z <- {there}", f"untransform <- function(z) {back}"]
    if unknown := (np.isnan(fit.problem.prepared.values) & fit.window.y.notna().to_numpy()).nonzero()[0].tolist():
        lines += [
            _comment(
                "These responses rest on values of an input that are not known, so the likelihood leaves them out."
            ),
            f"z[{_numbers(row + 1 for row in unknown)}] <- NA",
        ]
    terms = []
    if model.trend:
        terms.append(f"poly(t, {model.trend})")
    if model.seasonal_means:
        terms.append(f"factor(t %% {model.period})")
    if fit.problem.prepared.pattern and fit.is_applied:
        removed = fit.problem.prepared.removed(np.arange(len(fit.window) + horizon))
        lines += [
            _comment("This pattern was estimated before the latest values came. The forecast restores it."),
            f"removed <- {_numbers(removed.tolist())}",
            "z <- z - removed[past]",
        ]
    elif fit.problem.prepared.pattern:
        lines += [
            _comment("Least squares removes this pattern before the fit, and the forecast restores it."),
            f"pattern <- lm(z ~ {' + '.join(terms)}, data.frame(z = z, t = t[past]))",
            "removed <- unname(predict(pattern, data.frame(t = t)))",
            "z <- z - removed[past]",
        ]
    elif model.differences:
        lines += [
            _comment("A level cannot affect differences, but a high one upsets arima()'s approximate start."),
            "removed <- rep(z[!is.na(z)][1], length(t))",
            "z <- z - removed[past]",
        ]
    return "\n".join(lines)


def _regression(fit: Fit, analysis: Analysis) -> str:
    if not fit.problem.terms:
        return ""
    columns = ",\n".join(textwrap.indent(column, "  ") for column in _columns(fit, analysis))
    return (
        f"{_comment('The regression terms, past and future. The constant is one of them.')}\n"
        f"terms <- cbind(\n{columns}\n)\n"
        f"colnames(terms) <- c({', '.join(map(_string, fit.problem.terms))})\n"
        "xreg <- terms[past, , drop = FALSE]"
    )


def _columns(fit: Fit, analysis: Analysis) -> Iterator[str]:
    """In the order of the fit's terms: as a formula in t where that is plain, and otherwise as numbers."""
    problem = fit.problem
    ahead = problem.design_at(problem.steps_ahead(analysis.horizon, results.future_regressors(analysis))[0])
    for name, term, past, future in zip(problem.terms, problem.owners, problem.design, ahead, strict=True):
        yield _formula(name, term, fit.window.timeline) or _numbers([*past, *future])


def _formula(name: str, term: Term, timeline: Timeline) -> str | None:
    if isinstance(term, Constant):
        return {0: "rep(1, length(t))", 1: "t"}.get(term.degree, f"t^{term.degree} / {term.divisor}")
    if isinstance(term, Trend):
        return f"t^{term.powers[name]}"
    if isinstance(term, Event) and term.kind in _EVENTS and not term.denominator:
        return _EVENTS[term.kind].format(term.at(timeline))
    if isinstance(term, Fourier):
        wave, harmonic, _ = name.replace("/", " ").split()
        return f"{wave}(2 * pi * {harmonic} * t / {_number(term.period)})"
    return None


def _estimation(fit: Fit) -> str:
    model, terms = fit.model, fit.problem.terms
    seasonal = "list(order = c({}, {}, {}), period = {})".format(*model.seasonal, model.period)
    lines = [
        "arima_with <- function(...) {",
        "  arima(z, order = c({}, {}, {}), seasonal = {},".format(*model.order, seasonal),
        f'        {"xreg = xreg, " if terms else ""}include.mean = FALSE, SSinit = "Rossignol2011", ...)',
        "}",
        f"workbench <- {_numbers([*fit.estimate.arma, *fit.estimate.regression])}",
    ]
    if len(fit.estimate.deltas):
        lines += [
            _comment(
                "arima() cannot estimate the denominator of a transfer function. The terms above are filtered with the "
                "workbench's deltas, which R takes as known. So it finds the same other estimates, likelihood and "
                "forecasts, but its standard errors are too small and its AIC leaves the deltas out."
            ),
            f"deltas <- {_numbers(fit.estimate.deltas)}",
        ]
    if fit.method in _CRITERIA and not fit.is_applied and fit.sigma2:
        held = ["0" if name in model.zeros else "NA" for name in model.arma_names] + ["NA"] * len(terms)
        lines += [
            f"held <- as.numeric(c({', '.join(held)}))  # NA is estimated",
            f"arma <- seq_along(held) <= {len(model.arma_names)}",
            _ESTIMATE.format(_CRITERIA[fit.method]),
        ]
    else:
        lines += [
            _comment(f"{_no_equivalent(fit)} So this takes the workbench's estimates as given."),
            'fit <- arima_with(fixed = workbench, transform.pars = FALSE, method = "ML")',
            f"fit$sigma2 <- {_number(fit.sigma2)}",
        ]
    return "\n".join(lines)


def _no_equivalent(fit: Fit) -> str:
    if fit.is_applied:
        return "The model was not estimated again when the latest values came."
    if not fit.sigma2:
        return "The series follows the model exactly, and arima() has no equivalent of a fit without noise."
    nearest = f" The nearest in R is {_NEAREST[fit.method]}(), for a plain AR model." if fit.method in _NEAREST else ""
    return f"arima() has no equivalent of this method: {describing.method_name(fit.method, **fit.options)}.{nearest}"


def _forecast(analysis: Analysis) -> str:
    model = results.fit(analysis).model
    future = ", newxreg = terms[!past, , drop = FALSE]" if results.fit(analysis).problem.terms else ""
    restored = " + removed[!past]" if results.fit(analysis).problem.prepared.pattern or model.differences else ""
    lines = [
        f"ahead <- predict(fit, horizon{future})",
        f"centre <- as.numeric(ahead$pred){restored}",
        "error <- as.numeric(ahead$se)",
        *map(_comment, _differences(analysis)),
        "forecast <- data.frame(forecast = untransform(centre))",
        f"for (level in c({', '.join(map(_number, analysis.levels))})) {{",
        "  reach <- qnorm(0.5 + level / 200) * error",
        '  forecast[[paste0("lower_", level)]] <- untransform(centre - reach)',
        '  forecast[[paste0("upper_", level)]] <- untransform(centre + reach)',
        "}",
        "forecast$std_error <- error",
    ]
    return "\n".join(lines)


def _differences(analysis: Analysis) -> Iterator[str]:
    """Where the workbench's forecast is not the one that R's gives."""
    if analysis.baseline:
        yield "The workbench's forecast is a baseline's. This is the forecast of the model, so it will differ."
    elif analysis.combined:
        yield (
            "The workbench's automatic forecast combines several models, and R has no equivalent. This is the forecast "
            "of the best single model, so it will differ."
        )
        return
    if (ahead := results.future_inputs(analysis)) and ahead.fits:
        yield (
            "The workbench forecast some inputs by their own models, and its prediction intervals include their error. "
            "predict() takes those forecasts as certain, so its intervals are narrower."
        )
    if analysis.scenarios:
        yield "This is the forecast from the inputs' current future. The other scenarios are in the workbook."
    if analysis.uncertainty != "plug-in":
        kind = uncapitalised(UNCERTAINTIES[analysis.uncertainty])
        yield f"The workbench gave prediction intervals {kind}. predict() has no equivalent, and gives plug-in ones."
    if analysis.point == "mean" and analysis.model.transform is not None:
        yield "The workbench forecast the mean. predict() has no equivalent: undoing the transform gives the median."


def _comment(text: str) -> str:
    return textwrap.fill(text, 116, initial_indent="# ", subsequent_indent="# ")


def _number(value: float) -> str:
    return "NA" if math.isnan(value) else repr(float(value)).removesuffix(".0")


def _numbers(values: Iterable[float]) -> str:
    lines = wrapped(map(_number, values), 2)
    return f"c(\n{lines})" if lines else "numeric(0)"


def _string(text: str) -> str:
    """In ASCII, so that it reads the same in any locale. R's strings cannot hold a null."""
    plain = (c if " " <= c <= "~" and c not in '"\\' else rf"\U{{{ord(c):x}}}" for c in text.replace("\0", " "))
    return f'"{"".join(plain)}"'
