"""Excel and OpenDocument workbooks, through calamine."""

import io
import re

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine.reading.files.decoders.protocol import SheetWriter
from engine.reading.sizes import check_size


def decode(data: bytes, writer: SheetWriter, sheet: str | None) -> None:
    try:
        _send_sheets(data, writer, sheet)
    except CalamineError as error:
        # A workbook that passes calamine's own limit is too large, and not damaged.
        if requested := re.search(r"(\d+) cells requested", str(error)):
            check_size(1, 1, int(requested[1]))
        if data.startswith(b"PK"):
            from zipfile import ZipFile  # slow to import, and seldom needed

            _check_repeats(ZipFile(io.BytesIO(data)).read("content.xml"))
        raise


def _send_sheets(data: bytes, writer: SheetWriter, sheet: str | None) -> None:
    """Send the sheets that hold anything, visible ones first. Given the name of one, the rest go without cells."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    for about in sorted(listed, key=lambda about: about.visible != SheetVisibleEnum.Visible):
        own = book.get_sheet_by_name(about.name)
        if own.end is not None:
            writer.begin(about.name, own.end[0] + 1, own.end[1] + 1, own.height * own.width)
            if sheet == about.name or sheet not in book.sheet_names:
                writer.write_rows(own.to_python(skip_empty_area=False))


def _check_repeats(content: bytes) -> None:
    """In OpenDocument one element may stand for a million rows, which calamine reports as an unknown format."""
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
