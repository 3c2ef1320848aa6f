import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import boxjenkins as bj
import engine
from engine import Event, Fourier, InputError, Model, Transfer
from tests.series import example

AIRLINE = {"order": (0, 1, 1), "seasonal": (0, 1, 1), "period": 12}
MODELS = {
    "airline": Model(**AIRLINE, transform="log"),
    "square root": Model(**AIRLINE, transform="sqrt"),
    "box-cox": Model(**AIRLINE, transform=-0.3),
    "seasonal AR": Model((2, 1, 0), (1, 0, 0), 12, "log"),
    "long AR": Model((13, 1, 0), period=12, transform="log"),
    "seasonal drift": Model((1, 0, 0), (0, 1, 1), 12, "log", True),
    "seasonal means": Model((1, 0, 0), period=12, transform="log", trend=2, seasonal_means=True),
    "fourier": Model((0, 1, 1), transform="log", fourier=(Fourier(12, 5),)),
    "terms": Model(**AIRLINE, events=(Event("pulse", 70),), calendar=(engine.TradingDays(), engine.Easter())),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_components_make_up_the_series_and_the_adjusted_one_has_no_season(name):
    y = example("air_passengers").copy()
    y.iloc[[0, 50, 51, 143]] = np.nan
    table = engine.components(engine.fit(y, MODELS[name]))
    parts, has_factors = table.drop(columns=["observed", "adjusted"]), MODELS[name].transform == "log"
    whole = np.prod if has_factors else np.sum
    assert_allclose(whole(parts.to_numpy(), axis=1), y)
    assert_allclose(
        whole(parts.drop(columns=["season", "calendar"], errors="ignore").to_numpy(), axis=1), table["adjusted"]
    )
    assert table[["trend", "season"]].notna().all(axis=None)
    assert table["season"].mean() == pytest.approx(int(has_factors), abs=1e-9 if has_factors else 0.2)
    changes = np.log(table[["observed", "adjusted"]]).diff()
    before, after = changes.groupby(y.index.month).mean().std()
    assert after < 0.1 * before


def test_july_has_the_classical_factor(air_passengers):
    """R's decompose(AirPassengers, "multiplicative") gives 1.2266 for July and 0.8012 for November."""
    season = engine.components(engine.fit(air_passengers, MODELS["airline"]))["season"]
    assert_allclose(season.groupby(season.index.month).mean()[[7, 11]], [1.2266, 0.8012], atol=0.006)


def test_two_seasons_holidays_and_an_event_are_told_apart():
    days = pd.date_range("2019", "2022-12-31")
    season = np.array([2, 1, 0, 0, 1, -1, -3])[days.day_of_week] + 4 * np.sin(2 * np.pi * np.arange(len(days)) / 365.25)
    holiday, shift = (
        -9.0 * ((days.month == 11) & (days.day_of_week == 3) & ((days.day - 1) // 7 == 3)),
        5.0 * (days >= "2021-06"),
    )
    y = pd.Series(100 + season + holiday + shift + np.random.default_rng(0).normal(0, 0.1, len(days)), days)
    terms = {
        "fourier": (Fourier(365.25, 1),),
        "calendar": (engine.Holidays("US"),),
        "events": (Event("step", "2021-06"),),
    }
    table = engine.components(engine.fit(y, Model((0, 0, 0), (0, 1, 1), 7, **terms)))
    assert_allclose(table["season"], season, atol=0.1)
    assert_allclose(table["events"], shift, atol=0.1)
    assert_allclose(table["adjusted"], 100 + shift, atol=0.5)


def test_a_transfer_is_the_regressors_component():
    random = np.random.default_rng(0)
    x = pd.DataFrame({"x": random.normal(5, 1, 300)})
    effect = 2 * x["x"].ewm(alpha=0.4, adjust=False).mean().shift(2)
    y = (effect + random.normal(0, 0.05, 300)).fillna(10)
    table = engine.components(engine.fit(y, Model((0, 0, 0), transfers=(Transfer("x", 2, 1, 1),)), regressors=x))
    assert_allclose((table["trend"] + table["regressors"])[3:], effect[3:], atol=0.05)
    assert_allclose(table["adjusted"], y)


def test_without_a_season_the_series_is_left_as_it_is_and_a_note_says_so(lake_huron):
    table = engine.components(engine.fit(lake_huron, Model((0, 1, 0))))
    assert table["adjusted"].equals(table["observed"]) and "no lasting seasonal pattern" in table.attrs["notes"][0]
    assert_allclose(table["trend"].iloc[1:-1], np.convolve(lake_huron, [0.25, 0.5, 0.25], "valid"))
    assert [trace.name for trace in bj.plot(table).data][:2] == ["Observed", "Trend"]


def test_it_needs_a_fit(lake_huron):
    with pytest.raises(InputError, match="Fit a model first"):
        engine.components(lake_huron)
