"""The roots of a process's polynomials, and what they say about it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.errors import InputError
from engine.theory.process import Process, lag_polynomial

ComplexArray = NDArray[np.complex128]

# An AR and an MA inverse root closer than this nearly cancel.
CANCELLING_DISTANCE = 0.1


@dataclass(frozen=True, eq=False)
class Factor:
    """One of the four polynomials, in the variable B^step. `inverse_roots` are in that variable."""

    name: str
    step: int
    inverse_roots: ComplexArray
    on_circle: bool

    @property
    def largest(self) -> float:
        """The largest modulus of an inverse root, or 0 where there is none."""
        return float(np.abs(self.inverse_roots).max(initial=0))

    @property
    def stable(self) -> bool:
        """Whether every root lies outside the unit circle."""
        return self.largest < 1 and not self.on_circle

    @property
    def inverse_roots_in_b(self) -> ComplexArray:
        """Each inverse root in B^step stands for `step` in B, evenly spaced round a circle."""
        turns = np.exp(2j * np.pi * np.arange(self.step) / self.step)
        return np.outer(self.inverse_roots ** (1 / self.step), turns).ravel()


@dataclass(frozen=True, eq=False)
class Roots:
    """The roots of a process. `stationary`, `causal` and `invertible` describe it after its differences."""

    ar: Factor
    ma: Factor
    sar: Factor
    sma: Factor
    differences: int

    @property
    def stationary(self) -> bool:
        """Whether a stationary solution exists: no AR root lies on the unit circle."""
        return not (self.ar.on_circle or self.sar.on_circle)

    @property
    def causal(self) -> bool:
        """Whether that solution depends only on past shocks: every AR root lies outside the unit circle."""
        return self.ar.stable and self.sar.stable

    @property
    def invertible(self) -> bool:
        """Whether the shocks can be recovered from past values: every MA root lies outside the unit circle."""
        return self.ma.stable and self.sma.stable

    @property
    def inverse_ar(self) -> ComplexArray:
        """The inverse roots of φ(B) Φ(Bˢ), for drawing inside the unit circle."""
        return np.concatenate([self.ar.inverse_roots_in_b, self.sar.inverse_roots_in_b])

    @property
    def inverse_ma(self) -> ComplexArray:
        """The inverse roots of θ(B) Θ(Bˢ)."""
        return np.concatenate([self.ma.inverse_roots_in_b, self.sma.inverse_roots_in_b])

    @property
    def table(self) -> pd.DataFrame:
        """One row a root of each factor, in the factor's own variable. `cycle` is a complex root's period in steps."""
        rows = [
            (factor.name, root.real, root.imag, abs(root), _cycle(root) * factor.step)
            for factor in (self.ar, self.ma, self.sar, self.sma)
            for root in 1 / factor.inverse_roots
        ]
        return pd.DataFrame(rows, columns=["factor", "real", "imaginary", "modulus", "cycle"])

    @property
    def cancelling(self) -> tuple[str, ...]:
        """A sentence for each AR factor that an MA factor nearly cancels."""
        sentences = []
        for ar, ma in ((self.ar, self.ma), (self.sar, self.sma)):
            distances = np.abs(ar.inverse_roots[:, None] - ma.inverse_roots)
            if distances.size and distances.min() < CANCELLING_DISTANCE:
                i, j = np.unravel_index(distances.argmin(), distances.shape)
                sentences.append(
                    f"The {ar.name} and {ma.name} parts nearly cancel (inverse roots {_text(ar.inverse_roots[i])} and "
                    f"{_text(ma.inverse_roots[j])}), so their coefficients are poorly determined. "
                    "A model with both orders lowered may do as well."
                )
        return tuple(sentences)

    @property
    def explanation(self) -> tuple[str, ...]:
        """What the roots mean, in plain words."""
        if not self.stationary:
            ar = "Not stationary: an AR root lies on the unit circle, so a shock never fades."
        elif not self.causal:
            ar = (
                "Not causal: an AR root lies inside the unit circle (its inverse outside), so run forwards the series "
                "explodes. Its only stationary solution depends on future shocks."
            )
        elif self.differences:
            ar = "Not stationary as it stands, since each difference is a unit root. Differenced, it is causal."
        else:
            ar = (
                "Stationary and causal: any AR roots lie outside the unit circle (their inverses inside), so each "
                "shock fades."
            )
        if self.invertible:
            ma = (
                "Invertible: any MA roots lie outside the unit circle (their inverses inside), so past values reveal "
                "the shocks."
            )
        elif self.ma.on_circle or self.sma.on_circle:
            ma = "Not invertible: an MA root lies on the unit circle, as it does after one difference too many."
        else:
            ma = (
                "Not invertible: an MA root lies inside the unit circle (its inverse outside). The model with that "
                "root's reciprocal has the same ACF, and is the one that estimation finds."
            )
        return (ar, ma, *self.cancelling)


def find_roots(process: Process) -> Roots:
    """The roots, factor by factor, so that a long period costs nothing and loses no precision."""
    return Roots(
        _factor("AR", process.ar, -1, 1),
        _factor("MA", process.ma, 1, 1),
        _factor("seasonal AR", process.sar, -1, process.period),
        _factor("seasonal MA", process.sma, 1, process.period),
        process.d + process.seasonal_d,
    )


def _factor(name: str, coefficients: tuple[float, ...], sign: int, step: int) -> Factor:
    polynomial = lag_polynomial(coefficients, sign)
    if not (np.abs(polynomial) < 1e100).all():
        raise InputError(f"An {name} coefficient is missing or far too large. Give each one a number, such as 0.5.")
    inverse = np.roots(polynomial).astype(np.complex128)
    inverse = inverse[np.abs(inverse) > 1e-100]  # a last coefficient of zero lowers the degree
    # A repeated root is found only roughly, but the polynomial still vanishes at the nearest point of the circle.
    nearest = np.abs(np.polyval(polynomial, inverse / np.abs(inverse)))
    return Factor(name, step, inverse, bool((nearest < 1e-14 * np.abs(polynomial).sum()).any()))


def _cycle(root: complex) -> float:
    return 2 * np.pi / abs(np.angle(root)) if abs(root.imag) > 1e-6 * abs(root) else np.nan


def _text(root: complex) -> str:
    return f"{root.real:.2f}" if abs(root.imag) < 0.005 else f"{root.real:.2f} ± {abs(root.imag):.2f}i"
