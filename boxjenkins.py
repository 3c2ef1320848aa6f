"""The Box-Jenkins method from Python: every public name of `engine`, with `plot` and `example`."""

import engine
from engine import *  # noqa: F403
from workbench.charts.dispatch import plot
from workbench.examples import example

__all__ = ["example", "plot"]
__all__ += engine.__all__
