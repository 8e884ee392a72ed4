"""Finding a diagram for each module: several variable orders are tried under a growing node limit."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from faulttree.reduction.bdd.building import Plan, attempt
from faulttree.reduction.bdd.manager import BYTES_PER_KEPT_NODE, BYTES_PER_NODE
from faulttree.reduction.bdd.modules import Modular, Module
from faulttree.reduction.bdd.ordering import Orders
from faulttree.reduction.bdd.simplify import plain_nodes, substituted
from faulttree.reduction.bdd.worker import Worker
from faulttree.reduction.budget import Budget
from faulttree.reduction.circuit_network import Diagram
from faulttree.reduction.logic import FALSE, FIRST_VARIABLE, Logic

_ROUNDS = ((2**15, 8), (2**19, 8), (2**23, 3))
"""Node limits, each with how many plans get that far. A last round gives every plan all the memory."""
_MOST_NODES_IN_THREAD = 2**19
_MOST_NODES = 2**29
"""References must fit in 31 bits."""
_DOING = "building a decision diagram"


class Solved(NamedTuple):
    """A module, and unless it is one gate, its diagram with the module's variable at each level."""

    module: Module
    diagram: Diagram | None = None
    order: tuple[int, ...] = ()


def solved(function: Modular, budget: Budget, most_true: int | None = None) -> list[Solved]:
    """Every module's diagram. One that proves to be false is put into its user as that constant.

    With `most_true`, a diagram need only be right where at most that many of its inputs are true.
    """
    results: list[Solved] = []
    false: set[int] = set()
    with Worker(budget) as worker:
        search = _Search(worker, budget, most_true)
        for number, module in enumerate(function.modules, function.variables):
            budget.check(_DOING)
            if not false.isdisjoint(module.inputs):
                literals = [
                    FALSE if each in false else i for i, each in enumerate(module.inputs, FIRST_VARIABLE)
                ]
                module = Module(module.inputs, substituted(module.logic, literals))
            if module.is_one_gate:
                results.append(Solved(module))
                continue
            diagram, order = search.diagram(module.logic)
            results.append(Solved(module, diagram, order))
            if diagram.root == 0:
                false.add(number)
    return results


class _Search:
    def __init__(self, worker: Worker, budget: Budget, most_true: int | None) -> None:
        self._worker, self._budget, self._most_true = worker, budget, most_true
        self._free = budget.bytes
        self._known: dict[Logic, tuple[Diagram, tuple[int, ...]]] = {}

    def diagram(self, logic: Logic) -> tuple[Diagram, tuple[int, ...]]:
        """Modules of the same shape, which large models repeat, share one search."""
        if logic not in self._known:
            self._known[logic] = self._searched(logic)
        self._free -= BYTES_PER_KEPT_NODE * len(self._known[logic][0].level)
        if self._free < 0:
            raise self._budget.out_of_memory(_DOING)
        return self._known[logic]

    def _plans(self, logic: Logic) -> Iterator[Plan]:
        seen = set()
        for order in Orders(logic):
            if order not in seen:
                seen.add(order)
                if self._most_true is not None and self._most_true < len(order):
                    yield Plan(order, self._most_true)
                if self._most_true is None or self._most_true >= len(order) or len(seen) < 3:
                    yield Plan(order)

    def _searched(self, logic: Logic) -> tuple[Diagram, tuple[int, ...]]:
        """Plans that got further go first; but until the last round, the usual winner stays in front."""
        most = min(self._free // BYTES_PER_NODE, _MOST_NODES)
        least = 4 * plain_nodes(logic)
        rounds = [(max(limit, least), width) for limit, width in _ROUNDS if limit >= least / 2]
        rounds = [*(each for each in rounds if 2 * each[0] <= most), (most, 8)]
        progress: dict[Plan, int] = {}
        for limit, width in rounds:
            plans, first = list(progress), 0 if limit == most else 1
            plans[first:] = sorted(plans[first:], key=progress.__getitem__, reverse=True)
            for plan in plans[:width] or self._plans(logic):
                outcome = self._attempted(logic, plan, limit, last=limit == most)
                if isinstance(outcome, Diagram):
                    return outcome, plan.order
                progress[plan] = outcome
        raise self._budget.out_of_memory(_DOING)

    def _attempted(self, logic: Logic, plan: Plan, limit: int, *, last: bool) -> Diagram | int:
        """An operation can run on without making nodes, so all but the last round limit the time too."""
        most_kept = self._free // BYTES_PER_KEPT_NODE
        outcome = self._worker.run(
            partial(attempt, logic, plan, limit, most_kept, collecting=last),
            f"{_DOING} of {len(plan.order):,} variables in up to {limit:,} nodes",
            levels=len(plan.order),
            apart=limit > _MOST_NODES_IN_THREAD,
            patience=float("inf") if last else 5 + 3e-6 * limit,
        )
        return 0 if outcome is None else outcome
