import numpy as np
import pandas as pd
import pytest

from engine import Event, InputError, Model, fit, forecast

Y = np.random.default_rng(0).normal(size=48)
X = np.random.default_rng(1).normal(size=48)
AR1 = Model((1, 0, 0))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"order": (1, 0)}, "three whole numbers"),
        ({"order": (1.5, 0, 0)}, "p must be a whole number"),
        ({"order": (0, 0, 41)}, "q is 41"),
        ({"seasonal": (1, 0, 0)}, "need a period"),
        ({"period": 5000}, "period is 5,000"),
        ({"seasonal": (2, 1, 0), "period": 900}, "Fourier terms"),
        ({"transform": "exp"}, "not a transform"),
        ({"transform": np.nan}, "not a transform"),
        ({"constant": "yes"}, "True or False"),
        ({"zeros": ("ma1",)}, "no coefficient 'ma1'"),
        ({"events": ("step",)}, "tuple of Event"),
    ],
)
def test_an_invalid_model_cannot_be_built(arguments, message):
    with pytest.raises(InputError, match=message):
        Model(**{"order": (1, 0, 0)} | arguments)


def test_a_model_from_lists_and_numpy_integers_equals_and_hashes_as_one_from_tuples():
    assert {Model([1, 0, 0], np.array([0, 1, 1]), np.int64(12))} == {Model((1, 0, 0), (0, 1, 1), 12)}


@pytest.mark.parametrize(
    ("y", "model", "message"),
    [
        ([], AR1, "no values"),
        (["a", "b"], AR1, "sequence of numbers"),
        (np.ones((5, 2)), AR1, "sequence of numbers"),
        ([1, 2, np.inf], AR1, "Observation 3 is infinite"),
        (Y * 1e200, AR1, "Change its units"),
        (Y, (1, 0, 0), "engine.Model"),
        (Y[:7], Model((0, 0, 0), (0, 1, 0), 7), "at least 8 values"),
        (Y, Model((0, 0, 0), (1, 0, 0), 48), "never repeats"),
        (Y, Model((0, 0, 0), transform="log"), "needs positive values, but the series is -0.132105 at observation 2"),
        (Y, Model((0, 0, 0), events=(Event("step", 48),)), "beyond the 48 observations"),
        (np.where(np.arange(48) % 4 == 2, np.nan, Y), Model((1, 0, 0), (0, 1, 0), 4), "every season is observed"),
        (np.where(np.arange(48) % 24 == 2, np.nan, Y), Model((1, 0, 0), (0, 1, 0), 24), "every season is observed"),
    ],
)
def test_data_that_cannot_bear_the_model_is_refused_with_the_cause(y, model, message):
    with pytest.raises(InputError, match=message):
        fit(y, model)


def test_a_fit_that_would_take_minutes_is_refused_with_a_cheaper_suggestion():
    with pytest.raises(InputError, match=r"minutes.*Fourier"):
        fit(np.random.default_rng(0).normal(size=200_000), Model((20, 0, 20), (2, 0, 2), 700))


@pytest.mark.parametrize(
    ("regressors", "d", "message"),
    [
        ({"x": X[:40]}, 0, "40 rows, and need 48"),
        ({"x": np.arange(48).astype("M8[D]")}, 0, "'x' holds neither numbers nor labels"),
        ({"x": np.r_[X[:47], np.nan]}, 0, "'x' has no value at observation 48"),
        ({"flat": np.full(48, 3.0)}, 0, "'flat' is constant"),
        ({"flat": np.full(48, 3.0)}, 1, "'flat' is constant"),
        ({"a": X, "b": np.roll(X, 1), "c": 2 * X}, 1, "'c' is collinear with 'a' once"),
        ({"mean": X}, 0, "Rename"),
    ],
)
def test_unusable_regressors_are_refused_by_name(regressors, d, message):
    with pytest.raises(InputError, match=message):
        fit(Y, Model((1, d, 0)), regressors=pd.DataFrame(regressors))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"horizon": 0}, "horizon is 0"),
        ({"horizon": 10**9}, "10,000"),
        ({"levels": (0.95,)}, "percentage"),
        ({"regressors": None}, "needs its future values"),
        ({"regressors": pd.DataFrame({"x": [1, np.nan]})}, "no value at future step 2"),
    ],
)
def test_an_impossible_forecast_is_refused_with_the_remedy(arguments, message):
    fitted = fit(Y, AR1, regressors=pd.DataFrame({"x": X}))
    with pytest.raises(InputError, match=message):
        forecast(fitted, **{"horizon": 2, "regressors": pd.DataFrame({"x": [1, 2]})} | arguments)
