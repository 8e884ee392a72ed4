"""The method `terms`: each term's frequency and duration, and their sums."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

from faulttree.quantification.data import Figures, Source, mean
from faulttree.quantification.terms import PLANNED, STANDING, Term
from faulttree.reduction.tree import Literal
from faulttree.values.dual import Dual, lift, total
from faulttree.values.functions import Numeric, apply
from faulttree.values.quantities import Quantities

_TINY = 1e-300
"""Keeps 0/0 away when two times are both 0."""


def chance(literal: Literal, data: Quantities) -> Numeric:
    """The probability of a condition: νη for planned(X), λτ for an event that is down, else Q or p.

    None if it needs a repair time that is not given.
    """
    if literal.mode == "planned":
        return data.planned_rate * data.planned_time
    if data.rate is None:
        return data.probability
    return None if data.repair is None else data.rate * data.repair


def lasting(literal: Literal, data: Quantities) -> Numeric:
    """How long a condition lasts: η, τ, or a state's duration or a demand's restore time."""
    return data.planned_time if literal.mode == "planned" else data.time if data.rate is None else data.repair


@dataclass(frozen=True, slots=True)
class TermSum:
    """A tree's terms, ready to be summed for any data."""

    terms: tuple[Term, ...]
    restoring: frozenset[str]
    """The demands that have a restore time."""
    has_rates: bool

    def figures(self, source: Source) -> Figures:
        """Λ = Σ frequency, and q = Σ frequency × duration plus the standing terms."""
        return self.add(self.parts(source))

    def add(self, parts: Iterable[Figures]) -> Figures:
        """The sum of terms' figures. A figure is None if any term's is."""
        sums = Figures(*[0.0] * len(Figures._fields))
        waiting: list[Figures] = []
        for part in parts:
            if any(hasattr(x, "shape") for x in part):  # arrays are added as they come, to bound the memory
                sums = Figures(*map(_sum, zip(sums, part, strict=True)))
            else:
                waiting.append(part)
        sums = Figures(*map(_sum, zip(sums, *waiting, strict=True)))
        return sums if self.has_rates else Figures(unavailability=sums.unavailability)

    def parts(self, source: Source) -> Iterator[Figures]:
        """Each term's own figures, in order."""
        known: dict[Literal, tuple[Numeric, Numeric]] = {}
        for term in self.terms:
            for literal in term.conditions:
                if literal not in known:
                    data = source(literal.name)
                    known[literal] = chance(literal, data), lasting(literal, data)
            yield self._part(term, [known[literal] for literal in term.conditions], source)

    def _part(self, term: Term, conditions: Sequence[tuple[Numeric, Numeric]], source: Source) -> Figures:
        """frequency = λ(e)·Π p over the conditions. A planned outage adds ν and νη times its other p."""
        chances = [p for p, _ in conditions]
        if term.kind == STANDING:
            return Figures(
                0.0, None if any(p is None for p in chances) else math.prod(chances, start=1.0), 0.0, 0.0, 0.0
            )
        if term.kind == PLANNED:
            (position,) = (i for i, literal in enumerate(term.conditions) if literal.mode == "planned")
            data = source(term.conditions[position].name)
            frequency = math.prod(chances[:position] + chances[position + 1 :], start=data.planned_rate)
            return Figures(0.0, 0.0, 0.0, frequency, frequency * data.planned_time)
        assert term.event is not None
        event = source(term.event)
        frequency = math.prod(chances, start=event.rate)
        duration = self._duration(term, event.repair, [time for _, time in conditions])
        outage_time = None if duration is None else frequency * duration
        return Figures(frequency, outage_time, outage_time, 0.0, 0.0)

    def _duration(self, term: Term, repair: Numeric, times: Sequence[Numeric]) -> Numeric:
        """The longest restore time among the demands; with none, 1/Σ(1/t) over the repair and the other times."""
        restores = [
            t for literal, t in zip(term.conditions, times, strict=True) if literal.name in self.restoring
        ]
        if restores:
            return (
                apply("max", restores)
                if any(hasattr(t, "shape") for t in restores)
                else max(restores, key=mean)
            )
        if repair is None:
            return None
        return reduce(lambda a, b: a * b / (a + b + _TINY), (t for t in times if t is not None), repair)


def _sum(numbers: Sequence[Numeric]) -> Numeric:
    if any(x is None for x in numbers):
        return None
    if any(isinstance(x, Dual) for x in numbers):
        return total(map(lift, numbers))
    return sum(numbers) if any(hasattr(x, "shape") for x in numbers) else math.fsum(numbers)
