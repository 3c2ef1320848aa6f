"""Columns that are lined up with spaces."""

from engine import read_series
from tests.engine.reading.writing import MONTHS, assert_same, written


def test_an_empty_cell_in_aligned_text_does_not_shift_its_neighbours():
    text = written(
        MONTHS, lambda t, v: f"{t:%Y %m}  {'' if t.month == 5 else 7:>4}  {v:8.2f}", "year mm  rain      temp"
    )
    assert_same(read_series(text, "temp"), MONTHS)
    assert read_series(text, "rain").isna().sum() == 4


def test_flags_and_remarks_in_aligned_text_are_passed_over():
    def row(t, v):
        remark = "  Provisional" if t.year > 2000 else ""
        return f"  {t.year}  {t.month:2}  {v:7.2f}{'*' if t.month == 3 else ' '}   ---{remark}"

    header = "Station\nLocation 450900E 207200N, Lat 51.761 Lon -1.262, 63 metres\n"
    header += "  yyyy  mm     tmax    sun\n               degC  hours"
    assert_same(read_series(written(MONTHS, row, header), "tmax"), MONTHS)


def test_aligned_text_may_group_thousands_with_spaces():
    text = written(MONTHS, lambda t, v: f"{t:%Y-%m}    {v * 100:,.0f}".replace(",", " "), "Month    Sales")
    assert_same(read_series(text), MONTHS * 100)
