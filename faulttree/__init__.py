"""Fault trees and logic-probabilistic reliability for power engineers.

The names in `__all__`, here and in `faulttree.elements`, are the public API. All else may change.
Each is imported when first used, so that the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from faulttree import display
from faulttree.version import __version__

__all__ = [
    "Drawing",
    "Estimate",
    "Evaluation",
    "FaultTreeError",
    "LimitError",
    "Model",
    "ModelBuilder",
    "ModelError",
    "Number",
    "Result",
    "UsageError",
    "__version__",
    "atleast",
    "check",
    "compare",
    "contingencies",
    "curve",
    "cut_sets",
    "derive",
    "down",
    "draw",
    "draw_scheme",
    "dumps",
    "evaluate",
    "evaluate_all",
    "importance",
    "load",
    "loads",
    "override",
    "planned",
    "report",
    "sample",
    "sample_all",
    "save",
    "sweep",
    "tornado",
]

_HOMES = {
    "api.drawing": "draw draw_scheme",
    "api.exchange": "dumps save",
    "api.reports": "report",
    "api.schemes": "compare contingencies derive",
    "api.studies": "curve importance sample sample_all sweep tornado",
    "api.trees": "check cut_sets evaluate evaluate_all",
    "diagnostics": "FaultTreeError LimitError ModelError UsageError",
    "model.model": "Model",
    "model.values": "Number",
    "output.diagrams.drawing": "Drawing",
    "readers.builder": "ModelBuilder",
    "readers.loading": "load loads",
    "readers.operands": "atleast down planned",
    "readers.overrides": "override",
    "results.estimate": "Estimate",
    "results.evaluation": "Evaluation Result",
}

if TYPE_CHECKING:
    from faulttree.api.drawing import draw, draw_scheme
    from faulttree.api.exchange import dumps, save
    from faulttree.api.reports import report
    from faulttree.api.schemes import compare, contingencies, derive
    from faulttree.api.studies import curve, importance, sample, sample_all, sweep, tornado
    from faulttree.api.trees import check, cut_sets, evaluate, evaluate_all
    from faulttree.diagnostics import FaultTreeError, LimitError, ModelError, UsageError
    from faulttree.model.model import Model
    from faulttree.model.values import Number
    from faulttree.output.diagrams.drawing import Drawing
    from faulttree.readers.builder import ModelBuilder
    from faulttree.readers.loading import load, loads
    from faulttree.readers.operands import atleast, down, planned
    from faulttree.readers.overrides import override
    from faulttree.results.estimate import Estimate
    from faulttree.results.evaluation import Evaluation, Result
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"faulttree.{home}"), name)
        raise AttributeError(f"module 'faulttree' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)


def _present(item: object) -> dict[str, str]:
    from faulttree.api.notebook import present

    return present(item)


display.presenters.append(_present)
