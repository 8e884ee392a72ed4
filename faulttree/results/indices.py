"""The indices of a load and of a whole scheme."""

from __future__ import annotations

from dataclasses import dataclass

from faulttree.results.estimate import Estimate


@dataclass(frozen=True, slots=True, kw_only=True)
class LoadIndices:
    ens_mwh: Estimate | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class SystemIndices:
    saifi: Estimate | None = None
    saidi: Estimate | None = None
    caidi: Estimate | None = None
    asai: Estimate | None = None
    ens_mwh: Estimate | None = None
