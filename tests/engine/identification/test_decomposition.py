import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.identification.decomposition import seasonal_strength, stl
from tests.reference.identification import R
from tests.series import example


@pytest.mark.parametrize(
    ("case", "y", "period", "options"),
    [
        ("air", np.log(example("air_passengers")), 12, {}),
        ("gas", example("uk_gas"), 4, {"seasonal_window": 7}),
        ("robust", np.log(example("uk_gas")[:-1]), 4, {"robust": True}),
    ],
)
def test_stl_matches_r(case, y, period, options):
    table = stl(y, period, **options).table
    for part in ("seasonal", "trend"):
        assert_allclose(table[part], R["decompositions"][case][part], atol=1e-8 * y.max())
    assert_allclose(table["trend"] + table["seasonal"] + table["remainder"], y)


@pytest.mark.parametrize("name", ["air_passengers", "co2", "seatbelts", "uk_gas"])
def test_seasonal_strength_matches_r(name):
    wanted = R["choices"][name]
    assert seasonal_strength(example(name), wanted["period"]) == pytest.approx(wanted["strength"], abs=1e-8)


def test_trend_and_season_run_through_gaps():
    whole = example("co2")
    gaps = np.random.default_rng(0).random(len(whole)) < 0.2
    gaps[100:112] = True
    table, wanted = stl(whole.mask(gaps), 12).table, stl(whole, 12).table
    assert table["remainder"].isna().tolist() == gaps.tolist()
    assert_allclose(table[["trend", "seasonal"]], wanted[["trend", "seasonal"]], atol=0.5)  # the season spans 6


def test_a_robust_fit_leaves_an_outlier_in_the_remainder():
    y = example("co2")
    y.iloc[200] += 50
    assert stl(y, 12, robust=True).table["remainder"].iloc[200] == pytest.approx(50, abs=1)
