"""Files whose cells have types, as sheets of text: workbooks, Parquet, SPSS, Stata, SAS and JSON."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.errors import InputError
from engine.reading.cells import Cells, is_empty, matches, strings
from engine.reading.column_names import deduplicate, normalise_text
from engine.reading.files.child_process import DamagedFileError, DecodedSheet, run_decoder
from engine.reading.files.decoders.date_formats import PACKAGES
from engine.reading.files.decoders.protocol import NUMBER, TEXT
from engine.reading.files.decoding import WIDE_DIGITS, with_ascii_digits
from engine.reading.options import ChoiceError, ReadOptions
from engine.reading.values.numbers import decimal_evidence

Decodings = dict[tuple[str | None, str | None], list[DecodedSheet]]  # by the encoding and the sheet asked for
_SAMPLED_ROWS = 5000
_NAMES = {"parquet": "Parquet", "json_records": "JSON", **PACKAGES}


def typed_sheets(
    data: bytes, kind: str, options: ReadOptions, kept: Decodings
) -> Iterator[tuple[str, tuple[str, ...], Cells, str]]:
    """Each candidate sheet's name, the names of all, its cells and its decimal mark. A lone table has no name."""
    asked = options.encoding, options.sheet
    decoded = kept[asked] = kept.get((options.encoding, None)) or kept.get(asked) or _decoded(data, kind, options)
    sheets = dict(zip(deduplicate(sheet.name for sheet in decoded), decoded, strict=True))
    if not sheets:
        raise InputError("The file is empty. Choose one that holds a column of numbers.")
    names = tuple(filter(None, sheets))
    if options.sheet is None or not names:
        # Covers, notes and contents are short, so much longer sheets are tried before them.
        largest = max(sheet.area for sheet in decoded)
        chosen = sorted(sheets, key=lambda name: sheets[name].area < min(largest / 3, 24))
    elif options.sheet in names:
        chosen = [options.sheet]
    elif not (chosen := [name for name in names if normalise_text(name) == normalise_text(options.sheet)]):
        question = f"The file has no sheet '{options.sheet}' with anything in it."
        raise ChoiceError(question, "sheet", {name: name for name in names})
    for name in chosen:
        yield name, names, *_cells(sheets[name], options.decimal, kind)


def _decoded(data: bytes, kind: str, options: ReadOptions) -> list[DecodedSheet]:
    if_damaged = _if_damaged(kind)
    if kind in ("parquet", "json_records"):
        return run_decoder(kind, data, if_damaged)
    if kind == "zipped_workbook":
        return run_decoder("workbook", data, if_damaged, sheet=options.sheet)
    if kind == "xls":
        with suppress(DamagedFileError):
            return run_decoder("workbook", data, if_damaged, sheet=options.sheet)
        return run_decoder("old_workbook", data, if_damaged)
    if options.encoding:
        if_damaged = f"The file cannot be read in the encoding '{options.encoding}'. Try another, or none."
    return run_decoder("statistical", data, if_damaged, kind=kind, encoding=options.encoding)


def _if_damaged(kind: str) -> str:
    if kind in ("zipped_workbook", "xls"):
        return "The workbook is damaged, protected by a password, or not a spreadsheet. Save it again as .xlsx or CSV."
    return f"The {_NAMES[kind]} file is damaged. Save or download it again."


def _cells(sheet: DecodedSheet, decimal: str | None, kind: str) -> tuple[Cells, str]:
    """The cells and their decimal mark. Typed numbers take the mark that the text cells use, so all read alike."""
    kinds = np.frombuffer(sheet.kinds, np.uint8)
    offsets = np.concatenate([[0], np.frombuffer(sheet.sizes, np.int32)], dtype=np.int32).cumsum(dtype=np.int32)
    flat = pa.StringArray.from_buffers(len(kinds), pa.py_buffer(offsets), pa.py_buffer(sheet.text))
    try:
        flat.validate(full=True)
    except pa.ArrowInvalid as error:
        raise InputError(_if_damaged(kind)) from error
    if decimal is None:
        sampled = _SAMPLED_ROWS * sheet.width
        texts = flat[:sampled].filter((kinds[:sampled] == TEXT) & ~is_empty(flat[:sampled]))
        decimal = decimal_evidence(pc.utf8_trim_whitespace(texts)) or "."
    if decimal != ".":
        flat = pc.if_else(kinds == NUMBER, pc.replace_substring(flat, ".", decimal), flat)
    if not sheet.text.isascii() and (is_wide := matches(flat, f"(?s).*{WIDE_DIGITS}.*")).any():
        narrow = strings([with_ascii_digits(text) for text in flat.filter(is_wide).to_pylist()])
        flat = pc.replace_with_mask(flat, pa.array(is_wide), narrow)
    return Cells.build(flat, np.full(len(kinds) // max(sheet.width, 1), sheet.width)), decimal
