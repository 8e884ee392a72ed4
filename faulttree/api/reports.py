"""The report of a whole study."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Unpack

from faulttree.analysis.evaluation import evaluation
from faulttree.analysis.report import LISTED, gather
from faulttree.analysis.study import Study
from faulttree.analysis.uncertainty import with_uncertainty
from faulttree.diagnostics import UsageError
from faulttree.model.model import Model
from faulttree.options import Choices, Options
from faulttree.output.files import check_output
from faulttree.output.report.writing import report_format, write_report


def report(
    model: Model,
    path: str | os.PathLike[str],
    tops: str | Sequence[str] | None = None,
    *,
    limit: int = LISTED,
    samples: int | None = None,
    seed: int | None = None,
    **options: Unpack[Choices],
) -> tuple[str, ...]:
    """Write the study of these tops, or of all, as `.html` or `.xlsx`. Gives the warnings that it holds.

    `limit` terms, inputs and elements are listed for each top. With `samples`, the inputs are sampled too.
    """
    report_format(path)
    check_output(os.fspath(path), model.files)
    if limit < 1:
        raise UsageError("limit must be 1 or more")
    if samples is None and seed is not None:
        raise UsageError("seed is for sampling", hint="give samples too")
    study = Study(model, Options(**options))
    found = evaluation(study, tops, limit)
    if samples is not None:
        found = with_uncertainty(study, found, samples, seed or 0)
    return write_report(gather(study, found, limit, {}), path)
