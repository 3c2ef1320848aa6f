"""The .xls files that calamine rejects, through xlrd: those of Excel 2 to 4, and those that bend the format."""

import datetime
from typing import Any

import xlrd

from engine.reading.files.decoders.protocol import SheetWriter


def decode(data: bytes, writer: SheetWriter) -> None:
    book = xlrd.open_workbook(file_contents=data)
    for sheet in sorted(book.sheets(), key=lambda sheet: sheet.visibility != 0):
        if sheet.nrows:
            writer.begin(sheet.name, sheet.nrows, sheet.ncols)
            writer.write_rows([_value(cell, book.datemode) for cell in row] for row in sheet.get_rows())


def _value(cell: Any, date_mode: int) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return None  # its value is the error's number
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype != xlrd.XL_CELL_DATE:
        return cell.value
    if 0 <= cell.value < 1:
        return datetime.timedelta(days=cell.value)
    try:
        moment = xlrd.xldate_as_datetime(cell.value, date_mode)
    except (OverflowError, ValueError):
        return cell.value
    return moment.date() if moment.time() == datetime.time() else moment
