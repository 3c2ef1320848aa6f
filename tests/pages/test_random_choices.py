"""A visitor who changes anything in any order meets no exception, and no result of an earlier choice."""

import random
from base64 import b64decode

import numpy as np
import pytest
from numpy.testing import assert_allclose

import engine
from engine.estimation.equation import equation_latex
from engine.reading.reader import read_table
from tests.pages.driving import analysis, charts, forecast_page, go, opened, panels, ran, unfold, words
from workbench import results
from workbench.ui.navigation import STEPS

ROUNDS = 5
CHOICES_A_ROUND = 5


def moves(app, rng):
    """For each control on the page, a function that sets it at random."""

    def pick(widget):
        return widget.select(rng.choice(widget.options))

    def step(widget):
        return widget.set_value(
            rng.choice([widget.min, (widget.value or 0) + widget.step, widget.min + 2 * widget.step])
        )

    for kind, change in (
        ("number_input", step),
        ("selectbox", pick),
        ("button_group", pick),
        ("toggle", lambda widget: widget.set_value(not widget.value)),
        ("button", lambda widget: widget.click()),
    ):
        yield from ((change, widget) for widget in app.get(kind) if not widget.disabled)


def drawn(chart, name):
    values = next(trace["y"] for trace in chart["data"] if trace.get("name") == name)
    return np.frombuffer(b64decode(values["bdata"]), values["dtype"]) if isinstance(values, dict) else values


def check_against_the_engine(app):
    """Work the results out again from the choices alone, past every cache. True if there was a forecast to check."""
    chosen = analysis(app)
    data = chosen.data
    y, past, _ = read_table(data.source.content, data.options).select(data.column, data.regressors)
    ahead = results.future_inputs.__wrapped__(chosen)
    future = None if ahead is None else ahead.table
    try:
        fit = engine.fit(y, chosen.model, chosen.method, past, start=chosen.start)
        options = {"point": chosen.point, "uncertainty": chosen.uncertainty}
        expected = engine.forecast(fit, chosen.horizon, chosen.levels, future, **options)
    except engine.InputError as error:
        assert str(error) in words(go(app, "forecast"))
        return False
    if chosen.combined:
        known = {"regressors": past, "future_regressors": future}
        expected = engine.auto_forecast(y, chosen.horizon, chosen.cycles, **known).forecast
    shown = "".join(formula.value for formula in go(app, "estimate").latex)
    assert all(line in shown for line in equation_latex(fit.problem, fit.estimate, fit.process))
    assert_allclose(drawn(charts(forecast_page(app))[0], "Forecast")[-chosen.horizon :], expected["forecast"])
    return True


@pytest.mark.parametrize("seed", range(4))
def test_random_choices_raise_nothing_and_leave_nothing_stale(seed):
    rng = random.Random(seed)
    app = opened("data", rng.choice(["air_passengers", "presidents", "seatbelts", "nile", "uk_gas"]))
    checked, seen = 0, set()
    for _ in range(ROUNDS):
        for _ in range(CHOICES_A_ROUND):
            app = go(app, rng.choice(STEPS).name)
            if keys := list(panels(app)):
                app = unfold(app, rng.choice(keys)) if rng.random() < 0.4 else app
            change, widget = rng.choice(list(moves(app, rng)))
            app = ran(change(widget))
            seen.add(analysis(app))
        checked += check_against_the_engine(app)
    assert checked
    assert len(seen) > ROUNDS
