"""How the child process sends sheets of text cells.

Each message is a line of JSON. One that counts `cells` is followed by their sizes as 32-bit integers, a byte each for
their kinds, and their UTF-8 text, row after row. Nothing is pickled, so a reply can only ever be data.
"""

import datetime
import json
from array import array
from collections.abc import Iterable, Sequence
from typing import IO, Any

from engine import limits
from engine.reading.sizes import check_bytes, check_size

OTHER, NUMBER, TEXT = range(3)  # the kinds of cell
BAD_INSTALLATION = 78  # the exit status where a decoder's library cannot be imported
_KINDS = {float: NUMBER, str: TEXT}
_BATCH_BYTES = 1 << 20


class SheetWriter:
    """Sends sheets, and refuses a file as soon as they pass a limit between them."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._cells = self._bytes = 0

    def begin(self, name: str, height: int, width: int, area: int | None = None) -> None:
        """Start a sheet. `area` counts its cells without the empty margins above and to the left."""
        area = height * width if area is None else area
        self._cells += area
        check_size(height, width)
        check_size(1, 1, self._cells)
        self._send(sheet=name, width=width, area=area)

    def write_rows(self, rows: Iterable[Sequence[Any]]) -> None:
        """Rows of Python values, each as wide as the sheet."""
        sizes, kinds, text = array("i"), bytearray(), bytearray()
        for row in rows:
            for cell in row:
                spelt = _spelt(cell).encode(errors="replace")
                sizes.append(len(spelt))
                kinds.append(_KINDS.get(type(cell), OTHER))
                text += spelt
                if len(text) > _BATCH_BYTES:
                    self.write_cells(sizes.tobytes(), kinds, text)
                    sizes, kinds, text = array("i"), bytearray(), bytearray()
        self.write_cells(sizes.tobytes(), kinds, text)

    def write_cells(self, sizes: bytes, kinds: bytes | bytearray, text: bytes | bytearray) -> None:
        self._bytes += len(text)
        check_bytes(self._bytes, limits.MAX_DECODED_BYTES, "Written out, the file's cells are")
        self._send(cells=len(kinds), bytes=len(text))
        self._stream.writelines([sizes, kinds, text])

    def refuse(self, message: str) -> None:
        self._send(refusal=message)

    def _send(self, **message: str | int) -> None:
        self._stream.write(json.dumps(message).encode() + b"\n")


def _spelt(cell: Any) -> str:
    """A typed cell as text that reads back exactly."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        # Times filled down by formula drift by a few milliseconds from the second that they show.
        nearby = cell + datetime.timedelta(milliseconds=9) if cell.year < 9999 else cell
        return str(nearby.replace(microsecond=0) if nearby.microsecond < 19_000 else cell)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if cell is None else str(cell)
