"""What sampling the inputs gives. Frequencies are per year and durations in hours."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Spread:
    """The samples of one figure, summed up."""

    mean: float
    sigma: float
    p05: float
    median: float
    p95: float
    sampling_error: float
    """The standard error of `mean`."""
    first_order_sigma: float
    agrees: bool
    """False if the first-order value or σ is off by more than a tenth, and by more than chance."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Uncertainty:
    """Of one top. A figure that does not exist is None."""

    samples: int
    seed: int
    frequency: Spread | None = None
    unavailability: Spread | None = None
    duration: Spread | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class SystemUncertainty:
    """Of the indices of a scheme, from the same samples as its loads."""

    samples: int
    seed: int
    saifi: Spread | None = None
    saidi: Spread | None = None
    caidi: Spread | None = None
    ens_mwh: Spread | None = None
