"""What a top's figures must be read with."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator

from faulttree.quantification.data import Data, Figures, mean
from faulttree.quantification.solving import Solution
from faulttree.quantification.sums import TermSum
from faulttree.quantification.terms import STANDING
from faulttree.quantification.truncation import chances
from faulttree.reduction.logic import TRUE

_LARGE = 0.1
"""Above this, a probability added where it should be combined errs by more than about 5%."""


def listing(names: Collection[str], most: int = 5) -> str:
    shown = ", ".join(list(names)[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def caveats(solution: Solution, figures: Figures, data: Data) -> Iterator[str]:
    if solution.tree.logic.root == TRUE:
        yield "the top is always true"
    if solution.bounds:
        yield "the exact result is beyond the limits on time and memory; q is given as guaranteed bounds"
    if solution.dropped:
        yield f"{solution.dropped_sets:,} cut sets were dropped; the result gives a bound on what they would add"
    if solution.listed:
        yield from _of_terms(solution, solution.listed, figures, data)


def _of_terms(solution: Solution, listed: TermSum, figures: Figures, data: Data) -> Iterator[str]:
    literals = solution.tree.literals
    if solution.tree.logic.has_negation:
        yield "the cut sets leave out the negated literals, so the figures are approximate; --method exact keeps them"
    standing = [
        " and ".join(map(str, term.conditions))
        for term in listed.terms
        if term.kind == STANDING and term.conditions
    ]
    if standing and listed.has_rates:
        yield f"no event starts these cut sets, so they add to q and not to Λ: {listing(standing)}"
    if figures.unavailability is None:
        missing = [
            name for name in solution.support if data(name).rate is not None and data(name).repair is None
        ]
        yield f"q is unknown, for want of a repair time: {listing(missing)}"
    known = dict(zip(literals, chances(literals, data), strict=True))
    support = set(solution.support)
    often_out = {
        x.name: p
        for x, p in known.items()
        if p and p > _LARGE and x.name in support and data(x.name).rate is not None
    }
    causes = [f"{listing(often_out)} out more than {_LARGE:.0%} of the time"] * bool(often_out)
    if (mean(figures.unavailability) or 0) > _LARGE:
        causes.append(f"q above {_LARGE}")
    alternatives = defaultdict(list)
    for term in listed.terms:
        if term.event:
            alternatives[term.event].append(
                math.prod(known.get(c) or known.get(c._replace(mode="")) or 0 for c in term.conditions)
            )
    if crowded := [
        event
        for event, ps in alternatives.items()
        if sum(ps) ** 2 - sum(p * p for p in ps) > _LARGE * sum(ps)
    ]:
        causes.append(f"likely conditions added up for {listing(crowded)}")
    if causes:
        yield f"the probabilities are too large for sums to be trusted ({'; '.join(causes)}); try --method exact"
