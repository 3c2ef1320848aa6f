from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.diagnostic import acorr_ljungbox

from engine.diagnostics.normality import MAX_QQ_POINTS, histogram, jarque_bera, qq_points
from engine.diagnostics.randomness import difference_sign, rank_test, turning_point
from engine.identification.portmanteau import box_pierce, ljung_box, ljung_box_by_lag, mcleod_li
from tests.reference.identification import R
from tests.series import example

CHANGES = np.diff(example("nile"))
NOISE = np.random.default_rng(0).standard_normal((1000, 200))
TIME = np.arange(200)

# Each test, with the fault that it is meant to find.
FAULTS = {
    "ljung-box": (partial(ljung_box, lags=10), lambda e: e[1:] + 0.5 * e[:-1]),
    "box-pierce": (partial(box_pierce, lags=10), lambda e: e[1:] + 0.5 * e[:-1]),
    "mcleod-li": (partial(mcleod_li, lags=10), lambda e: e * (1 + 3 * (TIME // 40 % 2))),
    "turning point": (turning_point, lambda e: e[1:] + 0.8 * e[:-1]),
    "difference sign": (difference_sign, lambda e: e + TIME % 10),
    "rank": (rank_test, lambda e: e + TIME / 150),
    "jarque-bera": (jarque_bera, lambda e: np.sinh(e)),
}


@pytest.mark.parametrize(
    ("name", "test"),
    [
        ("ljung_box", partial(ljung_box, lags=10, fitted=2)),
        ("box_pierce", partial(box_pierce, lags=10, fitted=2)),
        ("mcleod_li", partial(mcleod_li, lags=10)),
        ("jarque_bera", jarque_bera),
    ],
)
def test_statistics_and_p_values_match_r(name, test):
    assert_allclose([test(CHANGES).statistic, test(CHANGES).p_value], R["residual_tests"][name], rtol=1e-8)


def test_ljung_box_by_lag_matches_statsmodels():
    wanted = acorr_ljungbox(CHANGES, 15, model_df=2)["lb_pvalue"].dropna()
    assert ljung_box_by_lag(CHANGES, 15, 2)["p_value"].to_dict() == pytest.approx(wanted.to_dict())


def test_the_rank_test_standardises_the_count_of_rising_pairs():
    n, pairs = len(NOISE[0]), np.triu(NOISE[0] > NOISE[0][:, None]).sum()
    assert rank_test(NOISE[0]).statistic == pytest.approx(
        (pairs - n * (n - 1) / 4) / np.sqrt(n * (n - 1) * (2 * n + 5) / 72)
    )


def test_turns_and_rises_are_counted_as_by_hand():
    values = [1, 3, 2, 5, 6, 7, 4, 8]  # four turns and five rises
    assert turning_point(values).statistic == 0
    assert turning_point(sorted(values)).statistic == pytest.approx(-4 / np.sqrt(99 / 90))
    assert difference_sign(values).statistic == pytest.approx(1.5 / np.sqrt(9 / 12))


@pytest.mark.parametrize("name", FAULTS)
@pytest.mark.parametrize("gaps", [0, 0.25])
@pytest.mark.slow
def test_each_test_rejects_about_5_percent_of_white_noise(name, gaps):
    noise = np.where(np.random.default_rng(1).random(NOISE.shape) < gaps, np.nan, NOISE)
    assert 0.03 <= np.mean([FAULTS[name][0](e).rejects for e in noise]) <= 0.075


@pytest.mark.parametrize("name", FAULTS)
def test_each_test_finds_its_fault(name):
    test, spoil = FAULTS[name]
    assert np.mean([test(spoil(e)).rejects for e in NOISE[:100]]) >= 0.9


@pytest.mark.parametrize("test", [turning_point, difference_sign, rank_test])
def test_ties_in_counts_raise_no_false_alarms(test):
    assert np.mean([test(np.floor(np.abs(e))).rejects for e in NOISE[:300]]) <= 0.08


def test_qq_points_match_r():
    points = qq_points(CHANGES)
    assert_allclose(points["theoretical"], R["residual_tests"]["qq"], atol=1e-10)
    assert_allclose(points["sample"], np.sort(CHANGES))


def test_qq_limits_hold_95_percent_of_normal_order_statistics():
    limits, ordered = qq_points(NOISE[0]), np.sort(NOISE)
    inside = (ordered > limits["lower"].to_numpy()) & (ordered < limits["upper"].to_numpy())
    assert inside.mean() == pytest.approx(0.95, abs=0.01)


def test_a_thinned_qq_plot_keeps_the_extremes():
    points = qq_points(NOISE.ravel())
    assert len(points) <= MAX_QQ_POINTS
    assert points["sample"].iloc[[0, -1]].tolist() == [NOISE.min(), NOISE.max()]


def test_the_histogram_of_normal_values_follows_the_normal_curve():
    bins = histogram(NOISE.ravel())
    assert bins["count"].sum() == NOISE.size
    assert_allclose(bins["density"], bins["normal"], atol=0.015)
