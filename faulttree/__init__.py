"""Fault trees and logic-probabilistic reliability for power engineers.

The names in `__all__`, here and in `faulttree.elements`, are the public API. All else may change.
Each is imported when first used, so that the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from faulttree import display
from faulttree.version import __version__

_HOMES = {
    "diagnostics": "FaultTreeError LimitError ModelError UsageError",
    "model.model": "Model",
    "model.values": "Number",
    "readers.builder": "ModelBuilder atleast down planned",
    "readers.loading": "load loads",
    "readers.overrides": "override",
    "results.estimate": "Estimate",
    "results.evaluation": "Evaluation Result",
    "api.trees": "check cut_sets evaluate evaluate_all",
    "api.drawing": "draw draw_scheme",
    "api.exchange": "dumps save",
    "api.schemes": "compare contingencies derive",
    "api.studies": "curve importance sample sweep tornado",
    "api.reports": "report",
}

__all__ = [name for names in _HOMES.values() for name in names.split()]


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"faulttree.{home}"), name)
    raise AttributeError(f"module 'faulttree' has no attribute '{name}'")


def _present(item: object) -> dict[str, str]:
    from faulttree.output.notebook import present

    return present(item)


display.presenters.append(_present)
