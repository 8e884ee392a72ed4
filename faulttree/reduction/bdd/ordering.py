"""Variable orders. Most are depth-first walks, which differ in the operand of a gate that they take next.

No one order wins on every tree. All read the graph's shape alone, never a name.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from heapq import heappop, heappush

from faulttree.reduction.bdd.simplify import uses
from faulttree.reduction.logic import FIRST_VARIABLE, Logic

Key = Callable[[int], tuple[float, ...]]

_MOST_SUPPORT_BITS = 4 * 10**8
"""Orders that look at the variables below each gate take a bit for each gate and variable."""
_MOST_RANKED_ANEW = 32
"""A gate with more operands ranks them once, instead of before each choice."""


class Orders:
    """The orders for one function."""

    def __init__(self, logic: Logic) -> None:
        self._logic = logic
        self._uses = uses(logic)
        self._weight = [1.0] * logic.first_node
        self._depth = [0] * logic.first_node
        for node in logic.nodes:
            self._weight.append(sum(self._weight[abs(r)] for r in node.operands))
            self._depth.append(1 + max(self._depth[abs(r)] for r in node.operands))

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        """The variables in use, top level first, in each order; the likeliest winner comes first."""
        used, weight, depth = self._uses, self._weight, self._depth
        adaptive = self._logic.variables * len(used) <= _MOST_SUPPORT_BITS
        if adaptive:
            yield self._adaptive(lambda new, whole, r: (new / whole, -used[r], whole, -depth[r]))
        yield self._spreading()
        if adaptive:
            yield self._adaptive(lambda new, whole, r: (new / whole, -used[r], -whole, -depth[r]))
            yield self._adaptive(lambda new, whole, r: (new, -used[r], -whole, -depth[r]))
        yield self._fixed(lambda r: (-used[r], weight[r], -depth[r]))
        yield self._fixed(lambda r: (-depth[r], -used[r], weight[r]))

    def _operands(self, gate: int) -> Iterator[int]:
        return map(abs, self._logic.nodes[gate - self._logic.first_node].operands)

    def _fixed(self, key: Key) -> tuple[int, ...]:
        """Operands with the least key first."""
        order, seen, waiting = [], set(), [abs(self._logic.root)]
        while waiting:
            reference = waiting.pop()
            if reference not in seen:
                seen.add(reference)
                if reference >= self._logic.first_node:
                    waiting += sorted(self._operands(reference), key=key, reverse=True)
                elif reference >= FIRST_VARIABLE:
                    order.append(reference - FIRST_VARIABLE)
        return tuple(order)

    def _spreading(self) -> tuple[int, ...]:
        """From the bottom up: always finish the begun gate that lacks the fewest operands.

        This follows a chain or a ring of overlapping terms, even among the operands of one wide gate.
        """
        first = self._logic.first_node
        users: dict[int, list[int]] = defaultdict(list)
        lacking, missing = {}, {}
        for gate, node in enumerate(self._logic.nodes, first):
            if self._uses[gate]:
                lacking[gate] = len(node.operands)
                missing[gate] = sorted(self._operands(gate), key=self._weight.__getitem__, reverse=True)
                for operand in self._operands(gate):
                    users[operand].append(gate)
        order: list[int] = []
        done: set[int] = set()
        begun = [(len(self._uses), 0, abs(self._logic.root))]
        while begun:
            reference = begun[0][2]
            if reference in done:
                heappop(begun)
                continue
            while lacking.get(reference):
                while missing[reference][-1] in done:
                    missing[reference].pop()
                reference = missing[reference][-1]
            done.add(reference)
            if FIRST_VARIABLE <= reference < first:
                order.append(reference - FIRST_VARIABLE)
            for gate in users[reference]:
                lacking[gate] -= 1
                heappush(begun, (lacking[gate], len(done), gate))
        return tuple(order)

    @cached_property
    def _supports(self) -> list[int]:
        supports = [0] * FIRST_VARIABLE + [1 << i for i in range(self._logic.variables)]
        for node in self._logic.nodes:
            support = 0
            for operand in node.operands:
                support |= supports[abs(operand)]
            supports.append(support)
        return supports

    def _adaptive(self, score: Callable[[int, int, int], tuple[float, ...]]) -> tuple[int, ...]:
        """Operands with the least score first, from their count of unplaced variables and of all."""
        supports, unplaced = self._supports, (1 << self._logic.variables) - 1

        def ranked(operands: Iterator[int] | list[int]) -> list[int]:
            new = {r: (supports[r] & unplaced).bit_count() for r in operands}
            return sorted(
                (r for r in new if new[r]), key=lambda r: score(new[r], supports[r].bit_count(), r)
            )[::-1]

        order, waiting = [], [[abs(self._logic.root)]]
        while waiting:
            if 1 < len(waiting[-1]) <= _MOST_RANKED_ANEW:
                waiting[-1] = ranked(waiting[-1])
            if not waiting[-1]:
                waiting.pop()
            elif supports[reference := waiting[-1].pop()] & unplaced:
                if reference >= self._logic.first_node:
                    operands = list(self._operands(reference))
                    waiting.append(ranked(operands) if len(operands) > _MOST_RANKED_ANEW else operands)
                else:
                    order.append(reference - FIRST_VARIABLE)
                    unplaced ^= supports[reference]
        return tuple(order)
