"""Uncertain inputs given by a distribution, and the mean and σ of each."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from faulttree.values.functions import Signature

DEVIATES = {
    "uniform": Signature((1, 1), 1),
    "normal": Signature((1, 1), 1),
    "lognormal": Signature((1, 0, 0), 1, optional=1),
    "gamma": Signature((0, 1), 1),
    "beta": Signature((0, 0)),
    "histogram": Signature((1, 1, 0), 1, repeat=2),
    "discrete": Signature((1, 0), 1, repeat=2),
}
"""uniform(low; high), normal(mean; σ), lognormal(mean; error factor; level = 0.95), gamma(shape; scale),
beta(α; β), histogram(lowest bound; upper bound of a bin; its weight; ...),
discrete(value; its weight; ...)."""

Z_95 = 1.6448536269514715
"""The 95% point of the standard normal law."""


def moments(deviate: str, arguments: Sequence[float]) -> tuple[float, float]:
    """Mean and σ. Arguments that make no distribution raise `ValueError`, saying what is needed."""
    return _MOMENTS[deviate](*arguments)


def _need(condition: bool, what: str) -> None:
    if not condition:
        raise ValueError(what)


def _uniform(low: float, high: float) -> tuple[float, float]:
    """(a + b)/2 and (b − a)/√12."""
    _need(low <= high, "the lower bound first")
    return (low + high) / 2, (high - low) / math.sqrt(12)


def _normal(mean: float, sigma: float) -> tuple[float, float]:
    _need(sigma >= 0, "a σ of 0 or more")
    return mean, sigma


def _lognormal(mean: float, factor: float, level: float = 0.95) -> tuple[float, float]:
    """σ = mean·√(exp(s²) − 1), where s = ln(error factor)/z(level) is the σ of the logarithm."""
    from statistics import NormalDist

    _need(
        mean > 0 and factor >= 1 and 0.5 < level < 1,
        "a mean above 0, an error factor of 1 or more, and a level between 0.5 and 1",
    )
    return mean, mean * math.sqrt(math.expm1((math.log(factor) / NormalDist().inv_cdf(level)) ** 2))


def _gamma(shape: float, scale: float) -> tuple[float, float]:
    """kθ and θ√k."""
    _need(shape > 0 and scale > 0, "a shape and a scale above 0")
    return shape * scale, scale * math.sqrt(shape)


def _beta(a: float, b: float) -> tuple[float, float]:
    """α/(α + β) and √(αβ/(α + β + 1))/(α + β)."""
    _need(a > 0 and b > 0, "both arguments above 0")
    return a / (a + b), math.sqrt(a * b / (a + b + 1)) / (a + b)


def _histogram(lowest: float, *bins: float) -> tuple[float, float]:
    """A mixture of uniform laws, one for each bin, in proportion to the weights."""
    bounds, weights = (lowest, *bins[::2]), bins[1::2]
    _need(
        sorted(bounds) == list(bounds) and min(weights) >= 0 < sum(weights),
        "rising bounds, and weights of 0 or more",
    )
    return _mixture(weights, [_uniform(*bounds[i : i + 2]) for i in range(len(weights))])


def _discrete(*pairs: float) -> tuple[float, float]:
    """Σ w·x / Σ w, and the root of Σ w·(x − mean)² / Σ w."""
    values, weights = pairs[::2], pairs[1::2]
    _need(min(weights) >= 0 < sum(weights), "weights of 0 or more; in Open-PSA, rising bounds")
    return _mixture(weights, [(value, 0.0) for value in values])


def _mixture(weights: Sequence[float], laws: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Of laws with means m and deviations s, in shares w: mean = Σ w·m, σ² = Σ w·(s² + (m − mean)²)."""
    total = sum(weights)
    parts = [(weight / total, *law) for weight, law in zip(weights, laws, strict=True)]
    mean = sum(share * middle for share, middle, _ in parts)
    return mean, math.sqrt(sum(share * (sigma**2 + (middle - mean) ** 2) for share, middle, sigma in parts))


_MOMENTS: dict[str, Callable[..., tuple[float, float]]] = {
    "uniform": _uniform,
    "normal": _normal,
    "lognormal": _lognormal,
    "gamma": _gamma,
    "beta": _beta,
    "histogram": _histogram,
    "discrete": _discrete,
}
