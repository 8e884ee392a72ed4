"""The trees as they were written, node by node, with the figures that a diagram shows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from faulttree.results.estimate import Estimate, Interval


@dataclass(frozen=True, slots=True)
class NodeFigures:
    """Rates per year and times in hours. A figure that does not exist, or could not be had, is None."""

    frequency: Estimate | None = None
    unavailability: Estimate | None = None
    planned_frequency: Estimate | None = None
    time: Estimate | None = None
    """A demand's restore time, or a state's duration."""
    bounds: Interval | None = None


@dataclass(frozen=True, slots=True)
class Node:
    """A gate, a bracket within a gate's formula, or an element.

    `kind` is `gate`, `bracket`, `house`, or the keyword of an element. With a `mode`, the node is
    down(X) or planned(X); if X is a gate, it is the only input. Inputs are positions in `Structure.nodes`.
    """

    kind: str
    name: str
    label: str = ""
    mode: str = ""
    connective: str = ""
    k: int = 0
    inputs: tuple[int, ...] = ()
    value: bool = False
    """Of a house."""
    group: str = ""
    """The common-cause group that an element is in."""
    figures: NodeFigures = NodeFigures()


@dataclass(frozen=True, slots=True)
class Top:
    node: int
    dominant: tuple[str, ...] = ()
    """The literals of the leading term, or of the most probable cut set."""
    share: float | None = None
    share_of: str = ""
    """`Λ` or `q`."""
    path: frozenset[tuple[int, int]] = frozenset()
    """Each (node, input) by which those literals make the top true."""


@dataclass(frozen=True, slots=True)
class Structure:
    nodes: tuple[Node, ...]
    tops: tuple[Top, ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class LoadFigures:
    """What a one-line diagram shows at its loads."""

    figures: Mapping[str, NodeFigures]
    order: int | None = None
    warnings: tuple[str, ...] = ()
