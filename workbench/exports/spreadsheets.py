"""Tables as CSV or as an Excel workbook. In both, text can never become a formula."""

import io
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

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
        for name, table in tables.items():
            if table is not None:
                for part, start in enumerate(range(0, max(len(table), 1), _MAX_ROWS), 1):
                    _add_sheet(book, name if part == 1 else f"{name} {part}", table.iloc[start : start + _MAX_ROWS])
    return file.getvalue()


def escape_formula(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    # A bare carriage return is not quoted, and would start a new row.
    prefix = "'" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else ""
    return prefix + cell.replace("\r", " ")


def _add_sheet(book: Any, name: str, table: pd.DataFrame) -> None:
    sheet, heading = book.add_worksheet(name), book.add_format({"bold": True, "bottom": 1})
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
        sheet.set_column(position, position, max(width, min(len(str(title)) + 2, _MAX_COLUMN_WIDTH)))
        _write_text(sheet, 0, position, str(title), heading)
        look = book.add_format(style)
        for row, cell in enumerate(column.tolist(), 1):
            _write(sheet, row, position, cell, look)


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
