import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from engine import Event, InputError, Model, backtest
from engine.preparation.guerrero import guerrero_lambda
from engine.selection.outliers import detect_outliers
from tests.series import example, example_table

R = json.loads((Path(__file__).parents[2] / "reference" / "automatic.json").read_text())
AIRLINE = Model((0, 1, 1), (0, 1, 1), 12, "log")
WALK = Model((0, 1, 0))


@pytest.mark.parametrize("method", R["holdout"])
def test_holdout_measures_are_those_of_rs_accuracy(air_passengers, method):
    result = backtest(air_passengers, AIRLINE, 12, origins=3).holdout
    assert result.summary.loc[method].iloc[:4].tolist() == pytest.approx(list(R["holdout"][method].values()), rel=1e-3)
    assert "One hold-out is thin evidence" in result.verdict


def with_lambda(y):
    return Model((0, 1, 1), (0, 1, 1), 12, guerrero_lambda(y, 12)), {"estimated_lambda": True}


def with_trend(y):
    return Model((1, 0, 0), period=12, trend=2, seasonal_means=True), {}


def with_outliers(y):
    found = detect_outliers(y, AIRLINE)
    return found.fit.model, {"detected": found.events}


def automatic(y):
    return None, {}


@pytest.mark.parametrize("choose", [with_lambda, with_trend, with_outliers, automatic])
def test_nothing_after_an_origin_informs_its_forecast(air_passengers, choose):
    air_passengers.iloc[119] *= 1.5  # only what follows can tell whether this lasts
    changed = air_passengers.copy()
    changed.iloc[120:] *= 1.5
    choices = choose(air_passengers), choose(changed)
    tables = [
        backtest(y, model, 12, origins=2, **options).forecasts.drop(columns="actual").groupby("origin")
        for y, (model, options) in zip((air_passengers, changed), choices, strict=True)
    ]
    before, after = air_passengers.index[[119, 131]]
    assert choose in (with_trend, automatic) or choices[0][0] != choices[1][0]
    assert_frame_equal(*(table.get_group(before) for table in tables), check_exact=True)
    assert not tables[0].get_group(after).equals(tables[1].get_group(after))


def test_errors_by_horizon_of_a_walk_along_a_line_are_the_steps():
    result = pickle.loads(pickle.dumps(backtest(np.arange(-40.0, 0), WALK, 4, origins=5)))
    table = result.by_horizon.loc["Model"]
    assert result.origins == 5
    assert table[["mae", "rmse", "mase"]].to_numpy().T.tolist() == [pytest.approx([1, 2, 3, 4])] * 3
    assert table["coverage"].tolist() == [100, 100, 100, 0]  # h against 1.96 √h
    assert table["mape"].isna().all()


def test_the_verdict_says_plainly_who_won(air_passengers):
    assert backtest(air_passengers, WALK, 12).verdict.startswith("A baseline wins (Holt-Winters")
    cycle = backtest(example("lynx"), Model((2, 0, 0), transform="log"), 5)
    assert cycle.verdict.startswith("The model beats every baseline")
    assert backtest(np.ones(30), WALK, 3).verdict.startswith("The model ties")


def test_limits_that_miss_often_are_called_too_narrow():
    assert "too narrow" in backtest(np.arange(60.0) ** 2, WALK, 5).verdict


def test_what_cannot_be_known_at_an_origin_is_left_out():
    table = example_table("seatbelts")
    model = Model((1, 0, 0), (0, 1, 1), 12, events=(Event("pulse", 185),))
    result = backtest(table["drivers"], model, 12, origins=3, regressors=table[["law", "petrol_price"]])
    assert result.origins == 3
    assert {one.name for one in result.untested} == {"law", "pulse June 1984"}


def test_gaps_among_the_outcomes_are_skipped():
    result = backtest(example("presidents"), Model((1, 0, 0)), 4, origins=4)
    assert result.forecasts["actual"].isna().any()
    assert np.isfinite(result.summary).all(axis=None)


def test_origins_that_cannot_bear_the_model_are_reported(air_passengers):
    result = backtest(air_passengers.iloc[:26], AIRLINE, 3)
    assert "origins were left out" in result.notes[-1]
    assert result.forecasts["method"].value_counts().eq(3 * result.origins).all()


def test_a_long_series_is_fitted_on_its_latest_values():
    result = backtest(np.random.default_rng(0).normal(size=100_000).cumsum(), WALK, 5, origins=2)
    assert "latest 5,000" in result.notes[-1]


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (WALK, {"horizon": 95}, "horizon of 92 or less"),
        (WALK, {"horizon": 3, "origins": 0}, "number of origins"),
        (WALK, {"horizon": 3, "method": "guess"}, "no method 'guess'"),
        ((0, 1, 0), {"horizon": 3}, "engine.Model"),
    ],
)
def test_bad_input_is_refused_with_the_remedy(lake_huron, model, options, message):
    with pytest.raises(InputError, match=message):
        backtest(lake_huron, model, **options)
