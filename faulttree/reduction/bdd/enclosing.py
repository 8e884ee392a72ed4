"""Enclosing a function between two diagrams of limited size: lower ⇒ function ⇒ upper.

Whenever a diagram outgrows the size, the nodes that carry the least probability give way to a constant:
false in a lower diagram and true in an upper one. Negation swaps the two, so any function will do.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from oxidd.bcdd import BCDDFunction

from faulttree.reduction.bdd import levels
from faulttree.reduction.bdd.building import Builder
from faulttree.reduction.bdd.inequalities import Chance, Range
from faulttree.reduction.bdd.manager import Manager
from faulttree.reduction.bdd.ordering import Orders
from faulttree.reduction.circuit_network import Diagram
from faulttree.reduction.logic import Logic

if TYPE_CHECKING:
    from faulttree.reduction.interface import Array

Pair = tuple[BCDDFunction, BCDDFunction]


def enclosed(logic: Logic, inputs: Sequence[Range], size: int, limit: int) -> Range:
    """The range of the root, from diagrams of about `size` nodes in a manager of `limit` nodes."""
    order = next(iter(Orders(logic)))
    manager = Manager(len(order), limit, collecting=True)
    by_level = [inputs[variable] for variable in order]
    lower, upper = _Enclosing(manager, [each.most for each in by_level], size).built(logic, order)
    return Range(
        _least(manager.flattened(lower), by_level), _least(manager.flattened(~upper), by_level).negated()
    )


def _least(diagram: Diagram, inputs: Sequence[Range]) -> Chance:
    """At each node, the worse of its variable's two extremes; that is exact if the diagram is monotone."""
    high, low = levels.branches(diagram)
    true, false = np.zeros(len(high)), np.zeros(len(high))
    true[1] = false[0] = 1
    for level, span in levels.bottom_up(diagram):
        for values, worse in ((true, np.minimum), (false, np.maximum)):
            above, below = values[high[span]], values[low[span]]
            values[span] = worse(*(end.true * above + end.false * below for end in inputs[level]))
    return Chance(float(true[diagram.root]), float(false[diagram.root]))


class _Enclosing(Builder[Pair]):
    def __init__(self, manager: Manager, chances: Sequence[Chance], size: int) -> None:
        super().__init__((manager.true, manager.true), [(each, each) for each in manager.variables])
        self._manager, self._chances, self._size = manager, chances, size

    def negated(self, value: Pair) -> Pair:
        return ~value[1], ~value[0]

    def level(self, value: Pair) -> int:
        return value[0].node_level() or 0

    def choice(self, condition: Pair, high: Pair, low: Pair) -> Pair:
        lower = self._surely(condition, high[0], low[0])
        not_upper = self._surely(condition, ~high[1], ~low[1])
        return self._pruned(lower), ~self._pruned(not_upper)

    def _surely(self, condition: Pair, high: BCDDFunction, low: BCDDFunction) -> BCDDFunction:
        """True where the choice is, whichever way the condition falls between its two diagrams."""
        checked, both = self._manager.checked, self._manager.checked(high & low)
        if both == low:
            return checked(condition[0].ite(high, low))
        if both == high:
            return checked(condition[1].ite(high, low))
        return checked(condition[0].ite(high, checked(condition[1].ite(both, low))))

    def _pruned(self, function: BCDDFunction) -> BCDDFunction:
        """A function that implies this one and has about the allowed size."""
        if function.node_count() <= self._size:
            return function
        diagram = self._manager.flattened(function)
        high, low = levels.branches(diagram)
        carried = self._carried(diagram)
        kept = np.sort(np.argpartition(carried, -self._size)[-self._size :])
        kept = kept[kept > 1]
        made, false = {1: self._manager.true}, self._manager.false
        columns = kept, diagram.level[(kept >> 1) - 1], high[kept], low[kept]
        for reference, level, above, below in zip(*(column.tolist() for column in columns), strict=True):
            made[reference] = self._manager.variables[level].ite(
                made.get(above, false), made.get(below, false)
            )
        return self._manager.checked(made.get(diagram.root, false))

    def _carried(self, diagram: Diagram) -> Array:
        """For each reference, the probability of the true states whose path leads through it."""
        high, low = levels.branches(diagram)
        spans = levels.bottom_up(diagram)
        true, reach = np.zeros(len(high)), np.zeros(len(high))
        true[1] = reach[diagram.root] = 1
        for level, span in spans:
            true[span] = (
                self._chances[level].true * true[high[span]] + self._chances[level].false * true[low[span]]
            )
        for level, span in reversed(spans):
            np.add.at(reach, high[span], self._chances[level].true * reach[span])
            np.add.at(reach, low[span], self._chances[level].false * reach[span])
        return reach * true
