import pandas as pd
import pytest

from engine import InputError, read_series
from engine.reading.reader import read_table
from tests.engine.reading.writing import (
    DAYS,
    HALF_HOURS,
    HOURS,
    MONTHS,
    QUARTERS,
    WEEKS,
    WORKDAYS,
    YEARS,
    assert_same,
    assert_undated,
    made,
    written,
)  # fmt: skip

MONTH_NAMES = {
    "German": "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "German, short": "Jän Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
    "French": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "Spanish": "ene feb mar abr may jun jul ago sept oct nov dic",
    "Italian": "gen feb mar apr mag giu lug ago set ott nov dic",
    "Portuguese": "jan fev mar abr mai jun jul ago set out nov dez",
    "Dutch": "januari februari maart april mei juni juli augustus september oktober november december",
    "Polish": "sty lut mar kwi maj cze lip sie wrz paź lis gru",
    "Russian": "янв фев мар апр май июн июл авг сен окт ноя дек",
}


def serial(t):
    return (t - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)


SPELLINGS = [
    (YEARS, "{t:%Y}"), (YEARS, "{t:%Y}.0"), (YEARS, "{t:%Y}-12-31"), (YEARS, "01/07/{t:%Y}"), (YEARS, "FY{t:%Y}"),
    (YEARS, "{t:%Y}JJ00"), (YEARS, "{t:%Y}.5"), (YEARS, "{t:%Y}*"), (YEARS, "{t:%Y}年"), (YEARS, "1/1/{t:%y}"),
    (QUARTERS, "{t:%Y}Q{q}"), (QUARTERS, "{t:%Y} Q{q}"), (QUARTERS, "{t:%Y}-Q{q}"), (QUARTERS, "Q{q} {t:%Y}"),
    (QUARTERS, "Q{q}-{t:%y}"), (QUARTERS, "{q}Q{t:%y}"), (QUARTERS, "{t:%Y}-T{q}"), (QUARTERS, "{t:%Y}K{q}"),
    (QUARTERS, "{q}. Quartal {t:%Y}"), (QUARTERS, "{t:%Y}.{q}"), (QUARTERS, "{t:%Y}:{q}"), (QUARTERS, "{t:%Y}{q}"),
    (QUARTERS, "{t:%Y}KW0{q}"), (QUARTERS, "{t:%Y}q{q}"), (QUARTERS, "{t:%d/%m/%Y}"), (QUARTERS, "{t:%Y}:0{q}"),
    (QUARTERS, "{t:%y}Q{q}"), (QUARTERS, "{t:%Y-%m}"), (QUARTERS, "{t:%Y}0{q}"),
    (MONTHS, "{t:%Y-%m}"), (MONTHS, "{t:%Y}M{t:%m}"), (MONTHS, "{t:%Y%m}"), (MONTHS, "{t:%m/%Y}"),
    (MONTHS, "{t:%m.%Y}"),
    (MONTHS, "{t:%b-%y}"), (MONTHS, "{t:%y-%b}"), (MONTHS, "{t:%B %Y}"), (MONTHS, "{t:%Y %b}"), (MONTHS, "{t:%Y.%m}"),
    (MONTHS, "{t:%d/%m/%Y}"), (MONTHS, "{t:%m/%d/%Y}"), (MONTHS, "{t:%m/%d/%y}"), (MONTHS, "{t:%Y}MM{t:%m}"),
    (MONTHS, "{t:%Y}m{t.month}"), (MONTHS, "{t:%Y-%m}-15"), (MONTHS, "{t:%m/%y}"), (MONTHS, "{t:%b '%y}"),
    (MONTHS, "{t:%Y}年{t.month}月"), (MONTHS, "{t:%b%Y}"), (MONTHS, "{t:%Y}-M{t:%m}"), (MONTHS, "{t:%Y/%m}"),
    (WEEKS, "{t:%G-W%V}"), (WEEKS, "{t:%GW%V}"), (WEEKS, "{t:%G%V}"), (WEEKS, "{t:%G-%V}"), (WEEKS, "{t:%d/%m/%Y}"),
    (WEEKS, "KW {t:%V/%G}"), (WEEKS, "{t:%G} week {t:%V}"),
    (DAYS, "{t:%Y%m%d}"), (DAYS, "{t:%d.%m.%Y}"), (DAYS, "{t:%d/%m/%y}"), (DAYS, "{t:%y-%m-%d}"),
    (DAYS, "{t:%d-%b-%y}"),
    (DAYS, '"{t:%b %d, %Y}"'), (DAYS, '"{t:%A, %d %B %Y}"'), (DAYS, "{t:%d%b%Y}"), (DAYS, "{t:%Y/%m/%d}"),
    (DAYS, "{t.month}/{t.day}/{t.year} 12:00:00 AM"), (DAYS, "{t:%Y-%m-%d}T00:00:00Z"), (DAYS, "{t:%a %d/%m/%Y}"),
    (DAYS, "{t:%Y-%b-%d}"), (DAYS, "{t:%d. %m. %Y}"), (DAYS, "{t:%Y%j}"), (DAYS, "{t:%y%m%d}"), (DAYS, "{t:%d%m%Y}"),
    (WORKDAYS, "{t:%m/%d/%Y} 16:00:00"), (WORKDAYS, "{t:%d %b %y}"),
    (HOURS, "{t:%Y-%m-%dT%H:%M:%S}.000Z"), (HOURS, "{t:%m/%d/%Y %I:%M %p}"), (HOURS, "{t:%Y%m%d%H}"),
    (HOURS, "{t:%Y%m%d%H%M}"), (HOURS, "{t:%Y%m%dT%H%M%S}"), (HOURS, "{t:%Y-%m-%d %H}"), (HOURS, "{t:%Y%m%d:%H%M}"),
    (HOURS, "{t:%d%b%Y:%H:%M:%S}"), (HOURS, "{t:%a %b %d %H:%M:%S %Y}"), (HOURS, "{t:%Y-%m-%d %H:%M:%S} UTC"),
    (HOURS, "{t:%d.%m.%Y %H:%M} - {t:%d.%m.%Y %H}:59"), (HOURS, "{t:%Y-%m-%d %H:%M:%S}+05:30"),
    (HOURS, "{t:%d/%m/%Y %H.%M.%S}"), (HOURS, "{t:%d %b %Y %I %p}"), (HOURS, "{t:%Y-%m-%dT%H}"),
    (HALF_HOURS, "{t:%Y%m%d %H:%M}"), (HALF_HOURS, "{t:%Y%m%d%H%M%S}"),
]  # fmt: skip


