"""A Plotly figure that builds its tree of objects only if someone looks inside it.

A page only sends the figure on as JSON, and building and copying that tree would be most of a chart's cost.
"""

import base64
from typing import Any

import numpy as np
import plotly.graph_objects as go
from _plotly_utils.utils import to_typed_array_spec  # type: ignore[import-untyped]

_PLAIN = frozenset({str, int, float, bool})


class Figure(go.Figure):
    """Behaves as the `go.Figure` of this dictionary of `data` and `layout`, which is taken on trust."""

    def __init__(self, specification: dict[str, Any]) -> None:
        self.__dict__["_specification"] = specification

    def __getattr__(self, name: str) -> Any:
        if not self._build():
            raise AttributeError(f"A figure has no attribute {name!r}")
        return getattr(self, name)

    def __setattr__(self, name: str, value: Any) -> None:
        self._build()
        super().__setattr__(name, value)

    def to_dict(self) -> dict[str, Any]:
        specification = vars(self).get("_specification")
        return super().to_dict() if specification is None else _encoded(specification)

    def _build(self) -> bool:
        specification = self.__dict__.pop("_specification", None)
        if specification is not None:
            super().__init__(specification, _validate=False)
        return specification is not None


def description(figure: go.Figure) -> str:
    """For screen readers: the titles that `canvas.figure` keeps in the layout."""
    specification = vars(figure).get("_specification")
    return figure.layout.meta if specification is None else specification["layout"]["meta"]


def _encoded(value: Any) -> Any:
    """A copy, with arrays of numbers in Plotly's binary form and without the settings that are None."""
    if isinstance(value, dict):
        return {
            key: part if type(part) in _PLAIN or key == "range" else _encoded(part)  # a range has no binary form
            for key, part in value.items()
            if part is not None
        }
    if isinstance(value, (list, tuple)):
        return [_encoded(part) for part in value]
    if type(value) is np.ndarray and value.ndim == 1 and value.size:
        if value.dtype == np.float64:  # Plotly's own function first asks whether it is any kind of data frame
            return {"dtype": "f8", "bdata": base64.b64encode(value.tobytes()).decode()}
        if value.dtype.kind == "M":
            return value
    return to_typed_array_spec(value) if hasattr(value, "__array__") and np.ndim(value) else value
