"""Refusals of a file or a table that is over a limit."""

from engine import limits
from engine.errors import InputError


def check_bytes(size: int, most: int, subject: str) -> None:
    if size > most:
        raise InputError(f"{subject} over the limit of {most / 1e6:g} MB. Keep only the rows and columns you need.")


def check_size(rows: int, columns: int, cells: int = 0) -> None:
    for count, limit, what in (
        (rows, limits.MAX_ROWS, "rows"),
        (columns, limits.MAX_COLUMNS, "columns"),
        (cells or rows * columns, limits.MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(f"The table has {count:,} {what}, and the limit is {limit:,}. Keep only what you need.")
