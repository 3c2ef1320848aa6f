"""The one exception that bad input raises, and the checks of plain arguments that raise it."""

from numbers import Integral
from typing import Any


class InputError(ValueError):
    """Something that the caller can mend. It is a ValueError.

    Args:
        message: The cause and the remedy, in plain text.

    Example:
        >>> import boxjenkins as bj
        >>> try:
        ...     bj.Model((1, 0, 0), seasonal=(0, 1, 1))
        ... except bj.InputError as error:
        ...     print(error)
        Seasonal terms need a period of 2 or more. Set the period, such as 12 for months, or drop them.
    """


def whole_number(value: Any, name: str, lowest: int, highest: int) -> int:
    """The value as an int, if it is a whole number within the bounds."""
    if type(value) is not int:
        if isinstance(value, bool) or not (
            isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
        ):
            raise InputError(f"{name} must be a whole number from {lowest} to {highest:,}, not {value!r}.")
        value = int(value)
    if not lowest <= value <= highest:
        raise InputError(f"{name} is {value:,}. Choose a whole number from {lowest} to {highest:,}.")
    return value
