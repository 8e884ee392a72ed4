"""Guaranteed bounds on a probability whose exact diagram is out of reach.

Inequalities that hold for any gate give the first bounds. Then each module is enclosed between two
diagrams of limited size, and the size grows for as long as time and memory last.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from faulttree.diagnostics import LimitError
from faulttree.reduction.bdd.enclosing import enclosed
from faulttree.reduction.bdd.inequalities import Range, by_inequalities
from faulttree.reduction.bdd.manager import BYTES_PER_KEPT_NODE
from faulttree.reduction.bdd.modules import Modular
from faulttree.reduction.bdd.worker import Worker
from faulttree.reduction.budget import Budget
from faulttree.reduction.interface import Bounds

_ROUNDING = 1e-10
"""Far more than the relative rounding error of sums and products of positive numbers."""
_FIRST_SIZE = 256
_NODES_PER_SIZE = 400
"""Room for an operation on diagrams of the allowed size, and for all that are alive."""


def bounds(function: Modular, p: Sequence[float], budget: Budget) -> Bounds:
    best = bounds_at_size(function, p, 0, 0)
    size, most = _FIRST_SIZE, budget.bytes // BYTES_PER_KEPT_NODE
    with Worker(budget) as worker, suppress(LimitError, MemoryError):
        while size < most and best.upper > best.lower * (1 + 3 * _ROUNDING) + 1e-300:
            found = worker.run(
                partial(bounds_at_size, function, p, size, min(most, 2**18 + _NODES_PER_SIZE * size)),
                f"narrowing the bounds, now {best.lower:.6g} to {best.upper:.6g}",
                levels=max(module.logic.variables for module in function.modules),
                apart=True,
                patience=math.inf,
            )
            if found is None:
                break
            best = Bounds(max(best.lower, found.lower), min(best.upper, found.upper))
            size *= 2
    return best


def bounds_at_size(function: Modular, p: Sequence[float], size: int, limit: int) -> Bounds:
    """From diagrams of about `size` nodes in a manager of `limit`; with size 0, from inequalities alone."""
    ranges = [Range.point(x) for x in p]
    for module in function.modules:
        inputs = [ranges[each] for each in module.inputs]
        found = by_inequalities(module.logic, inputs)
        if size and not module.is_one_gate:
            with suppress(MemoryError):
                found = found.narrowed(enclosed(module.logic, inputs, size, limit))
        ranges.append(found)
    root = ranges[-1].negated() if function.negated else ranges[-1]
    return Bounds(
        root.least.true * (1 - _ROUNDING), min(1.0, math.nextafter(root.most.true * (1 + _ROUNDING), 1))
    )
