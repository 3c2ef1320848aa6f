import numpy as np
import pandas as pd
import pytest

from engine import InputError
from engine.timeline import Timeline, align
from engine.timeline.spells import Spell, leave_out


def ones(index):
    return pd.Series(1.0, index)


def shop_hours():
    hours = pd.date_range("2024-03-04", periods=24 * 21, freq="h", tz="Europe/Madrid")
    return hours[(hours.hour >= 9) & (hours.hour < 18)]


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2019-01-31", periods=30, freq="ME"),
        pd.period_range("2015Q1", periods=30, freq="Q"),
        pd.date_range("2020-01-05", periods=30, freq="W"),
        pd.bdate_range("2020-01-01", periods=30),
        pd.date_range("2020-03-28 15:00", periods=30, freq="h", tz="Europe/Berlin"),
        pd.date_range("1870", periods=30, freq="YS"),
        pd.RangeIndex(40, 70),
        shop_hours(),
    ],
)
def test_a_spell_covers_the_steps_that_it_was_made_from(index):
    timeline = Timeline(index)
    for first, last in [(0, 0), (3, 9), (9, len(index) - 1)]:
        assert Spell.between(timeline, first, last).positions(timeline) == range(first, last + 1)


def test_a_date_stands_for_its_whole_span_and_for_the_step_that_holds_it():
    days, months = (ones(pd.date_range("2020", periods=200, freq=step)) for step in ("D", "MS"))
    assert leave_out(days, [Spell("2020-02", "2020-03")]).isna().sum() == 29 + 31
    assert list(np.flatnonzero(leave_out(months, [Spell("2020-03-16", "2020-05-10")]).isna())) == [2, 3, 4]


def test_closed_times_stay_closed_and_the_spell_stays_a_gap():
    rest = align(leave_out(ones(shop_hours()), [Spell("2024-03-09", "2024-03-17")]))
    assert rest.y.index.equals(shop_hours()) and rest.y.isna().sum() == 81 and rest.timeline.period == 9


@pytest.mark.parametrize(
    ("index", "spells"),
    [
        (pd.date_range("2020", periods=48, freq="MS"), [Spell(f"{y}-07", f"{y}-08") for y in range(2020, 2024)]),
        (pd.date_range("2024-03-04", periods=12), [Spell("2024-03-09", "2024-03-10")]),
    ],
)
def test_gaps_that_would_pass_for_closed_times_are_refused(index, spells):
    with pytest.raises(InputError, match="closed"):
        leave_out(ones(index), spells)


@pytest.mark.parametrize("ends", [("2020-06", "2020-03"), ("3/4/2020", "2021"), ("", ""), ("9", "3"), ("2020-13", "x")])
def test_a_range_that_is_no_range_is_refused(ends):
    with pytest.raises(InputError):
        Spell(*ends)
