"""The earlier names of `multistart`'s functions, until their callers have moved."""

from engine.likelihood.multistart import find_local_minima as explore
from engine.likelihood.multistart import refine_minimum as polish

__all__ = ["explore", "polish"]
