import numpy as np
import pandas as pd
import pytest

import engine
from engine import Model
from engine.diagnostics.disruptions import find_disruptions
from engine.timeline import Timeline
from engine.timeline.spells import Spell

AIRLINE = Model((0, 1, 1), (0, 1, 1), 12)
MONTHS = pd.date_range("2012", periods=144, freq="MS")
LOCKDOWN = np.array([-12, -30, -22, -14, -8, -5])  # in standard deviations of the noise


def monthly(seed):
    return engine.simulate(AIRLINE, {"ma1": -0.4, "sma1": -0.6}, 144, seed).set_axis(MONTHS)


def found(y, model=AIRLINE):
    return find_disruptions(engine.fit(y, model))


def with_effect(y, at, effect):
    y = y.copy()
    y.iloc[at : at + len(effect)] += effect
    return y


def test_a_lockdown_is_found_with_its_dates_and_size():
    (one,) = found(with_effect(monthly(0), 98, LOCKDOWN))
    assert one.spell == Spell("2020-03-01", "2020-08-01") and not one.is_ongoing
    assert one.size == pytest.approx(LOCKDOWN.mean(), abs=2)


def test_a_spell_that_has_not_ended_says_so():
    (one,) = found(with_effect(monthly(1), 140, LOCKDOWN[:4]))
    assert one.spell.last == "2023-12-01" and one.is_ongoing


def test_two_spells_are_found_among_gaps():
    y = with_effect(with_effect(monthly(2), 40, -LOCKDOWN), 98, LOCKDOWN)
    y.iloc[[20, 100, 120]] = np.nan
    assert [one.spell.first for one in found(y)] == ["2015-05-01", "2020-03-01"]


@pytest.mark.parametrize("effect", [[0], [-20], [-20, 0, 0, -20], [-20] * 46], ids=["none", "one", "two", "shift"])
def test_outliers_and_level_shifts_are_no_spell(effect):
    assert [seed for seed in range(5) if found(with_effect(monthly(seed), 98, np.array(effect)))] == []


def test_a_long_closure_is_found_in_days_but_a_yearly_break_is_not():
    days, model = pd.date_range("2018", "2021-12-20"), Model((1, 0, 0))
    y = engine.simulate(model, {"ar1": 0.5}, len(days), 0).set_axis(days)
    y[(days.month == 8) & (days.day <= 14)] -= 8
    assert found(y, model) == ()
    y["2020-03-15":"2020-06-20"] -= 25
    assert [one.spell for one in found(y, model)] == [Spell("2020-03-15", "2020-06-20")]


def test_a_stormy_stretch_is_no_spell():
    noise = np.random.default_rng(0).normal(size=300) * np.where(np.arange(300) // 30 == 6, 6, 1)
    assert found(noise, Model((0, 0, 0))) == ()


@pytest.mark.slow
def test_spells_are_seldom_missed_and_seldom_imagined():
    series = [monthly(seed) for seed in range(1000, 1200)]
    imagined = sum(bool(found(y)) for y in series)
    shifts = sum(bool(found(with_effect(y, 98, np.full(46, -10)))) for y in series)
    ranges = [[one.spell.positions(Timeline(MONTHS)) for one in found(with_effect(y, 98, LOCKDOWN))] for y in series]
    near = sum(len(own) == 1 and abs(own[0].start - 98) <= 1 and abs(own[0].stop - 104) <= 1 for own in ranges)
    print(f"Of 200: {imagined} imagined, {shifts} level shifts taken for spells, {near} found to within a month")
    assert imagined <= 2 and shifts <= 6 and near >= 170
