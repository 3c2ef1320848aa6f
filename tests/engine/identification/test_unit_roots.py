import numpy as np
import pytest
from statsmodels.tsa.stattools import adfuller

from engine.identification.distributions import dickey_fuller_p_value, kpss_p_value
from engine.identification.unit_roots import adf, kpss, phillips_perron, unit_root_tests
from engine.theory.process import Process
from engine.theory.simulation import simulate
from tests.reference.identification import R
from tests.series import example

both = pytest.mark.parametrize("deterministic", ["constant", "trend"])


@both
@pytest.mark.parametrize("name", R["unit_roots"])
def test_the_statistics_match_urca(name, deterministic):
    y, (wanted_adf, wanted_pp, wanted_kpss) = example(name), R["unit_roots"][name][deterministic]
    assert adf(y, deterministic, 3).statistic == pytest.approx(wanted_adf, rel=1e-8)
    assert kpss(y, deterministic, 3).statistic == pytest.approx(wanted_kpss, rel=1e-8)
    # urca scales the correction by the moments of y(t), where the regression's own are those of y(t - 1).
    assert phillips_perron(y, deterministic, 3).statistic == pytest.approx(wanted_pp, abs=0.02)


@both
@pytest.mark.parametrize("name", ["lake_huron", "sunspots", "co2", "internet_usage"])
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_adf_chooses_the_lags_and_p_value_of_statsmodels(name, deterministic):
    statistic, p_value, lags, *_ = adfuller(example(name), regression="c" if deterministic == "constant" else "ct")
    test = adf(example(name), deterministic)
    assert (test.statistic, test.p_value, test.lags) == pytest.approx((statistic, p_value, lags), rel=1e-6)


@pytest.mark.parametrize(
    ("deterministic", "critical"), [("constant", (0.347, 0.463, 0.739)), ("trend", (0.119, 0.146, 0.216))]
)
def test_kpss_p_values_agree_with_the_papers_simulated_table(deterministic, critical):
    assert [kpss_p_value(value, deterministic) for value in critical] == pytest.approx([0.1, 0.05, 0.01], rel=0.06)


@pytest.mark.parametrize(("deterministic", "mean"), [("constant", 1 / 6), ("trend", 1 / 15)])
def test_the_kpss_distribution_has_its_known_mean(deterministic, mean):
    grid = np.linspace(0, 4, 2001)
    assert np.trapezoid([kpss_p_value(value, deterministic) for value in grid], grid) == pytest.approx(mean, rel=1e-5)


@both
def test_dickey_fuller_p_values_never_fall_as_the_statistic_rises(deterministic):
    assert (np.diff([dickey_fuller_p_value(value, deterministic) for value in np.linspace(-60, 20, 400)]) >= 0).all()


@both
@pytest.mark.parametrize("gaps", [0, 0.2])
@pytest.mark.slow
def test_each_test_rejects_its_null_about_5_percent_of_the_time_and_the_other_mostly(deterministic, gaps):
    random = np.random.default_rng(1)
    shocks = random.standard_normal((300, 250))
    holes = np.where(random.random(shocks.shape) < gaps, np.nan, 0)
    line = 0.3 * np.arange(250) if deterministic == "trend" else 0
    noise, walks = shocks + holes + line, shocks.cumsum(axis=1) + holes + line
    for test, null, other in ((adf, walks, noise), (phillips_perron, walks, noise), (kpss, noise, walks)):
        assert 0.02 <= np.mean([test(y, deterministic).rejects for y in null]) <= 0.09
        assert np.mean([test(y, deterministic).rejects for y in other[:40]]) > 0.85


def test_the_summary_reconciles_the_tests():
    cases = [
        (simulate(Process(), 200, 0), "constant", True, "needs no further difference"),
        (simulate(Process(), 200, 0) + np.arange(200), "trend", True, "Removing the trend"),
        (example("co2"), "constant", False, "Take a difference"),
        (example("nile"), "constant", None, "conflict"),
        (example("lake_huron")[-25:], "constant", None, "cannot settle"),
    ]
    for y, deterministic, stationary, words in cases:
        tests = unit_root_tests(y, deterministic)
        assert (tests.stationary, words in tests.summary) == (stationary, True)
    assert list(tests.table.index) == ["ADF", "Phillips-Perron", "KPSS"]
