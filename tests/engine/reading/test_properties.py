"""Seeded properties: what is written in any dialect is read back, and damage raises only InputError."""

import contextlib
import random
from itertools import zip_longest

import numpy as np
import pytest

from engine import InputError, read_series
from engine.reading.reader import read_table
from tests.engine.reading.files.test_containers import SAMPLES
from tests.engine.reading.writing import assert_same, made

DAY_FORMATS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y%m%d", "%B %d, %Y", "%d-%b-%y"]
FORMATS = {
    "YS": ["%Y", "%Y-12-31"],
    "QS": ["%Y-%m", *DAY_FORMATS],
    "MS": ["%Y-%m", "%b %Y", "%YM%m", "%m/%Y", "%Y%m", *DAY_FORMATS],
    "W-SUN": DAY_FORMATS,
    "B": DAY_FORMATS,
    "D": DAY_FORMATS,
    "3h": ["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%b %d %Y %I:%M %p"],
}


def random_file(rng):
    frequency = rng.choice(list(FORMATS))
    series = made(
        f"{rng.randint(1960, 2015)}-{rng.randint(1, 12)}-14", frequency, rng.randint(30, 70), rng.getrandbits(16)
    )
    series = (series * rng.choice([0.01, 1, 1000]) - rng.choice([0, 400])).round(2)
    series.iloc[rng.sample(range(1, len(series) - 1), rng.randint(0, 3))] = np.nan
    delimiter, date_format = rng.choice(",;\t|"), rng.choice(FORMATS[frequency])
    decimal, thousands = rng.choice([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0"), (".", "'")])
    gap, negative = rng.choice(["", "NA", ".", "#N/A", "...", None]), rng.choice(["-{}", "({})"])
    unit, quote_all = rng.choice(["{}", "{}", "${}", "{} €", "{}%"]), rng.random() < 0.3

    def number(value):
        text = unit.format(f"{abs(value):,.2f}".translate({ord(","): thousands, ord("."): decimal}))
        return gap if np.isnan(value) else negative.format(text) if value < 0 else text

    rows = [[time.strftime(date_format), number(value), "ok"] for time, value in series.items()]
    rows = [row for row in rows if row[1] is not None]
    rng.choice([list.reverse, rng.shuffle, len, len])(rows)
    order = rng.sample(range(3), rng.choice([2, 3, 3]))
    order = order if len(order) == 3 else [0, 1]
    rows = [[row[place] for place in order] for row in [["Date", "Größe", "Status"], *rows]]
    lines = [delimiter.join(f'"{cell}"' if quote_all or delimiter in cell else cell for cell in row) for row in rows]
    titles = rng.sample(["Report no. 7, final", "", "# exported 2021-03-04", f"Unit{delimiter}euro"], rng.randint(0, 4))
    notes = rng.sample(["", "Source: a survey (2021)"], rng.randint(0, 2))
    text = rng.choice(["\n", "\r\n", "\r"]).join([*titles, *lines, *notes])
    return series, text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.mark.parametrize("seed", range(60))
def test_a_random_series_in_a_random_dialect_is_read_back(seed):
    series, data = random_file(random.Random(seed))
    read = read_series(data)
    assert_same(read, series)
    assert read.name == "Größe"


def random_block(rng, title):
    """A titled table with its times down or across, as rows of cells."""
    frequency = rng.choice(["YS", "QS", "MS", "D"])
    series = made(f"{rng.randint(1990, 1995)}-01-01", frequency, rng.randint(14, 30), rng.getrandbits(16))
    label = rng.choice(FORMATS[frequency][:2])
    rows = [[time.strftime(label), str(value), str(round(value / 3, 1))] for time, value in series.items()]
    rows = [[rng.choice(["Date", ""]), rng.choice(["Sales", f"{title} sales"]), "Costs"], *rows[:: rng.choice([1, -1])]]
    name = rows[0][1]
    rows = [list(row) for row in zip(*rows, strict=True)] if rng.random() < 0.3 else rows
    return series, name, [[title], *rows, *rng.choice([[], [["Source: a survey"]]])]


@pytest.mark.parametrize("seed", range(40))
def test_each_of_several_blocks_on_a_sheet_is_read_back(seed):
    rng = random.Random(seed)
    blocks = {title: random_block(rng, title) for title in ["North", "South", "West"][: rng.randint(2, 3)]}
    tables = [rows for _, _, rows in blocks.values()]
    if rng.random() < 0.5:
        rows = [row for table in tables for row in [*table, *[[]] * rng.randint(1, 2)]]
    else:
        widths = [max(map(len, table)) + 1 for table in tables]
        rows = [
            [cell for row, width in zip(own, widths, strict=True) for cell in [*row, *[""] * width][:width]]
            for own in zip_longest(*tables, fillvalue=[])
        ]
    data = "\n".join(map(rng.choice(",;\t").join, rows)).encode()
    for title, (series, name, _) in blocks.items():
        assert_same(read_series(data, name, {"section": title}), series)


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 3, 20])):
        start = rng.randrange(len(data) + 1)
        scraps = [b"", b'"', b"\n", b",", b";", b" ", b"9" * 25, b"1e999", b"-", b"0000", rng.randbytes(2), data[:40]]
        data[start : start + rng.choice([0, 1, 1, 8, 200])] = rng.choice(scraps)
    return bytes(data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(8))
def test_a_damaged_file_is_read_or_refused_and_nothing_else(seed):
    rng = random.Random(seed)
    for data in [random_file(rng)[1], random_file(rng)[1], *(path.read_bytes() for path in SAMPLES)]:
        with contextlib.suppress(InputError):
            reading = read_table(damaged(data, rng))
            series = reading.series()
            assert series.index.is_monotonic_increasing and series.index.is_unique
            assert np.isfinite(series.iloc[[0, -1]]).all() and not np.isinf(series).any()
            assert reading.account()