@pytest.mark.parametrize(("series", "spelling"), SPELLINGS, ids=[spelling for _, spelling in SPELLINGS])
def test_a_date_is_read_however_it_is_spelt(series, spelling):
    assert_same(read_series(written(series, spelling + ",{v}", "period,sales")), series)


COMPUTED = {
    "month ends": (MONTHS, lambda t: f"{t + pd.offsets.MonthEnd():%Y-%m-%d}"),
    "last working days": (MONTHS, lambda t: f"{t + pd.offsets.BMonthEnd():%d/%m/%Y}"),
    "quarter ends": (QUARTERS, lambda t: f"{t + pd.offsets.QuarterEnd():%m/%d/%Y}"),
    "quarters in months": (QUARTERS, lambda t: f"{t:%b}-{t + pd.DateOffset(months=2):%b %Y}"),
    "Roman quarters": (QUARTERS, lambda t: f"{t.year} {['I', 'II', 'III', 'IV'][t.quarter - 1]}"),
    "decimal years": (MONTHS, lambda t: f"{t.year + (t.month - 1) / 12:.2f}"),
    "decimal mid-months": (MONTHS, lambda t: f"{t.year + (t.month - 0.5) / 12:.3f}"),
    "decimal quarters": (QUARTERS, lambda t: f"{t.year + (t.quarter - 1) / 4:g}"),
    "October as .1": (MONTHS, lambda t: f"{t.year + t.month / 100:g}"),
    "serial days": (DAYS, lambda t: f"{serial(t):.0f}"),
    "serial months": (MONTHS, lambda t: f"{serial(t):.0f}"),
    "serial hours": (HOURS, lambda t: f"{serial(t):.5f}"),
    "Unix seconds": (HOURS, lambda t: f"{t.timestamp():.0f}"),
    "Unix milliseconds": (DAYS, lambda t: f"{t.timestamp() * 1000:.0f}"),
    "split years": (YEARS, lambda t: f"{t.year}/{(t.year + 1) % 100:02}"),
    "split years in full": (YEARS, lambda t: f"{t.year}-{t.year + 1}"),
    "weeks as ranges": (WEEKS, lambda t: f"{t:%Y-%m-%d} - {t + pd.Timedelta(days=6):%Y-%m-%d}"),
    "months mangled by a spreadsheet": (MONTHS, lambda t: f"{t.year - 2000}-{t:%b}" if t.year > 2000 else f"{t:%b-%y}"),
    "days swapped by a spreadsheet": (DAYS, lambda t: f"{t:%Y-%d-%m}" if t.day <= 12 else f"{t:%d/%m/%Y}"),
    "two spellings": (DAYS, lambda t: f"{t:%Y-%m-%d}" if t.month == 2 else f"{t:%d/%m/%Y}"),
    "midnight as 24:00": (HOURS, lambda t: f"{t:%F %R}" if t.hour else f"{t - pd.Timedelta(days=1):%F} 24:00"),
    "midnight left out": (HOURS, lambda t: f"{t:%d/%m/%Y %R}" if t.hour else f"{t:%d/%m/%Y}"),
}


