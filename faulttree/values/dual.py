"""Numbers that carry their derivatives by the uncertain inputs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple


class Input(NamedTuple):
    """One uncertain input: a `±` or a deviate. Mean and sigma are in years, km and MW.

    `name` is a param's, or `owner.attribute`; a second input in the same value adds `#2`.
    `scope` tells apart a param, a type and an element of the same name.
    """

    name: str
    scope: str
    mean: float
    sigma: float
    unit: str = ""
    """The unit it was written in."""
    distribution: str = ""
    """Empty for `±`; else the deviate, with its arguments in `parameters`."""
    parameters: tuple[float, ...] = ()


class Dual:
    """A value and its slopes ∂value/∂x. Arithmetic keeps both. Never changed once made."""

    __slots__ = ("slopes", "value")

    def __init__(self, value: float, slopes: Mapping[Input, float] | None = None) -> None:
        self.value = value
        self.slopes: Mapping[Input, float] = slopes or {}

    def __repr__(self) -> str:
        return f"Dual({self.value!r} ± {self.sigma!r})"

    @property
    def sigma(self) -> float:
        """σ²(f) = Σ (∂f/∂x)² σ²(x)."""
        return math.hypot(*(slope * x.sigma for x, slope in self.slopes.items()))

    def __add__(self, other: Dual | float) -> Dual:
        other = lift(other)
        return chain(self.value + other.value, ((self, 1.0), (other, 1.0)))

    def __sub__(self, other: Dual | float) -> Dual:
        other = lift(other)
        return chain(self.value - other.value, ((self, 1.0), (other, -1.0)))

    def __mul__(self, other: Dual | float) -> Dual:
        factor = other.value if isinstance(other, Dual) else other
        slopes = {x: slope * factor for x, slope in self.slopes.items()}
        if isinstance(other, Dual):  # written out, since sums of terms spend their time here
            for x, slope in other.slopes.items():
                slopes[x] = slopes.get(x, 0.0) + slope * self.value
        return Dual(self.value * factor, slopes)

    def __truediv__(self, other: Dual | float) -> Dual:
        other = lift(other)
        quotient = self.value / other.value
        return chain(quotient, ((self, 1 / other.value), (other, -quotient / other.value)))

    def __neg__(self) -> Dual:
        return self * -1.0

    def __rsub__(self, other: float) -> Dual:
        return lift(other) - self

    def __rtruediv__(self, other: float) -> Dual:
        return lift(other) / self

    __radd__ = __add__
    __rmul__ = __mul__


def lift(number: Dual | float) -> Dual:
    return number if isinstance(number, Dual) else Dual(number)


def chain(value: float, partials: Iterable[tuple[Dual, float]]) -> Dual:
    """The chain rule, ∂f/∂x = Σ ∂f/∂u · ∂u/∂x, for a value with the partial derivative by each u."""
    slopes: dict[Input, float] = {}
    for inner, partial in partials:
        for x, slope in inner.slopes.items():
            slopes[x] = slopes.get(x, 0.0) + partial * slope
    return Dual(value, slopes)


def total(terms: Iterable[Dual]) -> Dual:
    """A sum in time that grows with its length; `sum` would copy the slopes at every step."""
    listed = list(terms)
    return chain(math.fsum(term.value for term in listed), ((term, 1.0) for term in listed))
