"""Telling a file's format from how it begins, since an upload's name cannot be trusted."""

import re

from engine.errors import InputError

_SAS = rb"\x00{12}\xc2\xea\x81"
# Each kind of binary file that is read, and how it begins.
_FORMATS = {
    "zipped_workbook": rb"PK\x03\x04",
    "xls": rb"\xd0\xcf\x11\xe0|\x09(\x00\x04|[\x02\x04]\x06|\x08[\x08\x10])\x00",
    "parquet": rb"PAR1",
    "sav": rb"\$FL[23]",
    "por": rb".{40}ASCII SPSS PORT FILE",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sas7bdat": _SAS + rb"\x60",
    "xport": rb"HEADER RECORD\*{7}LIB",
}
_FROM_R = 'In R, load it and run write.csv(x, "data.csv"), or print a ts and paste that.'
_AS_CSV = "Save or download the data as CSV or .xlsx."
# Each kind that is not read: how it begins, what it is, and how to get a table out of it.
_OTHER_FORMATS = (
    (rb"RD[ABX][23]\r?\n[ABX]\r?\n|[XB]\n\x00{0,3}[\x02\x03]\x00", "R data (.rda, .RData or .rds)", _FROM_R),
    (rb"BZh\d1AY&SY|\xfd7zXZ\x00", "compressed with bzip2 or xz, as R data (.rda) often is",
     f"If it holds a table, unpack it. {_FROM_R}"),
    (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\x00 ]", "a 7z, RAR, Zstandard or tar archive",
     "Unpack it, and choose the data file."),
    (_SAS + rb"\x63", "a SAS catalogue of formats", "Choose the .sas7bdat file that holds the data."),
    (rb"\*\*COMPRESSED\*\*", "a SAS CPORT file", "In SAS, run PROC CIMPORT, then PROC EXPORT with DBMS=CSV."),
    (rb"\x1c\x00{7}ENCRYPTED", "an SPSS file with a password", "Save it again without one."),
    (rb"MATLAB \d\.\d MAT-file", "MATLAB data", "In MATLAB, load it and save a CSV with writetable or writematrix."),
    (rb"New MicroTSP Workfile|EViews File", "an EViews workfile", "In EViews, save the page as CSV or .xlsx."),
    (rb"\x89HDF\r\n|CDF[\x01\x02\x05]", "HDF5 or NetCDF data", "Open it with pandas or xarray, and save a CSV."),
    (rb"ARROW1\x00|FEA1\x00", "Feather or Arrow data", "Open it with pandas, and save it as Parquet."),
    (rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c\]}(]|\x93NUMPY", "a Python pickle or NumPy array",
     "If you trust it, load it in Python and save a CSV."),
    (rb"SQLite format 3\x00|\x00\x01\x00\x00Standard (Jet|ACE)", "a database", "Export the table as CSV."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", _AS_CSV),
)  # fmt: skip
_OTHER_TEXT = ((("%pdf",), "a PDF"), (("<!doctype", "<html", "<?xml", "<table"), "a web page or XML"))


def binary_format(data: bytes) -> str | None:
    """A key of _FORMATS, or None for what may be text. A known format that is not read is refused, with advice."""
    for signature, what, advice in _OTHER_FORMATS:
        if re.match(signature, data, re.DOTALL):
            raise InputError(f"This file is {what}, which cannot be read here. {advice}")
    return next((kind for kind, signature in _FORMATS.items() if re.match(signature, data, re.DOTALL)), None)


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*"|\{\n|\[\s*[{\[]|\[\n)', text))


def check_is_table(text: str) -> None:
    if not text or text.isspace():
        raise InputError("The file is empty. Choose one that holds a column of numbers.")
    head = text[:1000].lstrip().lower()
    for starts, what in _OTHER_TEXT:
        if head.startswith(starts):
            raise InputError(f"This file is {what}, not a table. {_AS_CSV}")
