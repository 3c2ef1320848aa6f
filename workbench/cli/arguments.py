"""The flags of `forecast` and `update`. The engine checks their values, and is not imported until there is work."""

import argparse
from functools import partial
from pathlib import Path

# The reader's options that take one value, each with its placeholder and help.
READING = {
    "sheet": ("NAME", "the workbook's sheet"),
    "start": ("DATE", "the first date to use, such as 1990 or 1990-03-15"),
    "end": ("DATE", "the last date to use"),
    "date_order": ("ORDER", "dmy, mdy or ymd"),
    "decimal": ("MARK", ". or ,"),
    "delimiter": ("CHARACTER", "what separates the columns; 'tab' for a tab"),
    "encoding": ("NAME", "such as utf-8 or cp1252"),
    "shape": ("SHAPE", "columns, across (time runs across) or wrapped (one series over many lines)"),
    "frequency": ("NAME", "such as monthly or 'business days'"),
    "aggregate": ("HOW", "for rows that share a time: sum, mean, first or last"),
    "header_row": ("LINE", "the line that holds the names, from 1; 0 for none"),
    "century": ("YEAR", "of the earliest two-digit year, such as 1900"),
}
READING_LISTS = {
    "date_columns": "the date's column, or its parts such as year,month",
    "id_columns": "the columns that tell a long table's series apart",
    "missing_codes": "codes for a missing value, as in --missing-codes=-99,-999",
}


def flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def add_to(parser: argparse.ArgumentParser) -> None:
    kinds = "CSV or other text, a workbook, SPSS, Stata, SAS, Parquet or JSON"
    parser.add_argument("file", metavar="FILE", help=f"{kinds}; - for standard input")
    add = parser.add_argument_group("which series").add_argument
    add("--column", metavar="NAME", help="a header, or a position from 0 (default: the likeliest column)")
    add("--where", metavar="COLUMN=LABEL", type=_pair, action="append", default=[], help="one series of a long table")
    add("--regressor", metavar="NAME", action="append", default=[], help="a column that explains it; may be repeated")
    add("--category", metavar="NAME", action="append", default=[], help="a regressor whose numbers are codes")
    add("--leave-out", metavar="FROM..TO", type=_range, action="append", default=[], help="dates to count as gaps")
    add("--all", action="store_true", help="every series in the file")

    add = parser.add_argument_group("the model", "Without --order, it is chosen automatically.").add_argument
    add("--order", metavar="p,d,q", type=_order, help="the AR order, the differences and the MA order")
    add("--seasonal", metavar="P,D,Q", type=_order, help="their seasonal counterparts")
    add("--period", metavar="STEPS", type=int, help="the season's length; 1 for none (default: detected)")
    add("--country", metavar="CODE", help="such as US or ES-MD: allow for its holidays and trading days if they help")
    add("--dates", metavar="NAME=FILE", type=_dates, action="append", default=[], help="your own, such as promotions")
    add("--transform", metavar="NAME", type=_transform, help="none, log, sqrt or a Box-Cox lambda")
    add("--constant", action=argparse.BooleanOptionalAction, help="the mean of the differenced series")
    add("--method", metavar="NAME", help="ml (the default), css, uls, burg, yule-walker and others")
    add("--depth", metavar="LAGS", type=int, help="of the long predictor in innovations, durbin or hannan-rissanen")
    add("--no-refine", dest="refine", action="store_false", help="leave out hannan-rissanen's last step")

    add = partial(parser.add_argument_group("inputs and events", "Each may be repeated.").add_argument, action="append")
    add("--transfer", metavar="NAME[=b,s,r]", type=_transfer, default=[], help="a regressor with a delay or a tail")
    add("--forecast-input", metavar="NAME", default=[], help="a regressor to forecast by its own model, with --order")
    add("--scenario", metavar="NAME:INPUT=VALUE,...", type=_scenario, default=[], help="for the report or workbook")
    kinds = "pulse, step, ramp, decay, gradual-step, fading-pulse or gradual-fading-pulse"
    add("--event", metavar="KIND@DATE", type=_event, default=[], help=kinds)

    add = parser.add_argument_group("the result").add_argument
    add("--horizon", metavar="STEPS", type=int, help="how far ahead (default: two seasons, and at least 12 steps)")
    add("--uncertainty", metavar="KIND", help="of the intervals, with --order: parameters, bootstrap or garch")
    add("--levels", metavar="80,95", type=_levels, default=(80, 95), help="of the prediction intervals, in per cent")
    add("--output", metavar="PATH", type=Path, help="in place of standard output: CSV, or else .xlsx, .py or .R")
    add("--report", metavar="PATH", type=Path, help="also write the HTML report")
    add("--save", metavar="PATH", type=Path, help="also write the analysis, for the pages or for `boxjenkins update`")
    add("--spectrum", metavar="PATH", type=Path, help="also write the periodogram and the AR spectrum, as CSV")
    add("--spectrum-method", metavar="NAME", help="modified-covariance (the default), burg, yule-walker, least-squares")
    add("--spectrum-order", metavar="LAGS", type=int, help="the AR spectrum's order (default: by AIC)")
    add("--scheduler", metavar="ADDRESS", help="with --all, run on this Dask cluster")

    add = parser.add_argument_group("reading the file", "Each is guessed unless given.").add_argument
    for option, (placeholder, meaning) in READING.items():
        kind = {"header_row": int, "century": int, "delimiter": _delimiter}.get(option, str)
        add(flag(option), metavar=placeholder, type=kind, help=meaning)  # type: ignore[arg-type]
    for option, meaning in READING_LISTS.items():
        add(flag(option), metavar="A,B", type=_items, help=f"{meaning}; '' for none")


