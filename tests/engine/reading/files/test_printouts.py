"""R's printouts, order numbers that look like comments, and headers with a separator of their own."""

import pytest

from engine import read_series
from tests.engine.reading.writing import DAYS, MONTHS, YEARS, assert_same, assert_undated, written


def printed_months(series, fits):
    """As R lays out a monthly ts when so many months fit across the console."""
    table = series.groupby([series.index.year, series.index.month]).first().unstack()
    lines = []
    for first in range(0, 12, fits):
        lines.append("    " + "".join(f"{t:%b}".rjust(7) for t in MONTHS.index[:12][first : first + fits]))
        for year, row in table.iloc[:, first : first + fits].iterrows():
            lines.append(f"{year}" + "".join(f"{value:7.2f}" for value in row).replace("nan", "   "))
    return lines


@pytest.mark.parametrize("prefix", ["", "## ", "    #> "])
@pytest.mark.parametrize("fits", [12, 11, 10, 5])
def test_a_monthly_printout_is_read_however_it_wraps(prefix, fits):
    series = MONTHS if fits == 12 else MONTHS[4:-9]
    text = "\n".join(["> y", *((prefix + line).rstrip() for line in printed_months(series, fits))])
    assert_same(read_series(text.encode()), series)


def test_a_printout_is_dated_by_its_start_and_frequency():
    values = "\n".join(f"[{at + 1}] " + " ".join(map(str, YEARS[at : at + 11])) for at in (0, 11, 22))
    assert_same(read_series(f"Time Series:\nStart = 1981 \nEnd = 2010 \nFrequency = 1 \n{values}".encode()), YEARS)
    weeks = f"Time Series:\nStart = c(1, 1) \nEnd = c(5, 2) \nFrequency = 7 \n{values}"
    assert_undated(read_series(weeks.encode()), YEARS)


def test_an_order_number_is_not_a_comment():
    assert_same(read_series(written(DAYS, "#10{i:02},{t:%F},{v}", "# Orders\nName,Date,Total")), DAYS)


def test_a_row_that_is_commented_out_stays_out():
    text = written(DAYS, lambda t, v: f"{'#' if t.day == 9 else ''}{t:%F},{v}", "Date,Total")
    assert_same(read_series(text), DAYS.where(DAYS.index.day != 9))


@pytest.mark.parametrize(
    ("header", "mark"), [("% Year, Flag, Dust", "\t"), ("Year;Year;Flag;Dust;", "   "), ("Year Flag Dust", ",")]
)
def test_a_header_may_have_another_separator_than_its_rows(header, mark):
    assert_same(read_series(written(YEARS, mark.join(["{t.year}", "0", "{v}"]), header), "Dust"), YEARS)
