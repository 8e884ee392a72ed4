"""Building the diagram of a function, gate by gate, in one variable order."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

from oxidd.bcdd import BCDDFunction

from faulttree.reduction.bdd.manager import Manager
from faulttree.reduction.bdd.simplify import uses
from faulttree.reduction.circuit_network import Diagram
from faulttree.reduction.logic import FIRST_VARIABLE, TRUE, Logic, Node

V = TypeVar("V")

_UNRESTRICTED_NODES = 2000
"""A smaller diagram would only grow by being restricted to the states of interest."""


class Builder(ABC, Generic[V]):
    """Expresses every gate by if-then-else on values, which are diagrams or stand for them."""

    def __init__(self, true: V, variables: Sequence[V]) -> None:
        self.true, self.false = true, self.negated(true)
        self.variables = variables
        self.gates_built = 0

    @abstractmethod
    def negated(self, value: V) -> V: ...

    @abstractmethod
    def choice(self, condition: V, high: V, low: V) -> V:
        """If condition then high else low."""

    @abstractmethod
    def level(self, value: V) -> int:
        """That of the topmost variable."""

    def built(self, logic: Logic, order: Sequence[int]) -> V:
        """The root's value. Each other value is let go after its last use."""
        values = {FIRST_VARIABLE + variable: self.variables[level] for level, variable in enumerate(order)}
        values[TRUE] = self.true
        count = uses(logic)

        def used(reference: int) -> V:
            count[abs(reference)] -= 1
            value = values[abs(reference)] if count[abs(reference)] else values.pop(abs(reference))
            return value if reference > 0 else self.negated(value)

        for gate, node in enumerate(logic.nodes, logic.first_node):
            if count[gate]:
                # Deepest first: each step then adds nodes on top, instead of copying all that is there.
                values[gate] = self._gate(
                    node, sorted(map(used, node.operands), key=self.level, reverse=True)
                )
            self.gates_built += 1
        return used(logic.root)

    def _gate(self, node: Node, operands: list[V]) -> V:
        if node.kind == "atleast":
            return self.at_least(node.k, operands)
        result = operands[0]
        for operand in operands[1:]:
            if node.kind == "and":
                result = self.choice(operand, result, self.false)
            else:
                result = self.choice(operand, self.negated(result), result)
        return result

    def at_least(self, k: int, operands: Sequence[V]) -> V:
        """T(j, i) = if operand i then T(j − 1, i − 1) else T(j, i − 1), for the j that can still reach k."""
        row = [self.true] + [self.false] * k
        for done, operand in enumerate(operands, 1):
            for j in range(min(k, done), max(0, k - (len(operands) - done) - 1), -1):
                row[j] = self.choice(operand, row[j - 1], row[j])
        return row[k]


class _Exact(Builder[BCDDFunction]):
    """With `care` set, a large diagram is right only in those states, and false in the others."""

    def __init__(self, manager: Manager) -> None:
        super().__init__(manager.true, manager.variables)
        self._manager = manager
        self.care: BCDDFunction | None = None

    def negated(self, value: BCDDFunction) -> BCDDFunction:
        return ~value

    def choice(self, condition: BCDDFunction, high: BCDDFunction, low: BCDDFunction) -> BCDDFunction:
        result = self._manager.checked(condition.ite(high, low))
        if self.care is not None and result.node_count() > _UNRESTRICTED_NODES:
            return self._manager.checked(result & self.care)
        return result

    def level(self, value: BCDDFunction) -> int:
        return value.node_level() or 0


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
    builder = _Exact(manager)
    try:
        if plan.most_true is not None:
            builder.care = ~builder.at_least(plan.most_true + 1, manager.variables[::-1])
        root = builder.built(logic, plan.order)
        if builder.care is not None:
            root &= builder.care
    except MemoryError:
        return builder.gates_built
    return manager.flattened(root) if root.node_count() <= most_kept else builder.gates_built
