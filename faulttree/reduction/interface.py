"""What every engine returns. Variables are the indices of a `Logic`, from 0."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Array = NDArray[np.float64]

CutSet = tuple[int, ...]
"""Variables in ascending order."""
TIE_DIGITS = 12
"""Cut sets whose probabilities are equal to so many digits are equally probable."""


class Slopes(NamedTuple):
    """A circuit's two figures at one point, and their derivatives by each variable's p and w."""

    probability: float
    frequency: float
    probability_by_p: Array
    frequency_by_p: Array
    frequency_by_w: Array


class Circuit(Protocol):
    """A function of independent variables, flattened so that it can be evaluated many times.

    A variable is true with probability p and false with probability `p_not`, which is 1 − p given
    without cancellation. It turns true, and so also false, w times per unit of time. Derivatives by p
    take `p_not` as 1 − p.

    From a decision diagram, the probability is P(f) and the frequency is Σ w(x)·P(f|x ≠ f|¬x).
    From cut sets, the probability is W = Σ Π p over the sets, and the frequency is Σ w(x)·∂W/∂p(x).
    """

    @property
    def support(self) -> frozenset[int]:
        """The variables that the function really depends on."""

    def evaluate(self, p: Array, p_not: Array, w: Array | None = None) -> tuple[Array, Array]:
        """Probability and frequency for each column of (variables, points) arrays, in bounded memory."""

    def slopes(self, p: Array, p_not: Array, w: Array | None = None) -> Slopes:
        """The figures at one point, and their derivatives from one backward pass. No w means zeros."""


class CutSets(Protocol):
    """The minimal cut sets of a function, negated literals left out. They may be too many to list."""

    @property
    def support(self) -> frozenset[int]:
        """The variables that stand in some set."""

    def count_by_order(self) -> dict[int, int]:
        """How many sets have each size, exactly; sizes ascend, and those without a set are left out."""

    def up_to_order(self, order: int) -> CutSets:
        """The sets of at most `order` variables."""

    def above(self, p: Sequence[float], cutoff: float) -> CutSets:
        """The sets whose product of p is at least `cutoff · (1 − 1e-12)`."""

    def most_probable(self, p: Sequence[float], limit: int) -> list[CutSet]:
        """The `limit` sets with the largest product of p (each p from 0 to 1), largest first.

        Among equally probable ones the shorter set comes first, and then the smaller tuple.
        """

    def circuit(self) -> Circuit:
        """The sum over the sets of the product of p."""


class Bounds(NamedTuple):
    """Guaranteed limits on a probability."""

    lower: float
    upper: float
