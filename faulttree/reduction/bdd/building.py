"""Building the diagram of a function, gate by gate, in one variable order."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from oxidd.bcdd import BCDDFunction

from faulttree.reduction.bdd.manager import Manager
from faulttree.reduction.bdd.simplify import at_least, uses
from faulttree.reduction.circuit_network import Diagram
from faulttree.reduction.logic import FIRST_VARIABLE, TRUE, Logic, Node

_UNRESTRICTED_NODES = 2000
"""A smaller diagram would only grow by being restricted to the states of interest."""


class _Builder:
    """With `care` set, a large diagram is right only in those states, and false in the others."""

    def __init__(self, manager: Manager) -> None:
        self._manager = manager
        self.care: BCDDFunction | None = None
        self.gates_built = 0

    def built(self, logic: Logic, order: Sequence[int]) -> BCDDFunction:
        """The root's diagram. Each other one is let go after its last use."""
        values = dict(
            zip((FIRST_VARIABLE + variable for variable in order), self._manager.variables, strict=True)
        )
        values[TRUE] = self._manager.true
        count = uses(logic)

        def used(reference: int) -> BCDDFunction:
            count[abs(reference)] -= 1
            value = values[abs(reference)] if count[abs(reference)] else values.pop(abs(reference))
            return value if reference > 0 else ~value

        for gate, node in enumerate(logic.nodes, logic.first_node):
            if count[gate]:
                # Deepest first: each step then adds nodes on top, instead of copying all that is there.
                operands = sorted(map(used, node.operands), key=lambda each: -(each.node_level() or 0))
                values[gate] = self.gate(node, operands)
            self.gates_built += 1
        return used(logic.root)

    def gate(self, node: Node, operands: Sequence[BCDDFunction]) -> BCDDFunction:
        if node.kind == "atleast":
            return at_least(node.k, operands, self._choice, self._manager.true, self._manager.false)
        result = operands[0]
        for operand in operands[1:]:
            result = self._checked(result & operand if node.kind == "and" else result ^ operand)
        return result

    def _choice(self, condition: BCDDFunction, high: BCDDFunction, low: BCDDFunction) -> BCDDFunction:
        return self._checked(condition.ite(high, low))

    def _checked(self, result: BCDDFunction) -> BCDDFunction:
        if self.care is not None and result.node_count() > _UNRESTRICTED_NODES:
            result &= self.care
        self._manager.check()
        return result


class Plan(NamedTuple):
    """One way to build a diagram."""

    order: tuple[int, ...]
    most_true: int | None = None
    """If given, the diagram is false wherever more variables than this are true."""


def attempt(logic: Logic, plan: Plan, limit: int, most_kept: int, *, collecting: bool) -> Diagram | int:
    """The diagram, if it takes `limit` nodes and keeps `most_kept` at most; else the gates built so far."""
    if limit < len(plan.order):
        return 0
    manager = Manager(len(plan.order), limit, collecting=collecting)
    builder = _Builder(manager)
    try:
        if plan.most_true is not None:
            builder.care = ~builder.gate(Node("atleast", (), plan.most_true + 1), manager.variables[::-1])
        root = builder.built(logic, plan.order)
        if builder.care is not None:
            root &= builder.care
    except MemoryError:
        return builder.gates_built
    return manager.flattened(root) if root.node_count() <= most_kept else builder.gates_built
