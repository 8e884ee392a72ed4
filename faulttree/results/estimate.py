"""A figure with its error."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Estimate:
    value: float
    sigma: float = 0.0
    pessimistic: float | None = None
    """With every rate, time and probability raised by its own σ; None where that has no meaning."""


@dataclass(frozen=True, slots=True)
class Interval:
    """Guaranteed limits on a figure that could not be had exactly."""

    lower: float
    upper: float
