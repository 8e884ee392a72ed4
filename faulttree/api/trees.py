"""Figures, cut sets and checks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Unpack

from faulttree.analysis import check as checking
from faulttree.analysis import cut_sets as listing
from faulttree.analysis.evaluation import LEADING, evaluation, result
from faulttree.analysis.study import Study
from faulttree.model.model import Model
from faulttree.options import Choices, need_whole, options_for
from faulttree.results.check import CheckResult
from faulttree.results.cut_sets import CutSetResult
from faulttree.results.evaluation import Evaluation, Result


def evaluate(
    model: Model, top: str | None = None, *, limit: int = LEADING, **options: Unpack[Choices]
) -> Result:
    """The figures of one top, gate or load, with its `limit` leading terms and inputs.

    `top` may be left out if the model has only one. The options are the flags of `faulttree eval`.
    """
    need_whole("limit", limit, 0)
    study = Study(model, options_for("evaluate", options))
    return result(study, study.top(top), limit)


def evaluate_all(
    model: Model, tops: Sequence[str] | None = None, *, limit: int = LEADING, **options: Unpack[Choices]
) -> Evaluation:
    """The figures of these tops, or of all, and the indices of the system if the model has loads."""
    need_whole("limit", limit, 0)
    return evaluation(Study(model, options_for("evaluate_all", options)), tops, limit)


def cut_sets(
    model: Model, top: str | None = None, *, limit: int = listing.LISTED, **options: Unpack[Choices]
) -> CutSetResult:
    """Counts all the minimal cut sets of a top, and lists the `limit` most probable."""
    need_whole("limit", limit, 0)
    study = Study(model, options_for("cut_sets", options, "method", "errors"))
    return listing.cut_sets(study, study.top(top), limit)


def check(model: Model, **options: Unpack[Choices]) -> CheckResult:
    """The model's warnings, and a verdict on each of its requirements."""
    return checking.check(Study(model, options_for("check", options, "errors")))
