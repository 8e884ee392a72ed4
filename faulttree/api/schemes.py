"""Schemes: their trees, their n−1 and n−2 tables, and the choice between variants."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Unpack

from faulttree.analysis import contingencies as listing
from faulttree.analysis.comparison import comparison
from faulttree.analysis.derivation import derived
from faulttree.analysis.study import Study
from faulttree.model.model import Model
from faulttree.options import Choices, Options, options_for
from faulttree.results.comparison import Comparison
from faulttree.results.contingencies import Contingencies


def derive(model: Model, *, order: int | None = None, timeout: float = Options().timeout) -> Model:
    """The fault trees of a scheme's loads, as a model with no scheme that gives the same figures."""
    return derived(Study(model, Options(order=order, timeout=timeout)))


def contingencies(model: Model, top: str | None = None, **options: Unpack[Choices]) -> Contingencies:
    """What alone, or in pairs, takes out a load or any other top."""
    study = Study(model, options_for("contingencies", options, "errors"))
    return listing.contingencies(study, study.top(top))


def compare(
    variants: Mapping[str, Model] | Sequence[Model],
    *,
    by: str | None = None,
    top: str | None = None,
    **options: Unpack[Choices],
) -> Comparison:
    """Ranks variants, given by name or in a list, and tells whether each difference is larger than its error.

    `by` is `cost`, `damage`, `ens`, `total_ens`, `saifi` or `saidi`;
    or `frequency` or `unavailability`, of `top`.
    """
    chosen = options_for("compare", options, "errors")
    if isinstance(variants, Model):
        variants = [variants]
    if not isinstance(variants, Mapping):
        variants = {f"variant {n}": model for n, model in enumerate(variants, 1)}
    return comparison({name: Study(model, chosen) for name, model in variants.items()}, by, top)
