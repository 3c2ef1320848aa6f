import numpy as np
import pandas as pd
import pytest

from engine import Fourier
from engine.selection.seasons import choose_fourier, seasonal_cycles


def waves(n, *periods):
    time = np.arange(n)
    return sum(3 * np.sin(2 * np.pi * time / period) for period in periods) + np.random.default_rng(0).normal(size=n)


@pytest.mark.parametrize(
    ("frequency", "period", "cycles"),
    [
        ("W", None, (52.18,)),
        ("W", 52, (52.18,)),
        ("h", 24, (24, 168)),
        ("h", (24,), (24,)),
        ("h", [168, 24, 1], (24, 168)),
        ("MS", 1, ()),
        ("MS", 6, (6,)),
    ],
)
def test_cycles_come_from_the_calendar_unless_others_are_given(frequency, period, cycles):
    assert seasonal_cycles(pd.Series(0.0, pd.date_range("2020", periods=9, freq=frequency)), period) == cycles


def test_a_short_whole_season_is_left_to_the_arima_part():
    assert choose_fourier(waves(200, 12), (12,)) is None
    assert [term.period for term in choose_fourier(waves(1500, 7, 365.25), (7, 365.25)).value] == [365.25]


def test_a_fractional_season_gets_the_harmonics_that_made_it():
    assert choose_fourier(waves(400, 52.18, 52.18 / 3), (52.18,)).value == (Fourier(52.18, 3),)


def test_a_day_within_a_week_gets_terms_for_both():
    assert [term.period for term in choose_fourier(waves(1000, 24, 168), (24, 168)).value] == [24, 168]


def test_random_walks_rarely_get_a_season():
    walks = np.random.default_rng(0).normal(size=(40, 200)).cumsum(axis=1)
    assert sum(bool(choose_fourier(walk, (52.18,)).value) for walk in walks) <= 4


def test_one_round_of_a_cycle_is_too_little():
    choice = choose_fourier(waves(70, 52.18), (52.18,))
    assert choice.value == ()
    assert "two full rounds" in choice.reason
