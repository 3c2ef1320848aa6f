"""Seeded simulations. Run with -s for the figures in docs/transfer.md."""

import numpy as np
import pandas as pd
import pytest

import engine
from engine import Event, Model
from engine.inputs.residual_check import check_input
from engine.inputs.shapes import advise_transfer
from engine.timeline import align
from tests.transfers import MODEL, TRUTH, simulated

pytestmark = pytest.mark.slow


def test_confidence_and_prediction_intervals_hold():
    rows = []
    for seed in range(400):
        y, x = simulated(seed, 212, steady=True)
        fit = engine.fit(y[:200], MODEL, regressors=x[:200])
        table, (_, low, high) = fit.coefficients, engine.input_response(fit, "x").gain
        row = {name: table["lower"][name] < value < table["upper"][name] for name, value in TRUTH.items()}
        row["gain"] = low < 5 < high
        for name, how in (("forecast", {"x": Model((1, 0, 0))}), ("held", "hold")):
            ahead = engine.forecast(fit, 12, [95], engine.future_inputs(fit, 12, how))
            row[name] = y[200:].between(ahead["lower_95"], ahead["upper_95"]).mean()
        rows.append(row)
    shares = pd.DataFrame(rows).mean()
    print(shares)
    assert shares.drop("held").between(0.915, 0.98).all()
    assert shares["held"] < 0.6


def test_the_interval_of_a_fading_events_total_holds():
    effect, covered = 6 * 0.8 ** np.arange(60), []
    for seed in range(400):
        y = np.random.default_rng(seed).normal(size=160) + np.append(np.zeros(100), effect)
        _, low, high = engine.event_effect(engine.fit(y, Model((0, 0, 0), events=(Event("pulse", 100, 1),)))).total
        covered.append(low < effect.sum() < high)
    print(np.mean(covered))
    assert 0.915 < np.mean(covered) < 0.98


def test_a_known_delay_is_found():
    found = []
    for seed in range(40):
        advice = advise_transfer(align(*simulated(seed, omegas=(1.0,), delay=seed % 8)), Model((0, 0, 0)), "x")
        found.append(
            (advice.transfer.delay == seed % 8, (advice.transfer.numerator, advice.transfer.denominator) == (0, 1))
        )
    delay, shape = np.mean(found, axis=0)
    print(delay, shape)
    assert delay >= 0.9
    assert shape >= 0.8


def test_the_residual_test_seldom_rejects_a_true_model():
    fits = (engine.fit(y, MODEL, regressors=x) for y, x in map(simulated, range(100)))
    share = np.mean([check_input(fit, "x").test.rejects for fit in fits])
    print(share)
    assert share <= 0.1
