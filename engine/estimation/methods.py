"""The table of estimation methods: what each is for, and which models it suits."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.estimation import iterative
from engine.estimation.problem import Estimate


@dataclass(frozen=True)
class Method:
    label: str
    estimate: Callable[..., Estimate]


METHODS = {
    "css": Method("Conditional least squares", iterative.conditional_least_squares),
    "uls": Method("Unconditional least squares", iterative.unconditional_least_squares),
    "ml": Method("Maximum likelihood", iterative.maximum_likelihood),
}
