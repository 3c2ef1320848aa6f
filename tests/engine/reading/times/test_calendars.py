"""Fiscal years, thirteen periods, East Asian dates, and days that stray from their grid."""

import pandas as pd
import pytest

from engine import read_series
from tests.engine.reading.writing import DAYS, QUARTERS, WORKDAYS, assert_same, made, written

YEARS = made("2011", "YS", 9)


def fields(t):
    end = t + pd.offsets.MonthEnd(2)
    roman, ordinal = [("I", "First"), ("II", "Second"), ("III", "Third"), ("IV", "Fourth")][t.quarter - 1]
    numbers = {"q": t.quarter, "y": t.year, "next": t.year % 100 + 1, "heisei": t.year - 1988}
    return numbers | {"t": t, "end": end, "last": t + pd.offsets.QuarterEnd(), "roman": roman, "ordinal": ordinal}


@pytest.mark.parametrize(
    ("series", "label"),
    [
        *((QUARTERS, label) for label in ("Q{q} FY{y}", "Q{q}FY{t:%y}", "FY{y}-{next} Q{q}", "{y}/{next} Q{q}")),
        *((QUARTERS, label) for label in ("QE {end:%m/%d/%y}", "Three months ended {end:%d %B %Y}", "{q}Q{t:%y}A")),
        *((QUARTERS, label) for label in ("{y}年第{q}季度", "{y}年第{q}四半期", "{y}년 {q}분기")),
        *((QUARTERS, label) for label in ("{y}.{q}/4", "{y}/ {t.month}-{end.month:2}.", "{end:%b} Qtr {y}")),
        *((QUARTERS, label) for label in ("{roman} kw. {y}", "{roman} квартал {y}", "{ordinal} quarter {y}")),
        *((QUARTERS, label) for label in ("Fiscal {y} {ordinal} Quarter", "{t:%b} to {last:%b %Y}", "{y}/{end:%m}期")),
        *((YEARS, label) for label in ("{y} p/", "{y}年度(平成{heisei}年度)")),
        *((YEARS, label) for label in ("Mar-{t:%y}", "FYE 6/30/{t:%y}", "FY{t:%y}", "平成{heisei}年", "{y}年度")),
    ],
)
def test_labels_keep_the_direction_of_time_down_or_across(series, label):
    labels = [label.format(**fields(t)) for t in series.index]
    for step in (1, -1):
        pairs = list(zip(labels, map(str, series), strict=True))[::step]
        for rows in ([("Period", "Sales"), *pairs], zip(("Item", "Sales"), *pairs, strict=True)):
            assert_same(read_series("\n".join(map(",".join, rows)).encode()), series)


@pytest.mark.parametrize(
    ("labels", "first"),
    [
        ("H31.4.29 H31.4.30 R1.5.1 R1.5.2", "2019-04-29"),
        ("平成31年3月 平成31年4月 令和元年5月 令和元年6月", "2019-03-01"),
        ("二〇二二年九月 二〇二二年十月 二〇二二年十一月 二〇二二年十二月", "2022-09-01"),
        ("2021年1月4日(月) 2021年1月5日(火) 2021年1月6日(水) 2021年1月7日(木)", "2021-01-04"),
        ("111/01/03 111/01/04 111/01/05 111/01/06", "2022-01-03"),
    ],
)
def test_east_asian_dates_are_placed(labels, first):
    series = read_series("\n".join(f"{label},{at * at}" for at, label in enumerate(labels.split())).encode())
    assert (series.index[0], series.tolist()) == (pd.Timestamp(first), [0, 1, 4, 9])


@pytest.mark.parametrize(
    ("header", "label"), [("Start", "{day:%F}"), ("When", "P{p} FY{y}"), ("Year,Period", "{y},{p}")]
)
def test_thirteen_periods_a_year_are_consecutive_steps(header, label):
    periods = [(year, p) for year in range(2001, 2021) for p in range(1, 14)]
    labels = [label.format(y=y, p=p, day=pd.Timestamp(y, 4, 1) + pd.Timedelta(weeks=4 * p - 4)) for y, p in periods]
    values = made("2001", "D", len(labels)).tolist()
    series = read_series("\n".join([f"{header},v", *map("{},{}".format, labels, values)]).encode())
    assert (series.tolist(), series.index.freq.n) == (values, 4)


def test_a_row_stamped_late_in_the_evening_keeps_its_day():
    assert_same(read_series(written(DAYS, lambda t, v: f"{t:%F} {'23:35' if t.day == 9 else '00:00'},{v}")), DAYS)


@pytest.mark.parametrize("absent", [[], ["2020-02-07"]])
def test_one_sunday_among_working_days_is_reported_and_left_out(absent):
    days = WORKDAYS.drop(pd.DatetimeIndex(absent))
    text = written(days, "{t:%F},{v}", "date,v", "2020-02-09,5")
    with pytest.warns(UserWarning, match="Sunday 9 February 2020"):
        assert_same(read_series(text), days.reindex(WORKDAYS.index))


def test_the_time_is_the_column_that_places_most_rows():
    def rows(firm, day):
        return written(
            QUARTERS, lambda t, v: f"{firm},{t.year},Q{t.quarter},{v}," + (f"{t:%Y-%m}-{day}" if t.month < 10 else "")
        )

    text = b"firm,year,quarter,sales,filed\n" + rows("A", 10) + rows("B", 25)
    assert_same(read_series(text, "sales", {"firm": "B"}), QUARTERS)


def test_months_that_pass_the_end_of_a_year_are_not_sorted():
    text = "month,v\n" + "\n".join(f"{(at + 3) % 12 + 1},{at * at}" for at in range(12))
    assert read_series(text.encode()).tolist() == [at * at for at in range(12)]
