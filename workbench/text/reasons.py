"""The adviser's reasons, reworded once the visitor has acted on them."""

_DONE = {
    "Take the log": "The log is taken",
    "Take the square root": "The square root is taken",
    "Take a seasonal difference": "A seasonal difference is taken",
    "Take one difference": "One difference is taken",
    "Take two differences": "Two differences are taken",
    "Use Fourier terms": "The model has Fourier terms",
    "Allow for": "The model allows for",
}


def current(reason: str, is_followed: bool) -> str:
    """An instruction until it is followed, and then a statement."""
    for instruction, statement in _DONE.items():
        if is_followed and reason.startswith(instruction):
            return reason.replace(instruction, statement)
    return reason
