from collections import Counter

import numpy as np
import pytest

from engine import InputError, Model, diagnose, fit
from engine.selection.adequacy import is_adequate
from engine.theory.process import Process
from engine.theory.simulation import simulate
from tests.reference.identification import R
from tests.series import example

WHITE = Model((0, 0, 0))


def verdict(y, model):
    return diagnose(fit(y, model)).verdict


def test_the_airline_model_passes_with_the_ljung_box_of_r(air_passengers):
    diagnosis = diagnose(fit(air_passengers, Model((0, 1, 1), (0, 1, 1), 12, "log")))
    row = diagnosis.table.loc["Ljung-Box"]
    assert [row["statistic"], row["p_value"]] == pytest.approx(R["residual_tests"]["airline"], rel=1e-3)
    assert (row["df"], len(diagnosis.tests), diagnosis.verdict.status) == (22, 7, "adequate")
    assert diagnosis.ljung_box_by_lag.loc[24, "p_value"] == pytest.approx(row["p_value"])
    assert "ready to forecast" in str(diagnosis)
    assert "McLeod-Li" in str(diagnosis)


@pytest.mark.slow
def test_a_true_model_seldom_fails_or_draws_a_caveat_and_the_cheap_verdict_agrees():
    fits = [fit(simulate(Process(ar=(0.6,)), 150, seed), Model((1, 0, 0))) for seed in range(300)]
    statuses = [diagnose(fitted).verdict.status for fitted in fits]
    assert [is_adequate(fitted) for fitted in fits] == [status != "inadequate" for status in statuses]
    counts = Counter(statuses)
    assert 0.02 <= counts["inadequate"] / 300 <= 0.08
    assert counts["qualified"] / 300 <= 0.09


@pytest.mark.parametrize(
    ("process", "tried", "wanted"),
    [
        (Process(ar=(0.5, -0.5)), Model((1, 0, 0)), Model((2, 0, 0))),
        (Process(ma=(-0.7,), d=1), Model((0, 1, 0)), Model((0, 1, 1))),
        (Process(d=1), WHITE, Model((0, 1, 0))),
        (Process(ar=(0.5,), sar=(0.5,), period=12), Model((1, 0, 0), period=12), Model((1, 0, 0), (1, 0, 0), 12)),
    ],
)
@pytest.mark.slow
def test_a_model_that_is_too_small_is_usually_pointed_to_the_true_one(process, tried, wanted):
    results = [verdict(simulate(process, 400, seed), tried) for seed in range(30)]
    assert all(result.status == "inadequate" and str(result.next_model) in result.advice[-1] for result in results)
    assert sum(result.next_model == wanted for result in results) >= 24


def test_a_forgotten_transform_and_season_are_restored_in_turn(air_passengers):
    logged = verdict(air_passengers, Model((0, 1, 1))).next_model
    assert verdict(air_passengers, logged).next_model == Model((0, 1, 1), (0, 1, 1), 12, "log")


def test_a_long_series_gets_advice_from_its_largest_spike():
    y = simulate(Process(sma=(0.4,), period=24, seasonal_d=1), 5_000, 0)
    assert verdict(y, Model((0, 0, 0), (0, 1, 0), 24)).next_model == Model((0, 0, 0), (0, 1, 1), 24)


def test_certain_but_negligible_autocorrelation_does_not_fail_a_model():
    result = verdict(simulate(Process(ar=(0.03,)), 50_000, 0), WHITE)
    assert result.status != "inadequate"
    assert "too small to matter" in result.headline


def test_an_outlier_qualifies_the_limits_and_is_located(lake_huron):
    y = lake_huron * 0 + simulate(Process(), 98, 2)
    y["1900-01-01"] = 9
    result = verdict(y, WHITE)
    assert result.status == "qualified"
    assert "at 1900" in " ".join(result.advice)


def test_a_variance_that_grows_with_the_level_points_to_the_log():
    y = np.exp(simulate(Process(d=1, sigma2=0.03**2), 300, 3, constant=0.01))
    assert verdict(y, Model((0, 1, 0), constant=True)).next_model.transform == "log"


def test_a_missing_drift_is_proposed():
    result = verdict(simulate(Process(d=1), 200, 0, constant=0.5), Model((0, 1, 0)))
    assert (result.status, result.next_model) == ("qualified", Model((0, 1, 0), constant=True))


def test_a_series_with_gaps_gets_every_test():
    assert diagnose(fit(example("presidents"), Model((1, 0, 0)))).table["p_value"].between(0, 1).sum() == 7


@pytest.mark.parametrize(("y", "words"), [([5.0] * 30, "exactly"), ([1.0, 3, 2, 5, 4], "too few")])
def test_residuals_that_cannot_be_tested_say_why(y, words):
    diagnosis = diagnose(fit(y, WHITE))
    assert (diagnosis.verdict.status, diagnosis.tests, is_adequate(diagnosis.fit)) == ("untested", (), None)
    assert words in str(diagnosis)


def test_only_a_fit_can_be_diagnosed():
    with pytest.raises(InputError, match="Fit a model first"):
        diagnose(WHITE)
