"""Bytes to text."""

import codecs
import re
import unicodedata

from engine.errors import InputError
from engine.reading.files.east_asian import east_asian_encoding

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257",
    "cp850", "mac_roman", "cp932", "gb18030", "cp949", "big5",
]  # fmt: skip
_SAMPLE_BYTES = 65_536
WIDE_DIGITS = "[\uff0d-\uff19]"


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text with plain line ends, and the name of its encoding."""
    encoding = encoding or guess_encoding(data)
    try:
        text = data.decode(encoding, errors="replace")
        text.encode()
    except (LookupError, ValueError) as error:
        raise InputError(f"'{encoding}' is not a text encoding. Try 'utf-8', 'utf-16' or 'cp1252'.") from error
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    head = text[:_SAMPLE_BYTES]
    if len(re.findall(r"[\x00-\x08\x0e-\x1a]", head)) > max(2, len(head) // 50):
        raise InputError("This is not a text file or a workbook. Save the data as CSV, .xlsx, .ods or Parquet.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return with_ascii_digits(text).replace("\x00", "\ufffd"), encoding


def with_ascii_digits(text: str) -> str:
    """Full-width figures, as East Asian keyboards type them, in ASCII."""
    if text.isascii():
        return text
    return re.sub(WIDE_DIGITS, lambda wide: unicodedata.normalize("NFKC", wide[0]), text)


def guess_encoding(data: bytes, *, by_headers: bool = True) -> str:
    """The likeliest encoding. Without `by_headers`, it is the guess that saved files of version 1 relied on."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE_BYTES]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if data.isascii() or data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    text = data.decode(errors="replace")
    damaged = text.count("\ufffd")
    if damaged and by_headers and (east_asian := east_asian_encoding(data)):
        return east_asian
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - damaged
    return "utf-8" if damaged <= sound else _code_page(data)


def _code_page(data: bytes) -> str:
    # Detectors go astray on a few accents among many digits, so Western text is accepted on its own merits first.
    words = b" ".join(re.findall(rb"[A-Za-z\x80-\xff]+", data[: 16 * _SAMPLE_BYTES]))
    words = b" ".join(word for word in dict.fromkeys(words.split()) if not word.isascii())[:_SAMPLE_BYTES]
    western = words.decode("cp1252", errors="replace")
    if not re.search(r"[À-ÿ]{3}|[\ufffd\x80-\x9f]|[^\W\d][³¹¿¾¥£¯ŸŒ‡ˆ‰‚„][^\W\d]", western):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
