"""Analyses for the tests of the exports."""

import numpy as np
import pandas as pd

from tests.series import example_table
from workbench.state.analysis import Dataset, Source, example_dataset
from workbench.state.changes import analysis_of, changed

AIRLINE = {"order": (0, 1, 1), "seasonal": (0, 1, 1), "transform": "log"}

# Each means something to a spreadsheet, a browser, Python, R, Markdown or LaTeX.
ODD_SERIES = '=1+1 </script><b id=bold>"""\'); stop(); quit() # é😀 $x$ %{y} {{7*7}} \\'
ODD_REGRESSORS = ("@SUM(A1) y_t ^2 <i id=slanted>", "-2+3 ] `b` \\u", "<r>+a&b</r>")
ODD_FILE = "+x<u id=underlined>.csv"


def of_example(name, **choices):
    return changed(analysis_of(example_dataset(name)), **choices)


def of_series(y, **choices):
    return changed(analysis_of(Dataset(Source("series.csv", y.rename("y").to_csv().encode()))), **choices)


def with_odd_names():
    table = example_table("seatbelts").assign(wave=lambda table: pd.RangeIndex(len(table)) % 5)
    content = table.set_axis([ODD_SERIES, *ODD_REGRESSORS], axis=1).to_csv().encode()
    data = Dataset(Source(ODD_FILE, content), column=ODD_SERIES, regressors=ODD_REGRESSORS)
    return changed(analysis_of(data), order=(1, 0, 0), horizon=3, origins=1)


OFFERS = {"": 0, "=half price": 30, "<b>bundle</b>": 10}


def shop_file():
    """Hourly sales in opening hours, moved by an offer that is text and by weather that is a code. Two hours ahead."""
    hours = pd.date_range("2024-03-04", periods=24 * 15, freq="h")
    hours, random = hours[(hours.hour >= 9) & (hours.hour < 18)][:-7], np.random.default_rng(0)
    table = pd.DataFrame({"offer": random.choice(list(OFFERS), 128), "weather": random.integers(1, 4, 128)}, hours)
    table.iloc[-2:] = [["=half price", 2], ["", 3]]
    sales = 100 + table["offer"].map(OFFERS) + 20 * (table["weather"] == 2) + random.normal(0, 0.1, 128)
    return table.assign(sales=sales[:-2]).rename_axis("time").to_csv().encode()


def with_categories():
    data = Dataset(Source("shop.csv", shop_file()), column="sales", regressors=("offer", "weather"))
    return changed(
        changed(analysis_of(data), categorical=("weather",)), horizon=3, future=((2, "offer", "<b>bundle</b>"),)
    )
