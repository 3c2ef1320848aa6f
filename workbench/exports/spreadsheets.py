"""Tables as CSV or as an Excel workbook. In both, text can never become a formula."""

import io
import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import pandas as pd

from workbench.exports import columns

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")
_MAX_ROWS = 1_048_575  # Excel's limit, less the heading
_FIRST_DATE = pd.Timestamp("1900-03-01")  # Excel has no earlier dates, and miscounts February 1900
_MAX_COLUMN_WIDTH = 80  # characters


def csv_file(table: pd.DataFrame) -> bytes:
    """UTF-8, at full precision."""
    return without_formulas(table).to_csv(index=False, lineterminator="\n").encode(errors="replace")


def without_formulas(table: pd.DataFrame) -> pd.DataFrame:
    """A spreadsheet runs a CSV cell such as =A1 even in quotes, so such text gets an apostrophe."""
    safe = table.rename(columns=escape_formula)
    for position, kind in enumerate(table.dtypes):
        if pd.api.types.is_string_dtype(kind) or kind == "category":
            safe.isetitem(position, table.iloc[:, position].map(escape_formula))
    return safe


def workbook_file(tables: Mapping[str, pd.DataFrame | None]) -> bytes:
    """A sheet for each table that is not None. One too long for Excel runs on to further sheets."""
    import xlsxwriter  # only when a workbook is wanted

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:  # else the data would pass through temporary files
        look = cache(lambda **style: book.add_format(style))
        for name, table in tables.items():
            if table is not None:
                for part, start in enumerate(range(0, max(len(table), 1), _MAX_ROWS), 1):
                    sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
                    _fill(sheet, name, table.iloc[start : start + _MAX_ROWS], look)
    return file.getvalue()


def escape_formula(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    # A bare carriage return is not quoted, and would start a new row.
    prefix = "'" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else ""
    return prefix + cell.replace("\r", " ")


def _fill(sheet: Any, name: str, table: pd.DataFrame, look: Callable[..., Any]) -> None:
    headings, formats = columns.headings(name, table), columns.number_formats(name, table)
    sheet.freeze_panes(1, 1)
    for position, (title, column) in enumerate(table.items()):
        style: dict[str, Any] = {}
        width = 14
        if pd.api.types.is_datetime64_any_dtype(column):
            has_times = (column != column.dt.normalize()).any()
            style, width = {"num_format": "yyyy-mm-dd hh:mm:ss" if has_times else "yyyy-mm-dd"}, 20 if has_times else 12
            column = column.astype(str) if column.min() < _FIRST_DATE else column.dt.tz_localize(None)
        elif pd.api.types.is_string_dtype(column.dtype):
            width = min(max((len(str(cell)) for cell in column), default=0) + 2, _MAX_COLUMN_WIDTH)
            style = {"align": "left", "valign": "top", "text_wrap": width == _MAX_COLUMN_WIDTH}
        elif position in formats:
            width = max(width, _width(column, set(formats[position])))
        heading = headings[position]
        sheet.set_column(position, position, max(width, min(len(heading) + 3, _MAX_COLUMN_WIDTH)))
        # The cell holds the name that programs read, and its format shows people the heading.
        shown = {} if heading == str(title) else {"num_format": f'General;General;General;"{heading}"'}
        side = style.get("align", "right")
        _write_text(sheet, 0, position, str(title), look(bold=True, bottom=1, align=side, **shown))
        plain = look(**style)
        looks = {code: look(**style, num_format=code) for code in set(formats.get(position, ()))}
        for row, cell in enumerate(column.tolist()):
            is_number = looks and not isinstance(cell, str)
            _write(sheet, row + 1, position, cell, looks[formats[position][row]] if is_number else plain)


def _width(column: pd.Series, codes: set[str]) -> int:
    """In characters. Excel shows #### for a number that does not fit."""
    largest = min(column.abs().where(column.abs() < math.inf).fillna(0).max(), 1e15) if len(column) else 0
    return len(f"{largest:,.0f}") + max((len(code.partition(".")[2]) for code in codes), default=0) + 3


def _write(sheet: Any, row: int, column: int, cell: Any, look: Any) -> None:
    if isinstance(cell, str):
        _write_text(sheet, row, column, cell, look)
    elif isinstance(cell, float) and math.isinf(cell):
        _write_text(sheet, row, column, "∞" if cell > 0 else "-∞", look)
    elif not pd.isna(cell):
        sheet.write(row, column, cell, look)


def _write_text(sheet: Any, row: int, column: int, text: str, look: Any) -> None:
    # XlsxWriter takes a string of this shape for its own XML, and does not escape it.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[:1], look, text[1:], look)
    elif text:
        sheet.write_string(row, column, text, look)
