import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import engine
from engine import Event, InputError
from engine.selection import recent
from tests.series import example_table
from tests.workbench.analyses import AIRLINE, of_example, of_series
from workbench import results
from workbench.results import backtesting, events, progress
from workbench.results.automatic import automatic_analysis, other_scale_note
from workbench.state.changes import changed
from workbench.text import totals


@pytest.fixture(scope="module")
def airline():
    return automatic_analysis(of_example("air_passengers"))


def noise(size, seed=0):
    return pd.Series(np.random.default_rng(seed).normal(100, 1, size), pd.date_range("1800", periods=size, freq="MS"))


def test_the_steps_hold_the_best_single_model_and_the_forecast_is_the_combination(airline):
    direct = engine.auto_forecast(example_table("air_passengers").iloc[:, 0], 7, levels=[90])
    shorter = changed(airline, horizon=7, levels=[90])
    assert shorter.model == direct.best.model
    assert_allclose(results.forecast(shorter), direct.forecast)
    assert_allclose(results.forecast(changed(shorter, automatic="single")), engine.forecast(direct.best, 7, [90]))


@pytest.mark.parametrize(
    "choice", [{"p": 3}, {"transform": "sqrt"}, {"method": "css"}, {"period": 6}, {"events": (Event("step", 50),)}]
)
def test_a_change_of_model_drops_the_combination(airline, choice):
    after = changed(airline, **choice)
    assert (after.automatic, after.cycles) == (None, ())
    assert_frame_equal(results.forecast(after), engine.forecast(results.fit(after), after.horizon))


def test_a_change_of_data_drops_the_combination(airline):
    assert changed(airline, options=type(airline.data.options)(end="1958")).automatic is None


def test_pressing_again_changes_nothing(airline):
    assert automatic_analysis(changed(airline, automatic="single")) == airline


def test_the_combination_follows_the_future_regressors():
    analysis = automatic_analysis(of_example("seatbelts"))
    repealed = changed(analysis, future=((3, "law", 0.0),))
    rise = results.forecast(repealed)["forecast"] - results.forecast(analysis)["forecast"]
    assert repealed.combined
    assert (rise.iloc[:3] == 0).all()
    assert (rise.iloc[3:] > 100).all()


def test_a_spike_in_a_long_series_keeps_its_date_and_counts_as_detected(monkeypatch):
    monkeypatch.setattr(recent, "MIN_VALUES", 200)
    y = noise(300)
    y.iloc[250] = 1000
    analysis = automatic_analysis(of_series(y))
    assert analysis.model.events == analysis.detected == (Event("pulse", 250),)


def test_the_visitors_events_are_kept_beside_a_spike_and_pressing_again_changes_nothing():
    y, shift = noise(80), Event("step", 60)
    y.iloc[60:] += 5
    y.iloc[20] = 1000
    analysis = automatic_analysis(of_series(y, events=(shift,)))
    assert (analysis.model.events, analysis.spikes) == ((shift, Event("pulse", 20)), (Event("pulse", 20),))
    assert "spike" in results.auto_forecast(analysis).notes[0]
    assert automatic_analysis(analysis) == analysis


def test_the_total_of_a_combination_is_the_sum_of_its_forecasts_with_an_interval(airline):
    total = results.forecast(airline)["forecast"].sum()
    assert f"at {total:,.0f}, with an 80% prediction interval" in totals.sentence(airline)


def test_a_model_on_another_scale_than_the_forecast_is_pointed_out(airline):
    assert other_scale_note(airline) is None
    stale = changed(airline, transform=None, automatic="combined")
    assert "the log carries the forecast" in other_scale_note(stale)


def test_the_best_model_can_take_the_early_values(monkeypatch):
    monkeypatch.setattr(recent, "MIN_VALUES", 200)
    y = np.exp((noise(300) - 100) / 5 + np.arange(300) / 40)
    y.iloc[5] = -1
    analysis = automatic_analysis(of_series(y))
    assert analysis.combined
    assert analysis.model.transform is None
    assert results.fit(analysis).y.index.equals(y.index)


def test_stopped_work_is_not_remembered_as_done():
    class StopError(Exception):
        pass

    def stop(done, total):
        raise StopError

    analysis, heard = of_series(noise(60, seed=1)), []
    with pytest.raises(StopError), progress.reported_to(stop):
        automatic_analysis(analysis)
    with progress.reported_to(lambda done, total: heard.append(done / total)):
        assert automatic_analysis(analysis).combined
    assert (heard[0], heard[-1]) == (0, 1)


def test_the_hold_out_of_a_combination_is_the_automatic_forecast_of_the_earlier_values(airline):
    held = backtesting.backtest(changed(airline, origins=1, horizon=12)).forecasts.query("method == 'Model'")
    earlier = engine.auto_forecast(results.series(airline.data).iloc[:-12], 12)
    assert_allclose(held["forecast"], earlier.forecast["forecast"])


def test_a_detected_event_is_not_known_to_a_backtest_before_it_stands_out():
    y = noise(80)
    y.iloc[69] += 1
    pulse, plain = (Event("pulse", 69),), of_series(y, origins=1, horizon=10)

    def first_forecast(detected):
        return backtesting.backtest(events.with_events(plain, pulse, detected=detected)).forecasts["forecast"][0]

    assert first_forecast(detected=True) == pytest.approx(y.iloc[:70].mean())
    assert first_forecast(detected=False) == pytest.approx(y.iloc[:69].mean())


def test_the_table_of_a_backtest_has_the_naive_error_and_no_mape_for_negative_values():
    y = noise(40) - 100
    table = backtesting.measures(backtesting.backtest(of_series(y, origins=1, horizon=5))).set_index("Method")
    assert "MAPE" not in table
    assert float(table.loc["Naive", "MAE"]) == pytest.approx((y.iloc[-5:] - y.iloc[-6]).abs().mean(), rel=1e-3)


def test_the_total_of_white_noise_has_limits_that_grow_with_the_root_of_the_horizon():
    y = noise(100)
    centre, reach = 16 * y.mean(), 1.959964 * 4 * y.std(ddof=0)
    expected = f"at {centre:,.1f}, with a 95% prediction interval of {centre - reach:,.1f} to {centre + reach:,.1f}."
    assert totals.sentence(of_series(y, horizon=16, levels=[95])).endswith(expected)


def test_limits_with_parameter_uncertainty_are_wider():
    plain = of_example("air_passengers", **AIRLINE)
    wider = results.forecast(changed(plain, uncertainty="parameters"))
    assert (wider["upper_95"] > results.forecast(plain)["upper_95"]).all()


@pytest.mark.parametrize(
    "choice",
    [{"automatic": "yes"}, {"uncertainty": "exact"}, {"paths": -1}, {"origins": 0}, {"searched": (9, 1, 1)}],
)
def test_an_impossible_choice_is_refused(airline, choice):
    with pytest.raises(InputError):
        changed(airline, **choice)
