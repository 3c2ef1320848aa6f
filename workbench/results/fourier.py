"""Editing a model's Fourier terms."""

from engine import Fourier, InputError, Model
from engine.selection.seasons import MAX_CYCLES


def with_term(model: Model, period: float, harmonics: int) -> tuple[Fourier, ...]:
    """The model's terms, with this cycle's number of harmonics set. Zero removes the cycle."""
    terms = [term for term in model.fourier if term.period != period]
    terms += [Fourier(period, harmonics)] if harmonics else []
    if len(terms) > MAX_CYCLES:
        raise InputError(f"A model can have Fourier terms for {MAX_CYCLES} cycles. Set one to no harmonics first.")
    return tuple(sorted(terms, key=lambda term: term.period))
