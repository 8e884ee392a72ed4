"""The report of a whole study."""

from __future__ import annotations

import os
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import Unpack

from faulttree.analysis.evaluation import evaluation
from faulttree.analysis.report import LISTED, gather
from faulttree.analysis.study import Study
from faulttree.analysis.uncertainty import check_sampling, with_uncertainty
from faulttree.analysis.workers import Workers
from faulttree.diagnostics import UsageError
from faulttree.model.model import Model, need_model
from faulttree.options import Choices, need_whole, options_for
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
    jobs: int = 1,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **options: Unpack[Choices],
) -> tuple[str, ...]:
    """Write the study of these tops, or of all, as `.html` or `.xlsx`. Gives the warnings that it holds.

    `limit` terms, inputs and elements are listed for each top. With `samples`, the inputs are sampled too.
    """
    report_format(path)
    check_output(os.fspath(path), need_model(model).files)
    need_whole("limit", limit, 1)
    workers = Workers(jobs, executor, scheduler)
    if samples is not None:
        check_sampling(samples, seed or 0)
    elif seed is not None or workers.are_others:
        raise UsageError("seed, jobs, executor and scheduler are for sampling", hint="give samples too")
    study = Study(model, options_for("report", options))
    found = evaluation(study, tops, limit)
    if samples is not None:
        found = with_uncertainty(study, found, samples, seed or 0, workers)
    return write_report(gather(study, found, limit, {}), path)