@pytest.mark.parametrize("header", ["date,sales", ""])
@pytest.mark.parametrize("name", COMPUTED)
def test_dates_are_recognised_with_or_without_a_header(name, header):
    series, spell = COMPUTED[name]
    assert_same(read_series(written(series, lambda t, v: f"{spell(t)},{v}", header)), series)


@pytest.mark.parametrize("language", MONTH_NAMES)
def test_months_are_named_in_many_languages(language):
    names = MONTH_NAMES[language].split()
    assert_same(read_series(written(MONTHS, lambda t, v: f"{names[t.month - 1]} {t.year};{v}", "a;b")), MONTHS)


PARTS = [
    (MONTHS, "Year,Month,v", "{t.year},{t.month},{v}"),
    (MONTHS, "v,Month,Year", "{v},{t:%B},{t.year}"),
    (MONTHS, "Series ID,Year,Period,Value", "LNS1,{t.year},M{t:%m},{v}"),
    (MONTHS, "Año;Mes;Ventas", "{t.year};{t.month};{c}"),
    (MONTHS, "year,quarter,month,v", "{t.year},{q},{t.month},{v}"),
    (MONTHS, "YY MM v", "{t:%y %m} {v}"),
    (MONTHS, "", "{t:%b %Y} {v}"),
    (MONTHS, "", "{t.year} {t.month:2} {v}"),
    (QUARTERS, "Year,Qtr,v", "{t.year},{q},{v}"),
    (QUARTERS, "t,Year,Period,v", "{i},{t.year},{q},{v}"),
    (QUARTERS, "", "{t.year}\tQ{q}\t{v}"),
    (WEEKS, "year,week,v", "{t:%G,%V},{v}"),
    (DAYS, "day,month,year,v", "{t.day},{t.month},{t.year},{v}"),
    (DAYS, "YEAR,DOY,v", "{t:%Y,%j},{v}"),
    (DAYS, "", "{t:%Y;%m;%d};{v}"),
    (DAYS, "", "{t:%d %b %Y} {v}"),
    (HOURS, "No,year,month,day,hour,v", "{i},{t.year},{t.month},{t.day},{t.hour},{v}"),
    (HOURS, "Date;Time;v", "{t:%d/%m/%Y;%H.%M.%S};{c}"),
    (HOURS, "date,hr,v", "{t:%F},{t.hour},{v}"),
    (HOURS, "timestamp v", "{t:%F %T} {v}"),
    (HOURS, "", "{t:%m/%d/%Y %I:%M %p} {v}"),
    (HALF_HOURS, "Date,Time,v", "{t:%Y%m%d,%H%M},{v}"),
    (HALF_HOURS, "Date,Time,v", "{t:%F,%R}-{t:%H}:59,{v}"),
    (HALF_HOURS, "#YY MM DD hh mm v\n#yr mo dy hr mn m/s", "{t:%Y %m %d %H %M} {v}"),
]


@pytest.mark.parametrize(("series", "header", "row"), PARTS)
def test_a_time_is_assembled_from_several_columns(series, header, row):
    assert_same(read_series(written(series, row, header)), series)


def test_a_year_written_once_covers_its_months():
    text = written(MONTHS, lambda t, v: f"{t.year if t.month == 1 else ''},{t:%b},{v}", ",,Sales")
    assert_same(read_series(text), MONTHS)


def test_a_year_written_only_beside_january_covers_the_other_months():
    text = written(MONTHS, lambda t, v: f"{t:%Y %b},{v}" if t.month == 1 else f"{t:%b},{v}", "Period,Sales")
    assert_same(read_series(text), MONTHS)


def test_years_as_headings_cover_the_months_under_them():
    text = written(MONTHS, lambda t, v: (f"{t.year},\n" if t.month == 1 else "") + f"{t:%B},{v}", "Period,Sales")
    assert_same(read_series(text), MONTHS)


def test_settlement_periods_count_from_midnight():
    text = written(HALF_HOURS, lambda t, v: f"{t:%F},{t.hour * 2 + t.minute // 30 + 1},{v}", "date,period,load")
    assert_same(read_series(text), HALF_HOURS)