def add_update_to(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("saved", metavar="SAVED", help="an analysis, from `forecast --save` or from the pages")
    add("file", metavar="NEW_DATA", help="the whole history or only the latest rows; - for standard input")
    add("--output", metavar="PATH", type=Path, help="in place of standard output: CSV, or else .xlsx, .py or .R")
    add("--report", metavar="PATH", type=Path, help="also write the HTML report")
    add("--save", metavar="PATH", type=Path, help="also write the updated analysis; it may be SAVED itself")
    add("--estimate", action="store_true", help="estimate the model again (default: keep the estimates)")
    add("--check", action="store_true", help="exit with status 3 unless the model still holds")
    add("--any-scale", action="store_true", help="accept new values that seem to be in other units")


def _items(text: str) -> tuple[str, ...]:
    return tuple(item.strip() for item in text.split(",") if item.strip())


def _order(text: str) -> tuple[int, ...]:
    items = _items(text.strip("()"))
    if len(items) != 3 or not all(item.isdecimal() for item in items):
        raise argparse.ArgumentTypeError(f"{text!r} is not three whole numbers. Write them like 0,1,1.")
    return tuple(map(int, items))


def _transfer(text: str) -> tuple[str, tuple[int, ...] | None]:
    """Without orders, the cross-correlation chooses them."""
    name, equals, orders = text.rpartition("=")
    return (name, _order(orders)) if equals else (text, None)


def _event(text: str) -> tuple[str, str]:
    kind, at, when = text.partition("@")
    if not (at and when):
        raise argparse.ArgumentTypeError(f"{text!r} does not pair a kind with a date. Write it like step@1983-02.")
    return kind, when


def _scenario(text: str) -> tuple[str, dict[str, str]]:
    name, _, values = text.partition(":")
    if not (items := _items(values)) or not all("=" in item for item in items):
        raise argparse.ArgumentTypeError(f"{text!r} is not a scenario. Write it like High:price=1.8,promotion=0.")
    return name.strip(), dict(map(_pair, items))


def _levels(text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, _items(text)))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of percentages. Write them like 80,95.") from None


def _transform(text: str) -> str | float:
    try:
        return text.lower() if text.lower() in ("none", "log", "sqrt") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a transform. Choose none, log, sqrt or a number.") from None


def _range(text: str) -> tuple[str, str]:
    first, dots, last = (part.strip() for part in text.partition(".."))
    if not first or (dots and not last):
        raise argparse.ArgumentTypeError(f"{text!r} is not a range of dates. Write it like 2020-03..2020-06.")
    return first, last or first


def _pair(text: str) -> tuple[str, str]:
    column, equals, label = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} does not pair a column with a label. Write it like symbol=MSFT.")
    return column, label


def _dates(text: str) -> tuple[str, Path]:
    name, equals, path = text.partition("=")
    if not (name and equals and path):
        raise argparse.ArgumentTypeError(f"{text!r} does not pair a name with a file. Write it like sale=sales.txt.")
    return name, Path(path)


def _delimiter(text: str) -> str:
    return "\t" if text in ("tab", r"\t") else text
