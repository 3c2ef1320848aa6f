"""What to tell the reader about where a model's estimates lie."""

from engine.estimation.problem import Problem
from engine.terms.denominator import slowest_rate
from engine.theory.process import Process
from engine.theory.roots import find_roots

# How large an inverse root must be to count as on the boundary. AR estimates never quite reach it.
MA_BOUNDARY = 0.99
AR_BOUNDARY = 0.998
DELTA_BOUNDARY = 0.999


def cautions(process: Process, problem: Problem) -> list[str]:
    notes, roots = [], find_roots(process)
    for prefix, ar, ma, differenced in (
        ("", roots.ar, roots.ma, process.d),
        ("seasonal ", roots.sar, roots.sma, process.seasonal_d),
    ):
        if ar.largest >= 1:
            notes.append(
                f"The {prefix}AR part is unstable: it has a root on or inside the unit circle, so there is no exact "
                "likelihood and the forecasts can explode. Difference the series, or use a method that keeps the "
                "model stable: Burg, Yule-Walker or maximum likelihood."
            )
        elif ar.largest > AR_BOUNDARY:
            notes.append(
                f"The {prefix}AR part is at the boundary of stationarity, where standard errors are unreliable. "
                f"Try a {prefix}difference in place of an AR term."
            )
        if ma.largest > 1:
            notes.append(f"The {prefix}MA part is not invertible. Maximum likelihood keeps it invertible.")
        elif ma.largest > MA_BOUNDARY:
            remedy = f"one {prefix}difference fewer" if differenced else f"fewer {prefix}MA terms"
            notes.append(
                f"The {prefix}MA part is at the boundary of invertibility, where standard errors are unreliable. "
                f"The forecasts still hold. Try {remedy}."
            )
    notes += roots.cancelling
    for term, deltas in problem.denominators.items():
        if slowest_rate(deltas) > DELTA_BOUNDARY:
            notes.append(
                f"The denominator of {term.label(problem.window.timeline)!r} is at the boundary of stability: its "
                "response never settles, so it has no long-run effect. Try a lower order. For an event, try a step in "
                "place of a fading pulse, or a ramp in place of a gradual step."
            )
    model = problem.model
    if model.constant and model.differences > 1:
        notes.append(
            f"With {model.differences} differences, the constant puts a curved trend in the forecasts, which bends "
            "further the longer they run. Keep it only if you expect that."
        )
    reach = max(model.seasonal[0], model.seasonal[2]) * model.period
    if reach and reach >= len(problem.y) - model.lost:
        notes.append(
            f"The seasonal terms reach back {reach} steps, further than the differenced series goes, so the data say "
            "next to nothing about them. Use fewer seasonal terms."
        )
    return notes
