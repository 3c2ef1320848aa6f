"""The sheets of .xlsx, .xls and .ods workbooks as text cells."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine.errors import InputError
from engine.reading.cells import Cells, check_size, strings
from engine.reading.column_names import normalise_text
from engine.reading.files.decoding import with_ascii_digits
from engine.reading.options import ChoiceError, ReadOptions
from engine.reading.values.numbers import decimal_evidence

_CHUNK = 1 << 22


def workbook_sheets(data: bytes, options: ReadOptions) -> Iterator[tuple[str, tuple[str, ...], Cells, str]]:
    """Each candidate sheet's name, the names of all, its cells and its decimal mark."""
    with _as_input_error():
        _check_extents(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        listed = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
        listed.sort(key=lambda about: about.visible != SheetVisibleEnum.Visible)
        sheets, cells = {}, 0
        for about in listed:
            sheet = book.get_sheet_by_name(about.name)
            if sheet.end is not None:
                check_size(sheet.end[0] + 1, sheet.end[1] + 1)
                check_size(1, 1, cells := cells + sheet.height * sheet.width)
                sheets[about.name] = sheet
    if not sheets:
        raise InputError("The workbook is empty. Choose one that holds a column of numbers.")
    names = tuple(sheets)
    if options.sheet is None:
        # Covers, notes and contents are short, so much longer sheets are tried before them.
        largest = max(sheet.height * sheet.width for sheet in sheets.values())
        chosen = sorted(names, key=lambda name: sheets[name].height * sheets[name].width < min(largest / 3, 24))
    elif not (chosen := [name for name in names if normalise_text(name) == normalise_text(options.sheet)]):
        question = f"The workbook has no sheet '{options.sheet}' with anything in it."
        raise ChoiceError(question, "sheet", {name: name for name in names})
    for name in chosen:
        with _as_input_error():
            rows = sheets[name].to_python(skip_empty_area=False)
        texts = [cell.strip() for row in rows[:5000] for cell in row if isinstance(cell, str) and cell]
        decimal = options.decimal or decimal_evidence(strings(texts)) or "."
        yield name, names, Cells.from_rows([_text(cell, decimal) for cell in row] for row in rows), decimal


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the compiled reader is not an Exception
        raise InputError(
            "The workbook is damaged, protected by a password, or not a spreadsheet. Save it again as .xlsx or CSV."
        ) from error


def _check_extents(data: bytes) -> None:
    """Refuse a sheet with a stray cell far away, since the reader would allocate the whole rectangle."""
    if not data.startswith(b"PK"):
        return
    archive = zipfile.ZipFile(io.BytesIO(data))
    for name in archive.namelist():
        if name == "content.xml":
            _check_repeats(archive.read(name))
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            rows, letters, tail = 0, b"A", b""
            with archive.open(name) as part:
                while chunk := part.read(_CHUNK):
                    text, tail = tail + chunk, chunk[-200:]
                    if cells := re.findall(rb'c r="([A-Z]{1,3})(\d{1,9})"[^<>/]*>', text):
                        rows = max(rows, int(cells[-1][1]))
                        letters = max({letters, *(cell[0] for cell in cells)}, key=lambda own: (len(own), own))
            check_size(rows, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))))


def _check_repeats(content: bytes) -> None:
    """The same for OpenDocument, where one element may stand for a million rows."""
    if not re.search(rb'-repeated="\d{3}', content):
        return
    rows = columns = widest = 0
    for tag in re.finditer(rb"<table:(?:covered-)?table(-row|-cell|)([ />][^<>]*)", content):
        repeated = re.search(rb'-repeated="(\d{1,18})', tag[2])
        count = int(repeated[1]) if repeated else 1
        if not tag[1]:
            rows = widest = 0
        elif tag[1] == b"-row":
            rows, columns = rows + count, 0
        else:
            columns += count
            if b"value" in tag[2]:
                check_size(rows, widest := max(widest, columns))


def _text(cell: Any, decimal: str) -> str:
    """A typed cell, spelt so that it reads back exactly beside the sheet's text cells."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal)
    if isinstance(cell, datetime.datetime):
        # Times filled down by formula drift by a few milliseconds from the second that they show.
        nearby = cell + datetime.timedelta(milliseconds=9) if cell.year < 9999 else cell
        return str(nearby.replace(microsecond=0) if nearby.microsecond < 19_000 else cell)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return with_ascii_digits(str(cell))