def test_years_before_1677_are_dates():
    old = made("1659", "MS", 36)
    assert_same(read_series(written(old, "{t:%Y-%m-%d},{v}", "date,t")), old)
    minima = made(pd.Timestamp(622, 1, 1), "YS", 30)
    assert_same(read_series(written(minima, "{t.year},{v}", "year,level")), minima)


def test_two_digit_years_run_on_for_more_than_a_century():
    long = made("1880", "YS", 130)
    assert_same(read_series(written(long, "31/12/{t:%y},{v}")), long)


def test_the_century_can_be_given():
    twenties = made("1920", "MS", 24)
    assert_same(read_series(written(twenties, "{t:%b-%y},{v}"), century=1900), twenties)


def test_dates_that_fit_both_orders_ask_which():
    year = made("2020", "MS", 12)
    text = written(year, "{t:%d/%m/%Y},{v}", "date,v")
    with pytest.raises(InputError, match="date_order='dmy' or date_order='mdy'"):
        read_series(text)
    assert_same(read_series(text, date_order="dmy"), year)
    assert read_series(text, date_order="mdy").index[-1] == pd.Timestamp("2020-01-12")


def test_changing_offsets_leave_neither_gap_nor_repeat():
    autumn = made("2021-10-30", "h", 72)
    local = autumn.tz_localize("Etc/GMT-2").tz_convert("Europe/Paris")
    reading = read_table(written(local, lambda t, v: f"{t.isoformat()},{v}", "time,v"))
    assert_same(reading.series(), autumn)
    assert "UTC+02:00" in reading.account()


def test_local_midnights_keep_their_dates_across_a_clock_change():
    local = DAYS.tz_localize("America/New_York")
    assert_same(read_series(written(local, "{t},{v}", "Date,Close")), DAYS)


def test_days_without_a_year_are_not_mistaken_for_years():
    assert_undated(read_series(written(DAYS, "{t:%d-%b},{v}", "day,v")), DAYS)


def test_values_that_look_like_years_or_serials_stay_values():
    flows = [1120, 1160, 1963, 1210, 1160, 2013, 1813, 1230]
    assert_undated(read_series("\n".join(map(str, ["Data", *flows])).encode()), flows)
    rows = [f"{flow * 30},{flow}" for flow in flows]
    assert_undated(read_series("\n".join(["sales,cost", *rows]).encode(), "cost"), flows)


def test_the_date_column_can_be_chosen_or_ignored():
    text = written(DAYS, lambda t, v: f"{t:%F},{t + pd.Timedelta(days=3):%F},{v}", "ordered,shipped,v")
    assert_same(read_series(text), DAYS)
    assert_same(read_series(text, date_columns="shipped"), DAYS.shift(3, freq="D"))
    assert_undated(read_series(text, date_columns=()), DAYS)
    text = written(MONTHS, "{t.year},{t.month},{v}", "a,b,c")
    assert_same(read_series(text, date_columns=["a", "b"]), MONTHS)


def test_rolling_seasons_are_dated_by_their_middle_month():
    seasons = ["DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ"]
    text = written(MONTHS, lambda t, v: f"{seasons[t.month - 1]} {t.year} {v}", "SEAS YR ANOM")
    assert_same(read_series(text), MONTHS)


@pytest.mark.parametrize(
    ("series", "row", "header"),
    [
        (HOURS, "{t:%Y%m%d},{t:%H%M%S},{v}", "date,time,v"),
        (HOURS, lambda t, v: f"{t:%F},{t:%H} - {(t.hour + 1) % 24:02},{v}", "date,hours,v"),
        (HALF_HOURS, lambda t, v: f"{t:%F},{2 * t.hour + t.minute // 30 + 1},{v}", "date,settlement period,v"),
        (made("2019", "D", 400), "{t.month} {t.day} {t.year} {v}", ""),
    ],
    ids=["time run together", "range of hours", "numbered half-hours", "unnamed month, day and year"],
)
def test_further_columns_complete_the_time(series, row, header):
    assert_same(read_series(written(series, row, header)), series)


def test_a_thirteenth_month_is_the_total_of_its_year():
    months = made("1999", "MS", 160)
    totals = "\n".join(f"{year}13,5000" for year in range(1950, 2012))
    assert_same(read_series(written(months, "{t:%Y%m},{v}", "yyyymm,v", totals)), months)


def test_three_rolling_months_stand_for_the_middle_one():
    month = pd.DateOffset(months=1)
    assert_same(read_series(written(MONTHS, lambda t, v: f"{t - month:%b}-{t + month:%b %Y},{v}", "period,v")), MONTHS)
