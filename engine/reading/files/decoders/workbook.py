"""Excel and OpenDocument workbooks, through calamine."""

import io

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from engine.reading.files.decoders.protocol import SheetWriter


def decode(data: bytes, writer: SheetWriter, sheet: str | None) -> None:
    """Send the sheets that hold anything, visible ones first. Given the name of one, the rest go without cells."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    for about in sorted(listed, key=lambda about: about.visible != SheetVisibleEnum.Visible):
        own = book.get_sheet_by_name(about.name)
        if own.end is not None:
            writer.begin(about.name, own.end[0] + 1, own.end[1] + 1, own.height * own.width)
            if sheet == about.name or sheet not in book.sheet_names:
                writer.write_rows(own.to_python(skip_empty_area=False))
